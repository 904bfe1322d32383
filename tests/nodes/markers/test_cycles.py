"""Foot events, steps and cycles, on the simulated walker."""

import numpy as np
import pytest

from footfall import Walker, analyze
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.offline.playback import play
from tests.nodes.markers.support import assert_finds_events, assert_finds_steps, hidden, on_point, only, turned
from tests.support import assert_tables_match, between, blanked, blocks_of, feed, where


@pytest.fixture(scope="module")
def trial():
    return Walker(step_length_asymmetry_pct=20, step_time_asymmetry_pct=-10).on_treadmill(20)


@pytest.mark.slow
@pytest.mark.parametrize("place", ["on_treadmill", "overground"])
@pytest.mark.parametrize(
    ("walker", "heading_rad"),
    [
        (Walker(speed_m_s=0.4, marker_rate_hz=50), 0),
        (Walker(speed_m_s=1.8, marker_rate_hz=250, step_length_asymmetry_pct=20), 2.0),
        (Walker(gait="run", speed_m_s=3, heading=-1), -0.7),
    ],
    ids=["slow", "brisk", "running"],
)
def test_events_and_steps_at_any_heading_and_rate(walker, heading_rad, place):
    trial = getattr(walker, place)(15)
    found = analyze("markers", turned(trial.markers, heading_rad))
    assert_finds_events(found, trial, 14.5, strike_s=0.05)
    assert_finds_steps(found, trial, 4, 14.5, atol=0.02)
    assert found["step"]["step_width_m"].mean() == pytest.approx(0.12, abs=0.015)
    assert set(found["stance"]["gait"]) == {walker.gait}
    belt_m_s = walker.speed_m_s if place == "on_treadmill" else 0
    assert found["cycle"]["belt_speed_m_s"] == pytest.approx(belt_m_s, rel=0.02)
    assert np.sqrt(2 * found["oep"]["ke0_j_kg"]).mean() == pytest.approx(walker.speed_m_s, rel=0.01)


def test_heading_changes_no_measure(trial):
    found, usual = analyze("markers", turned(trial.markers, 2.5)), analyze("markers", trial.markers)
    for topic in ("step", "stride", "effort", "oep", "exchange", "loop", "inner_point"):
        assert_tables_match(found[topic], usual[topic], atol=1e-6)


def test_stance_stride_and_symmetry(trial):
    found = analyze("markers", trial.markers)
    assert np.median(found["symmetry"]["step_length_pct"]) == pytest.approx(20, abs=3)
    assert np.median(found["symmetry"]["step_time_pct"]) == pytest.approx(-10, abs=3)
    by_force = analyze("split-belt", trial.split_belt, settings={"belt_speed_m_s": 1.2})
    for topic, name, atol in (
        ("stance", "double_support_s", 0.06),
        ("stride", "stride_length_m", 0.01),
        ("stride", "stance_pct", 3),
        ("stride", "stride_time_cv_pct", 0.5),
    ):
        assert np.nanmedian(found[topic][name]) == pytest.approx(np.nanmedian(by_force[topic][name]), abs=atol), name


def test_each_foot_measures_its_own_belt():
    trial = Walker().on_treadmill(15, belt_difference_m_s=0.5)
    assert_finds_steps(analyze("markers", trial.markers), trial, 4, 14.5, atol=0.015)


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_papers_set_of_one_heel_and_the_sacrum(trial, side):
    found = analyze("markers", only(trial.markers, "sacrum", f"heel_{side}"))
    strikes_s = trial.steps["t"][(trial.steps["side"] == side) & (trial.steps["t"] > 3) & (trial.steps["t"] < 19.8)]
    for topic in ("cycle", "stride", "effort"):
        assert between(found[topic], strikes_s[0] - 0.1, 20)["t"] == pytest.approx(strikes_s, abs=0.025)
    assert found["stride"]["stride_length_m"] == pytest.approx(found["cycle"]["heel_stride_length_m"], abs=0.002)
    assert set(found["cycle"]["side"]) == {side} and not len(found["step"]["t"])


@pytest.mark.parametrize("rule", ["heel", "sacrum"])
def test_the_other_rules_give_the_same_strides(trial, rule):
    usual, found = analyze("markers", trial.markers), analyze("markers", trial.markers, settings={"cycle_rule": rule})
    assert set(found["cycle"]["rule"]) == {rule}
    assert abs(len(found["cycle"]["t"]) - len(usual["cycle"]["t"])) <= 1
    assert found["cycle"]["cycle_time_s"] == pytest.approx(np.median(usual["cycle"]["cycle_time_s"]), rel=0.06)
    assert np.median(found["oep"]["oep_pct"]) == pytest.approx(np.median(usual["oep"]["oep_pct"]), rel=0.03)


@pytest.mark.parametrize("walker", [Walker(heading=-1), Walker(gait="run", speed_m_s=3)], ids=["walk", "run"])
def test_the_sacrum_alone_finds_the_way_of_the_belt(walker, caplog):
    recording = turned(walker.on_treadmill(15).markers, 1.0)
    usual = analyze("markers", recording)
    found = analyze("markers", only(recording, "sacrum"), settings={"belt_speed_m_s": walker.speed_m_s})
    for topic, name, atol in (("exchange", "recovery_pct", 3), ("oep", "mle_pct", 2)):
        assert np.median(found[topic][name]) == pytest.approx(np.median(usual[topic][name]), abs=atol)
    assert "belt_speed_m_s" not in caplog.text
    unknown = analyze("markers", only(recording, "sacrum"))["oep"]
    assert np.isnan(unknown["oep_pct"]).all() and np.isfinite(unknown["toe_j_kg"]).all() and len(unknown["t"])
    assert "belt_speed_m_s" in caplog.text


