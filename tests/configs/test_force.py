"""The force graph, against the simulated walker's true values."""

from random import Random

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import Walker, analyze
from tests.support import assert_finds, assert_tables_match, between, where

WEIGHT_N = 70 * 9.80665


def on_treadmill(walker, seconds=12, **more):
    trial = walker.on_treadmill(seconds)
    return trial, analyze("force", trial.force, settings={"belt_speed_m_s": walker.speed_m_s, **more})


def random_walker(seed):
    random = Random(seed)
    return Walker(
        speed_m_s=random.uniform(0.35, 1.9),
        mass_kg=random.uniform(30, 130),
        step_width_m=random.uniform(0.09, 0.25),
        step_time_asymmetry_pct=random.uniform(-30, 30),
        step_length_asymmetry_pct=random.uniform(-70, 70),
        noise_n=random.uniform(0, 3),
        heading=random.choice([1, -1]),
        rate_hz=random.choice([200, 333, 800, 2000]),
        seed=seed,
    )


@pytest.mark.parametrize("walker", [random_walker(seed) for seed in range(40)])
def test_any_walk_gives_its_true_events_and_steps(walker):
    trial, found = on_treadmill(walker)
    assert_finds(found["contact"], trial.contacts, atol=0.02, start_s=3.5, end_s=11)
    assert_finds(found["step"], trial.steps, atol=0.025, start_s=3.5, end_s=10.5)
    assert (set(found["stance"]["gait"]), set(found["step"]["flag"])) == ({"walk"}, {None})
    assert found["body_mass"]["mass_kg"][-1] == pytest.approx(walker.mass_kg, rel=0.01)


@pytest.mark.parametrize("rate_hz", [200, 800, 2000])
@pytest.mark.parametrize(("topic", "allowed_bw"), [("grf_live", 0.03), ("grf_final", 0.01)])
def test_the_split_is_close_and_adds_up(topic, allowed_bw, rate_hz):
    trial, found = on_treadmill(Walker(rate_hz=rate_hz))
    split, truth, force = (between(table, 2, 11) for table in (found[topic], trial.truth, trial.force))
    assert_allclose(split["left_n"] + split["right_n"], force["fz_n"])
    assert np.sqrt(np.mean((split["left_n"] - truth["left_n"]) ** 2)) < allowed_bw * WEIGHT_N


@pytest.mark.parametrize(("speed_m_s", "rate_hz", "heading"), [(2.2, 200, 1), (3.5, 800, -1), (6, 2000, 1)])
def test_running_is_told_from_walking(speed_m_s, rate_hz, heading):
    trial, found = on_treadmill(Walker(gait="run", speed_m_s=speed_m_s, rate_hz=rate_hz, heading=heading))
    assert_finds(found["contact"], trial.contacts, atol=0.003, end_s=11)
    assert_finds(found["step"], trial.steps, atol=0.005, end_s=11)
    assert set(found["stance"]["gait"]) == {"run"}
    assert set(found["stance"]["double_support_s"]) == {0}


def test_a_walk_may_break_into_a_run_and_drop_back():
    walk, run = Walker(speed_m_s=2).on_treadmill(8), Walker(speed_m_s=2, gait="run").on_treadmill(8)
    force = {name: np.concatenate([trial.force[name] for trial in (walk, run, walk)]) for name in walk.force}
    stances = analyze("force", force | {"time_s": np.arange(24 * 800) / 800})["stance"]
    for start_s, gait in ((2, "walk"), (10, "run"), (18, "walk")):
        part = between(stances, start_s, start_s + 5)
        assert len(part["t"]) >= 11
        assert set(part["gait"]) == {gait}


def test_stance_stride_and_symmetry_have_their_known_values():
    walker = Walker(cadence_steps_min=100, step_time_asymmetry_pct=10, step_length_asymmetry_pct=-20, variability_pct=0)
    trial, found = on_treadmill(walker, mass_kg=70)
    stance, stride, symmetry = (between(found[topic], 4, 11) for topic in ("stance", "stride", "symmetry"))
    events = between(where(trial.contacts, trial.contacts["side"] == "left"), 0.9, 12)
    contact_s = events["t"][1] - events["t"][0]
    left_stance, left_stride = where(stance, stance["side"] == "left"), where(stride, stride["side"] == "left")
    left_n = between(trial.truth, 1.2, 2.4)["left_n"]

    assert_allclose(left_stance["contact_time_s"], contact_s, atol=0.006)
    assert_allclose(left_stance["peak_force_bw"], left_n.max() / WEIGHT_N, atol=0.02)
    assert_allclose(left_stance["impulse_bw_s"], left_n.sum() / 800 / WEIGHT_N, atol=0.01)
    assert_allclose(left_stance["loading_rate_bw_s"], np.diff(left_n).max() * 800 / WEIGHT_N, rtol=0.05)
    assert_allclose(left_stance["double_support_s"], 2 * (contact_s - 0.57), atol=0.01)
    assert_allclose(stride["stride_time_s"], 1.2, atol=0.003)
    assert_allclose(stride["stride_length_m"], 1.44, atol=0.005)
    assert_allclose(left_stride["swing_time_s"], 1.2 - contact_s, atol=0.006)
    assert_allclose(left_stride["stance_pct"], 100 * contact_s / 1.2, atol=0.5)
    assert_allclose(symmetry["step_time_pct"], 10, atol=0.5)
    assert_allclose(symmetry["step_length_pct"], -20, atol=2)
    assert_allclose(symmetry["contact_time_pct"], -100 * 0.06 / (contact_s + 0.03), atol=1)


