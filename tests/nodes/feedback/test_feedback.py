"""Feedback, on steps with known values."""

import numpy as np
import pytest

from footfall import FootfallError, Walker, analyze
from footfall.engine.node.board import new_board
from footfall.engine.node.outputs import new_output
from footfall.engine.streams import KNOWN_AT, PORT, Schema, T
from footfall.engine.transport.wire import to_records
from footfall.nodes.feedback.node import GiveFeedback
from tests.support import run_node, where

STEPS = Schema(
    ["side", "length_m", "time_s", "source", "flag"],
    labels={"side": ("left", "right"), "source": ("force", "markers"), "flag": ("irregular",)},
)


class Coach:
    def __init__(self, **parameters):
        self.parameters, self.plan, self.t = {"measure": "length_m"}, None, 0.0
        self.change(**parameters)

    def change(self, **parameters):
        self.parameters |= parameters
        node, old = GiveFeedback(**self.parameters), self.plan
        self.plan = node.plan({"input": STEPS})
        if old:
            node.carry_over(old, self.plan)

    def walk(self, lengths_m, sides=(0,), source=0, flags=(np.nan,)):
        """Each field of the feedback on these steps, half a second apart."""
        rows = np.zeros((len(lengths_m), STEPS.width + 1))
        rows[:, T] = rows[:, KNOWN_AT] = self.t + 0.5 * np.arange(1, len(rows) + 1)
        for name, values in (("side", sides), ("length_m", lengths_m), ("source", source), ("flag", flags)):
            rows[:, STEPS.column(name)] = np.resize(values, len(rows))
        rows[:, PORT], self.t = 0, rows[-1, T]
        schema = self.plan.outputs[0]
        output = new_output(len(rows), schema.width)
        self.plan.step(rows, output, new_board(len(self.plan.notices)), *self.plan.other_arguments)
        records = list(to_records(schema, output[1 : int(output[0, 0]) + 1]))
        return {name: [record[name] for record in records] for name in schema.channels}


def test_a_band_a_streak_and_a_success_rate():
    found = Coach(target=0.6, tolerance=0.05).walk([0.6, 0.64, 0.7, 0.5, 0.56], sides=(0, 1))
    assert found["result"] == ["hit", "hit", "above", "below", "hit"]
    assert (found["streak"], found["side_streak"]) == ([1, 2, 0, 0, 1], [1, 1, 0, 0, 1])
    assert (found["success_pct"][-1], found["side_success_pct"][-2]) == (60, 50)
    assert (found["low"][0], found["high"][0], found["measure"][0]) == (pytest.approx(0.55), 0.65, "length_m")


@pytest.mark.parametrize(
    ("goal", "results"), [("at_least", ["below", "hit", "hit"]), ("at_most", ["hit", "hit", "above"])]
)
def test_a_limit(goal, results):
    assert Coach(target=0.5, goal=goal).walk([0.1, 0.5, 0.9])["result"] == results


@pytest.mark.parametrize(
    ("relative", "target", "targets_m"), [("percent", 10, [0.55, 0.88]), ("difference", 0.1, [0.6, 0.9])]
)
def test_each_side_has_its_own_baseline(relative, target, targets_m):
    coach = Coach(target=target, relative=relative, tolerance=0.01, baseline_steps=2)
    found = coach.walk([0.4, 0.7, 0.6, 0.9, *targets_m], sides=(0, 1))
    assert (found["phase"], found["baseline_steps_left"]) == (["baseline"] * 4 + ["training"] * 2, [1, 1, 0, 0, 0, 0])
    assert found["result"] == [None] * 4 + ["hit"] * 2 and found["target"][4:] == pytest.approx(targets_m)


def test_a_side_can_have_its_own_target_or_be_the_only_one():
    assert Coach(target=0.5, right_target=0.7, tolerance=0.01).walk([0.5, 0.5], (0, 1))["result"] == ["hit", "below"]
    assert Coach(target=0.5, tolerance=0.1, side="right").walk([0.5] * 3, (0, 1, np.nan))["side"] == ["right"]


def test_flagged_and_missing_steps_give_nothing_and_teach_nothing():
    coach = Coach(target=0, relative="percent", tolerance=5, baseline_steps=2, smoothing_steps=2)
    found = coach.walk([0.5, 9, np.nan, 0.7, 9, 0.5], flags=(np.nan, 0, np.nan))
    assert found["value"] == pytest.approx([0.5, 0.6, 0.6]) and found["result"] == [None, None, "hit"]


