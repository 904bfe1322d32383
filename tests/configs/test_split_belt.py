import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import Walker, analyze
from tests.support import assert_finds, between, blanked, where

BELT = {"belt_speed_m_s": 1.2}


@pytest.mark.parametrize(("rate_hz", "heading"), [(200, 1), (2000, -1)])
def test_belts_at_different_speeds(rate_hz, heading):
    walker = Walker(speed_m_s=1, step_length_asymmetry_pct=20, rate_hz=rate_hz, heading=heading)
    trial = walker.on_treadmill(15, belt_difference_m_s=0.8)
    readings = {"time_s": np.arange(15.0), "left_speed_m_s": [1.4] * 15, "right_speed_m_s": [0.6] * 15}
    stated = analyze("split-belt", trial.split_belt, settings={"left_belt_speed_m_s": 1.4, "right_belt_speed_m_s": 0.6})
    for found in (stated, analyze("split-belt", trial.split_belt, readings)):
        assert_finds(found["contact"], trial.contacts, atol=0.004, end_s=14)
        assert_finds(found["step"], trial.steps, atol=0.01, end_s=13)
        assert set(found["step"]["flag"]) == {None}
        assert_allclose(found["grf_live"]["left_n"], trial.split_belt["left_fz_n"], atol=1)


@pytest.mark.parametrize("heading", [1, -1])
def test_braking_and_propulsion_are_those_of_the_walkers_direction(heading):
    recording = Walker(heading=heading, noise_n=0).on_treadmill(10).split_belt
    is_landing = np.gradient(recording["left_fz_n"]) > 0
    recording["left_fx_n"] = heading * np.where(recording["left_fz_n"] > 0, np.where(is_landing, -100.0, 150.0), 0)
    stance = analyze("split-belt", recording, settings={"mass_kg": 1000 / 9.80665})["stance"]
    left = between(where(stance, stance["side"] == "left"), 2, 10)
    assert_allclose([left["braking_bw"], left["propulsion_bw"]], [[0.1] * len(left["t"]), [0.15] * len(left["t"])])


def test_without_shear_there_is_no_braking():
    recording = {name: values for name, values in Walker().on_treadmill(6).split_belt.items() if "fx" not in name}
    stance = analyze("split-belt", recording)["stance"]
    assert np.isfinite(stance["peak_force_bw"][2:]).all()
    assert np.isnan([stance["braking_bw"], stance["propulsion_bw"]]).all()


def test_a_run_with_a_foot_on_each_belt():
    trial = Walker(gait="run", speed_m_s=3).on_treadmill(8)
    found = analyze("split-belt", trial.split_belt, settings={"belt_speed_m_s": 3})
    assert_finds(found["step"], trial.steps, atol=0.005, end_s=7)
    assert set(found["stance"]["gait"]) == {"run"}


def test_no_step_spans_a_gap():
    trial = Walker().on_treadmill(15)
    steps = analyze("split-belt", blanked(trial.split_belt, 6, 8), settings=BELT)["step"]
    assert not len(between(steps, 6, 8.4)["t"])
    assert_finds(steps, trial.steps, atol=0.01, start_s=9.2, end_s=14)


def with_a_foot_across(trial, strike_s, off_s, share):
    """Move a share of one left contact onto the right belt, beside the line between them."""
    recording = {name: np.nan_to_num(values) for name, values in trial.split_belt.items()}
    is_crossing = (recording["time_s"] > strike_s - 0.02) & (recording["time_s"] < off_s + 0.02)
    moved_n, own_n = share * trial.truth["left_n"] * is_crossing, trial.truth["right_n"]
    recording["left_cop_y_m"][is_crossing] = 0.02
    for axis, moved_m in (("x", recording["left_cop_x_m"]), ("y", -0.02)):
        moment = own_n * recording[f"right_cop_{axis}_m"] + moved_n * moved_m
        recording[f"right_cop_{axis}_m"] = moment / np.maximum(own_n + moved_n, 1e-9)
    recording["left_fz_n"] -= moved_n
    recording["right_fz_n"] += moved_n
    return recording


