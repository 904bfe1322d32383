"""QTM streaming below its capture rate."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from footfall import Walker, analyze
from footfall.engine.transport.wire import Block, decode_block, encode_block
from footfall.sources.devices.device import Warnings
from footfall.sources.devices.qtm.pace import FramePace
from tests.sources.devices.simulators.cameras import frames_mm, labels_of, qtm, qtm_frame, qtm_xml
from tests.sources.devices.simulators.plates import corners_m
from tests.sources.devices.simulators.server import serving, then_hang_up
from tests.sources.devices.support import adapt
from tests.support import feed

SETTING = "Reduced real time frequency"
POINT_MM = [[1, 2, 3]]
PLATE_XML = qtm_xml("a", 300, plates_corners_mm=[1000 * corners_m()], force_rate_hz=600)


def captured(rate_hz, count=200):
    """Numbers and times, when QTM picks from 300 frames a second."""
    return [(1 + n * 300 // rate_hz, n * 300 // rate_hz / 300) for n in range(count)]


def previewed(rate_hz, count=200):
    """When the cameras themselves run at the reduced rate."""
    return [(1 + n, n / rate_hz) for n in range(count)]


def paced(frames):
    pace = FramePace(Warnings())
    blocks = [Block(number, round(t, 6), 300.0, ["a_x_m"], np.zeros((1, 1))) for number, t in frames]
    return [sent for block in blocks for sent in pace.add(block)] + pace.release()


def counts(blocks):
    return [block.seq - blocks[0].seq for block in blocks]


@pytest.mark.slow
@given(st.integers(10, 140), st.booleans(), st.integers(0, 50), st.sets(st.integers(1, 39), max_size=3))
def test_at_a_reduced_rate_only_lost_frames_are_lost(rate_hz, is_renumbered, first, losses):
    frames = captured(rate_hz, 260)[first:]
    if is_renumbered:
        frames = [(number, t) for number, (_, t) in enumerate(frames)]
    kept = [n for n in range(200) if n % 5 or n // 5 not in losses]
    blocks = paced([frames[n] for n in kept])
    miscounted, is_gap = np.diff(counts(blocks)) - np.diff(kept), np.diff(kept) > 1
    assert not miscounted[~is_gap].any()
    assert set(miscounted[is_gap]) <= ({0, 1} if 300 % rate_hz else {0})
    assert [block.t for block in blocks] == pytest.approx([frames[n][1] for n in kept], abs=1e-6)
    assert blocks[-1].rate_hz == (None if 300 % rate_hz else rate_hz)


@pytest.mark.slow
@given(st.integers(141, 200), st.integers(0, 50), st.sets(st.integers(1, 39), max_size=3))
def test_near_half_the_capture_rate_a_gap_is_counted_to_within_one_frame(rate_hz, first, losses):
    frames, kept = captured(rate_hz, 260)[first:], [n for n in range(200) if n % 5 or n // 5 not in losses]
    found, is_gap = np.diff(counts(paced([frames[n] for n in kept]))), np.diff(kept) > 1
    assert set(found[~is_gap]) == {1} and set(found[is_gap]) <= {1, 2, 3}
    assert (np.diff([frames[n][0] for n in kept])[found == 1] <= 3).all()


@pytest.mark.slow
@given(st.integers(5, 290), st.sets(st.integers(1, 39), max_size=3))
def test_cameras_that_run_slower_give_their_own_rate(rate_hz, losses):
    kept = [n for n in range(200) if n % 5 or n // 5 not in losses]
    blocks = paced([previewed(rate_hz)[n] for n in kept])
    assert (counts(blocks), {block.rate_hz for block in blocks}) == (kept, {rate_hz})


@given(st.sets(st.integers(0, 199), max_size=30))
def test_losses_at_the_capture_rate_are_not_taken_for_a_lower_one(losses):
    frames = [frame for n, frame in enumerate(captured(300)) if n not in losses]
    assert [(block.seq, block.rate_hz) for block in paced(frames)] == [(number, 300) for number, _ in frames]


@given(st.lists(st.tuples(st.integers(0, 9), st.sampled_from([0, 1, 2, 3, 3, 3, 4, -50, 1e-3, 1e9])), max_size=60))
def test_any_numbers_and_stamps_give_blocks_that_the_engine_takes(steps):
    frames = np.abs(np.cumsum([(0, 0), *steps], axis=0))
    blocks = paced([(int(number), periods / 300) for number, periods in frames.tolist()])
    assert {decode_block(encode_block(block)).t for block in blocks} == {round(t / 300, 6) for _, t in frames.tolist()}


def test_stamps_that_jitter_keep_the_capture_rate():
    jitter_s = np.random.default_rng(0).uniform(0, 1e-3, 200)
    blocks = paced([(number, t + late_s) for (number, t), late_s in zip(captured(300), jitter_s, strict=True)])
    assert [(block.seq, block.rate_hz) for block in blocks] == [(number, 300) for number in range(1, 201)]


@pytest.mark.parametrize(
    "frames", [captured(250), captured(300)[:20] + captured(150)[10:]], ids=["near the capture rate", "slowing down"]
)
def test_skips_that_may_be_losses_count_as_lost_and_the_setting_is_named(caplog, frames):
    assert [(block.seq, block.rate_hz) for block in paced(frames)] == [(number, 300) for number, _ in frames]
    (told,) = caplog.messages
    assert "keeps skipping frames" in told and SETTING in told


def test_a_stream_that_speeds_up_is_followed():
    blocks = paced(captured(100, 50) + captured(300, 300)[150:])
    assert [block.rate_hz for block in blocks] == [100] * 51 + [300] * 149


def test_an_outage_counts_as_lost_and_a_new_measurement_has_its_own_rate():
    xml = qtm_xml("a", 300)
    slow, fast = ([qtm_frame(*frame, POINT_MM) for frame in captured(rate_hz, 60)] for rate_hz in (50, 300))
    with serving(then_hang_up(qtm((xml, slow[:20]))), qtm((xml, slow[40:]), (xml, fast))) as (port, _):
        blocks = adapt("qtm", "--port", port, markers=100)["markers"]
    assert counts(blocks[:40]) == [*range(20), *range(40, 60)]
    assert [block.rate_hz for block in blocks] == [50] * 40 + [300] * 60


@pytest.mark.slow
@pytest.mark.parametrize("rate_hz", [100, 120])
def test_a_walk_at_a_reduced_rate_gives_the_steps_of_the_whole_capture(caplog, rate_hz):
    markers = Walker(marker_rate_hz=300).on_treadmill(8).markers
    points_mm, frames = frames_mm(markers), captured(rate_hz, 8 * rate_hz)
    packets = [qtm_frame(number, t, points_mm[number - 1]) for number, t in frames]
    with serving(qtm((qtm_xml(labels_of(markers), 300), packets))) as (port, _):
        received = adapt("qtm", "--port", port, markers=len(frames))
    assert SETTING in caplog.text
    (found, counted), expected = feed("markers", received.messages), analyze("markers", markers)["step"]
    assert (counted["input.markers.lost"], counted["input.markers.restarts"]) == (0, 0)
    assert len(expected["t"]) >= 8
    for name in ("t", "step_length_m"):
        assert found["step"][name] == pytest.approx(expected[name], abs=0.005, nan_ok=True)


def with_force(frames, apart, size=None):
    """Each frame's force is numbered `apart` from that of the last."""
    rows = np.ones((size or apart, 9))
    return [qtm_frame(*frame, POINT_MM, [(n * apart, rows)]) for n, frame in enumerate(frames)]


