import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import FootfallError, Walker
from tests.support import assert_tables_match, where

TRIALS = {
    "walk": lambda **same: Walker(step_time_asymmetry_pct=20, **same).overground(8),
    "run": lambda **same: Walker(gait="run", speed_m_s=3, step_time_asymmetry_pct=10, **same).on_treadmill(8),
    "stroll": lambda **same: Walker(**same).back_and_forth(passes=2, steps=4),
}


@pytest.mark.parametrize("kind", TRIALS)
def test_force_accelerates_the_centre_of_mass(kind):
    trial = TRIALS[kind](noise_n=0, mass_kg=60)
    for axis, gravity in (("x", 0), ("y", 0), ("z", 9.80665)):
        acceleration = np.diff(trial.truth[f"com_{axis}_m"], 2) * 800**2
        assert_allclose(60 * (acceleration + gravity), trial.force[f"f{axis}_n"][1:-1], atol=0.5)
    assert 0.01 < np.ptp(trial.truth["com_z_m"]) < 0.15


@pytest.mark.parametrize("kind", TRIALS)
def test_the_feet_add_up_to_the_plate(kind):
    trial = TRIALS[kind](noise_n=0)
    assert_allclose(trial.truth["left_n"] + trial.truth["right_n"], trial.force["fz_n"])
    assert_allclose(trial.split_belt["left_fx_n"] + trial.split_belt["right_fx_n"], trial.force["fx_n"], atol=1e-9)


def test_speed_and_asymmetry_are_as_asked():
    walker = Walker(
        speed_m_s=0.8, step_time_asymmetry_pct=10, step_length_asymmetry_pct=-20, variability_pct=0, heading=-1
    )
    trial = walker.overground(20)
    for field, expected_pct in (("step_time_s", 10), ("step_length_m", -20)):
        left, right = (where(trial.steps, trial.steps["side"] == side)[field].mean() for side in ("left", "right"))
        assert 200 * (left - right) / (left + right) == pytest.approx(expected_pct, abs=0.1)
    assert np.polyfit(trial.truth["time_s"], trial.truth["com_x_m"], 1)[0] == pytest.approx(-0.8, rel=0.005)


def test_noise_is_as_asked_and_seeded():
    trial = Walker(noise_n=5, seed=3).on_treadmill(10)
    assert np.std(trial.force["fz_n"] - trial.truth["left_n"] - trial.truth["right_n"]) == pytest.approx(5, rel=0.05)
    assert_tables_match(Walker(noise_n=5, seed=3).on_treadmill(10).force, trial.force)
    assert not np.array_equal(Walker(noise_n=5, seed=4).on_treadmill(10).force["fz_n"], trial.force["fz_n"])


def test_whole_strides_loop_without_a_seam():
    force = Walker(cadence_steps_min=108, noise_n=0).on_treadmill(10).force
    for name in ("fz_n", "cop_x_m", "cop_y_m"):
        assert abs(force[name][0] - force[name][-1]) <= np.abs(np.diff(force[name])).max()


@pytest.mark.parametrize("wrong", [{"speed_m_s": 0}, {"gait": "hop"}, {"noise_n": float("nan")}])
def test_impossible_walkers_are_refused(wrong):
    with pytest.raises(FootfallError, match=next(iter(wrong))):
        Walker(**wrong)