def test_smoothing_forgets_what_came_before_a_pause():
    coach = Coach(target=0.5, tolerance=0.1, smoothing_steps=3)
    assert coach.walk([0.3, 0.6, 0.9, 0.3])["value"] == pytest.approx([0.3, 0.45, 0.6, 0.6])
    coach.t += 10
    assert coach.walk([0.5])["value"] == [0.5]


def test_schedules():
    assert Coach(target=0.5, tolerance=0.1, schedule="misses").walk([0.5, 0.9])["cue"] == ["hide", "show"]
    found = Coach(target=0.5, tolerance=0.1, schedule="fading", fade_s=100).walk([0.5] * 280, sides=(0, 1))
    is_shown = np.equal(found["cue"], "show")
    assert is_shown[:10].all() and is_shown[80:120].mean() == pytest.approx(0.625, abs=0.05)
    assert (is_shown[200::2].sum(), is_shown[201::2].sum()) == (10, 10) and found["streak"][-1] == 280


def test_a_new_target_keeps_the_baseline_and_restarts_the_score():
    coach = Coach(target=0, relative="percent", tolerance=5, baseline_steps=2)
    coach.walk([0.5] * 5)
    coach.change(schedule="misses")
    assert coach.walk([0.5])["streak"] == [4]
    coach.change(target=20)
    found = coach.walk([0.6])
    assert (found["target"], found["streak"]) == (pytest.approx([0.6]), [1])


@pytest.mark.parametrize("cause", ["action", "measure", "sensor"])
def test_what_starts_a_new_baseline(cause):
    coach = Coach(target=0, relative="percent", tolerance=5, baseline_steps=2)
    assert coach.walk([0.5] * 3)["phase"][-1] == "training"
    if cause == "action":
        coach.plan.actions["baseline"]()
    coach.change(measure="time_s" if cause == "measure" else "length_m")
    assert coach.walk([0.8] * 3, source=cause == "sensor")["phase"] == ["baseline", "baseline", "training"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"measure": "step.step_lenght_m"}, "Did you mean 'step.step_length_m'"),
        ({"measure": "speed_m_s"}, "could be step.speed_m_s or pace.speed_m_s"),
        ({"target": None}, "needs a `target`"),
        ({"tolerance": None}, "needs a `tolerance`"),
    ],
)
def test_a_band_that_makes_no_sense_is_refused(settings, message):
    with pytest.raises(FootfallError, match=message):
        analyze("feedback-symmetry", Walker().on_treadmill(1).force, settings=settings)


def then(first, second):
    return {name: np.concatenate((first[name], second[name] + 30 * (name == "time_s"))) for name in first}


@pytest.mark.parametrize(
    ("graph", "sensor", "before", "after"),
    [
        ("symmetry", "force", {"step_length_asymmetry_pct": -20}, {"step_length_asymmetry_pct": -15}),
        (
            "running",
            "force",
            {"gait": "run", "speed_m_s": 3},
            {"gait": "run", "speed_m_s": 3, "cadence_steps_min": 180},
        ),
        ("oep", "trunk_imu", {"step_width_m": 0.25}, {"step_width_m": 0.1}),
    ],
)
def test_the_examples_reward_the_change_they_ask_for(graph, sensor, before, after):
    walks = [getattr(Walker(variability_pct=0.5, **each).on_treadmill(30), sensor) for each in (before, after)]
    settings = {"belt_speed_m_s": before.get("speed_m_s", 1.2)}
    found = analyze(f"feedback-{graph}", then(*walks), settings=settings)["feedback"]
    early, late = (set(where(found, span)["result"]) for span in (found["t"] < 29, found["t"] > 42))
    assert "hit" not in early and len(early) == 2 and late == {"hit"}


def test_the_weight_example_cues_an_overloaded_left_leg():
    walk = Walker().on_treadmill(10).force
    found = analyze("feedback-weight", walk, settings={"mass_kg": 70})["feedback"]
    assert {*zip(found["side"], found["result"], found["cue"], strict=True)} == {("left", "above", "show")}
    assert set(analyze("feedback-weight", walk, settings={"mass_kg": 140})["feedback"]["cue"]) == {"hide"}


def test_the_trace_weighs_the_centre_of_pressure_by_force(tmp_path):
    plate = {"fz_n": [100, 300, 20, 20], "cop_x_m": [0, 1, 5, 5], "cop_y_m": [1, 1, 5, 5]}
    found = run_node(tmp_path, {"time_s": np.arange(4) / 200} | plate, type="cop_trace")
    assert (list(found["fz_n"]), found["cop_x_m"][0], found["cop_y_m"][0]) == ([200, 20], 0.75, 1)
    assert np.isnan(found["cop_x_m"][1])
