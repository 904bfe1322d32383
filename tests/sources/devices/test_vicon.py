"""With VICON_LIBRARY set, those that take the `library` fixture run on Vicon's own."""

import socket
from dataclasses import replace

import numpy as np
import pytest

from footfall import FootfallError, Walker
from footfall.sources.devices.vicon import stream
from tests.sources.devices.simulators.server import serving, then_hang_up
from tests.sources.devices.simulators.vicon import Frame, frames_of, nexus, plate_rows
from tests.sources.devices.simulators.vicon_library import install
from tests.sources.devices.support import adapt, assert_same_samples
from tests.support import feed

WALK = Walker(noise_n=0).on_treadmill(1)
BELTS = {"Belt L": plate_rows(WALK.split_belt, "left_"), "Belt R": plate_rows(WALK.split_belt, "right_")}
STANDING = np.tile([10.0, 20.0, 700.0, 0.3, 0.1, 0.0], (8, 1))
ANN = {"LHEE": (100, 200, 30), "RHEE": (400, -200, 30), "SACR": (250, 0, 1000)}
BOB = {label: np.add(position, 1000) for label, position in ANN.items()}
LEFT_AND_RIGHT = ("--plate", "left", "--plate", "right")


@pytest.fixture(autouse=True)
def library(monkeypatch):
    install(monkeypatch)


def frames(numbers, rate_hz=10, plates=None, **subjects):
    return [Frame(number, rate_hz, subjects, plates or {}) for number in numbers]


def served(frames, *options, **samples):
    with serving(nexus(frames)) as (port, _):
        return adapt("vicon", "--port", port, *options, **samples)


def test_markers_and_every_subsample_of_the_force_come_on_one_clock():
    walk = [replace(each, number=each.number + 500, subjects={"Ann": ANN}) for each in frames_of(100, None, BELTS, 8)]
    received = served(walk, *LEFT_AND_RIGHT, markers=100, force=800)
    markers, force = received.table("markers"), received.table("force")
    assert_same_samples(force, {"fz_n": WALK.force["fz_n"]}, 1e-3)
    left_m = np.where(WALK.split_belt["left_fz_n"] >= 20, WALK.split_belt["left_cop_x_m"], np.nan)
    assert_same_samples(force, {"left_cop_x_m": left_m}, 1e-6)
    assert_same_samples(force, {name: WALK.split_belt[name] for name in ("left_fz_n", "right_fx_n")}, 1e-3)
    assert_same_samples(force, {"time_s": 5 + np.arange(800) / 800, "seq": 4000 + np.arange(800)}, 1e-9)
    assert_same_samples(markers, {"time_s": force["time_s"][::8], "RHEE_y_m": -0.2, "SACR_z_m": 1}, 1e-9)
    (clock,) = {block.clock for _, block in received.messages}
    assert clock is not None


@pytest.mark.parametrize(
    ("axes", "heel_m", "load"),
    [
        (("--forward", "-y"), [-0.2, 0.1, 0.03], [700, -0.1, 0.3, -20, 10]),
        (("--forward", "z", "--up", "y"), [0.03, 0.1, 0.2], [20, 0, 0.3, 700, 10]),
    ],
)
def test_markers_and_force_are_turned_alike(axes, heel_m, load):
    received = served(frames([1], plates={"A": STANDING}, Ann=ANN), *axes, markers=1, force=8)
    assert received["markers"][0].data[0, :3] == pytest.approx(heel_m)
    assert received["force"][0].data[0, :5] == pytest.approx(load, abs=1e-6)


@pytest.mark.parametrize(("topic", "samples"), [("markers", 3), ("force", 24)])
def test_only_one_topic(topic, samples):
    walk = frames([1, 2, 3], plates={"A": STANDING}, Ann=ANN)
    assert list(served(walk, "--only", topic, **{topic: samples})) == [topic]


def test_a_hidden_marker_is_missing_and_one_at_the_origin_is_not():
    (block,) = served(frames([1], Ann={"a": (np.nan,) * 3, "b": (0, 0, 0)}), markers=1)["markers"]
    assert block.data[0] == pytest.approx([np.nan] * 3 + [0] * 3, nan_ok=True)


