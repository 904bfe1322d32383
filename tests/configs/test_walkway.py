import numpy as np
import pytest

from footfall import Walker, analyze
from tests.support import assert_finds, between


def on_six_plates(trial, start_x_m):
    """Each foot presses at its heel and its toe, so it can straddle two plates, or a plate and the floor."""
    feet, rng = {name: np.nan_to_num(values) for name, values in trial.split_belt.items()}, np.random.default_rng(0)
    recording = {"time_s": feet["time_s"]}
    for plate in range(6):
        force_n, moment = 0, 0j
        for side, reach_m in (("left", -0.05), ("left", 0.05), ("right", -0.05), ("right", 0.05)):
            x_m = feet[f"{side}_cop_x_m"] + reach_m + start_x_m - (1.5 * plate + 0.75)
            load_n = feet[f"{side}_fz_n"] / 2 * (np.abs(x_m) < 0.75) * (feet[f"{side}_fz_n"] > 20)
            force_n, moment = force_n + load_n, moment + load_n * (x_m + 1j * feet[f"{side}_cop_y_m"])
        cop = np.where(force_n > 10, moment / np.maximum(force_n, 10), complex(np.nan, np.nan))
        recording[f"plate{plate + 1}_fz_n"] = force_n + rng.normal(3 * plate - 6, 1, len(force_n))
        recording[f"plate{plate + 1}_cop_x_m"], recording[f"plate{plate + 1}_cop_y_m"] = cop.real, cop.imag
    return recording


@pytest.mark.parametrize(("heading", "start_x_m"), [(1, -1.7), (1, -1.5), (-1, 10.6)])
def test_a_pass_over_six_plates_with_their_own_offsets(heading, start_x_m):
    trial = Walker(heading=heading, noise_n=0).overground(12)
    found = analyze("walkway", on_six_plates(trial, start_x_m))
    assert_finds(found["step"], trial.steps, atol=0.02, start_s=2, end_s=8.5)
    assert not len(between(found["contact"], 0, 1)["t"])
    (speed_m_s,), (steps,) = found["pass"]["speed_m_s"], found["pass"]["steps"]
    assert speed_m_s == pytest.approx(1.2, rel=0.025)
    assert steps in (12, 13)
    assert found["body_mass"]["mass_kg"][-1] == pytest.approx(70, rel=0.02)


def test_a_brisk_walkers_dip_in_mid_stance_does_not_hide_the_first_step():
    trial = Walker(speed_m_s=2.05, cadence_steps_min=155, noise_n=0).overground(4)
    for side in ("left", "right"):
        force_n = trial.split_belt[f"{side}_fz_n"]
        force_n *= np.minimum(1, trial.force["fz_n"] / 700) ** 2.5
    found = analyze("walkway", on_six_plates(trial, start_x_m=-1.3))
    assert_finds(found["contact"], trial.contacts, atol=0.02, start_s=1.2, end_s=3.5)
    assert found["step"]["t"][0] < 1.5


@pytest.mark.parametrize("start_x_m", [-1.9, -1.6, -1.3, -1.0])
def test_a_walker_who_pauses_in_mid_transfer_loses_no_step_on_the_plates(start_x_m):
    trial = Walker(speed_m_s=1.5, transfer_pause_s=0.12, noise_n=0).overground(6)
    found = analyze("walkway", on_six_plates(trial, start_x_m))
    stepped_on_s = found["contact"]["t"][0]
    assert_finds(found["contact"], trial.contacts, atol=0.02, start_s=stepped_on_s + 0.4, end_s=5.5)
    assert found["step"]["t"][0] < stepped_on_s + 0.6
