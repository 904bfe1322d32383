"""Settings and sensors that the data contradict."""

import numpy as np
import pytest

from footfall import Walker, analyze
from tests.mishaps.support import (
    changed,
    codes,
    jumping,
    mirrored,
    raised,
    read_columns,
    standing,
    swapped,
    unflagged,
    with_a_second_foot,
    wrong_results,
)
from tests.support import assert_tables_match, between

WALK = Walker(step_time_asymmetry_pct=10).on_treadmill(16)
RIGHT = {"belt_speed_m_s": 1.2, "sacrum_height_m": 1.02}
SENSORS = {topic: getattr(WALK, topic) for topic in ("force", "markers", "trunk_imu", "shoe_left", "shoe_right")}


def lab(topics, settings=RIGHT, **changes):
    return analyze("lab", *((topic, (SENSORS | changes)[topic]) for topic in topics), settings=settings)


def wrong_after(found, clean, start_s):
    """No sensor has shown anything before the first step or two."""
    return wrong_results({topic: between(table, start_s, np.inf) for topic, table in found.items()}, clean)


@pytest.mark.parametrize("given_m_s", [0, 0.6, 1.05, 1.35, 2.4, 4.32])
def test_markers_contradict_a_belt_speed_for_every_sensor(given_m_s):
    found = lab(SENSORS, RIGHT | {"belt_speed_m_s": given_m_s, "measure": "step.step_length_m"})
    assert len(found["step"]["t"]) > 25
    for topic in ("step", "stride", "effort", "oep", "symmetry", "feedback"):
        assert not len(between(unflagged(found[topic]), 1.5, 16)["t"]), topic
    assert len(unflagged(found["stance"])["t"]) > 25  # it does not rest on the belt
    notices = [each for each in raised(found) if each["code"] == "wrong_belt_speed"]
    assert notices[0]["t"] < 5 and f"{given_m_s:.2f} m/s" in notices[-1]["text"]
    assert notices[-1]["setting"] == "belt_speed_m_s" and notices[-1]["value"] == pytest.approx(1.2, abs=0.02)
    assert standing(found) == {"wrong_belt_speed", "feedback_withheld"}


def test_a_real_walk_with_twice_its_belt_speed(shared):
    files = [shared / "data/walk/wbds42" / name for name in ("force.csv", "markers.csv")]
    found = analyze("lab", *files, settings={"belt_speed_m_s": 1.26})
    assert len(found["step"]["t"]) > 40 and not len(unflagged(found["step"])["t"])
    notice = [each for each in raised(found) if each["code"] == "wrong_belt_speed"][-1]
    assert "1.26 m/s" in notice["text"] and f"{notice['value']:.2f} m/s" in notice["text"]
    assert notice["value"] == pytest.approx(0.63, abs=0.02)


@pytest.mark.parametrize("graph", ["force", "split-belt"])
@pytest.mark.parametrize("factor", [0, 3.6], ids=["zero", "in km/h"])
@pytest.mark.parametrize(
    "walker", [Walker(), Walker(speed_m_s=0.4), Walker(gait="run", speed_m_s=3)], ids=["walk", "slow", "run"]
)
def test_a_plate_alone_contradicts_a_belt_speed(walker, factor, graph):
    trial = walker.on_treadmill(12)
    force = trial.force if graph == "force" else trial.split_belt
    found = analyze(graph, force, settings={"belt_speed_m_s": factor * walker.speed_m_s})
    assert len(found["step"]["t"]) > 10
    assert not len(unflagged(found["step"])["t"]) and not len(found["symmetry"]["t"])
    notice = raised(found, "wrong_belt_speed")
    assert notice["t"] < 5
    assert float(notice["text"].split("roughly ")[1].split()[0]) == pytest.approx(walker.speed_m_s, rel=0.3)


@pytest.mark.parametrize(("name", "speed_m_s"), [("wbds42", 0.63), ("wbds01", 0.49), ("gait2354", 1.127)])
@pytest.mark.parametrize("factor", [0, 3.6], ids=["zero", "in km/h"])
def test_a_real_plate_alone_contradicts_a_belt_speed(shared, name, speed_m_s, factor):
    found = analyze("force", shared / "data/walk" / name / "force.csv", settings={"belt_speed_m_s": factor * speed_m_s})
    assert len(found["step"]["t"]) > 20 and not len(unflagged(found["step"])["t"])
    assert raised(found, "wrong_belt_speed")["t"] < 5