def test_labels_that_change_are_followed_though_their_count_does_not():
    swapped = {label: ANN[label] for label in ("SACR", "LHEE")} | {"Zeh\xe9".encode("latin-1"): (1, 2, 3)}
    first, second = served(frames([1], Ann=ANN) + frames([2], Ann=swapped), markers=2)["markers"]
    assert (first.channels[::3], first.data[0, 0]) == (["LHEE_x_m", "RHEE_x_m", "SACR_x_m"], 0.1)
    assert (second.channels[::3], second.data[0, 0]) == (["SACR_x_m", "LHEE_x_m", "Zeh\xe9_x_m"], 0.25)


def test_a_prop_is_not_taken_for_the_walker(capsys):
    received = served(frames([1], Treadmill={"corner": (0, 0, 0)}, Ann=ANN), markers=1)
    assert received.table("markers")["SACR_z_m"] == [1]
    assert "following 3 markers of 'Ann'" in capsys.readouterr().err


def test_a_second_person_does_not_displace_the_walker_and_takes_over_only_after_a_gap(caplog):
    walk = frames([1], Ann=ANN) + frames(range(2, 8), Bob=BOB, Ann=ANN) + frames(range(8, 20), Bob=BOB)
    found = served(walk, markers=19).table("markers")
    assert found["SACR_z_m"] == pytest.approx([1] * 7 + [np.nan] * 10 + [2] * 2, nan_ok=True)
    assert "'Ann' is still followed" in caplog.text


def test_subjects_that_are_named_together_keep_their_names():
    walk = frames([1], Ann=ANN, Left={"a": (1000, 0, 0)}, Right={"a": (2000, 0, 0)})
    (block,) = served(walk, "--subject", "Right", "--subject", "Left", markers=1)["markers"]
    assert (block.channels[::3], list(block.data[0, ::3])) == (["Right:a_x_m", "Left:a_x_m"], [2, 1])


@pytest.mark.parametrize(
    ("subjects", "options", "warning"),
    [
        ({}, (), "it has no subject, so"),
        ({"Bob": BOB}, ("--subject", "Ann"), "no subject 'Ann', so no markers are sent. Choose from: Bob."),
        ({"Bob": BOB, "Cy": BOB}, (), "'Bob', 'Cy', and no markers are sent"),
    ],
)
def test_force_goes_on_while_it_is_not_clear_who_walks(caplog, subjects, options, warning):
    plates = {"A": STANDING}
    walk = frames(range(1, 13), plates=plates, **subjects) + frames([13], plates=plates, Ann=ANN)
    received = served(walk, *options, markers=1, force=104)
    assert [block.seq for block in received["markers"]] == [12]
    assert caplog.text.count(warning) == 1


def test_first_frames_that_lack_data_are_no_cause_for_a_warning(caplog):
    walk = frames([1, 2]) + frames(range(3, 12), plates={"A": STANDING}, Ann=ANN)
    assert served(walk, "--plate", "belt", force=72)["force"][0].seq == 16
    assert not caplog.text


def test_plates_that_are_asked_for_and_absent_are_told_of(caplog):
    assert list(served(frames(range(1, 7), Ann=ANN), "--plate", "belt", markers=6)) == ["markers"]
    assert "it has no force plate" in caplog.text


def test_an_empty_plate_has_no_centre_of_pressure_and_does_not_pull_the_other_s():
    empty = np.tile([0, 0, 3.0, 40, -40, 0], (8, 1))
    found = served(frames([1], plates={"A": empty, "B": STANDING}), *LEFT_AND_RIGHT, force=8).table("force")
    assert_same_samples(found, {"fz_n": 703, "cop_x_m": 0.3, "left_cop_x_m": np.nan, "right_cop_y_m": 0.1}, 1e-6)


