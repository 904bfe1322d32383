"""The trunk graphs on the simulated walker."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from footfall import Walker
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE
from tests.configs.trunk_support import (
    assert_strikes,
    energies_j_kg,
    remounted,
    run,
    strikes_of,
    treadmill,
    true_energies_j_kg,
    true_path_m,
    without_gyroscope,
)
from tests.support import between, blanked, where

WALKERS = [
    {},
    {"speed_m_s": 0.3},
    {"speed_m_s": 1.8, "heading": -1},
    {"speed_m_s": 0.6, "cadence_steps_min": 140},
    {"step_width_m": 0.05},
    {"imu_rate_hz": 50},
    {"imu_rate_hz": 400},
]


@pytest.mark.slow
@pytest.mark.parametrize("walker", WALKERS, ids=str)
def test_strikes_and_energies(walker):
    trial = treadmill(**walker)
    found = run(trial.trunk_imu)
    assert_strikes(found, trial)
    true_j_kg = true_energies_j_kg(trial, found["steady_stride"])
    assert_allclose(energies_j_kg(found["oep"]), true_j_kg, atol=0.04 * true_j_kg.sum())


@pytest.mark.parametrize("seed", range(4))
def test_forward_is_found_for_any_mounting(seed):
    trial = treadmill()
    found = run(remounted(trial.trunk_imu, Rotation.random(random_state=seed)), forward_axis=None)
    assert_strikes(found, trial, start_s=4)
    assert_allclose(energies_j_kg(found["oep"]), true_energies_j_kg(trial, found["steady_stride"]), rtol=0.08)


def test_the_loop_is_the_path_of_the_sacrum():
    trial = treadmill(variability_pct=0)
    loop = where(run(trial.trunk_imu)["loop"], -1)
    points_m = [[loop[f"{axis}_{index}_m"] for axis in ("forward", "left", "up")] for index in range(48)]
    assert_allclose(points_m, true_path_m(trial, loop["t"] - loop["stride_time_s"], loop["t"], 48), atol=0.001)


def test_effort_and_exchange_come_with_each_stride():
    found = run(treadmill().trunk_imu)
    assert len(found["oep"]["t"]) > 15
    for topic, fields in {"effort": ("beqp", "plr", "fsc"), "exchange": ("ageei", "recovery_pct")}.items():
        assert list(found[topic]["t"]) == list(found["oep"]["t"])
        assert all(np.isfinite(found[topic][field]).all() for field in fields)


def test_the_mean_needs_more_than_ten_steps_and_averages_energies():
    found = run(treadmill().trunk_imu)
    oep, mean = found["oep"], found["mean_oep"]
    assert list(mean["t"]) == list(oep["t"][5:])
    assert mean["oep_pct"][0] == pytest.approx(100 * oep["toe_j_kg"][:6].mean() / (1.2**2 / 2))
    assert mean["mle_pct"][-1] == pytest.approx(100 * oep["mle_j_kg"][-10:].sum() / oep["toe_j_kg"][-10:].sum())


def test_the_mean_starts_afresh_after_a_long_pause():
    found = run(blanked(treadmill(60).trunk_imu, 12, 45))
    assert list(between(found["mean_oep"], 45, 60)["t"]) == list(between(found["oep"], 45, 60)["t"][5:])


def test_the_papers_chain_agrees_on_a_steady_walk():
    ours, papers = (run(treadmill().trunk_imu, graph=name)["oep"] for name in ("trunk-imu", "trunk-imu-paper"))
    assert list(papers["t"]) == list(ours["t"])
    assert_allclose(energies_j_kg(papers), energies_j_kg(ours), atol=0.03 * ours["toe_j_kg"].mean())


def test_a_limp_shows_in_step_time_and_length_is_not_compared():
    symmetry = run(treadmill(step_time_asymmetry_pct=20).trunk_imu)["symmetry"]
    assert np.median(symmetry["step_time_pct"]) == pytest.approx(20, abs=6)
    assert np.isnan(symmetry["step_length_pct"]).all()


def test_a_fresh_belt_reading_overrides_the_setting():
    belt = {"time_s": np.arange(0, 10, 0.5), "speed_m_s": np.full(20, 0.9)}
    found = run(treadmill().trunk_imu, ("belt", belt))
    assert_allclose(between(found["step"], 0, 10)["speed_m_s"], 0.9)
    assert_allclose(between(found["step"], 13, 24)["speed_m_s"], 1.2)
    assert_allclose(between(found["oep"], 0, 10)["ke0_j_kg"], 0.9**2 / 2)


def test_overground_speed_is_the_pendulums_and_needs_a_height():
    trial = treadmill(variability_pct=0)
    steps = run(trial.trunk_imu, belt_speed_m_s=0)["step"]
    rise_m = np.ptp(between(trial.markers, 10, 12)["sacrum_z_m"])
    assert np.median(steps["step_length_m"]) == pytest.approx(1.185 * 2 * np.sqrt(2 * rise_m - rise_m**2), rel=0.02)

    found = run(trial.trunk_imu, belt_speed_m_s=None, sacrum_height_m=None)
    assert np.isnan(found["step"]["speed_m_s"]).all() and np.isnan(found["oep"]["oep_pct"]).all()
    assert found["oep"]["toe_j_kg"].min() > 0


def test_the_ends_of_each_walk_are_left_out():
    trial = Walker(rate_hz=200).back_and_forth(passes=2, steps=14)
    found = run(trial.trunk_imu, belt_speed_m_s=0)
    strikes_s = strikes_of(trial)["t"]
    for walk_s in (strikes_s[:14], strikes_s[-15:-1]):  # each walk ends with a foot set down beside the other
        assert_strikes(found, trial, walk_s[1], walk_s[-1] + 0.1)
        strides = between(found["steady_stride"], walk_s[0] - 2, walk_s[-1] + 2)
        assert len(strides["t"]) >= 4
        assert (strides["t"] - strides["stride_time_s"]).min() > walk_s[2] - 0.1
        assert strides["t"].max() < walk_s[-3] + 0.1


def test_a_turn_is_flagged_and_left_out():
    recording = dict(treadmill().trunk_imu)
    up = np.array([recording[name].mean() for name in ACCELEROMETER]) / 9.81
    is_turning = (recording["time_s"] > 10) & (recording["time_s"] < 13)
    recording |= {name: recording[name] + 0.6 * part * is_turning for name, part in zip(GYROSCOPE, up, strict=True)}
    found = run(recording)
    assert set(between(found["step"], 11, 13)["flag"]) == {"irregular"}
    assert set(between(found["step"], 15, 24)["flag"]) == {None}
    assert not len(between(found["oep"], 11, 13.5)["t"]) and not len(between(found["symmetry"], 11, 13.5)["t"])


def test_strikes_need_no_gyroscope(caplog):
    trial = treadmill(step_width_m=0.2)
    assert_strikes(run(without_gyroscope(trial.trunk_imu)), trial)
    assert "no gyroscope" in caplog.text


TIME_S = np.arange(2000) / 100
STEPPING, SWAYING = np.sin(11 * TIME_S), np.sin(5.5 * TIME_S)


def on_the_spot(forward_m_s2=0.0, left_m_s2=0.0, up_m_s2=0.0, lean_rad=0.0):
    """A sensor with x forward and z up. Each argument has a value for each of TIME_S."""
    lean_rad = lean_rad + 0 * TIME_S
    force_m_s2 = np.column_stack(np.broadcast_arrays(forward_m_s2, left_m_s2, up_m_s2 + 9.81, TIME_S)[:3])
    acc = Rotation.from_rotvec(np.outer(-lean_rad, (0, 1, 0))).apply(force_m_s2)
    signals = np.column_stack((acc, np.outer(np.gradient(lean_rad, TIME_S), (0, 1, 0))))
    signals += np.random.default_rng(0).normal(0, [0.05] * 3 + [0.005] * 3, signals.shape)
    return {"time_s": TIME_S} | dict(zip(ACCELEROMETER + GYROSCOPE, signals.T, strict=True))


NOT_WALKING = {
    "standing": {},
    "swaying": {"left_m_s2": 1.5 * SWAYING},
    "bouncing and swaying": {"up_m_s2": 3 * STEPPING, "left_m_s2": SWAYING},
    "rocking": {"forward_m_s2": 2 * STEPPING},
    "one shove": dict.fromkeys(("forward_m_s2", "left_m_s2"), 4.0 * (abs(TIME_S - 10) < 0.2)),
    "bending down and up": {
        "forward_m_s2": 2 * STEPPING,
        "left_m_s2": SWAYING,
        "lean_rad": 0.4 * (1 - np.cos(4 * TIME_S)),
    },
}


@pytest.mark.parametrize("name", NOT_WALKING)
def test_nothing_comes_without_walking(name):
    found = run(on_the_spot(**NOT_WALKING[name]), forward_axis="x")
    assert np.isfinite(found.pop("acceleration")["up_m_s2"]).all()
    assert set(found.pop("notice")["code"]) <= {"trunk_imu_no_steps"}
    assert not any(len(table["t"]) for table in found.values())


def test_running_gives_nothing_and_says_so(caplog):
    assert not len(run(treadmill(10, gait="run", speed_m_s=3).trunk_imu)["contact"]["t"])
    assert "sees running" in caplog.text
