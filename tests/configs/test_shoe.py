"""The shoe-imu graph on the simulated walker."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

from footfall import FootfallError, Walker, analyze
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE
from footfall.sources.walker.poses import Pose
from footfall.sources.walker.shoe_sensor import read_shoe
from footfall.study.calibration import checked_point, fit_line
from footfall.study.calibration_file import save_line
from tests.support import assert_tables_match, between, blanked, blocks_of, feed, where

SENSORS = pytest.mark.parametrize("channels", [ACCELEROMETER + GYROSCOPE, ACCELEROMETER], ids=["both", "no gyroscope"])


@cache
def trial(**person):
    return Walker(rate_hz=400, **person).on_treadmill(16)


def only(recording, channels):
    return {name: recording[name] for name in ("time_s", *channels)}


def true_stances(walked, side="left"):
    events = where(walked.contacts, walked.contacts["side"] == side)
    is_off = events["kind"][1:] == "off"
    return {"t": events["t"][1:][is_off], "contact_time_s": np.diff(events["t"])[is_off]}


def assert_finds_stances(found, truth, atol, start_s=3, end_s=15):
    truth = between(truth, start_s, end_s)
    assert len(truth["t"]) > 3
    assert_tables_match(between(found, truth["t"][0] - 0.1, truth["t"][-1] + 0.1), truth, atol)


def remounted(recording, acc_matrix, gyr_matrix):
    turned = dict(recording)
    for names, matrix in ((ACCELEROMETER, acc_matrix), (GYROSCOPE, gyr_matrix)):
        turned |= zip(names, matrix @ [recording[name] for name in names], strict=True)
    return turned


# The walker's true events are at 25 N, and its shoe is on the floor for longer: more so the slower it goes.
@pytest.mark.slow
@SENSORS
@pytest.mark.parametrize(
    ("gait", "speed_m_s", "atol"),
    [("walk", 0.5, 0.1), ("walk", 1.2, 0.065), ("walk", 2.0, 0.065), ("run", 2.5, 0.045), ("run", 4.5, 0.035)],
)
def test_every_stance_is_found_with_its_gait(channels, gait, speed_m_s, atol):
    walked = trial(gait=gait, speed_m_s=speed_m_s)
    stance = analyze("shoe-imu", only(walked.shoe_left, channels))["stance"]
    assert_finds_stances(stance, true_stances(walked), atol)
    assert set(stance["gait"]) == {gait}
    assert set(stance["flag"]) == {None}
    assert np.median(stance["known_at"] - stance["t"]) < 0.18


@pytest.mark.parametrize("person", [{"speed_m_s": 0.8}, {}, {"speed_m_s": 1.6}, {"imu_rate_hz": 128}], ids=str)
def test_an_accelerometer_alone_times_a_walk_as_the_gyroscope_does(person):
    shoe = trial(**person).shoe_left
    both, alone = (analyze("shoe-imu", each)["stance"] for each in (shoe, only(shoe, ACCELEROMETER)))
    assert_finds_stances(alone, {name: both[name] for name in ("t", "contact_time_s")}, 0.012)


def test_a_late_shake_moves_foot_off_by_less_than_its_own_delay():
    """On many real shoes the hardest shake comes 30 to 70 ms after foot off."""
    shoe = only(trial().shoe_left, ACCELEROMETER)
    clean = analyze("shoe-imu", shoe)["stance"]
    since_s = shoe["time_s"][:, None] - clean["t"] - 0.05
    shake_m_s2 = (60 * np.exp(-0.5 * (since_s / 0.012) ** 2) * np.cos(2 * np.pi * 30 * since_s)).sum(axis=1)
    shaken = analyze("shoe-imu", shoe | {"acc_y_m_s2": shoe["acc_y_m_s2"] + shake_m_s2})["stance"]
    assert_finds_stances(shaken, {"t": clean["t"]}, 0.035)


@pytest.mark.slow
@SENSORS
@pytest.mark.parametrize(
    "person",
    [
        {"height_m": 1.0, "mass_kg": 16, "speed_m_s": 1.1},
        {"foot_strike": "flat", "speed_m_s": 0.5},
        {"foot_strike": "forefoot", "speed_m_s": 0.4},
        {"foot_strike": "toes", "speed_m_s": 0.4},
        {"foot_strike": "toes"},
        {"stiff_leg": "left", "speed_m_s": 0.9},
        {"dragged_foot": "left", "speed_m_s": 0.6},
        {"transfer_pause_s": 0.2, "speed_m_s": 0.5},
        {"step_time_asymmetry_pct": 30, "speed_m_s": 0.5},
    ],
    ids=str,
)
def test_other_gaits_give_every_stance(channels, person):
    walked = trial(**person)
    stance = analyze("shoe-imu", only(walked.shoe_left, channels))["stance"]
    assert_finds_stances(stance, true_stances(walked), 0.11, start_s=4)
    assert set(stance["gait"]) == {"walk"}


@pytest.mark.slow
@pytest.mark.parametrize(("foot_strike", "speed_m_s"), [("forefoot", 0.2), ("toes", 0.2), ("toes", 0.3), ("flat", 0.3)])
def test_a_swing_too_smooth_for_an_accelerometer_gives_no_wrong_stance(foot_strike, speed_m_s):
    walked = Walker(rate_hz=400, foot_strike=foot_strike, speed_m_s=speed_m_s).on_treadmill(30)
    stance, truth = analyze("shoe-imu", only(walked.shoe_left, ACCELEROMETER))["stance"], true_stances(walked)
    nearest = abs(truth["t"] - stance["t"][:, None]).argmin(axis=1)
    assert_allclose(stance["contact_time_s"], truth["contact_time_s"][nearest], atol=0.12)


def test_a_very_slow_walk_is_found_with_a_gyroscope():
    walked = trial(speed_m_s=0.3)
    stance = analyze("shoe-imu", walked.shoe_left)["stance"]
    assert_finds_stances(stance, true_stances(walked), 0.12)
    assert np.median(stance["known_at"] - stance["t"]) < 0.18


@pytest.mark.slow
@pytest.mark.parametrize("rate_hz", [50, 400])
def test_the_rate_hardly_matters(rate_hz):
    found, usual = (analyze("shoe-imu", trial(imu_rate_hz=hz).shoe_left)["stance"] for hz in (rate_hz, 100))
    assert_finds_stances(found, {name: usual[name] for name in ("t", "contact_time_s")}, 0.02)


def test_too_low_a_rate_is_refused():
    with pytest.raises(FootfallError, match="40 samples a second or more, not 25"):
        analyze("shoe-imu", trial(imu_rate_hz=25).shoe_left)


def test_two_shoes_give_steps_and_symmetry():
    walked = trial(step_time_asymmetry_pct=10)
    out = analyze("shoe-imu", walked.shoe_left, ("shoe_right", walked.shoe_right))
    truth = between(walked.steps, 3, 15)
    found = between(out["step"], truth["t"][0] - 0.1, truth["t"][-1] + 0.1)
    assert_tables_match(found, truth, 0.008, ["side", "step_time_s"])
    assert np.mean(out["symmetry"]["step_time_pct"]) == pytest.approx(10, abs=1.5)
    assert np.isfinite(out["symmetry"]["contact_time_pct"][1:]).all()


def test_one_shoe_gives_strides_but_no_steps():
    walked = trial()
    out = analyze("shoe-imu", walked.shoe_right, settings={"side": "right", "belt_speed_m_s": 1.2})
    stride, strikes_s = out["stride"], where(walked.steps, walked.steps["side"] == "right")["t"]
    true_s = [np.diff(strikes_s)[np.argmin(abs(strikes_s[1:] - t))] for t in stride["t"][1:]]
    assert set(stride["side"]) == {"right"}
    assert_allclose(stride["stride_time_s"][1:], true_s, atol=0.008)
    assert_allclose(
        stride["swing_time_s"], stride["stride_time_s"] - out["stance"]["contact_time_s"][: len(true_s) + 1]
    )
    assert_allclose(stride["stance_pct"], 100 - 100 * stride["swing_time_s"] / stride["stride_time_s"])
    assert_allclose(stride["stride_length_m"], 1.2 * stride["stride_time_s"])
    assert np.isnan(stride["stride_length_cv_pct"]).all()
    times_s = stride["stride_time_s"]
    assert stride["stride_time_cv_pct"][-1] == pytest.approx(100 * times_s.std(ddof=1) / times_s.mean())
    assert len(out["step"]["t"]) == len(out["symmetry"]["t"]) == 0


@pytest.mark.parametrize("belt_m_s", [None, 0])
def test_stride_length_is_null_with_no_moving_belt(belt_m_s):
    lengths_m = analyze("shoe-imu", trial().shoe_left, settings={"belt_speed_m_s": belt_m_s})["stride"][
        "stride_length_m"
    ]
    assert len(lengths_m)
    assert np.isnan(lengths_m).all()


def test_a_shoe_that_falls_silent_ends_the_steps_and_holds_up_nothing_else():
    left, right = (blocks_of(shoe, 10, 100.0) for shoe in (trial().shoe_left, trial().shoe_right))
    messages = [(block.t, "shoe_left", block) for block in left] + [(b.t, "shoe_right", b) for b in right[:80]]
    out, _ = feed("shoe-imu", [message[1:] for message in sorted(messages, key=lambda message: message[:2])])
    assert 7 < out["step"]["t"][-1] < 8.6
    alone = analyze("shoe-imu", trial().shoe_left)["stance"]
    assert_tables_match(where(out["stance"], out["stance"]["side"] == "left"), alone, 1e-9)


@pytest.mark.slow
@SENSORS
def test_a_stop_ends_the_walk_and_no_stance_spans_it(channels):
    walked = Walker(rate_hz=400).back_and_forth(passes=2, steps=8, stand_s=4)
    out = analyze("shoe-imu", only(walked.shoe_left, channels))
    truth = true_stances(walked)
    truth = where(truth, (truth["contact_time_s"] < 0.8) & ~np.isin(truth["t"], between(truth, 10, 17)["t"]))
    assert len(truth["t"]) >= 6
    assert all(abs(out["stance"]["t"] - t).min() < 0.04 for t in truth["t"])
    assert out["stance"]["contact_time_s"].max() < 1.5
    assert out["stride"]["stride_time_s"].max() < 2


def test_a_halt_is_flagged_and_the_stride_after_it_is_not():
    shoe = trial().shoe_left
    stance = analyze("shoe-imu", shoe)["stance"]
    flat = round(100 * (stance["t"][6] - 0.45))
    order = np.concatenate((np.arange(flat), np.full(60, flat), np.arange(flat, 1540)))
    noise = np.random.default_rng(0).normal(0, 0.001, len(order))  # or the sensor would have frozen
    halted = {name: values[order] + noise for name, values in shoe.items()}
    out = analyze("shoe-imu", halted | {"time_s": shoe["time_s"]})
    for topic in ("stance", "stride", "pace"):
        assert list(np.flatnonzero(out[topic]["flag"] == "irregular")) == [6]


@SENSORS
@pytest.mark.parametrize("rise_rad", [0, 0.2, 0.4, -0.3], ids=["still", "heel a little", "heel", "toes"])
def test_standing_and_rocking_give_nothing(channels, rise_rad):
    times_s = np.arange(4000) / 400
    pitch_rad = rise_rad * np.sin(np.pi * np.clip(times_s % 2 - 1, 0, 0.8) / 0.8) ** 2
    heel_m = 0.19 * (rise_rad > 0) * np.column_stack((1 - np.cos(pitch_rad), 0 * times_s, np.sin(pitch_rad)))
    foot = Pose(times_s, heel_m, np.outer(pitch_rad, [0, 1, 0]))
    out = analyze("shoe-imu", only(read_shoe(foot, times_s[::4], np.random.default_rng(0)), channels))
    assert not any(len(table["t"]) for table in out.values())


@pytest.mark.slow
@SENSORS
@pytest.mark.parametrize("person", [{}, {"gait": "run", "speed_m_s": 3.5}], ids=["walk", "run"])
def test_starting_anywhere_in_the_stride_invents_nothing(channels, person):
    shoe = only(trial(**person).shoe_left, channels)
    whole = analyze("shoe-imu", shoe)["contact"]
    for start_s in np.arange(4, 5.1, 0.1):
        found = analyze("shoe-imu", between(shoe, start_s, 9), topics=["contact"])["contact"]
        nearest = np.argmin(abs(whole["t"] - found["t"][:, None]), axis=1)
        assert len(nearest) >= 4
        assert_tables_match(found, where(whole, nearest), 0.025, ["t", "kind"])


@SENSORS
@pytest.mark.parametrize("first_gait", ["walk", "stand"])
def test_a_run_is_picked_up_within_two_strides_and_so_is_the_walk_after_it(channels, first_gait):
    walk, run = trial(), trial(gait="run", speed_m_s=4.5)
    walk_flat, run_flat = (
        np.round(100 * (each["t"] - 0.6 * each["contact_time_s"])).astype(int)
        for each in map(true_stances, (walk, run))
    )
    before = np.arange(walk_flat[3]) if first_gait == "walk" else np.full(walk_flat[3], walk_flat[3])
    parts = ((walk, before), (run, np.arange(run_flat[1], run_flat[11])), (walk, np.arange(walk_flat[3], 1100)))
    shoe = {name: np.concatenate([each.shoe_left[name][rows] for each, rows in parts]) for name in channels}
    stance = analyze("shoe-imu", shoe | {"time_s": np.arange(len(shoe[channels[0]])) / 100})["stance"]
    trusted = where(stance, stance["flag"] != "irregular")
    runs_s = trusted["contact_time_s"][trusted["gait"] == "run"]
    assert len(runs_s) >= 7
    assert_allclose(runs_s, np.median(true_stances(run)["contact_time_s"]), atol=0.06)
    assert list(trusted["gait"][-4:]) == 4 * ["walk"]


@SENSORS
@pytest.mark.parametrize("value", [np.nan, 0.0])
def test_one_bad_sample_in_a_shoe_is_counted_and_changes_little(channels, value):
    shoe = only(trial().shoe_left, channels)
    clean = analyze("shoe-imu", shoe)["stance"]
    for index in range(600, 720, 20):
        broken = shoe | {name: np.where(np.arange(1600) == index, value, shoe[name]) for name in channels}
        out, counts = feed("shoe-imu", [("shoe_left", block) for block in blocks_of(broken, 400, 100.0)])
        assert counts["node.left_checked.all_zero" if value == 0 else "input.shoe_left.missing"] == 1
        assert_tables_match(out["stance"], clean, 0.015, ["t", "contact_time_s", "flag"])
        assert np.isfinite(out["pace"]["distance_m"]).all()


def test_a_gyroscope_that_fails_leaves_the_accelerometer():
    shoe = trial().shoe_left
    failed = shoe | only(blanked(shoe, 6, 16), GYROSCOPE)
    expected = analyze("shoe-imu", only(shoe, ACCELEROMETER))["stance"]
    assert_finds_stances(analyze("shoe-imu", failed)["stance"], expected, 1e-9, start_s=8)


@pytest.mark.parametrize("gap_s", [0.7, 2.0])
def test_no_record_of_the_shoes_spans_a_gap(gap_s):
    shoes = [("shoe_left", trial().shoe_left), ("shoe_right", trial().shoe_right)]
    clean = analyze("shoe-imu", *shoes)
    out = analyze("shoe-imu", *((topic, blanked(shoe, 6, 6 + gap_s)) for topic, shoe in shoes))
    for topic, field in (("stance", "contact_time_s"), ("stride", "stride_time_s"), ("step", "step_time_s")):
        assert not ((out[topic]["t"] > 6) & (out[topic]["t"] - out[topic][field] < 6 + gap_s)).any()
        assert_tables_match(between(out[topic], 11, 16), between(clean[topic], 11, 16), 1e-3, ["t", "side", field])


@pytest.mark.parametrize(
    ("channels", "factor", "cause"), [(ACCELEROMETER, 1 / 9.81, "in g, not m/s²"), (GYROSCOPE, 57.3, "in deg/s")]
)
@pytest.mark.parametrize("person", [{}, {"gait": "run", "speed_m_s": 4.5}], ids=["walk", "run"])
def test_a_shoe_in_the_wrong_unit_gives_its_cause_and_no_number(person, channels, factor, cause):
    shoe = trial(**person).shoe_left
    wrong = shoe | {name: factor * shoe[name] for name in channels}
    with pytest.raises(FootfallError, match=cause):
        analyze("shoe-imu", wrong)
    live, _ = feed("shoe-imu", [("shoe_left", block) for block in blocks_of(wrong, 100, 100.0)])
    assert not len(live["stance"]["t"])


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([(1, 1), (-1, -1), (-1, 1)]), st.sampled_from(["walk", "run"]))
def test_a_shoe_sensor_may_be_turned_or_mirrored(seed, signs, gait):
    """A mirror image flips the gyroscope's sense, and a sender that negates one axis of both sensors does not."""
    shoe = trial(gait=gait, speed_m_s=1.2 if gait == "walk" else 3.5).shoe_left
    turn = Rotation.from_quat(np.random.default_rng(seed).normal(size=4)).as_matrix()
    usual, found = (analyze("shoe-imu", each) for each in (shoe, remounted(shoe, signs[0] * turn, signs[1] * turn)))
    assert len(usual["pace"]["t"]) > 10
    for topic in ("stance", "pace"):
        assert_tables_match(found[topic], usual[topic], 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("gait", "speeds_m_s"), [("walk", (0.8, 1.2, 1.6)), ("run", (3.0, 3.5, 4.0))])