def test_numbered_plates_have_a_centre_of_pressure_only_from_their_middles():
    walk = frames([1], plates={"A": STANDING, "B": np.add(STANDING, [0, 0, 0, 0, 0.6, 0])})
    (block,) = served(walk, "--forward", "y", force=8)["force"]
    assert [name for name in block.channels if "cop" in name] == ["cop_x_m", "cop_y_m"]
    middles = ("--plate-middle-mm", "-100,0", "--plate-middle-mm", "250,500")
    found = served(walk, "--forward", "y", *middles, force=8).table("force")
    expected = {"plate1_cop_x_m": 0.1, "plate1_cop_y_m": -0.4, "plate2_cop_x_m": 0.2, "plate2_cop_y_m": -0.05}
    assert_same_samples(found, expected | {"cop_x_m": 0.4}, 1e-6)


def test_a_plate_that_sends_nothing_is_not_taken_for_empty_and_can_be_left_out(caplog):
    walk = frames([1], plates={"A": STANDING, "B": STANDING}) + frames(range(2, 8), plates={"A": [], "B": STANDING})
    found = served(walk, force=56).table("force")
    assert_same_samples(found, {"fz_n": [1400] * 8 + [np.nan] * 48, "plate2_fz_n": 700, "seq": range(56)}, 1e-6)
    assert "plate 'plate1' sends nothing" in caplog.text
    found = served(walk, "--plate", "unused", "--plate", "belt", force=56).table("force")
    assert_same_samples(found, {"fz_n": 700, "belt_cop_x_m": 0.3}, 1e-6)


def rising(*fz_n):
    return STANDING[0] * [1, 1, 0, 1, 1, 1] + np.outer(fz_n, [0, 0, 1, 0, 0, 0])


def test_a_slower_plate_is_brought_to_the_faster_one_s_rate(caplog):
    (block,) = served(frames([1], plates={"A": rising(1, 2), "B": rising(10, 20, 30, 40)}), force=4)["force"]
    assert (block.rate_hz, list(block.data[:, 0])) == (40, [11, 21, 32, 42])
    assert "plate 'plate1' has some of its samples repeated" in caplog.text


def test_a_rate_that_is_no_multiple_of_the_cameras_loses_no_sample_and_a_new_rate_is_followed():
    parts = [rising(1, 2, 3, 4), rising(5, 6, 7), rising(8, 9, 10, 11), rising(12, 13)]
    received = served([Frame(n, 10, plates={"A": rows}) for n, rows in enumerate(parts, 1)], force=14)
    assert [block.rate_hz for block in received["force"]] == [40, 40, 40, 20]
    assert list(received.table("force")["fz_n"]) == [1, 2, 3, 4, 5, 5, 6, 7, 8, 9, 10, 11, 12, 13]


def test_corrupt_values_are_missing(caplog):
    rows = STANDING.copy()
    rows[1, 2], rows[2, 0], rows[3, 3] = 3e30, np.nan, 300
    received = served(frames([1], plates={"A": rows}, Ann={"a": (1, np.inf, 1), "b": (1, 1, 1e300)}), force=8)
    assert np.isnan(received["markers"][0].data).all()
    expected = {"fz_n": [700, np.nan, np.nan, *[700] * 5], "cop_y_m": [0.1, *[np.nan] * 3, *[0.1] * 4]}
    assert_same_samples(received.table("force"), expected, 1e-6)
    assert "no centre of pressure within 50 m" in caplog.text


def test_a_plate_that_is_upside_down_is_told_of(caplog):
    assert served(frames([1], plates={"A": -STANDING}), force=8)["force"][0].data[0, 0] == -700
    assert "pulls the foot down" in caplog.text


def test_a_plate_that_is_added_is_followed_unless_the_plates_were_named(capsys):
    walk = frames([1], plates={"A": STANDING}) + frames([2], plates={"B": STANDING, "A": STANDING})
    assert [block.data[0, 0] for block in served(walk, force=16)["force"]] == [700, 1400]
    assert "plate1 is 'B', plate2 is 'A'" in capsys.readouterr().err
    walk[0].plates = {"A": STANDING, "B": STANDING}
    with pytest.raises(FootfallError, match="plates are 'B', 'A', but were 'A', 'B'"):
        served(walk, *LEFT_AND_RIGHT)