def test_a_heel_that_gives_no_strikes_leaves_the_cycles_to_the_sacrum(trial):
    phase = 2 * np.pi * trial.markers["time_s"] / 1.1
    bobbing = {"heel_left_x_m": 0 * phase - 0.5, "heel_left_z_m": 0.15 - 0.1 * np.sin(phase)}
    found = analyze("markers", only(trial.markers, "sacrum", "heel_left") | bobbing)["cycle"]
    assert set(found["rule"]) == {"sacrum"} and len(found["t"]) >= 16


def test_a_belt_input_overrides_and_a_wrong_speed_is_flagged(trial, caplog):
    belt = {"time_s": np.arange(0, 20, 0.5), "speed_m_s": np.full(40, 1.25)}
    found = analyze("markers", trial.markers, belt, settings={"belt_speed_m_s": 2})
    assert found["cycle"]["belt_speed_m_s"] == pytest.approx(1.25)
    assert set(found["step"]["flag"]) == {None} and "but the markers show" not in caplog.text
    found = analyze("markers", trial.markers, settings={"belt_speed_m_s": 2})
    assert {*found["step"]["flag"], *found["effort"]["flag"]} == {
        "implausible"
    } and "but the markers show" in caplog.text


def test_a_walker_who_stops_and_turns_is_followed():
    trial = Walker(heading=-1).back_and_forth(passes=2, steps=10)
    found = analyze("markers", trial.markers)
    for t, side, length_m in zip(*(trial.steps[name] for name in ("t", "side", "step_length_m")), strict=True):
        step = between(found["step"], t - 0.03, t + 0.03)
        assert (list(step["side"]), step["step_length_m"]) == ([side], pytest.approx([length_m], abs=0.01))
    assert found["step"]["step_time_s"].max() < 1
    steady = where(found["oep"], np.equal(found["oep"]["flag"], None) & np.isfinite(found["oep"]["oep_pct"]))
    usual = np.median(analyze("markers", Walker().overground(10).markers)["oep"]["oep_pct"])
    assert len(steady["t"]) >= 6 and steady["oep_pct"] == pytest.approx(usual, rel=0.15)


def test_standing_gives_no_events():
    found = analyze(
        "markers", Walker(occlusion_pct=5, marker_noise_m=0.001).back_and_forth(passes=0, steps=1, stand_s=10).markers
    )
    assert {topic for topic, table in found.items() if len(table["t"])} == {"quiet_stand"}


def counts_of(recording):
    engine = Engine(load_graph("markers"), lambda topic, schema, rows: None)
    play(engine, {"markers": TimeSeries.from_columns("markers", recording)})
    return engine.counts()


@pytest.mark.parametrize(("prefixes", "node"), [(("heel_left",), "cycles"), (("sacrum", "psis"), "outer")])
def test_a_short_occlusion_is_bridged_and_a_long_one_costs_its_stride(trial, prefixes, node):
    clean = on_point(analyze("markers", trial.markers)["effort"])
    start_s = clean["t"][8] + 0.2
    short, long = (hidden(trial.markers, prefixes, start_s, start_s + gap_s) for gap_s in (0.08, 0.15))
    found = on_point(analyze("markers", short)["effort"])
    assert_tables_match(found, clean, atol=0.03, names=["t", "alr", "fsc"])
    assert on_point(analyze("markers", long)["effort"])["t"] == pytest.approx(np.delete(clean["t"], 9), abs=0.002)
    assert [counts_of(each)[f"node.{node}.occluded_strides"] for each in (short, long)] == [0, 1]


def test_scattered_occlusions_lose_steps_but_give_no_wrong_one():
    trial = Walker(occlusion_pct=3, step_length_asymmetry_pct=30).on_treadmill(60)
    steps = between(analyze("markers", trial.markers)["step"], 2, 60)
    truth = where(trial.steps, np.abs(trial.steps["t"] - steps["t"][:, None]).argmin(1))
    assert_tables_match(steps, truth, atol=0.02, names=["side", "step_time_s", "step_length_m"])
    assert steps["t"] == pytest.approx(truth["t"], abs=0.035)
    assert 0.7 < len(steps["t"]) / len(trial.steps["t"]) < 0.97


def test_a_spike_in_one_frame_invents_nothing(trial):
    spikes_m = 0.4 * (np.arange(2000) % 173 == 0)
    found = analyze("markers", trial.markers | {"heel_left_x_m": trial.markers["heel_left_x_m"] + spikes_m})
    assert_tables_match(found["contact"], analyze("markers", trial.markers)["contact"], 0.01, ["t", "side", "kind"])


@pytest.mark.parametrize("is_lost", [False, True], ids=["NaN", "lost"])
def test_nothing_spans_a_gap(trial, is_lost):
    times_s = trial.markers["time_s"]
    gapped = where(trial.markers, (times_s < 8) | (times_s >= 10)) if is_lost else blanked(trial.markers, 8, 10)
    found, clean = analyze("markers", gapped), analyze("markers", trial.markers)
    for topic, length in (("step", "step_time_s"), ("stride", "stride_time_s"), ("cycle", "cycle_time_s")):
        assert ((found[topic]["t"] < 8) | (found[topic]["t"] - found[topic][length] > 10)).all()
    assert_tables_match(between(found["oep"], 13, 20), between(clean["oep"], 13, 20), atol=0.01)


def test_block_size_does_not_matter(trial):
    found, _ = feed("markers", [("markers", block) for block in blocks_of(trial.markers, 3, rate_hz=100.0)])
    for topic, table in analyze("markers", trial.markers, topics=found).items():
        assert_tables_match(found[topic], table)
