"""Situations that break live gait systems, on the force graph."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import Walker, analyze
from tests.support import assert_finds, assert_tables_match, between, blanked, blocks_of, feed, run_node, where

BELT = {"belt_speed_m_s": 1.2}
WALK = Walker().on_treadmill(20)
RECORDS = ("contact", "step", "stance", "stride", "symmetry", "pass")


def send(blocks, settings=BELT):
    return feed("force", [("force", block) for block in blocks], settings)


@pytest.mark.parametrize("channel", ["fz_n", "cop_x_m"])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_one_bad_value_is_counted_and_changes_no_step(channel, value):
    force = WALK.force | {channel: np.where(np.arange(16000) == 4000, value, WALK.force[channel])}
    found, counts = send(blocks_of(force, 100))
    assert counts["input.force.missing"] == 1
    assert_finds(found["step"], WALK.steps, atol=0.006, end_s=19)
    assert np.isfinite(between(found["grf_live"], 2, 20)["left_n"]).all()


def test_no_centre_of_pressure_in_flight_is_counted_and_harmless():
    trial = Walker(gait="run", speed_m_s=3).on_treadmill(10)
    found, counts = send(blocks_of(trial.force, 100), {"belt_speed_m_s": 3})
    assert counts["input.force.missing"] == np.isnan(trial.force["cop_x_m"]).sum() > 1000
    assert_finds(found["step"], trial.steps, atol=0.005, end_s=9)


@pytest.mark.parametrize("gap_at_s", [8.0, 8.2, 8.3, 8.5])
@pytest.mark.parametrize("is_lost", [True, False], ids=["lost", "sent as NaN"])
def test_no_step_spans_two_missing_seconds(is_lost, gap_at_s):
    blocks = blocks_of(blanked(WALK.force, gap_at_s, gap_at_s + 2), 80)
    found, counts = send([block for block in blocks if not (is_lost and np.isnan(block.data).all())])
    clean = analyze("force", WALK.force, settings=BELT)
    assert counts["input.force.lost" if is_lost else "input.force.missing"] == 1600
    for topic, duration in (("step", "step_time_s"), ("stance", "contact_time_s"), ("stride", "stride_time_s")):
        ends_s, starts_s = found[topic]["t"], found[topic]["t"] - found[topic][duration]
        assert ((ends_s < gap_at_s) | (starts_s > gap_at_s + 2)).all()
    for topic in ("contact", "step"):
        after = (between(tables[topic], gap_at_s + 3.5, 20) for tables in (found, clean))
        assert_tables_match(*after, atol=0.002, names=["t", "side", *(["step_length_m"] if topic == "step" else [])])
    for topic in ("grf_live", "grf_final"):
        assert np.isnan(between(found[topic], gap_at_s, gap_at_s + 2)["left_n"]).all()


def test_bursts_of_eight_give_the_same_results_to_the_last_bit():
    force = between(WALK.force, 0, 8)
    even, bursts = (send(blocks_of(force, rows))[0] for rows in (1, 8))
    assert len(even["step"]["t"]) > 10
    for topic, table in analyze("force", force, settings=BELT, topics=even).items():
        assert_tables_match(even[topic], table)
        assert_tables_match(bursts[topic], table)


@pytest.mark.slow
@pytest.mark.parametrize("start_s", np.arange(0, 1.1, 0.05).round(2))
@pytest.mark.parametrize("speed_m_s", [0.5, 1.2])
def test_data_may_start_anywhere_in_a_stride(speed_m_s, start_s):
    trial = Walker(speed_m_s=speed_m_s).on_treadmill(8)
    contacts = analyze("force", between(trial.force, start_s, 8))["contact"]
    assert contacts["t"][0] < start_s + 1.3
    assert_finds(contacts, trial.contacts, atol=0.01, start_s=contacts["t"][0] - 0.02, end_s=7)


@pytest.mark.parametrize("graph", ["force", "split-belt"])
@pytest.mark.parametrize("walker", [Walker(), Walker(gait="run", speed_m_s=3)], ids=["walk", "run"])
def test_a_spike_in_swing_is_no_contact(graph, walker):
    trial = walker.on_treadmill(10)
    recording, prefix = (trial.force, "") if graph == "force" else (trial.split_belt, "left_")
    offs_s = where(trial.contacts, (trial.contacts["kind"] == "off") & (trial.contacts["side"] == "left"))["t"]
    for spike_s in offs_s + (0.05 if walker.gait == "run" else 0.3):
        is_spike = (recording["time_s"] >= spike_s) & (recording["time_s"] < spike_s + 0.003)
        force_n = recording[f"{prefix}fz_n"]
        force_n[is_spike] += 60
        recording[f"{prefix}cop_y_m"][is_spike] += 0.12 * 60 / force_n[is_spike]
    assert_finds(analyze(graph, recording)["contact"], trial.contacts, atol=0.006, end_s=9)


def test_standing_gives_a_mass_and_nothing_else():
    force = Walker(noise_n=5).back_and_forth(passes=0, steps=1, stand_s=10).force
    force["cop_x_m"] += 0.015 * np.sin(2.1 * force["time_s"])  # sway
    force["cop_y_m"] += 0.04 * np.sin(3.3 * force["time_s"])
    found = analyze("force", force)
    assert [len(found[topic]["t"]) for topic in RECORDS] == [0] * len(RECORDS)
    assert np.isnan(found["grf_live"]["left_n"]).all()
    assert np.isnan(found["grf_final"]["right_n"]).all()
    assert found["body_mass"]["mass_kg"][-1] == pytest.approx(70, abs=0.1)


def test_a_single_step_gives_its_contacts_and_no_measure():
    trial = Walker().back_and_forth(passes=1, steps=1, stand_s=4)
    found = analyze("force", trial.force)
    assert_tables_match(found["contact"], where(trial.contacts, slice(1, 3)), atol=0.01)
    assert [len(found[topic]["t"]) for topic in RECORDS[1:]] == [0] * 5
    assert np.isnan(found["grf_live"]["left_n"][-800:]).all()


def test_an_empty_plate_is_zeroed_and_has_no_centre_of_pressure(tmp_path):
    rng, t = np.random.default_rng(0), np.arange(0, 120, 1 / 800)
    empty = {"time_s": t, "fz_n": 10 + 0.6 * t + rng.normal(0, 2, len(t))}
    empty |= {"cop_x_m": rng.normal(0, 5, len(t)), "cop_y_m": rng.normal(0, 5, len(t))}
    found = analyze("force", empty)
    assert [len(found[topic]["t"]) for topic in (*RECORDS, "body_mass")] == [0] * 7
    total_n = found["grf_live"]["left_n"] + found["grf_live"]["right_n"]
    assert np.abs(total_n[800:].reshape(-1, 800).mean(1)).max() < 1

    plate = {f"a_{name}": values for name, values in empty.items()} | {"a_fz_n": total_n}
    plate["time_s"] = plate.pop("a_time_s")
    assert np.isnan(run_node(tmp_path, plate, type="total_force", plates={"a": {}})["cop_x_m"][800:]).all()


@pytest.mark.parametrize("settings", [{"belt_speed_m_s": 0}, {}])
@pytest.mark.parametrize("speed_m_s", [0.5, 1.3])
def test_walking_toward_minus_x_turning_and_starting_again(speed_m_s, settings):
    trial = Walker(speed_m_s=speed_m_s, heading=-1, step_length_asymmetry_pct=10).back_and_forth(passes=3, steps=7)
    found = analyze("force", trial.force, settings=settings)
    assert_tables_match(found["step"], trial.steps, atol=0.035)
    passes = found["pass"]
    assert list(passes["steps"]) == [6, 6, 6]
    assert_allclose(passes["speed_m_s"], speed_m_s, rtol=0.025)
    assert (passes["left_step_length_m"] > passes["right_step_length_m"]).all()


def test_a_restarted_sender_joins_no_step_to_its_past(caplog):
    blocks = blocks_of(between(WALK.force, 0, 6), 80)
    found, counts = send(blocks + blocks)
    steps = len(found["step"]["t"]) // 2
    assert steps > 7
    assert_tables_match(where(found["step"], slice(steps, None)), where(found["step"], slice(steps)))
    assert counts["input.force.restarts"] == 1
    assert "restarted" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("graph", ["force", "split-belt"])
@pytest.mark.parametrize("seed", range(30))
def test_after_garbage_a_walk_is_measured_again(graph, seed):
    rng, clean = np.random.default_rng(seed), WALK.force if graph == "force" else WALK.split_belt
    recording = {name: values.copy() for name, values in clean.items()}
    for name, values in list(recording.items())[1:]:
        levels = rng.normal(0, 1, 8000) * (800 if name.endswith("_n") else 0.3) + 400 * name.endswith("fz_n")
        levels[rng.random(8000) < 0.02] = np.nan
        values[1600:9600] = np.repeat(levels, rng.integers(1, 10 * 2 ** (seed % 7), 8000))[:8000]
    found = analyze(graph, recording, settings=BELT)
    assert (found["step"]["step_time_s"] > 0).all()
    assert (found["stance"]["contact_time_s"] > 0).all()
    assert_finds(found["step"], WALK.steps, atol=0.03, start_s=16, end_s=19)
