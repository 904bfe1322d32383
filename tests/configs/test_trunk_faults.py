"""Faults in the stream of a trunk sensor."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import FootfallError
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE
from tests.configs.trunk_support import SETTINGS, assert_strikes, run, treadmill, true_path_m
from tests.support import assert_tables_match, between, blanked, blocks_of, feed, where


@pytest.mark.parametrize(
    ("channels", "value", "count"),
    [
        (ACCELEROMETER[:1], np.nan, "input.trunk_imu.missing"),
        (ACCELEROMETER + GYROSCOPE, np.nan, "input.trunk_imu.missing"),
        (ACCELEROMETER + GYROSCOPE, 0.0, "node.checked.all_zero"),
    ],
)
def test_one_bad_sample_is_counted_and_changes_nothing(channels, value, count):
    clean = treadmill().trunk_imu
    spoiled = clean | {name: np.where(np.arange(2400) == 1000, value, clean[name]) for name in channels}
    found, counts = feed("trunk-imu", [("trunk_imu", block) for block in blocks_of(spoiled, 25, 100.0)], SETTINGS)
    assert counts[count] == 1
    expected = run(clean)
    assert_tables_match(found["step"], expected["step"], atol=0.002, names=("t", "side", "flag"))
    assert_allclose(found["oep"]["oep_pct"], expected["oep"]["oep_pct"], rtol=0.005)


@pytest.mark.parametrize(("graph", "end_s"), [("trunk-imu", 8.5), ("trunk-imu", 10), ("trunk-imu-paper", 10)])
def test_nothing_spans_a_gap_in_the_trunk_sensor(graph, end_s):
    trial = treadmill()
    found, clean = (run(each, graph=graph) for each in (blanked(trial.trunk_imu, 8, end_s), trial.trunk_imu))
    assert not len(between(found["contact"], 8, end_s)["t"]) and not len(between(found["oep"], 8, end_s + 2)["t"])
    assert found["step"]["step_time_s"].max() < 0.65
    assert_strikes(found, trial, start_s=end_s + 1)
    assert_allclose(between(found["oep"], 16, 24)["oep_pct"], between(clean["oep"], 16, 24)["oep_pct"], rtol=0.02)


@pytest.mark.parametrize(
    ("channels", "factor", "cause"), [(ACCELEROMETER, 1 / 9.81, "in g"), (GYROSCOPE, 57.3, "deg/s")]
)
def test_a_wrong_unit_is_named_and_gives_no_result(channels, factor, cause):
    recording = treadmill().trunk_imu
    recording = recording | {name: factor * recording[name] for name in channels}
    with pytest.raises(FootfallError, match=cause):
        run(recording)
    found, _ = feed("trunk-imu", [("trunk_imu", block) for block in blocks_of(recording, 25, 100.0)], SETTINGS)
    assert not len(found["contact"]["t"])


def test_a_forward_axis_that_points_up_is_named():
    with pytest.raises(FootfallError, match="points up or down"):
        run(treadmill().trunk_imu, forward_axis="+x")


@pytest.mark.parametrize(("axis", "is_wrong"), [("-z", False), ("+z", True), ("y", True)])
def test_a_forward_axis_against_the_walk_is_named(caplog, axis, is_wrong):
    run(treadmill().trunk_imu, forward_axis=axis)
    assert ("along forward_axis" in caplog.text) == is_wrong


def test_a_stride_is_cut_by_its_own_time_however_late_it_is_known():
    trial = treadmill(variability_pct=0)
    prompt, held = (run(trial.trunk_imu, belt_speed_m_s=speed_m_s)["loop"] for speed_m_s in (1.2, 0))
    assert (prompt["known_at"] - prompt["t"]).min() > 0.04 and (held["known_at"] - held["t"]).min() > 1
    points = [name for name in held if name.endswith("_m")]
    assert_tables_match(held, where(prompt, slice(0, -1)), atol=1e-9, names=("t", *points))
    loop = where(held, -1)
    true_m = true_path_m(trial, loop["t"] - loop["stride_time_s"], loop["t"], 48)[:, 2]
    assert_allclose([loop[f"up_{index}_m"] for index in range(48)], true_m, atol=0.001)


def test_a_rate_too_low_for_strikes_is_refused():
    with pytest.raises(FootfallError, match="40 Hz or more"):
        run(where(treadmill().trunk_imu, slice(None, None, 4)))