@pytest.mark.parametrize("share", [0.15, 0.5, 1.0], ids=["an edge", "half a foot", "the wrong belt"])
@pytest.mark.parametrize("speed_m_s", [0.6, 1.2])
def test_a_foot_on_both_belts_is_flagged_and_kept_out_of_symmetry(speed_m_s, share):
    trial = Walker(speed_m_s=speed_m_s, variability_pct=0).on_treadmill(20)
    left = between(where(trial.contacts, trial.contacts["side"] == "left"), 6, 20)
    first = list(left["kind"]).index("strike")
    strike_s, off_s, _, _, clean_again_s = left["t"][first : first + 5]
    found = analyze(
        "split-belt", with_a_foot_across(trial, strike_s, off_s, share), settings={"belt_speed_m_s": speed_m_s}
    )

    steps, stances = found["step"], found["stance"]
    assert "crossover" in list(between(steps, strike_s - 0.1, clean_again_s)["flag"])
    for topic, fields in (("step", ["step_time_s", "step_length_m"]), ("stance", ["contact_time_s", "impulse_bw_s"])):
        unflagged = between(where(found[topic], [flag is None for flag in found[topic]["flag"]]), 3, 20)
        assert all(np.ptp(unflagged[field]) < 0.015 for field in fields), topic
    assert np.nanmax(np.abs([found["symmetry"][field][1:] for field in list(found["symmetry"])[2:]])) < 2
    assert not len(between(found["symmetry"], strike_s - 0.1, off_s)["t"])
    assert np.isnan(between(found["grf_final"], strike_s + 0.1, off_s - 0.1)["right_n"]).all()

    assert_finds(steps, trial.steps, atol=0.01, start_s=clean_again_s + 0.1, end_s=19)
    assert (
        set(between(steps, clean_again_s + 0.1, 20)["flag"])
        == set(between(stances, clean_again_s, 20)["flag"])
        == {None}
    )
    assert len(between(found["symmetry"], clean_again_s + 0.1, 20)["t"]) >= 4


def test_a_foot_on_both_belts_gets_no_feedback_and_the_next_clean_step_does(tmp_path):
    (tmp_path / "coach.yaml").write_text(
        "nodes:\n  gait: {graph: split-belt, belt_speed_m_s: 1.2, publish: true}\n"
        "  coach: {type: feedback, step: gait.step, measure: step.step_length_m, target: 0.65, tolerance: 0.05}\n"
        "publish: {feedback: coach}"
    )
    trial = Walker(variability_pct=0).on_treadmill(16)
    left = between(where(trial.contacts, trial.contacts["side"] == "left"), 8, 16)
    first = list(left["kind"]).index("strike")
    found = analyze(tmp_path / "coach.yaml", with_a_foot_across(trial, *left["t"][first : first + 2], share=0.5))
    steps, feedback = between(found["step"], 6, 15), between(found["feedback"], 6, 15)
    assert "crossover" in list(steps["flag"])
    assert set(feedback["t"]) == set(steps["t"][[flag is None for flag in steps["flag"]]])
    assert_allclose(feedback["value"], trial.steps["step_length_m"].mean(), atol=0.01)


def test_after_a_wrong_first_zero_steps_are_flagged_until_they_are_right():
    trial = Walker().on_treadmill(40)
    trial.split_belt["left_fz_n"][:800] = -35  # so the empty belt then seems to carry 35 N
    steps = between(analyze("split-belt", trial.split_belt, settings=BELT)["step"], 3, 39)
    unflagged = where(steps, [flag is None for flag in steps["flag"]])
    assert steps["flag"][0] == "crossover"
    assert unflagged["t"][0] < 20
    assert_finds(unflagged, trial.steps, atol=0.015, start_s=unflagged["t"][0] - 0.05, end_s=38)
