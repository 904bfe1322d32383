"""Foot events of people who do not rest their heels, on floors and cameras that are not kind."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from footfall import Walker, analyze
from tests.nodes.markers.support import (
    assert_finds_events,
    assert_finds_steps,
    hidden,
    moved,
    only,
    points_of,
    recording_of,
    turned,
)
from tests.support import assert_tables_match, between, where

CHILD = {"height_m": 1.0, "mass_kg": 15}
WALKERS = {
    "flat": Walker(foot_strike="flat"),
    "forefoot": Walker(foot_strike="forefoot"),
    "toes": Walker(foot_strike="toes"),
    "child on toes": Walker(foot_strike="toes", speed_m_s=0.9, **CHILD),
    "stiff": Walker(stiff_leg="left", speed_m_s=0.7),
    "dragged": Walker(dragged_foot="right", speed_m_s=0.7),
    "sprint": Walker(gait="run", foot_strike="toes", speed_m_s=8),
    "run at 30 Hz": Walker(gait="run", foot_strike="forefoot", speed_m_s=4, marker_rate_hz=30),
}


def carried(recording, times_s, speeds_m_s):
    """As on a belt whose speed passes through these."""
    period_s = recording["time_s"][1]
    travel_m = period_s * np.cumsum(np.interp(recording["time_s"], times_s, speeds_m_s))
    return moved(recording, lambda path: path - np.outer(travel_m, (1, 0, 0)))


def with_smooth_noise(recording, size_m, rate_hz):
    random = np.random.default_rng(0)

    def blur(path):
        noise = gaussian_filter1d(random.normal(size=path.shape), 0.03 * rate_hz, axis=0)
        return path + size_m * noise / noise.std()

    return moved(recording, blur)


@pytest.mark.slow
@pytest.mark.parametrize("place", ["on_treadmill", "overground"])
@pytest.mark.parametrize("walker", WALKERS.values(), ids=WALKERS)
def test_every_way_of_landing_is_timed(walker, place):
    trial = getattr(walker, place)(10)
    found = analyze("markers", turned(trial.markers, 1.0))
    assert_finds_events(found, trial, 9.5, start_s=1.5)
    is_even = walker.stiff_leg is None and walker.dragged_foot is None  # else the two feet's errors of timing differ
    assert_finds_steps(found, trial, 2, 9.5, atol=0.02 * max(1, walker.speed_m_s / 2) if is_even else 0.06)
    assert set(found["stance"]["gait"]) == {walker.gait}
    belt_m_s = walker.speed_m_s if place == "on_treadmill" else 0
    assert found["cycle"]["belt_speed_m_s"] == pytest.approx(belt_m_s, rel=0.03)


@pytest.mark.parametrize("place", ["on_treadmill", "overground"])
def test_a_toe_walker_needs_no_toe_marker(place):
    trial = getattr(WALKERS["toes"], place)(10)
    assert_finds_events(analyze("markers", only(trial.markers, "sacrum", "heel")), trial, 9.5)


def test_a_toe_walker_s_feet_measure_two_belts():
    trial = Walker(foot_strike="toes", speed_m_s=1).on_treadmill(10, belt_difference_m_s=1)
    assert_finds_steps(analyze("markers", trial.markers), trial, 3, 9.5, atol=0.02)


@pytest.mark.parametrize(("speed_m_s", "given_m_s"), [(0.5, None), (1.0, 0.5)], ids=["one is still", "one is given"])
def test_the_trust_in_one_belt_does_not_spread_to_the_other(speed_m_s, given_m_s):
    trial = Walker(foot_strike="flat", speed_m_s=speed_m_s).on_treadmill(10, belt_difference_m_s=1)
    found = analyze("markers", trial.markers, settings={"belt_speed_m_s": given_m_s})
    on_fast_belt = [between(where(each, each["side"] == "left"), 3, 9.8) for each in (found["contact"], trial.contacts)]
    assert_tables_match(*on_fast_belt, atol=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("rate_hz", [30, 60])
@pytest.mark.parametrize(("place", "belt_m_s"), [("on_treadmill", 1.2), ("overground", 0)])
def test_markerless_noise_invents_no_belt_and_no_step(place, belt_m_s, rate_hz):
    trial = getattr(Walker(marker_rate_hz=rate_hz), place)(10)
    found = analyze("markers", with_smooth_noise(trial.markers, 0.006, rate_hz))
    assert_finds_steps(found, trial, 3, 9.5, atol=0.08)
    assert np.median(found["cycle"]["belt_speed_m_s"]) == pytest.approx(belt_m_s, rel=0.05)


@pytest.mark.parametrize(
    ("prefixes", "settings"), [(("heel", "toe", "sacrum"), {}), (("heel", "toe"), {"belt_speed_m_s": 0})]
)
def test_the_pelvis_or_a_given_speed_shows_a_sprinter_s_floor_at_once(prefixes, settings):
    trial = WALKERS["sprint"].overground(2)
    found = analyze("markers", only(trial.markers, *prefixes), settings=settings)
    assert_finds_events(found, trial, 1.8, start_s=0.3)


@pytest.mark.parametrize(("place", "given_m_s"), [("on_treadmill", 0), ("overground", 3)])
def test_strong_evidence_overrules_a_given_speed(place, given_m_s):
    trial = getattr(WALKERS["toes"], place)(8)
    found = analyze("markers", trial.markers, settings={"belt_speed_m_s": given_m_s})
    assert_finds_events(found, trial, 7.5, start_s=1.5)
    assert set(between(found["step"], 2, 8)["flag"]) == {"implausible"}


def test_short_contacts_without_flight_are_a_walk():
    trial = Walker(speed_m_s=1.3, cadence_steps_min=220, **CHILD).overground(5)
    stances = analyze("markers", trial.markers)["stance"]
    assert set(stances["gait"]) == {"walk"} and stances["contact_time_s"].max() < 0.42


@pytest.mark.parametrize("walker", [Walker(), Walker(gait="run", speed_m_s=3)], ids=["walk", "run"])
def test_one_foot_tells_the_gait_or_says_nothing(walker):
    gaits = analyze("markers", only(walker.on_treadmill(8).markers, "heel_left", "toe_left"))["stance"]["gait"]
    assert set(gaits[2:]) == {walker.gait} and set(gaits) <= {walker.gait, None}


def test_walking_backward_is_timed_as_forward_with_the_toe_for_the_heel():
    markers = Walker().on_treadmill(8).markers
    other_end = {"heel": "toe", "toe": "heel"}
    points = {
        f"{other_end.get(part, part)}{joint}{side}": path
        for name, path in points_of(markers).items()
        for part, joint, side in [name.partition("_")]
    }
    found = analyze("markers", recording_of(markers["time_s"], points))["contact"]
    assert_tables_match(
        between(found, 1, 8), between(analyze("markers", markers)["contact"], 1, 8), 0.005, ["t", "side"]
    )


def test_a_belt_that_starts_and_stops_is_followed():
    trial = WALKERS["flat"].overground(15)
    assert_finds_events(analyze("markers", carried(trial.markers, (3, 6, 9, 12), (0, 1.2, 1.2, 0))), trial, 14.5)


def test_standing_on_a_belt_that_starts_and_stops_gives_no_events():
    standing = Walker().back_and_forth(passes=0, steps=1, stand_s=6).markers
    assert not len(analyze("markers", carried(standing, (1, 1.5, 4, 4.3), (0, 1.2, 1.2, 0)))["contact"]["t"])


@pytest.mark.parametrize("slope", [-0.08, 0.08])
def test_a_ramp_loses_no_events(slope):
    trial = Walker().overground(10)
    on_ramp = moved(trial.markers, lambda path: path + np.outer(slope * path[:, 0], (0, 0, 1)))
    assert_finds_events(analyze("markers", on_ramp), trial, 9.5)


def test_markers_that_stray_under_the_floor_cost_only_the_next_steps():
    trial = Walker().on_treadmill(10)
    dip_m = np.outer(np.exp(-(((trial.markers["time_s"] - 3) / 0.1) ** 2)), (0, 0, 0.5))
    assert_finds_events(analyze("markers", moved(trial.markers, lambda path: path - dip_m)), trial, 9.5, start_s=5.5)


def test_a_wild_toe_is_soon_forgotten():
    trial = WALKERS["toes"].on_treadmill(14)
    wild_m = -1e6 * (abs(trial.markers["time_s"] - 2) < 0.2)
    found = analyze("markers", trial.markers | {"toe_left_z_m": trial.markers["toe_left_z_m"] + wild_m})
    clean = analyze("markers", trial.markers)
    assert_tables_match(between(found["step"], 10, 14), between(clean["step"], 10, 14), atol=1e-4)


def test_a_hidden_toe_costs_no_event():
    trial = WALKERS["forefoot"].on_treadmill(10)
    assert_finds_events(analyze("markers", hidden(trial.markers, "toe", 4, 7)), trial, 9.5)


def test_jittery_markers_flag_all_that_rests_on_them(caplog):
    trial = Walker(marker_rate_hz=30).overground(14)
    is_jittery = (trial.markers["time_s"] > 4) & (trial.markers["time_s"] < 9)
    jitter_m = np.outer(is_jittery * (-1.0) ** np.arange(len(is_jittery)), (0, 0.015, 0))
    found = analyze("markers", moved(trial.markers, lambda path: path + jitter_m))
    for topic in ("contact", "step", "stance", "stride", "cycle"):
        assert set(between(found[topic], 5.5, 9)["flag"]) == {"uncertain"}, topic
        assert set(where(found[topic], abs(found[topic]["t"] - 7.75) > 4)["flag"]) == {None}, topic
    assert "jump about too much" in caplog.text


def test_feet_that_never_stand_are_not_passed_over_in_silence(caplog):
    times_s = np.arange(600) / 100
    circle_m = 0.2 * np.exp(6j * np.pi * times_s)
    heel_m = np.column_stack((circle_m.real, 0 * times_s, 0.3 + circle_m.imag))
    assert not len(analyze("markers", recording_of(times_s, {"heel_left": heel_m}))["contact"]["t"])
    assert "keep moving but do not land" in caplog.text
