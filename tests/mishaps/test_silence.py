"""No silence without a reason, and no event lost."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import Walker, analyze
from tests.mishaps.support import (
    changed,
    codes,
    raised,
    standing,
    unflagged,
    zeroed,
)
from tests.support import between, where

WALK = Walker().on_treadmill(16)
BELT = {"belt_speed_m_s": 1.2, "sacrum_height_m": 1.02}


def without(markers, *labels):
    return {name: values for name, values in markers.items() if not name.startswith(labels)}


@pytest.mark.parametrize(
    ("graph", "topic", "settings", "lacking"),
    [
        ("feedback-symmetry", "force", {}, "belt's speed"),
        ("lab", "force", BELT | {"measure": "stance.propulsion_bw"}, "fore-aft force"),
        ("lab", "markers", BELT | {"measure": "stance.peak_force_bw"}, "a force plate"),
        ("lab", "force", BELT | {"measure": "effort.fse"}, "markers"),
        ("lab", "trunk_imu", BELT | {"measure": "symmetry.step_length_pct"}, "markers"),
    ],
)
def test_a_measure_that_cannot_be_given_says_what_it_lacks(graph, topic, settings, lacking):
    found = analyze(graph, (topic, getattr(WALK, topic)), settings=settings)
    (notice,) = raised(found)
    assert not len(found["feedback"]["t"]) and standing(found) in ({"measure_missing"}, {"sensor_missing"})
    assert notice["t"] < found["step"]["t"][0] + 4.5
    assert lacking in notice["text"] and lacking in notice["brief"] and "`" not in notice["brief"]


@pytest.mark.parametrize("measure", ["stride.stride_length_cv_pct", "symmetry.step_length_pct", "oep.oep_pct"])
@pytest.mark.parametrize("speed_m_s", [0.3, 1.2])
def test_a_measure_that_is_only_slow_to_start_raises_nothing(measure, speed_m_s):
    trial, settings = Walker(speed_m_s=speed_m_s).on_treadmill(20), BELT | {"belt_speed_m_s": speed_m_s}
    found = analyze(
        "lab", trial.force, trial.markers, settings=settings | {"measure": measure, "feedback_side": "left"}
    )
    assert len(found["feedback"]["t"]) and not codes(found)


def test_the_notice_clears_with_the_next_feedback():
    readings = {"time_s": np.arange(9, 16, 0.5), "speed_m_s": np.full(14, 1.2)}
    found = analyze("feedback-symmetry", WALK.force, ("belt", readings))
    assert list(found["notice"]["active"]) == [True, False]
    assert found["notice"]["t"][-1] == found["feedback"]["known_at"][0]


@pytest.mark.parametrize(
    ("graph", "topic", "recording", "code", "cause"),
    [
        ("force", "force", changed(WALK.force, np.negative, prefix="fz_n"), "force_negative", "negative"),
        ("force", "force", zeroed(WALK.force, 0, 16, "cop_"), "force_no_steps", "centre of pressure"),
        (
            "force",
            "force",
            changed(WALK.force, lambda m: np.nan, prefix="cop_"),
            "force_no_steps",
            "centre of pressure",
        ),
        ("force", "force", changed(WALK.force, lambda m: 1000 * m, prefix="cop_"), "force_", "metres"),
        ("markers", "markers", without(WALK.markers, "heel"), "no_heel", "`marker_labels`"),
        ("markers", "markers", without(WALK.markers, "heel_right"), "no_heel", "the right heel"),
        ("markers", "markers", zeroed(WALK.markers, 0, 16, "heel_left"), "heel_hidden", "'heel_left'"),
        ("shoe-imu", "shoe_left", WALK.trunk_imu, "shoe_left_no_steps", "on the shoe"),
    ],
    ids=["negative", "no COP", "missing COP", "COP in mm", "no heels", "one heel", "hidden heel", "not on a shoe"],
)
def test_a_walk_that_gives_no_steps_has_a_likely_cause(graph, topic, recording, code, cause):
    found = analyze(graph, (topic, recording), settings={"belt_speed_m_s": 1.2})
    assert not len(unflagged(found["step"])["t"])
    notice = next(each for each in raised(found) if each["code"].startswith(code) and cause in each["text"])
    assert notice["t"] < 5 and notice["brief"] and notice["code"] in standing(found)


def test_a_sensor_left_on_the_table_is_named_while_another_finds_steps():
    noise = np.random.default_rng(0)
    lying = changed(WALK.trunk_imu, lambda values: values.mean() + noise.normal(0, 0.01, len(values)))
    notice = raised(analyze("lab", WALK.force, ("trunk_imu", lying)), "sensor_finds_no_steps")
    assert notice["t"] < 6 and "the trunk sensor" in notice["text"]


def test_standing_and_an_empty_plate_raise_nothing():
    stand = Walker().back_and_forth(passes=2, steps=6, stand_s=12)
    sensors = [(topic, getattr(stand, topic)) for topic in ("force", "markers", "trunk_imu", "shoe_left", "shoe_right")]
    assert not codes(analyze("lab", *sensors, settings={"belt_speed_m_s": 0, "mass_kg": 70, "measure": "step_time_s"}))


def assert_each_event_once(found, topic, sensor, end_s):
    own = between(found[f"{sensor}/{topic}"], 0, end_s)
    assert len(own["t"])
    for index, t in enumerate(own["t"]):
        is_same = abs(found[topic]["t"] - t) < 0.15
        assert sum(is_same & (found[topic]["kind"] == own["kind"][index]) if "kind" in own else is_same) == 1, (
            topic,
            t,
        )


@pytest.mark.parametrize("prefer", ["force", "markers"])
@pytest.mark.parametrize(
    "walker", [Walker(), Walker(speed_m_s=0.4), Walker(gait="run", speed_m_s=3)], ids=["walk", "slow", "run"]
)
def test_a_sensor_that_sees_one_foot_loses_none_of_anothers_events(walker, prefer):
    trial = walker.on_treadmill(14)
    markers = zeroed(zeroed(trial.markers, 0, 5, "heel_left"), 8, 14, "heel_left")
    found = analyze("lab", trial.force, markers, settings={"prefer": [prefer]})
    for topic in ("contact", "step", "stance", "stride"):
        for sensor in ("force", "markers"):
            assert_each_event_once(found, topic, sensor, 13)


def test_feedback_keeps_its_baseline_while_two_sensors_take_turns():
    markers = zeroed(WALK.markers, 0, 16, "heel_left")
    settings = {"measure": "stride.stride_time_s", "baseline_steps": 4}
    found = analyze("lab", WALK.force, markers, settings=settings)
    assert set(between(found["stride"], 4, 16)["source"]) == {"force", "markers"}
    assert set(between(found["feedback"], 10, 16)["phase"]) == {"training"}


def test_a_record_waits_for_no_sensor_that_has_never_sent():
    found = analyze("lab", ("trunk_imu", WALK.trunk_imu))
    for topic in ("contact", "step", "stride", "symmetry", "oep"):
        assert_allclose(found[topic]["known_at"], found[f"trunk/{topic}"]["known_at"])


def test_a_real_walk_with_a_hidden_heel_keeps_the_plates_strides(shared):
    found = analyze("lab", shared / "data/cases/hidden_heel.c3d")
    left, own = (where(found[topic], found[topic]["side"] == "left") for topic in ("stride", "force/stride"))
    assert len(own["t"]) == 15
    assert_allclose(left["t"], own["t"], atol=0.05)
    assert "heel_hidden" in codes(found)


def test_a_real_walk_of_one_step_keeps_it(shared):
    found = analyze("lab", shared / "data/cases/one_step.trc")
    assert len(found["step"]["t"]) == 1
    assert found["step"]["step_length_m"] == found["markers/step"]["step_length_m"]
