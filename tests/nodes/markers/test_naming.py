"""Landmarks under labels that say little, or nothing."""

import re

import numpy as np
import pytest

from footfall import FootfallError, Walker, analyze
from footfall.cli.common.options import parse_settings
from footfall.nodes.markers.labels import recognise_landmarks
from tests.nodes.markers.support import anonymous, hidden, moved, only, points_of, recording_of, turned, with_body
from tests.support import assert_tables_match, blocks_of, feed, where

TRIAL = Walker(step_length_asymmetry_pct=10).on_treadmill(8)
WALK = TRIAL.markers


def told(tables, code):
    notices = tables["notice"]
    return list(notices["text"][(notices["code"] == code) & notices["active"]])


def taken(tables):
    (text,) = told(tables, "landmarks_taken")
    return parse_settings(["marker_labels=" + re.search(r"\{.*\}", text)[0]])["marker_labels"]


def assert_same(found, usual, topics=("contact", "step", "stance")):
    for topic in topics:
        assert len(usual[topic]["t"])
        assert_tables_match(found[topic], usual[topic], 1e-9, [name for name in usual[topic] if name != "known_at"])


def renamed(recording, **labels):
    return recording_of(recording["time_s"], {labels.get(old, old): path for old, path in points_of(recording).items()})


@pytest.mark.parametrize(
    "labels",
    [
        "P01_LHEE P01_RHEE P01_LTOE P01_RTOE P01_SACR",
        "Sub1LHEE Sub1RHEE Sub1LTOE Sub1RTOE Sub1SACR",
        "Ann.B-L.Heel Ann.B-R.Heel Ann.B-L.MT2 Ann.B-R.MT2 Ann.B-V.Sacral",
        "07_LHEE 08_RHEE 09_LTOE 10_RTOE 11_SACR",
        "LHEE_1 RHEE_1 LTOE_1 RTOE_1 SACR_1",
        "LeftHeel3 RightHeel4 LeftToe5 RightToe6 Sacrum",
        "Talon_G Talon_D Orteil_G Orteil_D Sacrum",
        "Ferse_li Ferse_re Zehe_li Zehe_re Kreuzbein",
        "TalónIzq TalónDer PuntaIzq PuntaDer Sacro",
        "sx_heel dx_heel sx_met5 dx_met5 sacro",
        "LHeelPos RHeelPos LToePos RToePos SacrumPos",
    ],
)
def test_labels_are_read_with_codes_numbers_and_in_other_languages(labels):
    landmarks = ("heel_left", "heel_right", "toe_left", "toe_right", "sacrum")
    found = recognise_landmarks(labels.split(), {})
    assert found == {name: [label] for name, label in zip(landmarks, labels.split(), strict=True)}


@pytest.mark.parametrize(
    "labels",
    [
        "L_Calf R_Calf LCALF RCALF",
        "LH RH LT RT",
        "R_Heel_L R_Heel_D",
        "SIAS DHEE",
        "LHEE1 LHEE2 RHEE1 RHEE2",
        "Ann_LHEE Ann_RHEE Ann_SACR Bob_LHEE Bob_RHEE Bob_SACR",
    ],
)
def test_labels_that_could_mean_something_else_are_left_to_the_movement(labels):
    assert recognise_landmarks(labels.split(), {}) == {}


def test_loosely_read_labels_are_told_and_hold_nothing_up():
    found = analyze("markers", renamed(WALK, **{label: f"P7_{label}" for label in points_of(WALK)}))
    assert_tables_match(found["contact"], analyze("markers", WALK)["contact"])
    assert taken(found)["heel_right"] == "P7_heel_right"


@pytest.mark.parametrize(
    "walk",
    [
        lambda: WALK,
        lambda: turned(with_body(Walker(leg_markers="plug_in_gait").overground(5).markers), 2.2),
        lambda: Walker(heading=-1, occlusion_pct=3).on_treadmill(6).markers,
        lambda: Walker(gait="run", speed_m_s=3.5).on_treadmill(5).markers,
        lambda: Walker(height_m=1.0, mass_kg=15, speed_m_s=0.8, foot_strike="toes").overground(5).markers,
        lambda: Walker(speed_m_s=0.4, stiff_leg="left", dragged_foot="right").on_treadmill(10).markers,
        lambda: Walker().back_and_forth(passes=2, steps=5).markers,
        lambda: only(WALK, "heel", "sacrum"),
        lambda: only(WALK, "heel"),
    ],
    ids=["treadmill", "whole body", "gaps", "run", "child on toes", "stroke", "from standing", "no toes", "heels"],
)
def test_numbered_markers_give_the_same_steps(walk):
    walk = walk()
    numbered, numbers = anonymous(walk)
    found = analyze("markers", numbered)
    assert_same(found, analyze("markers", walk))
    assert [taken(found)[heel] for heel in ("heel_left", "heel_right")] == [numbers["heel_left"], numbers["heel_right"]]


def test_what_the_notice_says_can_be_given_as_the_setting():
    numbered = renamed(WALK, **{label: f"Ann: #{number}" for number, label in enumerate(points_of(WALK))})
    found = analyze("markers", numbered)
    again = analyze("markers", numbered, settings={"marker_labels": taken(found)})
    assert_same(again, found, ("contact", "step", "effort"))
    assert not told(again, "landmarks_taken")


def test_a_live_stream_gives_the_same_and_catches_up_after_a_stride():
    numbered, usual = anonymous(WALK)[0], analyze("markers", WALK)
    found, _ = feed("markers", [("markers", block) for block in blocks_of(numbered, 1, 100.0)])
    assert_same(found, usual)
    is_late = found["contact"]["known_at"] > usual["contact"]["known_at"]
    assert is_late.any()
    assert found["contact"]["known_at"][is_late].max() < 2


