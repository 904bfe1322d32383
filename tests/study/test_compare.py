import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from footfall import FootfallError
from footfall.study.comparison.pairing import likelier_shift_s, pair
from tests.study.support import invoke, printed_json
from tests.support import between, blanked, write_csv

BELT = ["--set", "belt_speed_m_s=1.2"]


@pytest.fixture
def against(walk, tmp_path):
    def run(second, *options):
        file = write_csv(tmp_path / "second.csv", second)
        return printed_json("compare", "force", walk.force, "--against", file, *BELT, *options)

    return run


def later(recording, seconds):
    return recording | {"time_s": recording["time_s"] + seconds}


def test_a_known_delay_and_gain_come_back_as_bias(walk, against):
    force = walk.trial.force
    topics = against(later(force, 0.03) | {"cop_y_m": 1.1 * force["cop_y_m"]})["topics"]
    strikes, steps = topics["contact.strike"], topics["step"]
    assert (strikes["missed"], strikes["extra"], strikes["other_side"]) == (0, 0, 0)
    assert strikes["paired"] >= len(walk.trial.steps["t"]) - 3
    assert strikes["measures"]["t"]["bias"] == approx(0.03, abs=0.002)
    assert steps["measures"]["step_width_m"]["bias"] == approx(0.012, abs=0.001)
    assert steps["measures"]["step_time_s"]["icc_a1"] > 0.99


def test_steps_in_a_gap_are_missed_but_not_those_after_a_recording_ends(walk, against, tmp_path):
    steps = against(between(blanked(walk.trial.force, 8, 12), 0, 18))["topics"]["step"]
    in_gap = len(between(walk.trial.steps, 8, 12)["t"])
    assert in_gap <= steps["missed"] <= in_gap + 4
    assert steps["extra"] == 0
    swapped = printed_json("compare", "force", tmp_path / "second.csv", "--against", walk.force)["topics"]["step"]
    assert (swapped["missed"], swapped["extra"]) == (0, steps["missed"])


@pytest.mark.slow
def test_clocks_a_stride_apart_are_refused_with_their_offset(walk, against):
    stride_s = round(2 * walk.trial.steps["step_time_s"].mean(), 2)
    with pytest.raises(FootfallError, match=f"--offset -{stride_s:.3f}"):
        against(later(walk.trial.force, stride_s))
    found = against(later(walk.trial.force, stride_s), "--offset", -stride_s)
    assert found["notes"] == []
    assert found["topics"]["step"]["measures"]["step_time_s"]["sd"] == approx(0, abs=1e-6)
    assert "clocks seem to differ" in against(later(walk.trial.force, stride_s), "--offset", 0)["notes"][0]


def test_swapped_sides_are_told(walk, against):
    found = against(walk.trial.force | {"cop_y_m": -walk.trial.force["cop_y_m"]})
    assert found["topics"]["step"]["other_side"] == found["topics"]["step"]["paired"]
    assert "opposite feet" in found["notes"][0]


@pytest.mark.slow
def test_two_sensors_two_topics_and_two_graphs_give_one_answer(walk, tmp_path):
    lab = ["compare", "lab", walk.force, walk.markers, *BELT]
    text = invoke(*lab, "--out", tmp_path / "saved.json").stdout
    sensors = json.loads((tmp_path / "saved.json").read_text())
    topics = printed_json(*lab, "--between", "force/step", "markers/step")
    graphs = printed_json(
        "compare",
        "force",
        walk.force,
        "--against",
        walk.markers,
        "--against-graph",
        "markers",
        *BELT,
        "--set",
        "mass_kg=70",
    )
    assert (sensors["reference"], sensors["method"], list(topics["topics"])) == ("force", "markers", ["step"])
    assert sensors["topics"]["step"] == topics["topics"]["step"] == graphs["topics"]["step"]
    assert sensors["topics"]["step"]["measures"]["step_length_m"]["bias"] == approx(0, abs=0.005)
    assert "markers less force" in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "needs two methods"),
        (["--between", "step", "grf_live"], "not a topic of records"),
        (["--within", 0], "above 0"),
    ],
)
def test_a_mistake_is_named(walk, options, cause):
    with pytest.raises(FootfallError, match=cause):
        invoke("compare", "force", walk.force, *options)


def test_a_recording_is_never_replaced_by_the_result(walk):
    with pytest.raises(FootfallError, match="would be lost"):
        invoke("compare", "force", walk.force, "--against", walk.force, "--out", walk.force)


@pytest.mark.slow
@given(*2 * [st.lists(st.floats(0, 20), max_size=30).map(np.array)])
def test_no_event_is_paired_twice_or_from_afar(first_t, second_t):
    rows, partners = pair(first_t, second_t, 0.25)
    assert len(set(rows)) == len(set(partners)) == len(rows)
    assert (np.abs(first_t[rows] - second_t[partners]) <= 0.25).all()


def test_a_noisy_method_is_not_taken_for_another_clock():
    random = np.random.default_rng(0)
    walks = [np.cumsum(random.normal(0.55, 0.01, steps)) for steps in (16, 24, 60) for _ in range(20)]
    assert [likelier_shift_s(t, t + random.normal(0.05, 0.04, len(t)), 0.25) for t in walks] == [None] * 60
