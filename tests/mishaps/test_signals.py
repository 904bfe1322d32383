"""Samples that are frozen, filled with zeros, clipped or spiking, and markers that stick, jump or fall off."""

import numpy as np
import pytest

from footfall import Walker, analyze
from tests.mishaps.support import (
    changed,
    clipped,
    codes,
    counted,
    fallen,
    frozen,
    raised,
    read_columns,
    shifted,
    standing,
    unflagged,
    wrong_results,
    zeroed,
)
from tests.support import assert_tables_match, between, run_node

WALKER, RUNNER = Walker(), Walker(gait="run", speed_m_s=3.5)
WALK, RUN = WALKER.on_treadmill(14), RUNNER.on_treadmill(14)
BELT = {"belt_speed_m_s": 1.2}
TALL = BELT | {"sacrum_height_m": 1.02}
MID_STANCE_S = between(WALK.steps, 5, 6)["t"][0] + 0.3


def assert_harmless(found, clean, until_s):
    """Nothing is wrong, and from soon after the fault nothing is lost."""
    assert wrong_results(found, clean) == []
    assert (
        len(between(unflagged(found["step"]), until_s + 2.5, 14)["t"])
        == len(between(clean["step"], until_s + 2.5, 14)["t"])
        > 5
    )


@pytest.mark.parametrize(
    ("spoil", "seconds", "count", "samples"),
    [
        (zeroed, 0.01, "zero_filled", 8),
        (zeroed, 0.5, "zero_filled", 400),
        (frozen, 1.0, "frozen", 798),
        (lambda *span: shifted(*span, "fz_n", 5000), 1 / 800, "spiking", 1),
        (lambda *span: shifted(*span, "cop_x_m", 0.5), 2 / 800, "spiking", 2),
    ],
    ids=["10 ms of zeros", "long zeros", "frozen", "5 kN", "a leap of the centre of pressure"],
)
def test_a_plates_bad_samples_are_missing_and_counted(spoil, seconds, count, samples):
    force = spoil(WALK.force, MID_STANCE_S, MID_STANCE_S + seconds)
    found, clean = (analyze("force", each, settings=BELT) for each in (force, WALK.force))
    assert_harmless(found, clean, MID_STANCE_S + seconds)
    assert counted("force", ("force", force), count) == pytest.approx(samples, abs=1 if samples > 9 else 0)
    assert codes(found) == ({"force_bad_samples"} if seconds > 0.1 else set())
    if seconds < 0.02:  # it is bridged
        assert len(unflagged(found["step"])["t"]) == len(clean["step"]["t"])


def test_one_belts_frozen_plate_is_missing():
    force = frozen(WALK.split_belt, MID_STANCE_S, MID_STANCE_S + 1, "left_")
    found, clean = (analyze("split-belt", each, settings=BELT) for each in (force, WALK.split_belt))
    assert_harmless(found, clean, MID_STANCE_S + 1)
    assert codes(found) == {"force_bad_samples"}


@pytest.mark.parametrize("empty_n", [0, -3.2])
def test_a_plate_that_reads_one_value_while_empty_is_sound(empty_n):
    force = changed(RUN.force, lambda force_n: np.where(force_n < 20, empty_n, force_n), prefix="fz_n")
    assert [counted("force", ("force", force), count) for count in ("zero_filled", "frozen")] == [0, 0]


@pytest.mark.parametrize("graph", ["force", "split-belt"])
def test_a_runners_clipped_stances_give_no_peak(graph):
    whole, settings = RUN.force if graph == "force" else RUN.split_belt, {"belt_speed_m_s": 3.5, "mass_kg": 70}
    force = {name: np.minimum(each, 1500) if name.endswith("fz_n") else each for name, each in whole.items()}
    found, clean = (analyze(graph, each, settings=settings) for each in (force, whole))
    assert np.nanmin(clean["stance"]["peak_force_bw"]) > 1.03 * 1500 / (70 * 9.81)
    assert not np.isfinite(unflagged(found["stance"])["peak_force_bw"]).any()
    assert not np.isfinite(found["symmetry"]["peak_force_pct"]).any()
    notice = raised(found, "force_clipped")
    assert "1500 N" in notice["text"] and notice["t"] < 1


def test_a_real_runners_clipped_stances_give_no_wrong_peak(shared):
    whole = read_columns(shared / "data/run/rbds02_3.5/force.csv")
    found, clean = (analyze("force", each, settings={"mass_kg": 76.7}) for each in (clipped(whole, 1500), whole))
    assert wrong_results(found, clean) == []
    assert "force_clipped" in standing(found)