def test_variation_is_that_of_the_last_twenty_strides():
    stride = on_treadmill(Walker(variability_pct=4), seconds=20)[1]["stride"]
    for field in ("stride_time", "stride_length"):
        last = stride[field + ("_s" if field == "stride_time" else "_m")][-20:]
        assert stride[f"{field}_cv_pct"][-1] == pytest.approx(100 * last.std(ddof=1) / last.mean())


def test_a_hesitation_in_the_middle_of_a_transfer_is_no_step():
    trial = Walker(speed_m_s=0.5, noise_n=0).overground(14)
    clean = analyze("force", trial.force, settings={"belt_speed_m_s": 0})["step"]
    halt = round(800 * (clean["t"][6] + 0.12))
    held = np.insert(np.arange(14 * 800), halt, np.full(240, halt))  # for 0.3 s
    force = {name: values[held] for name, values in trial.force.items()} | {"time_s": np.arange(len(held)) / 800}
    force["fz_n"] += np.random.default_rng(0).normal(0, 0.1, len(held))  # or the plate would have frozen
    found = analyze("force", force, settings={"belt_speed_m_s": 0})["step"]
    clean["step_time_s"][7] += 0.3
    assert_tables_match(found, clean, atol=0.01, names=["side", "step_time_s", "step_length_m"])


def test_a_given_mass_replaces_the_measured_one():
    measured, given_half = (on_treadmill(Walker(), mass_kg=mass_kg)[1]["stance"] for mass_kg in (None, 35))
    assert_allclose(given_half["peak_force_bw"][3:], 2 * measured["peak_force_bw"][3:], rtol=0.01)


@pytest.mark.parametrize("walker", [Walker(speed_m_s=0.25), Walker(), Walker(gait="run", speed_m_s=3)])
def test_with_no_belt_speed_a_treadmill_has_events_but_no_lengths(walker):
    trial, with_speed = on_treadmill(walker, seconds=20)
    found = analyze("force", trial.force)
    assert_tables_match(found["contact"], with_speed["contact"])
    assert_tables_match(found["step"], with_speed["step"], names=["t", "step_time_s"])
    assert np.isnan([found["step"]["step_length_m"], found["step"]["speed_m_s"]]).all()
    assert not len(found["pass"]["t"])


def test_with_no_belt_speed_the_floor_has_lengths():
    trial = Walker(heading=-1).overground(10)
    assert_finds(analyze("force", trial.force)["step"], trial.steps, atol=0.01, end_s=9)


def test_belt_readings_override_the_setting_while_fresh():
    trial = Walker().on_treadmill(20)
    belt = {"time_s": np.arange(0, 10, 0.1), "speed_m_s": np.full(100, 1.2)}
    steps = analyze("force", trial.force, belt, settings={"belt_speed_m_s": 0.6})["step"]
    assert_finds(steps, trial.steps, atol=0.01, end_s=10)
    assert between(steps, 13, 20)["speed_m_s"].mean() == pytest.approx(0.6, abs=0.02)


def test_a_centre_of_pressure_in_millimetres_gives_no_length():
    force = Walker(noise_n=0).on_treadmill(10).force
    force |= {name: 1000 * force[name] for name in ("cop_x_m", "cop_y_m")}
    found = analyze("force", force, settings={"belt_speed_m_s": 1.2})
    assert not np.isfinite(found["step"]["step_length_m"]).any()
    assert not len(found["symmetry"]["t"])


def test_a_record_needs_no_sample_after_its_known_at():
    trial, whole = on_treadmill(Walker())
    for topic in ("contact", "step", "stance", "stride", "symmetry"):
        cut = between(trial.force, 0, whole[topic]["known_at"][5] + 1e-6)
        assert analyze("force", cut, settings={"belt_speed_m_s": 1.2})[topic]["t"][-1] == whole[topic]["t"][5]
