import numpy as np
import pytest
from numpy.testing import assert_array_equal

from footfall import FootfallError
from footfall.engine.graph_file import Source
from footfall.engine.routing import assign_topics
from footfall.sources.files.plain_csv import read_csv

PLAIN = "time_s,fz_n,cop_x_m\n0.00,702.5,0.25\n0.01,,-0.5\n0.02,1703,nan\n"


def read(tmp_path, content):
    (tmp_path / "walk.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_csv(tmp_path / "walk.csv")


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
    ],
)
def test_a_file_is_read_as_people_save_it(tmp_path, content):
    source = Source(topic="force", channels=["fz_n", "cop_x_m"])
    recording = assign_topics([source], [(None, read(tmp_path, content))])["force"]
    assert (recording.channels, recording.rate_hz) == (["fz_n", "cop_x_m"], 100)
    assert_array_equal(recording.data, [[702.5, 0.25], [np.nan, -0.5], [1703, np.nan]])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header has a 'time_s' column"),
        (PLAIN.replace("time_s", "time"), "Did you mean 'time'"),
        (PLAIN.partition("\n")[0], "no samples"),
        (PLAIN.replace("cop_x_m", "fz_n"), "walk.csv:1: two columns"),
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
    assign_topics([Source(topic="force", channels=["fz_n"])], [(None, read(tmp_path, "time_s,fz_n\n0,\n1,\n"))])
    assert "'fz_n' has no values" in caplog.text
