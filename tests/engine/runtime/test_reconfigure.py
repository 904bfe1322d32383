"""Settings and actions in mid-walk, on an engine with no sockets."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import FootfallError, Walker, analyze
from footfall.engine.node.contract import OWN_TYPES
from footfall.engine.runtime.reconfigure import act, actions_of, change_settings
from footfall.node import Field, Node, Plan, State, emit_copy, kernel
from tests.live.support import WALK, Bench
from tests.support import assert_tables_match, between, example

BELT = {"belt_speed_m_s": 1.2}


def one_node(folder, channels, settings, **node):
    graph = {
        "settings": {name: {"default": value} for name, value in settings.items()},
        "sources": {"signal": {"topic": "signal", "channels": channels}},
        "nodes": {"it": {"input": "signal", **{name: f"${name}" for name in settings}, **node}},
        "publish": {"out": "it"},
    }
    (folder / "one.yaml").write_text(json.dumps(graph))
    return folder / "one.yaml"


def signal(**channels):
    return {"time_s": np.arange(len(next(iter(channels.values())))) / 800, **channels}


@pytest.mark.parametrize(
    ("graph", "topic"), [("force", "force"), ("markers", "markers"), ("trunk-imu", "trunk_imu")], ids=lambda name: name
)
def test_a_new_belt_speed_in_mid_walk_loses_no_step(graph, topic):
    recording = getattr(WALK, topic)
    bench = Bench(graph, {"belt_speed_m_s": 1.1}, **{topic: recording})
    change_settings(bench.to(10.0), BELT)
    found = bench.finish()["step"]
    before, after = (analyze(graph, recording, settings={"belt_speed_m_s": m_s})["step"] for m_s in (1.1, 1.2))
    assert_allclose(found["t"], after["t"], rtol=0, atol=1e-9)
    assert_tables_match(between(found, 0, 9.5), between(before, 0, 9.5), atol=1e-9)
    assert_tables_match(between(found, 10.6, 20), between(after, 10.6, 20), atol=1e-9)
    assert (between(after, 9.5, 20)["step_length_m"] - between(before, 9.5, 20)["step_length_m"] > 0.04).all()
    assert_allclose(between(found, 9.5, 20)["step_length_m"], between(after, 9.5, 20)["step_length_m"], atol=0.06)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"belt_speed_m_s": -1}, "setting belt_speed_m_s=-1: it takes a number from 0 to 15"),
        ({"belt_speed_m_s": "fast"}, "setting belt_speed_m_s=fast: it takes a number"),
        ({"belt_sped_m_s": 1.0}, "Did you mean 'belt_speed_m_s'"),
        ({"belt_speed_m_s": 1.0, "mass_kg": 1}, "mass_kg"),
        ({"calibration": "tests/data/calibration-v1.yaml"}, "only with --set"),
    ],
)
def test_an_invalid_value_in_mid_walk_is_refused_and_the_old_one_kept(values, cause):
    bench = Bench("force", BELT, force=WALK.force)
    with pytest.raises(FootfallError, match=cause):
        change_settings(bench.to(10.0), values)
    assert bench.engine.graph.given == BELT
    expected = analyze("force", WALK.force, settings=BELT)
    for topic, table in bench.finish().items():
        assert_tables_match(table, expected[topic], atol=1e-9)


def test_only_the_nodes_that_a_setting_concerns_are_touched():
    engine = Bench("force", BELT, force=WALK.force).to(5.0)
    plans = {name: runner.plan for name, runner in engine.runners.items()}
    change_settings(engine, {"belt_speed_m_s": 1.3, "mass_kg": None})
    assert [name for name, runner in engine.runners.items() if runner.plan is not plans[name]] == ["steps"]


def test_a_change_reads_no_file(tmp_path):
    (tmp_path / "own.yaml").write_text("version: 1\nwalk: {intercept_s: 0.3, slope_m: 0.4}\n")
    (tmp_path / "lab.yaml").write_text(
        "settings: {mass_kg: {default: 70}}\n"
        f"nodes: {{gait: {{graph: force, mass_kg: $mass_kg, calibration: '{tmp_path / 'own.yaml'}', publish: true}}}}"
    )
    bench = Bench(tmp_path / "lab.yaml", force=WALK.force)
    for path in list(tmp_path.iterdir()):
        path.unlink()
    change_settings(bench.to(10.0), {"mass_kg": 140})
    pace = bench.finish()["pace"]
    assert set(pace["calibration"]) == {"personal"}
    assert between(pace, 11, 20)["power_w"].mean() / between(pace, 2, 9)["power_w"].mean() == pytest.approx(2, 0.02)


@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
def test_after_a_new_cut_off_the_filter_is_as_if_it_always_had_it(kind, tmp_path):
    force = signal(fz_n=WALK.force["fz_n"])
    graph = one_node(tmp_path, ["fz_n"], {"cutoff_hz": 20}, type=kind, order=4)
    bench = Bench(graph, signal=force)
    change_settings(bench.to(7.3), {"cutoff_hz": 3})
    with pytest.raises(FootfallError, match="half the sampling rate of 800 Hz"):
        change_settings(bench.engine, {"cutoff_hz": 450})
    always = analyze(graph, force, settings={"cutoff_hz": 3})["out"]
    assert_tables_match(between(bench.finish()["out"], 7.3001, 20), between(always, 7.3001, 20), atol=1e-6)


@pytest.mark.parametrize("count", [2, 7])
def test_a_running_median_keeps_its_latest_values(count, tmp_path):
    values = np.random.default_rng(0).random(40)
    values[17] = np.nan
    bench = Bench(one_node(tmp_path, ["x_m"], {"count": 5}, type="running_median"), signal=signal(x_m=values))
    change_settings(bench.to(18.5 / 800), {"count": count})
    expected = [np.nanmedian(values[max(14, end - count) : end]) for end in range(20, 41)]
    assert_allclose(bench.finish()["out"]["x_m"][19:], expected)


def test_a_setting_that_widens_an_inner_stream_holds_from_the_next_strides():
    settings = BELT | {"sacrum_height_m": 1.0}
    bench = Bench("markers", settings, markers=WALK.markers)
    change_settings(bench.to(8.0), {"harmonics": 9})
    always = analyze("markers", WALK.markers, settings=settings | {"harmonics": 9})["oep"]
    assert len(between(always, 8, 20)["t"]) > 8
    assert_tables_match(between(bench.finish()["oep"], 8, 20), between(always, 8, 20), atol=1e-9)


def test_a_setting_that_would_change_a_topics_fields_is_refused(tmp_path):
    graph = one_node(tmp_path, ["x_m", "y_m"], {"channels": ["x_m"]}, type="derivative")
    with pytest.raises(FootfallError, match="fields of the topic 'out'"):
        change_settings(Bench(graph, signal=signal(x_m=[0, 1], y_m=[0, 1])).engine, {"channels": ["y_m"]})


def test_a_setting_that_an_adapter_was_started_with_is_refused(tmp_path):
    (tmp_path / "lab.yaml").write_text(
        "settings: {port: {default: 1}}\nadapters: {out: {device: osc-out, port: $port}}\n"
        "nodes: {gait: {graph: force, publish: true}}"
    )
    with pytest.raises(FootfallError, match="the adapter 'out' is running with it"):
        change_settings(Bench(tmp_path / "lab.yaml", force=WALK.force).engine, {"port": 2})


class Seen(State):
    rows: int


class Fragile(Node, type="fragile"):
    divisor: int = Field(description="A lab's own node, with a mistake in it.")

    def plan(self, inputs):
        seen = Seen()
        return Plan(_count, [inputs["input"]], (1 / self.divisor, seen), counts=seen)

    def carry_over(self, old, new):
        new.counts.rows = old.counts.rows


@kernel
def _count(rows, output, factor, seen):
    for row in rows:
        seen.rows += 1
        emit_copy(output, row)[3] *= factor


def test_a_nodes_own_mistake_refuses_the_change_and_counts_go_on(tmp_path):
    bench = Bench(one_node(tmp_path, ["x_m"], {"divisor": 1}, type="fragile"), signal=signal(x_m=np.ones(6)))
    with pytest.raises(FootfallError, match="ZeroDivisionError"):
        change_settings(bench.to(1.5 / 800), {"divisor": 0})
    change_settings(bench.to(3.5 / 800), {"divisor": 2})
    assert list(bench.finish()["out"]["x_m"]) == [1, 1, 1, 1, 0.5, 0.5]
    assert bench.engine.counts()["node.it.rows"] == 6


def test_the_documented_node_keeps_its_peak_through_a_change_and_drops_it_on_its_action(tmp_path, monkeypatch):
    monkeypatch.setitem(OWN_TYPES, "peak", None)  # so that it is taken out again
    exec(example("nodes.md", "python", 1), {"__name__": __name__})
    (tmp_path / "peak.yaml").write_text(
        "settings: {high_n: {default: 750}}\n"
        "sources:\n  plate: {topic: force, channels: [fz_n]}\n"
        "  belt: {topic: belt, channels: [speed_m_s], irregular: true}\n"
        "nodes: {it: {type: peak, force: plate, belt: belt, high_n: $high_n}}\npublish: {peak: it}"
    )
    times_s = np.arange(0, 6, 0.01)
    force = {"time_s": times_s, "fz_n": np.where(times_s < 0.2, 800.0, 600.0)}
    belt = {"time_s": np.arange(0.5, 6), "speed_m_s": np.ones(6)}
    bench = Bench(tmp_path / "peak.yaml", force=force, belt=belt)
    change_settings(bench.to(2.0), {"high_n": 900})
    act(bench.to(4.0), "reset")
    found = bench.finish()["peak"]
    assert list(found["peak_n"]) == [800, 800, 800, 800, 600, 600]
    assert list(found["level"]) == ["high", "high", "low", "low", "low", "low"]


def test_zero_takes_an_offset_too_large_to_be_learned(tmp_path):
    idle = signal(fz_n=90 + np.random.default_rng(0).normal(0, 2, 1600))
    bench = Bench(one_node(tmp_path, ["fz_n"], {}, type="zero"), signal=idle)
    act(bench.to(1.0), "zero")
    found = bench.finish()["out"]
    assert between(found, 0.5, 1)["fz_n"].mean() == pytest.approx(90, abs=0.5)
    assert between(found, 1.001, 1.2)["fz_n"].mean() == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize(
    ("right_n", "cause"),
    [(700.0, "right_fz_n reads 700"), (np.linspace(-100, 100, 800), "not steady"), (np.nan, "no recent values")],
)
def test_zero_changes_no_plate_unless_all_are_clear(right_n, cause, tmp_path):
    (tmp_path / "two.yaml").write_text(
        "sources: {plates: {topic: force, channels: [left_fz_n, right_fz_n]}}\n"
        "nodes:\n  left: {type: zero, input: plates, channels: [left_fz_n]}\n"
        "  right: {type: zero, input: left, channels: [right_fz_n]}\npublish: {out: right}"
    )
    bench = Bench(tmp_path / "two.yaml", force=signal(left_fz_n=np.full(800, 90.0), right_fz_n=np.zeros(800) + right_n))
    with pytest.raises(FootfallError, match=cause):
        act(bench.to(0.5), "zero")
    assert (bench.finish()["out"]["left_fz_n"] == 90).all()


def test_stand_asks_for_a_new_quiet_stand_and_allows_more_sway():
    standing = between(Walker().back_and_forth(passes=1, steps=4, stand_s=8).markers, 0, 7)
    sway_m = 0.03 * np.sin(2 * np.pi * standing["time_s"])
    swaying = {name: values + sway_m * name.endswith("_y_m") for name, values in standing.items()}
    bench = Bench("markers", markers=swaying)
    act(bench.to(4.0), "stand")
    assert_allclose(bench.finish()["quiet_stand"]["t"], [6.01], atol=0.011)


def test_a_new_target_keeps_the_baseline_and_the_action_takes_another():
    bench = Bench("feedback-symmetry", BELT | {"baseline_steps": 3}, force=WALK.force)
    change_settings(bench.to(9.0), {"target": -5})
    act(bench.to(13.0), "baseline")
    feedback = bench.finish()["feedback"]
    assert set(between(feedback, 7, 12.5)["phase"]) == {"training"}
    assert np.ptp(between(feedback, 7, 12.5)["target"]) == pytest.approx(10)
    assert between(feedback, 13, 20)["phase"][0] == "baseline"


def test_an_unknown_action_is_refused():
    engine = Bench("feedback-symmetry", force=WALK.force).engine
    assert actions_of(engine) == ["baseline", "zero"]
    with pytest.raises(FootfallError, match="Did you mean 'zero'"):
        act(engine, "zeros")
