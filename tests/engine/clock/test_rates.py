"""Streams that do not keep the rate they declare."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import Walker, analyze
from footfall.engine.transport.wire import Block
from tests.support import assert_finds, between, blocks_of, feed

GRAPH = """
sources:
  marker: {topic: marker, channels: [x_m], rate_hz: 100}
nodes:
  smooth: {type: lowpass, input: marker, cutoff_hz: 6}
  velocity: {type: derivative, input: smooth}
publish: {place: marker, velocity: velocity}
"""
SPEED_M_S = 1.3


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "marker.yaml").write_text(GRAPH)
    return tmp_path / "marker.yaml"


def frames(times_s, rate_hz=100.0, counts=None):
    """A marker that moves steadily, a frame a message."""
    return [
        ("marker", Block(int(seq), float(t), rate_hz, ["x_m"], np.array([[SPEED_M_S * t]])))
        for seq, t in zip(range(len(times_s)) if counts is None else counts, times_s, strict=True)
    ]


def rates_named(caplog):
    (warning,) = caplog.records
    return [float(rate) for rate in re.findall(r"(\d+) Hz", warning.getMessage())]


@pytest.mark.slow
@pytest.mark.parametrize("rows", [1, 8, 100])
@pytest.mark.parametrize("true_hz", [1000, 600, 816])
def test_a_wrong_declared_rate_is_named_and_steps_keep_real_time(caplog, true_hz, rows):
    trial = Walker(rate_hz=true_hz).on_treadmill(18)
    blocks = [block._replace(rate_hz=800.0) for block in blocks_of(trial.force, rows, true_hz)]
    found, counts = feed("force", [("force", block) for block in blocks], {"belt_speed_m_s": 1.2})
    assert rates_named(caplog) == [800, true_hz]
    assert counts["input.force.lost"] == counts["input.force.restarts"] == 0
    assert_finds(found["step"], trial.steps, atol=0.008, start_s=12 if true_hz == 816 else 4, end_s=17)


@pytest.mark.slow
@pytest.mark.parametrize("declared_after_hz", [100.0, None])
def test_markers_that_fall_to_an_irregular_60_hz_keep_their_velocity(graph, caplog, declared_after_hz):
    uneven_s = 3 + np.cumsum(np.random.default_rng(0).uniform(0.5, 1.5, 400) / 60)
    messages = frames(np.arange(301) / 100) + frames(uneven_s, declared_after_hz, range(301, 701))
    found, counts = feed(graph, messages)
    assert rates_named(caplog) == [100, pytest.approx(60, abs=3)]
    assert counts["input.marker.restarts"] == 0
    assert_allclose(found["place"]["x_m"], SPEED_M_S * found["place"]["t"])
    assert_allclose(between(found["velocity"], 5, 10)["x_m_s"], SPEED_M_S, rtol=1e-4)
    waits_s = found["place"]["known_at"] - found["place"]["t"]
    assert 0.02 < waits_s.max() < 1.5 / 60


def test_samples_with_no_rate_that_come_at_the_expected_one_draw_no_warning(graph, caplog):
    found, _ = feed(graph, frames(np.arange(600) / 100, None, range(600)))
    assert len(found["place"]["t"]) > 590 and not caplog.text


def test_frames_dropped_down_to_60_hz_are_named(graph, caplog):
    kept = np.flatnonzero(np.random.default_rng(0).random(800) < 0.6)
    _, counts = feed(graph, frames(kept / 100, counts=kept))
    assert rates_named(caplog) == [100, pytest.approx(60, abs=5)]
    assert counts["input.marker.lost"] == np.ptp(kept) + 1 - len(kept)


def test_a_file_with_irregular_times_is_resampled_and_no_line_spans_a_gap(graph, caplog):
    times_s = np.cumsum(np.random.default_rng(0).uniform(0.2, 1.8, 600) / 60)
    times_s += 0.3 * (times_s > 4) + 60 * (times_s > 8)
    place = analyze(graph, {"time_s": times_s, "x_m": SPEED_M_S * times_s})["place"]
    assert rates_named(caplog) == [100, pytest.approx(60, rel=0.1)]
    is_missing = np.isnan(place["x_m"])
    assert_allclose(place["x_m"][~is_missing], SPEED_M_S * place["t"][~is_missing])
    assert is_missing.sum() == pytest.approx(130, abs=4)
    assert (np.diff(place["t"]) > 0).all()


@pytest.mark.parametrize("seed", range(5))
def test_jitter_a_gap_and_a_small_clock_step_are_no_wrong_rate(graph, caplog, seed):
    seq = np.delete(np.arange(0, 30_000, 10), np.s_[500:520])
    stamps_s = seq / 100 + np.random.default_rng(seed).normal(0, 0.01, len(seq)) + 0.17 * (seq > 9000)
    blocks = [Block(int(first), t, 100.0, ["x_m"], np.ones((10, 1))) for first, t in zip(seq, stamps_s, strict=True)]
    feed(graph, [("marker", block) for block in blocks])
    assert not caplog.text