@pytest.mark.parametrize("unnamed", [("heel", "toe"), ("sacrum", "psis", "asis")])
def test_only_what_the_labels_lack_is_looked_for(unnamed):
    labels = {label: f"M{number}" for number, label in enumerate(points_of(WALK)) if label.startswith(unnamed)}
    found = analyze("markers", renamed(WALK, **labels))
    assert taken(found) == labels
    assert_same(found, analyze("markers", WALK))
    assert len(found["effort"]["t"])


def test_an_ankle_that_is_named_is_not_taken_for_a_heel():
    body = with_body(WALK)
    found = analyze("markers", renamed(only(body, "sacrum", "ankle", "toe", "wrist"), wrist_left="A", wrist_right="B"))
    assert not len(found["contact"]["t"])
    assert told(found, "no_heel")


def test_a_named_pelvis_with_no_feet_among_the_rest_keeps_its_cycles():
    walk = only(with_body(WALK), "sacrum", "elbow")
    found, usual = (analyze("markers", each) for each in (renamed(walk, elbow_left="A", elbow_right="B"), walk))
    assert_same(found, usual, ["cycle"])
    assert told(found, "no_heel")


def test_someone_standing_by_and_markers_on_the_floor_are_passed_over():
    still = {f"by_{label}": np.tile(path[0] + (0, 0.5, 0), (len(path), 1)) for label, path in points_of(WALK).items()}
    numbered, _ = anonymous(recording_of(WALK["time_s"], points_of(WALK) | still))
    assert_same(analyze("markers", numbered), analyze("markers", WALK))


def test_a_heel_that_comes_into_view_late_is_waited_for():
    numbered, numbers = anonymous(hidden(only(with_body(WALK), "heel", "toe", "ankle", "sacrum"), "heel_left", 0, 1.1))
    assert taken(analyze("markers", numbered))["heel_left"] == numbers["heel_left"]


def two_walkers():
    beside = {
        f"other_{label}": np.roll(path, 20, axis=0) + np.array([0, 1, 0]) for label, path in points_of(WALK).items()
    }
    return recording_of(WALK["time_s"], points_of(WALK) | beside)


@pytest.mark.parametrize(
    "walk",
    [
        lambda: moved(WALK, lambda path: path[::-1]),
        lambda: moved(WALK, lambda path: path[:1] + 0 * path),
        lambda: only(WALK, "heel_left", "toe_left", "sacrum"),
        lambda: only(WALK, "toe", "sacrum"),
        lambda: where(WALK, WALK["time_s"] < 0.5),
        two_walkers,
    ],
    ids=["backward", "standing", "one foot", "toes alone", "half a stride", "two walkers"],
)
def test_what_does_not_show_the_feet_gives_a_message_and_no_guess(walk):
    with pytest.raises(FootfallError, match=r"among Marker_1, .*stride straight forward.*marker_labels"):
        analyze("markers", anonymous(walk())[0])


def test_a_mirrored_axis_is_obeyed_when_set_and_flagged_when_the_labels_betray_it():
    mirrored = moved(WALK, lambda path: path * (1, -1, 1))
    assert_same(analyze("markers", anonymous(mirrored)[0], settings={"left_handed": True}), analyze("markers", WALK))
    found = analyze(
        "markers",
        renamed(only(mirrored, "heel", "toe"), heel_left="LA", heel_right="RA", toe_left="LB", toe_right="RB"),
    )
    assert taken(found)["heel_left"] == "LA"
    assert told(found, "sides_swapped")


@pytest.mark.parametrize(
    ("change", "cause"),
    [(lambda path: 1000 * path, "millimetres"), (lambda path: path[:, [0, 2, 1]] * (1, 1, -1), "up_axis=y")],
)
def test_a_wrong_unit_or_up_axis_is_named_for_numbered_markers_too(change, cause):
    with pytest.raises(FootfallError, match=cause):
        analyze("markers", anonymous(moved(WALK, change))[0])


def test_the_lab_gives_each_step_once_beside_a_plate():
    found, usual = (analyze("lab", markers, TRIAL.force) for markers in (anonymous(WALK)[0], WALK))
    assert_same(found, usual, ["markers/step"])
    for topic in ("contact", "step"):
        assert np.allclose(np.sort(found[topic]["t"]), np.sort(usual[topic]["t"]), atol=0.06)
    assert set(found["notice"]["code"]) - set(usual["notice"]["code"]) == {"landmarks_unknown", "landmarks_taken"}


def test_markers_that_never_show_their_feet_do_not_refuse_the_plate(caplog):
    found = analyze("lab", anonymous(moved(WALK, lambda path: path[::-1]))[0], TRIAL.force)
    assert set(found["step"]["source"]) == {"force"}
    assert re.search("no heel or pelvis marker is recognised .* So 'markers' is left out", caplog.text)


def test_naming_one_marker_chooses_among_two_people():
    people = {
        f"{who}:{label}": path + np.array([0, y, 0])
        for who, y in (("Bob", 2), ("Ann", 0))
        for label, path in points_of(WALK).items()
    }
    both = recording_of(
        WALK["time_s"], people | {label: path[::-1] for label, path in people.items() if "Ann" in label}
    )
    with pytest.raises(FootfallError, match="name one landmark") as error:
        analyze("markers", both)
    settings = parse_settings([re.search(r'--set "(.*)"', str(error.value))[1]])
    assert_tables_match(analyze("markers", both, settings=settings)["step"], analyze("markers", WALK)["step"], 1e-6)