def test_a_shoe_calibrated_on_the_floor_reads_a_belt_s_speed(tmp_path, gait, speeds_m_s):
    def contacts_s(shoe):
        return analyze("shoe-imu", shoe)["stance"]["contact_time_s"]

    floor = {v: contacts_s(Walker(gait=gait, speed_m_s=v, rate_hz=400).overground(16).shoe_left) for v in speeds_m_s}
    slow, middle, fast = speeds_m_s
    line = fit_line(gait, [checked_point(gait, v, np.mean(floor[v])) for v in (slow, fast)]).line
    save_line(tmp_path / "own.yaml", gait, line)
    belt = trial(gait=gait, speed_m_s=middle).shoe_left
    pace = analyze("shoe-imu", belt, settings={"calibration": tmp_path / "own.yaml"})["pace"]
    assert_allclose(contacts_s(belt), floor[middle], atol=0.003)
    assert np.mean(pace["speed_m_s"]) == pytest.approx(middle, rel=0.05)


@pytest.mark.slow
def test_a_stance_is_known_when_it_says():
    shoe = trial().shoe_left
    stance = analyze("shoe-imu", shoe)["stance"]
    t, known_at = stance["t"][5], stance["known_at"][5]
    found = [t in analyze("shoe-imu", between(shoe, 0, known_at + late_s))["stance"]["t"] for late_s in (-0.005, 0.005)]
    assert_array_equal(found, [False, True])
