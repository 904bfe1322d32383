import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from footfall import FootfallError
from footfall.engine.graph.file_model import Source
from footfall.offline.routing import assign_topics
from footfall.sources.files.trial import read_trial

PLAIN = "time_s,fz_n,cop_x_m\n0.00,702.5,0.25\n0.01,,-0.5\n0.02,1703,nan\n"
FORCE = Source(topic="force", channels=["fz_n", "cop_x_m"])


def read(tmp_path, content, source=FORCE, **choices):
    (tmp_path / "walk.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return assign_topics([source], read_trial([(None, tmp_path / "walk.csv")], choices))[source.topic]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",remarks\n"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", " , "),
        PLAIN.replace("\n", ",,\n") + ",,,,\n\n",
        PLAIN.replace("time_s,fz_n", '"time_s","fz_n"').replace("702.5", '"702,5"'),
        PLAIN.replace("time_s,fz_n,cop_x_m", "Time_s,FZ_N,Cop_X_m"),
        PLAIN.replace("nan", "#N/A").replace("-", "\N{MINUS SIGN}"),
        f"Müller, trial 3\n\n{PLAIN}# end\n".encode("cp1252"),
        f"Испытуемый Иванов\n{PLAIN}".encode("cp1251"),
        PLAIN.encode("utf-16-le"),
        PLAIN.replace(",,", ",nan,").replace(",", "   "),
        "# " + PLAIN,
        PLAIN.replace("_m\n", "_m\ns,N,m\n"),
        PLAIN.replace("time_s", "Time [ms]").replace("0.00", "0").replace("0.01", "10").replace("0.02", "20"),
        PLAIN.replace("time_s", "Time").replace("0.00", "0").replace("0.01", "10").replace("0.02", "20"),
        "Rate: 100 Hz\n"
        + PLAIN.replace("time_s", "Frame").replace("0.00", "1").replace("0.01", "2").replace("0.02", "3"),
        "time_s,fz_n,time_s,cop_x_m,fz_n\n0,702.5,0,0.25,702.5\n0.01,,0.01,-0.5,\n0.02,1703,0.02,,1703\n",
    ],
)
def test_a_file_is_read_as_people_save_it(tmp_path, content):
    recording = read(tmp_path, content)
    assert (recording.channels, recording.rate_hz) == (["fz_n", "cop_x_m"], 100)
    assert_array_equal(recording.data, [[702.5, 0.25], [np.nan, -0.5], [1703, np.nan]])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no table of numbers"),
        (PLAIN.replace("time_s", "tim"), "Did you mean 'tim'.*--read time_s=COLUMN"),
        ("frame,fz_n,cop_x_m\n1,700,0\n2,700,0\n", "no times and no rate. Give --read rate_hz"),
        ("time,fz_n,cop_x_m\n1,700,0\n2,700,0\n", "goes up by 1.*time_unit"),
        ("time_s,fz_n,time_s,cop_x_m\n0,700,0,0\n1,700,2,0\n", "two columns are called 'time_s'"),
        (PLAIN.partition("\n")[0], "no samples"),
        (PLAIN.replace("cop_x_m", "fz_n"), "Did you mean 'fz_n#.*--read CHANNEL=COLUMN"),
        (PLAIN.replace("702.5", "702.5 N"), "walk.csv:2: '702.5 N' in 'fz_n'"),
        (PLAIN.replace("702.5", "702,5"), "walk.csv:2: 4 cells, but the header has 3"),
        (PLAIN.replace("1703", '"1,703"'), "walk.csv:4: '1,703' in 'fz_n' could be a decimal or thousands"),
        (PLAIN.replace("0.02", "0.00"), "walk.csv:4: 'time_s' is missing or goes back"),
        (PLAIN.replace(",", ";").replace(".", ",").replace("1703", "1.703"), "'1.703' in 'fz_n' could be"),
        (PLAIN.replace("0.01", "#DIV/0!"), "walk.csv:3: '#DIV/0!' in 'time_s'"),
        (PLAIN[:-8], "walk.csv:4: 2 cells"),
        (b"PK\x03\x04\x00\x00", "not a text file"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(tmp_path, content, cause):
    with pytest.raises(FootfallError, match=cause):
        read(tmp_path, content)


def test_a_needed_channel_with_no_values_is_pointed_out(tmp_path, caplog):
    read(tmp_path, "time_s,fz_n\n0,\n1,\n", Source(topic="force", channels=["fz_n"]))
    assert "'fz_n' has no values" in caplog.text


def test_a_graph_of_ones_own_gets_columns_under_their_names_and_untouched(tmp_path):
    source = Source(topic="force", channels=["Fz", "cop_x_mm", "frame"])
    recording = read(tmp_path, "time_s,Fz,cop_x_mm,frame,t\n0,-0.5,250,7,left\n0.5,-0.25,0,3,right\n", source)
    assert (recording.channels, recording.data.tolist()) == (source.channels, [[-0.5, 250, 7], [-0.25, 0, 3]])


def test_columns_are_mapped_by_name_or_number_and_may_be_negated(tmp_path):
    content = "Uhr;;Last (kN);Weg;Weg\n0;;-0,7025;9;0,25\n10;;;9;-0,5\n"
    recording = read(tmp_path, content, time_ms="uhr", fz_n="-Last", cop_x_m=5)
    columns = dict(zip(recording.channels, recording.data.T, strict=True))
    assert recording.rate_hz == 100
    assert_array_equal([columns["fz_n"], columns["cop_x_m"]], [[702.5, np.nan], [0.25, -0.5]])
    with pytest.raises(FootfallError, match=r"several columns are called 'Weg'. Give its number: 4 or 5"):
        read(tmp_path, content, time_ms=1, cop_x_m="Weg")


def test_a_table_with_no_header_is_read_by_numbers(tmp_path):
    recording = read(tmp_path, "702.5 0.25\n703 0.5\n", fz_n=1, cop_x_m=2, rate_hz=50)
    assert (recording.rate_hz, recording.data.tolist()) == (50, [[702.5, 0.25], [703, 0.5]])


def test_a_long_file_keeps_its_line_numbers_and_its_quoted_notes_across_pieces(tmp_path):
    rows = [f'{index / 100},{index},0,"a note\nof two lines"\n' for index in range(12_000)]
    content = "time_s,fz_n,cop_x_m,note\n0,0,0,\n" + "".join(rows[1:])
    assert_array_equal(read(tmp_path, content).data[:, 0], np.arange(12_000))
    with pytest.raises(FootfallError, match=r"walk.csv:24001: 'x' in 'fz_n'"):
        read(tmp_path, content + "120,x,0,\n")


@given(
    st.lists(st.tuples(*[st.floats(allow_infinity=False)] * 2), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ","), ("|", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.sampled_from(["", "nan", "NA"]),
)
def test_any_numbers_come_back_exactly(tmp_path_factory, rows, marks, encoding, ending, missing):
    lines = [("time_s", "fz_n", "cop_x_m")]
    lines += [[f"{value:.17e}".replace("nan", missing) for value in (t, *row)] for t, row in enumerate(rows)]
    text = ending.join(marks[0].join(line).replace(".", marks[1]) for line in lines)
    assert_array_equal(read(tmp_path_factory.getbasetemp(), text.encode(encoding)).data, rows)