def test_a_belt_speed_left_on_for_a_walk_overground_is_mended_by_zero():
    found = analyze("force", Walker().overground(8).force, settings={"belt_speed_m_s": 1.2})
    assert not len(unflagged(found["step"])["t"])
    assert raised(found, "wrong_belt_speed")["value"] == 0


def test_a_treadmills_own_wrong_readings_are_not_mended_by_the_setting():
    readings = {"time_s": np.arange(0, 16, 0.5), "speed_m_s": np.full(32, 4.32)}
    for topic in ("force", "markers"):
        notice = raised(lab([topic, "belt"], belt=readings), "wrong_belt_speed")
        assert notice["setting"] is None and "the treadmill sends" in notice["text"]


@pytest.mark.parametrize("topic", ["trunk_imu", "shoe_left"])
def test_a_worn_sensor_alone_contradicts_a_belt_speed_in_km_h(topic):
    found = lab([topic], RIGHT | {"belt_speed_m_s": 4.32})
    assert len(found["stride"]["t"]) > 10 and not len(unflagged(found["stride"])["t"])
    assert "wrong_belt_speed" in standing(found)


@pytest.mark.parametrize(
    ("topics", "changes", "majority"),
    [
        (["force", "markers"], {"force": mirrored(WALK.force)}, None),
        (["force", "trunk_imu"], {"force": mirrored(WALK.force)}, None),
        (["force", "markers", "shoe_left", "shoe_right"], {"force": mirrored(WALK.force)}, "markers"),
        (SENSORS, {"shoe_left": WALK.shoe_right, "shoe_right": WALK.shoe_left}, "force"),
    ],
    ids=["plate and markers", "plate and trunk", "a majority", "shoes swapped"],
)
def test_sides_that_sensors_dispute_come_from_a_majority_or_are_flagged(topics, changes, majority):
    found = lab(topics, RIGHT | {"forward_axis": None}, **changes)
    assert wrong_after(found, lab(topics), 4 if "markers" not in topics else 1.2) == []
    steps = between(found["step"], 4, 16)
    assert len(steps["t"]) > 19
    assert set(steps["flag"]) == {None if majority else "conflict"}
    assert majority is None or set(steps["source"]) == {majority}
    assert raised(found, "sides_disagree")["t"] < 5


def test_sides_are_trusted_again_once_the_sensors_agree():
    found = lab(["force", "markers"], force=changed(WALK.force, np.negative, 0, 7, "cop_y_m"))
    assert "sides_disagree" in codes(found) and not standing(found)
    assert set(between(found["step"], 12, 16)["flag"]) == {None}


def test_a_real_plate_with_a_mirrored_axis(shared):
    force, markers = (read_columns(shared / "data/walk/wbds42" / name) for name in ("force.csv", "markers.csv"))
    found, clean = (
        analyze("lab", each, markers, settings={"belt_speed_m_s": 0.63}) for each in (mirrored(force), force)
    )
    assert wrong_results(found, clean) == []
    assert raised(found, "sides_disagree")["t"] < 5


@pytest.mark.parametrize("parts", [("heel", "toe"), ("heel", "toe", "psis", "asis")], ids=["feet", "all"])
@pytest.mark.parametrize("topics", [["markers"], ["force", "markers"]], ids=["alone", "with a plate"])
def test_labels_that_the_body_contradicts_are_named(topics, parts):
    found = lab(topics, markers=swapped(WALK.markers, parts))
    assert wrong_after(found, lab(topics), 0.5) == []
    assert set(found["markers/step"]["flag"]) == {"conflict"}
    notice = raised(found, "sides_swapped")
    assert notice["t"] < 5 and "'heel_left'" in notice["text"] and "'heel_right'" in notice["text"]


def test_left_handed_axes_can_be_declared():
    markers = {name: -each if name.endswith("_y_m") else each for name, each in WALK.markers.items()}
    assert "left_handed" in raised(lab(["markers"], markers=markers), "sides_swapped")["text"]
    found = lab(["markers"], RIGHT | {"left_handed": True}, markers=markers)
    assert_tables_match(found["step"], lab(["markers"])["step"])
    assert not codes(found)


