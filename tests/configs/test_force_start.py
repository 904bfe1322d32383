"""One plate finds a walk at once, whoever walks and whenever the data begin."""

import numpy as np
import pytest

from footfall import Walker, analyze
from tests.support import assert_tables_match, between, where

WALKERS = {
    "brisk, pausing": Walker(speed_m_s=1.6, transfer_pause_s=0.08),
    "long pause": Walker(transfer_pause_s=0.15),
    "slow, pausing": Walker(speed_m_s=0.6, transfer_pause_s=0.15, heading=-1),
    "stiff leg, pausing": Walker(speed_m_s=0.7, transfer_pause_s=0.2, stiff_leg="left"),
    "limping": Walker(speed_m_s=0.5, step_time_asymmetry_pct=40, step_length_asymmetry_pct=90),
    "shuffling": Walker(speed_m_s=0.4, cadence_steps_min=140),
    "narrow": Walker(speed_m_s=0.3, step_width_m=0.07),
    "dragging": Walker(speed_m_s=0.9, dragged_foot="right"),
    "child": Walker(speed_m_s=1.1, height_m=1.0, mass_kg=15, step_width_m=0.08),
    "toddler on toes": Walker(speed_m_s=0.8, height_m=0.85, mass_kg=12, foot_strike="toes"),
}
BRISK_STRIKES = {
    "t": np.array([0.536, 1.046, 1.570, 2.087, 2.602, 3.130, 3.647, 4.175, 4.692]),
    "side": np.array(["left", "right"] * 5, object)[:9],
}


def strikes(contacts):
    return where(contacts, contacts["kind"] == "strike")


def assert_loses_one_strike_at_most(force, true_strikes, start_s, atol):
    end_s = min(start_s + 5, force["time_s"][-1])
    found = strikes(analyze("force", between(force, start_s, end_s), topics=["contact"])["contact"])
    truth = between(true_strikes, start_s, end_s - 0.3)
    truth = where(truth, slice(int(found["t"][0] > truth["t"][0] + 0.1), None))
    assert_tables_match(between(found, 0, truth["t"][-1] + 0.1), truth, atol, names=["t", "side"])
    assert set(found["flag"]) == {None}


@pytest.mark.slow
@pytest.mark.parametrize("walker", WALKERS.values(), ids=WALKERS)
def test_from_any_instant_one_strike_is_lost_at_most(walker):
    atol = 0.05 if walker.step_length_asymmetry_pct else 0.015  # the second step is expected to mirror the first
    for trial in (walker.on_treadmill(8), walker.overground(8)):
        for start_s in np.arange(0, 2, 0.09):
            assert_loses_one_strike_at_most(trial.force, strikes(trial.contacts), start_s, atol)


def test_the_first_step_is_timed_and_split_like_any_other():
    trial = WALKERS["slow, pausing"].back_and_forth(passes=1, steps=4)
    found = analyze("force", trial.force)
    assert_tables_match(found["contact"], where(trial.contacts, slice(1, 9)), atol=0.005)
    split, truth = (between(table, *found["contact"]["t"][:2]) for table in (found["grf_final"], trial.truth))
    assert np.abs(split["left_n"] - truth["left_n"]).max() < 20


@pytest.mark.parametrize("walker", [Walker(foot_strike="toes"), Walker(speed_m_s=0.5, step_width_m=0.2)])
def test_turning_on_the_spot_starts_no_walk(walker):
    trial = walker.back_and_forth(passes=2, steps=4, stand_s=2)
    found = analyze("force", trial.force, settings={"belt_speed_m_s": 0})
    assert_tables_match(found["step"], trial.steps, atol=0.02, names=["t", "side"])
    assert not len(between(found["contact"], trial.steps["t"][2] + 2, trial.steps["t"][3] - 2)["t"])


@pytest.mark.parametrize("start_s", [0, 0.2, 0.4])
def test_the_first_mass_is_that_of_a_whole_step(start_s):
    found = analyze("force", between(Walker(speed_m_s=1.6).on_treadmill(4).force, start_s, 4))
    assert found["body_mass"]["mass_kg"][0] == pytest.approx(70, rel=0.01)


def test_a_real_brisk_walker_who_pauses_loses_no_strike(shared):
    found = strikes(analyze("lab", shared / "data/cases/brisk_start.csv")["contact"])
    assert_tables_match(found, BRISK_STRIKES, atol=0.01)


@pytest.mark.slow
def test_that_walker_may_be_met_at_any_instant(shared):
    columns = np.genfromtxt(shared / "data/cases/brisk_start.csv", delimiter=",", names=True)
    force = {name: columns[name] for name in columns.dtype.names}
    for start_s in np.arange(0, 2.5, 0.05):
        assert_loses_one_strike_at_most(force, BRISK_STRIKES, start_s, atol=0.01)