@pytest.mark.parametrize(
    ("frames", "apart", "rate_hz"),
    [(captured(50), 12, 600), (previewed(50), 12, 600), (previewed(50), 2, 100)],
    ids=["capture", "plates on their own clock", "plates on the cameras' clock"],
)
def test_force_has_its_true_rate(caplog, frames, apart, rate_hz):
    with serving(qtm((PLATE_XML, with_force(frames, apart)))) as (port, _):
        received = adapt("qtm", "--port", port, "--only", "force", force=200 * apart)
    assert received.table("force")["time_s"] == pytest.approx(np.arange(200 * apart) / rate_hz)
    assert not caplog.text


def test_force_at_a_rate_that_nothing_explains_is_stopped(caplog):
    with serving(qtm((PLATE_XML, with_force(captured(50), 2)))) as (port, _):
        received = adapt("qtm", "--port", port, markers=200)
    assert received.count("force") <= 2 * 153
    assert f"force comes at about 100 Hz, and not at 600 Hz. Switch off QTM's '{SETTING}" in caplog.text


def test_force_that_is_skipped_with_the_frames_counts_as_lost_and_the_setting_is_named(caplog):
    with serving(qtm((PLATE_XML, with_force(captured(50, 20), 12, size=2)))) as (port, _):
        received = adapt("qtm", "--port", port, "--only", "force", force=40)
    assert [(block.seq, block.rate_hz) for block in received["force"]] == [(12 * n, 600) for n in range(20)]
    assert "keeps skipping force samples" in caplog.text and SETTING in caplog.text
