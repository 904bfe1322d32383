"""The pace topic and its baselines."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import FootfallError, Walker, analyze
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.nodes.common.imu import ACCELEROMETER
from footfall.nodes.pace.lines import Line, read_calibration
from footfall.sinks.tables import Tables
from footfall.study.calibration_file import save_line
from tests.support import blanked, blocks_of, example, run_node

VERSION_1 = Path(__file__).parents[1] / "data" / "calibration-v1.yaml"


@cache
def trial(gait):
    return Walker(gait=gait, speed_m_s=1.2 if gait == "walk" else 3.5, rate_hz=400).on_treadmill(16)


def test_a_version_1_calibration_opens_whole():
    """Users keep these files. Never edit this one: a new format gets a file of its own."""
    assert read_calibration(VERSION_1).model_dump(include={"walk", "run"}) == {
        "walk": {"intercept_s": 0.34, "slope_m": 0.432, "points": [{"speed_m_s": 1.2, "contact_time_s": 0.7}]},
        "run": {
            "intercept_s": 0.11,
            "slope_m": 0.45,
            "points": [{"speed_m_s": 2.5, "contact_time_s": 0.29}, {"speed_m_s": 4.5, "contact_time_s": 0.21}],
        },
    }


@pytest.mark.parametrize(("gait", "line", "cost_j_n"), [("walk", (0.34, 0.432), 0.25), ("run", (0.11, 0.45), 0.32)])
def test_each_field_follows_from_contact_time(gait, line, cost_j_n):
    out = analyze("force", trial(gait).force, settings={"calibration": VERSION_1, "mass_kg": 74})
    pace, contact_s = out["pace"], out["stance"]["contact_time_s"]
    elapsed_s = np.append(contact_s[0], np.diff(pace["t"]))
    assert set(pace["calibration"]) == {"personal"}
    assert set(pace["gait"]) == {gait}
    assert_allclose(line[0] + line[1] / pace["speed_m_s"], contact_s)
    assert_allclose(pace["pace_s_km"] * pace["speed_m_s"], 1000)
    assert_allclose(pace["power_w"], cost_j_n * 74 * 9.80665 / contact_s)
    assert_allclose(pace["distance_m"], np.cumsum(pace["speed_m_s"] * elapsed_s))
    assert_allclose(pace["energy_j"], np.cumsum(pace["power_w"] * elapsed_s))
    assert_allclose(np.pi * np.sqrt(74 / pace["leg_stiffness_n_m"]), contact_s if gait == "run" else np.nan)


@pytest.mark.parametrize(("graph", "recording"), [("force", "force"), ("split-belt", "split_belt")])
def test_with_no_calibration_it_is_a_marked_guess_with_the_measured_mass(graph, recording):
    out = analyze(graph, getattr(trial("walk"), recording))
    assert set(out["pace"]["calibration"]) == {"population"}
    assert set(out["pace"]["flag"]) == {None}
    assert out["pace"]["power_w"][-1] * out["stance"]["contact_time_s"][-1] == pytest.approx(0.25 * 70 * 9.81, rel=0.01)


def test_a_gait_that_the_file_lacks_is_a_guess_with_a_warning(tmp_path, caplog):
    save_line(tmp_path / "own.yaml", "run", Line(intercept_s=0.1, slope_m=0.5))
    for gait, basis in (("run", "personal"), ("walk", "population")):
        pace = analyze("force", trial(gait).force, settings={"calibration": tmp_path / "own.yaml"})["pace"]
        assert set(pace["calibration"]) == {basis}
        assert ("population guess" in caplog.text) == (basis == "population")


@pytest.mark.parametrize("intercept_s", [0.65, 0.9], ids=["too fast", "negative"])
def test_an_impossible_speed_is_null_and_flagged(tmp_path, intercept_s):
    save_line(tmp_path / "own.yaml", "walk", Line(intercept_s=intercept_s, slope_m=0.5))
    pace = analyze("force", trial("walk").force, settings={"calibration": tmp_path / "own.yaml"})["pace"]
    assert set(pace["flag"]) == {"implausible"}
    assert np.isnan([pace[name] for name in ("speed_m_s", "distance_m", "power_w", "energy_j")]).all()


def test_one_shoe_and_two_cover_the_same_distance_and_need_a_mass_for_energy():
    shoe = trial("run").shoe_left
    one, two = (analyze("shoe-imu", shoe, *other)["pace"] for other in ([], [("shoe_right", trial("run").shoe_right)]))
    assert one["distance_m"][-1] == pytest.approx(two["distance_m"][-1], rel=0.05)
    assert np.isnan([one[name] for name in ("power_w", "energy_j", "leg_stiffness_n_m")]).all()


def test_a_gap_adds_no_distance():
    clean, broken = (
        analyze("force", each)["pace"] for each in (trial("run").force, blanked(trial("run").force, 6, 10))
    )
    lost_s = (clean["distance_m"][-1] - broken["distance_m"][-1]) / clean["speed_m_s"].mean()
    assert 3.9 < lost_s < 4.9


def test_a_restart_keeps_the_calibration_that_the_run_began_with(tmp_path):
    save_line(tmp_path / "own.yaml", "run", Line(intercept_s=0.1, slope_m=0.5))
    graph = load_graph("force", {"calibration": tmp_path / "own.yaml"})
    (tmp_path / "own.yaml").unlink()
    tables = Tables(graph.topic_schemas(["pace"]))
    engine = Engine(graph, tables, ["pace"])
    for block in 2 * blocks_of(trial("run").force, 1600, 400.0):
        engine.push("force", block)
        engine.run()
    assert engine.counts()["input.force.restarts"] == 1
    assert set(tables.finish()["pace"]["calibration"]) == {"personal"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "no such file"),
        ("", "not a valid calibration"),
        ("version: 1\nrun: {intercept_s: 0.1, slope_m: 0.4, points: [{speed_m_s: 3}]}", "contact_time_s' is missing"),
        ("version: 1", "no line for `walk` or `run`"),
        ("version: 2\njog: {}", "needs a later footfall"),
        ("run: {intercept_s: 0.1, slope_m: 0.4}", "'version' is missing"),
        ("version: 1\nrun:\n  intercept_s: 0.1\n  slope: 0.4", "own.yaml:4: .*Did you mean 'slope_m'"),
        ("version: 1\nrun:\n  intercept_s: 100\n  slope_m: 0.4", "own.yaml:3: .*less than or equal to 2"),
        ("version: 1\nrun:\n  intercept_s: soon\n  slope_m: 0.4", "own.yaml:3: .*valid number"),
    ],
)
def test_a_bad_calibration_is_refused_with_its_cause(tmp_path, text, message):
    if text is not None:
        (tmp_path / "own.yaml").write_text(text)
    with pytest.raises(FootfallError, match=message):
        load_graph("walkway", {"calibration": tmp_path / "own.yaml"})


def test_the_manual_s_calibration_opens(tmp_path):
    (tmp_path / "own.yaml").write_text(example("pace.md", "yaml"))
    assert read_calibration(tmp_path / "own.yaml").run.slope_m == 0.45


@pytest.mark.parametrize("other", [False, True], ids=["one shoe", "two shoes"])
def test_the_manual_s_pedometer_counts_every_step(tmp_path, other):
    (tmp_path / "baselines.yaml").write_text(example("pace.md", "yaml", 1))
    walked = trial("walk")
    shoes = [("shoe_left", walked.shoe_left), ("shoe_right", walked.shoe_right)][: 1 + other]
    count = analyze(tmp_path / "baselines.yaml", *shoes)["pedometer"]
    offs_s = walked.contacts["t"][walked.contacts["kind"] == "off"]
    assert count["steps"][-1] == ((offs_s > count["t"][0] - 0.1) & (offs_s < count["t"][-1] + 0.1)).sum()
    assert_allclose(count["distance_m"], 0.7 * count["steps"])
    assert np.mean(count["speed_m_s"][1:]) == pytest.approx(0.7 / walked.steps["step_time_s"].mean(), rel=0.01)


@pytest.mark.parametrize("rate_hz", [50, 400])
def test_the_actometer_sums_a_known_shake(tmp_path, rate_hz):
    times_s = np.arange(6 * rate_hz) / rate_hz
    acc = np.outer([0.6, 0, 0.8], 9.80665 + 3 * np.sin(2 * np.pi * times_s))
    recording = blanked({"time_s": times_s} | dict(zip(ACCELEROMETER, acc, strict=True)), 3, 3.1)
    activity_m_s = run_node(tmp_path, recording, type="actometer", epoch_s=2)["activity_m_s"]
    assert_allclose(activity_m_s, [12 / np.pi, np.nan, 12 / np.pi], rtol=0.005)
