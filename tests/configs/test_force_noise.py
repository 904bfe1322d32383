"""One plate whose centre of pressure rings."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import Walker, analyze
from tests.support import assert_finds, between, where

WEIGHT_N = 70 * 9.80665
WALK = Walker(speed_m_s=0.9, step_width_m=0.16).on_treadmill(14)


def ringing(force, axes, hz, size_m, from_s=0.0):
    """It swells and fades, out of step with the walk."""
    t, rung = force["time_s"], dict(force)
    for number, axis in enumerate(axes):
        swell = 1 + 0.4 * np.sin(1.3 * t + number)
        rung[f"cop_{axis}_m"] = force[f"cop_{axis}_m"] + (t >= from_s) * size_m * swell * np.sin(2 * np.pi * hz * t)
    return rung


def split_error_bw(split, trial):
    split, truth = between(split, 3, 12), between(trial.truth, 3, 12)
    is_shared = np.minimum(truth["left_n"], truth["right_n"]) > 25
    return np.sqrt(np.mean((split["left_n"] - truth["left_n"])[is_shared] ** 2)) / WEIGHT_N


def wrong_and_unflagged(contacts, truth):
    sound = where(contacts, np.equal(contacts["flag"], None))
    return [
        t
        for t, side, kind in zip(sound["t"], sound["side"], sound["kind"], strict=True)
        if not ((truth["side"] == side) & (truth["kind"] == kind) & (np.abs(truth["t"] - t) < 0.05)).any()
    ]


@pytest.mark.parametrize("heading", [1, -1])
@pytest.mark.parametrize(("axis", "hz"), [("x", 5), ("x", 8.5), ("x", 14), ("x", 35), ("y", 8.5), ("y", 14), ("y", 35)])
def test_the_clean_axis_gives_the_events_and_the_split(axis, hz, heading):
    trial = Walker(step_width_m=0.16, heading=heading).on_treadmill(14)
    found = analyze("force", ringing(trial.force, axis, hz, 0.03))
    assert_finds(found["contact"], trial.contacts, atol=0.02, end_s=13)
    assert set(between(found["contact"], 2, 13)["flag"]) == {None}
    assert split_error_bw(found["grf_final"], trial) < 0.025
    assert split_error_bw(found["grf_live"], trial) < 0.07


@pytest.mark.parametrize("axis", ["x", "y"])
@pytest.mark.parametrize("from_s", [5.0, 5.15, 5.3, 5.45])
def test_ringing_may_begin_in_the_middle_of_a_walk(axis, from_s):
    found = analyze("force", ringing(WALK.force, axis, 9, 0.03, from_s))
    assert_finds(found["contact"], WALK.contacts, atol=0.025, start_s=from_s + 1, end_s=13)
    assert len(wrong_and_unflagged(found["contact"], WALK.contacts)) <= 1
    assert not wrong_and_unflagged(between(found["contact"], from_s + 0.3, 13), WALK.contacts)


def test_with_both_axes_ringing_nothing_is_given_as_sure():
    found = analyze("force", ringing(WALK.force, "xy", 9, 0.035, from_s=4), settings={"mass_kg": 70})
    for topic in ("contact", "step", "stance", "stride", "pace"):
        assert set(between(found[topic], 0, 4)["flag"]) == {None}
        flags = list(between(found[topic], 6, 13)["flag"])
        assert None not in flags
        assert "uncertain" in flags
    assert not len(between(found["symmetry"], 6, 13)["t"])

    truth = between(WALK.truth, 6, 13)
    is_shared = np.minimum(truth["left_n"], truth["right_n"]) > 0.3 * WEIGHT_N
    for topic in ("grf_final", "grf_live"):
        errors_n = (between(found[topic], 6, 13)["left_n"] - truth["left_n"])[is_shared]
        assert np.isnan(errors_n).mean() > 0.5
        assert np.sqrt(np.nanmean(errors_n**2)) < 0.12 * WEIGHT_N
    peaks_bw = between(found["stance"], 6, 13)["peak_force_bw"]
    assert np.isnan(peaks_bw).any()
    assert not (peaks_bw < 0.9).any()


def test_the_flag_goes_when_the_ringing_does():
    rung = ringing(WALK.force, "xy", 9, 0.025)
    force = {name: np.where(rung["time_s"] < 4, values, WALK.force[name]) for name, values in rung.items()}
    contacts = analyze("force", force)["contact"]
    assert "uncertain" in between(contacts, 0, 4)["flag"]
    assert set(between(contacts, 10, 14)["flag"]) == {None}


@pytest.mark.parametrize(("hz", "flag"), [(5, "uncertain"), (10, None)])
def test_ringing_too_slow_to_average_out_of_a_foots_place_flags_the_steps_alone(hz, flag):
    found = analyze("force", ringing(WALK.force, "x", hz, 0.04), settings={"belt_speed_m_s": 0.9})
    steps = between(found["step"], 4, 13)
    assert set(steps["flag"]) == {flag}
    assert {*found["contact"]["flag"], *found["stance"]["flag"]} == {None}
    if flag is None:
        assert_allclose(steps["step_length_m"], between(WALK.steps, 4, 13)["step_length_m"], atol=0.02)


def test_shifting_weight_on_a_ringing_plate_is_no_walk():
    force = Walker().back_and_forth(passes=0, steps=1, stand_s=20).force
    force["cop_y_m"] += 0.1 * np.tanh(4 * np.sin(2.5 * force["time_s"]))
    assert not len(analyze("force", ringing(force, "x", 8, 0.04))["contact"]["t"])


def test_a_real_treadmill_that_rings_fore_and_aft(shared):
    folder = shared / "data/rough/motek"
    events = np.genfromtxt(folder / "truth_contacts.csv", delimiter=",", names=True, dtype=None, encoding=None)
    truth = {"t": events["time_s"], "side": events["side"].astype(object), "kind": events["kind"].astype(object)}
    found = analyze("force", folder / "force.csv")
    assert_finds(found["contact"], truth, atol=0.02, start_s=0.5, end_s=19)
    assert {*found["contact"]["flag"], *found["step"]["flag"]} == {None}