def test_lengths_that_the_plate_and_the_markers_dispute_are_flagged():
    walk = Walker().overground(10)
    force = changed(walk.force, lambda x_m: 1.5 * x_m, prefix="cop_x_m")
    found = lab(["force", "markers"], RIGHT | {"belt_speed_m_s": 0}, force=force, markers=walk.markers)
    assert set(between(found["step"], 1.5, 10)["flag"]) == {"conflict"}
    assert raised(found, "steps_disagree")["t"] < 5


HEAVY = Walker(mass_kg=95).on_treadmill(12).force


def test_more_load_than_the_given_mass_is_flagged():
    found = analyze("feedback-weight", HEAVY, settings={"mass_kg": 60})
    assert set(found["stance"]["flag"]) == set(found["pace"]["flag"]) == {"implausible"}
    assert not len(found["feedback"]["t"]) and set(found["step"]["flag"]) == {None}
    notice = raised(found, "wrong_mass")
    assert notice["t"] < 5 and "60 kg" in notice["text"]
    assert notice["setting"] == "mass_kg" and notice["value"] == pytest.approx(95, abs=1.5)


@pytest.mark.parametrize(("given_kg", "share", "advice"), [(209, "45 %", "pounds"), (127, "75 %", "harness")])
def test_less_load_is_a_notice_of_the_share_carried(given_kg, share, advice):
    found = analyze("force", HEAVY, settings={"mass_kg": given_kg})
    assert set(found["stance"]["flag"]) == {None}
    notice = raised(found, "mass_partly_carried")
    assert notice["t"] < 5 and share in notice["text"] and advice in notice["text"]


@pytest.mark.parametrize("given", [{}, {"mass_kg": 70}], ids=["measured", "given"])
@pytest.mark.parametrize("at_m", [(0.0, 0.1), (0.3, 0.4), (-0.6, 0.0)])
def test_a_second_persons_foot_is_a_change_of_load(given, at_m):
    settings = {"belt_speed_m_s": 1.2} | given
    found = analyze("force", with_a_second_foot(WALK.force, 6, 11, at_m=at_m), settings=settings)
    assert found["body_mass"]["mass_kg"] == pytest.approx(70, abs=2)
    for topic in ("step", "stance"):
        assert not len(between(unflagged(found[topic]), 6.6, 11)["t"])
        assert len(between(unflagged(found[topic]), 13, 16)["t"]) > 2
    notice = raised(found, "load_changed")
    assert (
        6 < notice["t"] < 10 and "has changed from 7" in notice["text"] and notice["value"] == pytest.approx(90, abs=6)
    )
    assert "load_changed" not in standing(found)


def test_a_hand_on_the_rail_leaves_the_mass_and_the_feedback():
    force = changed(WALK.force, lambda force_n: 0.85 * force_n, 7, prefix="fz_n")
    found = analyze("force", force)
    assert found["body_mass"]["mass_kg"] == pytest.approx(70, abs=1.5)
    assert set(between(found["stance"], 8.5, 16)["flag"]) == {None}
    assert "handrail" in raised(found, "load_changed")["text"]


@pytest.mark.parametrize(("flight_s", "contact_s"), [(0.15, 0.25), (0.3, 0.3), (0.45, 0.35), (0.35, 1.0)])
@pytest.mark.parametrize("graph", ["force", "split-belt"])
def test_jumping_on_the_spot_gives_no_steps_or_pace(graph, flight_s, contact_s):
    force = jumping(15, flight_s, contact_s)
    if graph == "split-belt":
        halves = [jumping(15, flight_s, contact_s, 35) for _ in range(2)]
        force = {"time_s": force["time_s"]} | {
            f"{side}_{name}": half[name] + (y_m if name == "cop_y_m" else 0)
            for side, half, y_m in zip(("left", "right"), halves, (0.12, -0.12), strict=True)
            for name in ("fz_n", "cop_x_m", "cop_y_m")
        }
    found = analyze(graph, force)
    assert len(found["stance"]["t"]) > 8
    assert not len(unflagged(found["step"])["t"]) and not len(unflagged(found["pace"])["t"])
    assert np.isnan(found["pace"]["distance_m"]).all()
    assert codes(found) & {"force_no_steps", "force_impossible_steps"}
