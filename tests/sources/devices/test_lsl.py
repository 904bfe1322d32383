from xml.etree.ElementTree import fromstring

import numpy as np
import pytest

from footfall import FootfallError, Walker
from footfall.sources.devices.lsl_channels import Choice, as_labelled, as_markers, chosen
from tests.sources.devices.simulators.lsl import new_outlet, through_lsl
from tests.sources.devices.simulators.plates import wired
from tests.sources.devices.support import adapt, assert_same_samples, columns, write_plates

pytestmark = pytest.mark.slow

FORCE = Walker(noise_n=0).on_treadmill(1).force


def labelled(*labels):
    return [{"label": label} for label in labels]


def described(*labels):
    channels = "".join(f"<channel><label>{label}</label></channel>" for label in labels)
    return fromstring(f"<info><desc><channels>{channels}</channels></desc></info>")


def test_chosen_channels_are_scaled_and_dropped_samples_are_a_gap(pylsl):
    outlet = new_outlet(pylsl, labelled("Cy", "Fz", "spare", "Cx"), 800, name="it's [any] name")
    rows = np.column_stack([-1000 * FORCE["cop_y_m"], FORCE["fz_n"], FORCE["fx_n"], 1000 * FORCE["cop_x_m"]])
    kept = np.r_[:300, 400:800]
    options = ("--channel", "fz_n=Fz", "--channel", "cop_x_m=Cx*0.001", "--channel", "cop_y_m=Cy*-1e-3")
    found = through_lsl(outlet, FORCE["time_s"][kept], rows[kept], *options, force=700).table("force")
    assert_same_samples(found, {name: FORCE[name][kept] for name in ("fz_n", "cop_x_m", "cop_y_m")}, atol=1e-9)
    assert_same_samples(found, {"seq": kept, "time_s": 1000 + kept / 800}, atol=0.02)


def test_a_plate_s_raw_channels_go_through_the_plate_file(pylsl, tmp_path):
    plate, readings = wired(2, FORCE)
    labels = ["Fx", "Fy", "Fz", "Mx", "My", "Mz"]
    plates = write_plates(tmp_path, amti=plate | {"channels": labels})
    outlet = new_outlet(pylsl, labelled(*labels), 800)
    found = through_lsl(outlet, FORCE["time_s"], readings, "--plates", plates, force=800).table("force")
    assert_same_samples(found, {name: values for name, values in FORCE.items() if name != "time_s"}, atol=1e-9)


def test_markers_with_no_stated_rate_keep_their_stamps(pylsl):
    channels = [{"marker": "heel", "type": f"Position{axis}", "unit": "mm"} for axis in "ZXY"]
    channels.append({"marker": "heel", "type": "Confidence", "unit": "normalized"})
    times_s = np.arange(200) / 60 + np.random.default_rng(0).uniform(0, 0.008, 200)
    rows = np.column_stack([1500 * times_s, 0 * times_s + 100, 0 * times_s + 70, 0 * times_s])
    received = through_lsl(new_outlet(pylsl, channels, 0), times_s, rows, "--forward", "z", "--up", "y", markers=200)
    found = received.table("markers")
    assert received["markers"][0].rate_hz is None
    assert found["time_s"] == pytest.approx(1000 + times_s, abs=0.02)
    assert_same_samples(found, {"heel_x_m": 1.5 * times_s, "heel_y_m": 0.1, "heel_z_m": 0.07}, atol=1e-9)


def test_a_heart_rate_strap_that_goes_away_is_found_again(pylsl, caplog):
    outlets, rates_bpm = [new_outlet(pylsl, [{}], 0, name="strap")], [72.0, 75.0]

    def play(received):
        if received.count("heart_rate") == 1 and len(rates_bpm) == 1 and "it has gone" not in caplog.text:
            outlets.clear()
        elif not outlets:
            outlets.append(new_outlet(pylsl, [{}], 0, name="strap"))
        elif rates_bpm and received.count("heart_rate") + len(rates_bpm) == 2 and outlets[0].have_consumers():
            outlets[0].push_sample([rates_bpm.pop(0)])

    options = ("--stream", "strap", "--topic", "heart_rate", "--channel", "heart_rate_bpm=1")
    received = adapt("lsl", *options, until=play, heart_rate=2)
    assert columns(received.table("heart_rate"), "heart_rate_bpm", "seq").tolist() == [[72, 0], [75, 0]]
    assert received["heart_rate"][0].rate_hz is None


def test_two_streams_of_one_name_are_not_chosen_between(pylsl):
    twins = [new_outlet(pylsl, [{}], 0, name="twin") for _ in range(2)]
    with pytest.raises(FootfallError, match=twins[1].get_info().source_id()):
        adapt("lsl", "--stream", "twin", "--topic", "belt")


def test_qualisys_real_description_gives_its_markers(shared):
    description = fromstring((shared / "data/captures/qtm/lsl_metadata_3d.xml").read_bytes())
    conversion = as_markers(description, 126, np.eye(3), None)
    assert conversion.channels[2:4] == ["SGL_z_m", "R_HEAD_x_m"]
    assert conversion.apply(np.arange(126.0)[None]).tolist() == [list(range(126))]


def test_labels_alone_can_tell_markers_and_the_engine_s_channels():
    conversion = as_markers(described("frame", "LHEE:X", "LHEE:Y", "LHEE:Z"), 4, np.eye(3), "mm")
    assert conversion.channels == ["LHEE_x_m", "LHEE_y_m", "LHEE_z_m"]
    assert conversion.apply(np.array([[9.0, 1000, 2000, 3000]])).tolist() == [[1, 2, 3]]
    assert as_labelled(["counter", "speed_m_s"]).apply(np.array([[9, 1.2]])).tolist() == [[1.2]]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Choice.parse("fz=Fz"), "NAME_UNIT=LABEL"),
        (lambda: Choice.parse("fz_n=Fz*ten"), "NAME_UNIT=LABEL"),
        (lambda: chosen([Choice.parse("fz_n=Fz")], ["Fz", "Fz"]), "several channels 'Fz'"),
        (lambda: as_labelled(["HR", "RR"]), "There are: HR, RR"),
        (lambda: as_markers(described("a_X", "a_Y", "a_Z"), 3, np.eye(3), None), "Give --unit"),
        (lambda: as_markers(described("a_X", "a_Y"), 2, np.eye(3), "m"), "describes no markers"),
    ],
)
def test_channels_are_never_guessed(mistake, message):
    with pytest.raises(FootfallError, match=message):
        mistake()