def engine_counts(numbers):
    walk = [Frame(number, 100, plates={"A": STANDING}) for number in numbers]
    unlike_the_last = 1 + np.count_nonzero(np.diff(numbers))
    return feed("force", served(walk, force=8 * unlike_the_last).messages)[1]


@pytest.mark.parametrize(
    ("numbers", "lost", "restarts"),
    [
        ([1, 2, 5, 6], 16, 0),
        ([1, 2, 2, 2, 3], 0, 0),
        ([9000, 9001, 9002, 1, 2], 0, 1),
        ([20, 21, 22, 23, 21, 22, 23, 24], 0, 1),
    ],
    ids=["skipped", "paused", "resynchronised", "a little back"],
)
def test_what_the_engine_makes_of_frame_numbers(caplog, numbers, lost, restarts):
    found = engine_counts(numbers)
    assert [found[f"input.force.{name}"] for name in ("lost", "restarts", "repeated")] == [lost, restarts, 0]
    assert ("frames were skipped" in caplog.text) == bool(lost)


def test_a_new_frame_rate_starts_the_count_again():
    blocks = served(frames([7, 8], 100, Ann=ANN) + frames([9, 10], 200, Ann=ANN), markers=4)["markers"]
    assert [block[:3] for block in blocks] == [(6, 0.06, 100), (7, 0.07, 100), (0, 0, 200), (1, 0.005, 200)]


def test_slow_processing_is_told_of(caplog):
    served([replace(frame, latency_s=0.3) for frame in frames(range(1, 7), Ann=ANN)], markers=6)
    assert "to process a frame, so feedback is that much late" in caplog.text


@pytest.mark.parametrize(
    ("first", "cause"),
    [
        (then_hang_up(nexus(frames([1, 2], Ann=ANN))), "it hung up"),
        (nexus(frames([1, 2], Ann=ANN) + frames([3], 0, Ann=ANN)), "its frame rate as 0 Hz"),
        (nexus(frames([1, 2], Ann=ANN) + frames([3], Ann=dict.fromkeys(map(str, range(1400)), (0, 0, 0)))), "1400"),
    ],
)
def test_a_fault_leads_to_a_new_connection(caplog, first, cause):
    with serving(first, nexus(frames([7, 8], Ann=ANN))) as (port, _):
        assert list(adapt("vicon", "--port", port, markers=4).table("markers")["seq"]) == [0, 1, 6, 7]
    assert cause in caplog.text


@pytest.mark.slow
def test_a_paused_frame_is_not_sent_again_after_a_new_connection(caplog, monkeypatch):
    monkeypatch.setattr(stream, "SILENT_S", 1.0)
    with serving(nexus(frames([1, 2, 2], Ann=ANN)), nexus(frames([2, 2, 3], Ann=ANN))) as (port, _):
        assert list(adapt("vicon", "--port", port, markers=3).table("markers")["seq"]) == [0, 1, 2]
    assert "it is paused or not live" in caplog.text


def test_no_server_is_told_of(caplog):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        assert not adapt("vicon", "--port", not_listening.getsockname()[1], until=lambda _: caplog.text)
    assert "cannot connect to Nexus or Tracker; trying again" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--plate", "left", "--plate", "left"), "different names"),
        (("--plate", "unused"), "there must be one"),
        (("--plate-middle-mm", "nan,1"), "is not a plate's middle"),
        (("--plate-middle-mm", "0.3,0", "--plate-middle-mm", "0.9,0"), "Are they in metres"),
        (("--forward", "z"), "are the same axis"),
        (("--host", "127.0.0.1;127.0.0.1"), "is not a computer's name"),
    ],
)
def test_options_that_cannot_be_right_are_refused_at_once(options, message):
    with pytest.raises(FootfallError, match=message):
        adapt("vicon", *options, until=lambda _: True)
