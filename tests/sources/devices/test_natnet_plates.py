import numpy as np
import pytest

from footfall import FootfallError, Walker
from tests.sources.devices.simulators import natnet_packets as natnet
from tests.sources.devices.simulators.motive import Motive, plate_at, streaming
from tests.sources.devices.simulators.plates import KISTLER_ORIGIN_M, ORIGIN_M, on_plate, wired, wrench
from tests.sources.devices.support import assert_same_samples, write_plates

V3 = (3, 1)
WALK = Walker(noise_n=0).on_treadmill(0.2)
FORCE = {name: values for name, values in WALK.force.items() if name != "time_s"}
ROWS = wrench(*on_plate(FORCE))
INCH_M = 0.0254


def with_plate(plate, rows=ROWS, **options):
    """A Motive with one marker and one plate, whose 160 samples come eight to a frame."""
    markers = natnet.listed([[1, 2, 3]])
    script = [natnet.frame(V3, n, n / 100, markers=markers, plates=[own]) for n, own in enumerate(np.split(rows, 20))]
    return Motive(V3, natnet.descriptions(V3, {"Ann": "a"}, [plate]), script, **options)


def calibrated(kind):
    plate, volts = wired(kind, FORCE)
    return volts * plate["gains"]


@pytest.mark.parametrize(
    ("changes", "rows"),
    [
        ({"c3d_type": 1, "channels": ["Fx", "Fy", "Fz", "Px", "Py", "Tz"]}, calibrated(1)),
        ({"c3d_type": 3, "channels": "abcdefgh", "origin": np.abs(KISTLER_ORIGIN_M) * 1000}, calibrated(3)),
        ({"c3d_type": 4, "channels": "abcdef"}, ROWS),
        ({"channels": natnet.WRENCH[::-1]}, ROWS[:, ::-1]),
        ({"origin": -np.array(ORIGIN_M)}, ROWS),
        ({"origin": np.array(ORIGIN_M) / INCH_M, "size": np.array([0.8, 1.8]) / INCH_M}, ROWS),
        ({"origin": np.array(ORIGIN_M) * 100, "size": (80, 180)}, ROWS),
        ({"size": np.array([0.8, 1.8]) / INCH_M}, ROWS),
    ],
    ids=["type 1", "type 3", "type 4", "by name", "from the surface", "inches", "cm", "size alone in inches"],
)
def test_a_plate_s_type_and_origin_are_followed(changes, rows, caplog):
    with with_plate(plate_at(**changes), rows) as motive:
        assert_same_samples(motive.adapt(force=160).table("force"), FORCE, 1e-3)
    assert not caplog.text


def test_two_belts_are_named_and_turned():
    belts = {"left_": (0, 0.4), "right_": (0, -0.4)}
    with streaming(force=WALK.split_belt, middles_m=belts) as motive:
        found = motive.adapt("--plate", "left", "--plate", "right", "--forward", "-x", force=160).table("force")
    expected = {"left_fz_n": WALK.split_belt["left_fz_n"], "right_fx_n": -WALK.split_belt["right_fx_n"]}
    assert_same_samples(found, expected | {"fz_n": FORCE["fz_n"]}, 1e-3)
    for side in ("left", "right"):
        is_loaded = found[f"{side}_fz_n"] > 20
        assert is_loaded.any()
        assert found[f"{side}_cop_y_m"][is_loaded] == pytest.approx(
            -WALK.split_belt[f"{side}_cop_y_m"][is_loaded], abs=1e-5
        )


@pytest.mark.slow
def test_the_corners_show_the_up_axis_if_motive_does_not(caplog):
    with with_plate(plate_at(up="z"), up=None) as motive:
        received = motive.adapt(force=160)
    assert_same_samples(received.table("force"), FORCE, 1e-3)
    assert received["markers"][0].data.tolist() == [[1, 2, 3]] and not caplog.text


def test_samples_of_a_frame_that_is_not_whole_are_not_placed_by_guess(caplog):
    counts = [(3, 3), (8, 8), (8, 8), (8, 8), (0, 0), (5, 5), (8, 2), (8, 8), (4, 4), (4, 4), (4, 4)]
    script = [natnet.frame(V3, n, n / 100, plates=[ROWS[:a], ROWS[:b]]) for n, (a, b) in enumerate(counts)]
    with Motive(V3, natnet.descriptions(V3, plates=[plate_at(), plate_at((2, 0))]), script) as motive:
        blocks = motive.adapt(force=52)["force"]
    assert [(block.seq, block.t, block.rate_hz) for block in blocks] == [
        (n * count, n / 100, 100 * count)
        for n, count in ((1, 8), (2, 8), (3, 8), (6, 8), (7, 8), (8, 4), (9, 4), (10, 4))
    ]
    part = dict(zip(blocks[3].channels, blocks[3].data.T, strict=True))
    assert np.isnan([part["fz_n"], part["plate2_fz_n"]]).all()
    assert part["plate1_fz_n"] == pytest.approx(FORCE["fz_n"][:8])
    assert "lacks some of a plate's samples" in caplog.text


def test_force_is_not_summed_over_only_the_plates_that_are_described(caplog):
    script = [natnet.frame(V3, n, n / 100, markers=natnet.listed([[1, 2, 3]]), plates=[ROWS[:8]] * 2) for n in range(5)]
    with Motive(V3, natnet.descriptions(V3, {"Ann": "a"}, [plate_at()]), script) as motive:
        assert list(motive.adapt(markers=5)) == ["markers"]
    assert "a plate that it does not describe" in caplog.text


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"corners_m": np.zeros((4, 3))}, "has no usable position"),
        ({"c3d_type": 7, "channels": "abcdef"}, "is of type 7 with 6 channels"),
        ({"origin": (5, 0, -0.04)}, "has an origin that cannot be right"),
    ],
)
def test_a_plate_that_cannot_be_used_does_not_stand_in_the_way_of_markers(changes, cause, caplog):
    with with_plate(plate_at()._replace(**changes)) as motive:
        assert list(motive.adapt(markers=20)) == ["markers"]
    assert f"plate 'plate1' {cause}" in caplog.text


def test_a_plate_on_motive_s_analog_card_is_read_by_a_plate_file(tmp_path):
    force = Walker(noise_n=0).on_treadmill(0.6).force
    plate, volts = wired(4, force)
    script = [natnet.frame(V3, n, n / 100, devices=[own[:3, :2], own]) for n, own in enumerate(np.split(volts, 60))]
    with Motive(V3, natnet.descriptions(V3, devices=["ab", "abcdef"]), script) as motive:
        path = write_plates(tmp_path, belt=plate | {"channels": ["analog3:8"]})
        assert_same_samples(motive.adapt("--plates", path, force=480).table("force"), force, 1e-2)
        with pytest.raises(FootfallError, match="cannot go too"):
            motive.adapt("--plates", path, "--invert-force")


def test_a_plate_file_s_channel_that_motive_lacks_is_named(tmp_path):
    path = write_plates(tmp_path, belt=wired(2, FORCE)[0] | {"channels": ["force2:7"]})
    with with_plate(plate_at()) as motive, pytest.raises(FootfallError, match="Motive has no channel 'force7'"):
        motive.adapt("--plates", path)