@pytest.mark.parametrize("topic", ["trunk_imu", "shoe_left"])
@pytest.mark.parametrize(("spoil", "code"), [(frozen, "bad_samples"), (zeroed, "all_zero")])
def test_a_worn_sensor_that_sticks_is_missing(topic, spoil, code):
    graph, whole = "trunk-imu" if topic == "trunk_imu" else "shoe-imu", getattr(WALK, topic)
    found, clean = (analyze(graph, (topic, each), settings=BELT) for each in (spoil(whole, 6, 7), whole))
    assert wrong_results(found, clean) == []
    assert len(between(found["stride"], 10, 14)["t"]) > 2
    assert f"{topic}_{code}" in codes(found)


def test_a_signal_with_no_noise_is_not_frozen_at_rest(tmp_path):
    times_s = np.arange(0, 6, 0.01)
    signal = {"time_s": times_s, "x_m": np.where(times_s < 3, np.sin(np.pi * times_s / 3) ** 2, 0.0)}
    assert np.isfinite(run_node(tmp_path, signal, type="check_signal")["x_m"]).all()


@pytest.mark.parametrize(
    ("node", "recording"),
    [("check_force", WALK.force), ("check_signal", WALK.trunk_imu), ("check_markers", WALK.markers)],
)
def test_good_samples_pass_unchanged_and_at_once(tmp_path, node, recording):
    passed = run_node(tmp_path, recording, type=node)
    assert_tables_match(passed, recording, names=[name for name in recording if name != "time_s"])
    assert (passed["known_at"] == passed["t"]).all()


@pytest.mark.parametrize("start_s", [5.0, 5.3, 5.6, 5.9])
@pytest.mark.parametrize(
    ("spoil", "seconds", "count"),
    [
        (lambda *span: shifted(*span, "heel_left_x", 0.3), 0.02, "jumping"),
        (lambda *span: shifted(*span, "heel_left_z", 0.3), 1.0, "off_segment"),
        (lambda *span: frozen(*span, "heel_left"), 1.0, "frozen"),
    ],
    ids=["two frames away", "mislabelled", "frozen"],
)
def test_a_heel_that_jumps_or_sticks_is_hidden(spoil, seconds, count, start_s):
    markers = spoil(WALK.markers, start_s, start_s + seconds)
    found, clean = (analyze("markers", each, settings=TALL) for each in (markers, WALK.markers))
    assert_harmless(found, clean, start_s + seconds)
    assert counted("markers", ("markers", markers), count) > 0
    assert all("'heel_left'" in notice["text"] for notice in raised(found))
    assert bool(codes(found)) == (seconds > 0.3)


@pytest.mark.parametrize("kept", [("sacrum", "psis", "asis"), ("sacrum", "asis_left"), ("sacrum",)], ids=len)
def test_the_rest_carry_on_when_the_sacrum_marker_falls(kept):
    whole = {name: each for name, each in WALK.markers.items() if name.startswith(("time", "heel", "toe", *kept))}
    found, clean = (analyze("markers", each, settings=TALL) for each in (fallen(whole, "sacrum", 7), whole))
    assert_harmless(found, clean, 7)
    assert any("'sacrum'" in notice["text"] and 7 < notice["t"] < 9 for notice in raised(found))
    for record_t, share in zip(*(unflagged(found["oep"])[name] for name in ("t", "oep_pct")), strict=True):
        assert share == pytest.approx(np.interp(record_t, clean["oep"]["t"], clean["oep"]["oep_pct"]), rel=0.05)
    later, true = (between(unflagged(each["oep"]), 9, 14)["t"] for each in (found, clean))
    assert later == pytest.approx(true if len(kept) == 3 else [])


def test_the_rest_carry_on_when_a_real_sacrum_marker_falls(shared):
    whole = read_columns(shared / "data/walk/wbds42/markers.csv")
    found, clean = (analyze("markers", each) for each in (fallen(whole, "sacrum", 15), whole))
    assert_tables_match(found["step"], clean["step"], atol=0.005)
    assert len(between(found["oep"], 18, 30)["t"]) == len(between(clean["oep"], 18, 30)["t"])
    assert "'sacrum'" in raised(found, "marker_loose")["text"]


@pytest.mark.parametrize(
    ("name", "code"), [("frozen_heel.txt", "marker_frozen"), ("marker_fell_off.trc", "marker_loose")]
)
def test_files_with_a_faulty_heel_give_right_steps_or_none(shared, name, code):
    found = analyze("lab", shared / "data/cases" / name)
    steps = unflagged(found["step"])
    assert len(steps["t"]) >= 7
    assert steps["step_length_m"] == pytest.approx(0.659, abs=0.08)
    assert steps["step_time_s"] == pytest.approx(0.548, abs=0.035)
    assert "'LHEE'" in raised(found, code)["text"]


@pytest.mark.parametrize("start_s", np.arange(7, 8, 0.17).round(2))
def test_a_real_filtered_plate_that_freezes_gives_no_wrong_step(shared, start_s):
    whole = read_columns(shared / "data/rough/motek/force.csv")
    found, clean = (analyze("force", each) for each in (frozen(whole, start_s, start_s + 1), whole))
    assert wrong_results(found, clean) == [] and codes(found) == {"force_bad_samples"}
