"""Sample times, counters, and several inputs at different rates."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from footfall.engine.timeseries.timestamps import find_sampling
from footfall.engine.transport.wire import Block
from tests.support import blocks_of, feed

GRAPH = """
sources:
  fast: {topic: fast, channels: [fast_s]}
  slow: {topic: slow, channels: [slow_s]}
nodes:
  both: {type: join, input: fast, other: slow}
publish: {both: both, alone: fast}
"""


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    path = tmp_path_factory.mktemp("graphs") / "join.yaml"
    path.write_text(GRAPH)
    return path


def clock(topic, rate_hz, seconds, rows):
    """Messages whose values are their own times."""
    t = np.arange(round(seconds * rate_hz)) / rate_hz
    return [(topic, block) for block in blocks_of({"time_s": t, f"{topic}_s": t}, rows, rate_hz)]


def ten_rows(seq, t):
    return "fast", Block(seq, t, 100.0, ["fast_s"], np.ones((10, 1)))


@given(st.integers(1, 40), st.integers(1, 3), st.randoms(use_true_random=True))
def test_inputs_merge_by_stream_time_whatever_their_order_of_arrival(graph, fast_rows, slow_rows, random):
    queues, messages = [clock("fast", 800.0, 1, fast_rows), clock("slow", 60.0, 1.1, slow_rows)], []
    while queues := [queue for queue in queues if queue]:
        earliest_t = min(queue[0][1].t for queue in queues)
        messages.append(random.choice([queue for queue in queues if queue[0][1].t < earliest_t + 0.15]).pop(0))
    found, counts = feed(graph, messages)
    assert_array_equal(found["both"]["slow_s"], np.arange(800) * 60 // 800 / 60)
    assert counts["node.both.late"] == 0


def test_a_silent_input_holds_up_only_its_branch_and_only_for_a_while(graph):
    slow, fast = clock("slow", 60.0, 0.5, 30), clock("fast", 800.0, 1, 8)
    waiting, given_up = feed(graph, slow + fast[:70])[0], feed(graph, slow + fast)[0]
    assert len(waiting["alone"]["t"]) == 560
    assert waiting["both"]["t"][-1] == pytest.approx(29 / 60, abs=0.002)
    assert len(given_up["both"]["t"]) == 800
    assert np.isnan(given_up["both"]["slow_s"][480:]).all()


def test_lost_samples_are_counted_and_reach_nodes_as_missing(graph):
    found, counts = feed(graph, [ten_rows(0, 0.0), ten_rows(15, 0.15)])
    assert_allclose(found["alone"]["t"], np.arange(25) / 100)
    assert list(np.flatnonzero(np.isnan(found["alone"]["fast_s"]))) == [10, 11, 12, 13, 14]
    assert (counts["input.fast.samples"], counts["input.fast.lost"]) == (20, 5)


def test_repeated_samples_are_dropped(graph):
    found, counts = feed(graph, [ten_rows(0, 0.0), ten_rows(10, 0.1), ten_rows(10, 0.1), ten_rows(15, 0.15)])
    assert_allclose(found["alone"]["t"], np.arange(25) / 100)
    assert counts["input.fast.repeated"] == 15


def test_a_counter_that_wraps_loses_nothing(graph):
    found, counts = feed(graph, [ten_rows(65526, 5.0), ten_rows(0, 5.1)])
    assert_allclose(found["alone"]["t"], 5 + np.arange(20) / 100)
    assert counts["input.fast.lost"] == counts["input.fast.restarts"] == 0


def test_a_clock_that_jumps_forward_is_a_gap(graph, caplog):
    found, _ = feed(graph, [ten_rows(0, 0.0), ten_rows(10, 5.1)])
    assert np.isnan(found["alone"]["fast_s"][10:-10]).sum() == 100
    assert found["alone"]["t"][-10] == 5.1
    assert "clock and counter disagree" in caplog.text


def test_jitter_in_the_stamps_never_turns_time_back(graph):
    jitter_s = np.random.default_rng(0).normal(0, 0.02, 50)
    found, counts = feed(graph, [ten_rows(10 * index, index / 10 + jitter_s[index]) for index in range(50)])
    assert (np.diff(found["alone"]["t"]) > 0).all()
    assert len(found["alone"]["t"]) == counts["input.fast.samples"] == 500


@pytest.mark.parametrize(("rate_hz", "digits"), [(300, 6), (800, 3), (1200, 4), (204.8, 4), (2000, 4)])
def test_the_rate_and_the_gaps_are_found_from_rounded_stamps(rate_hz, digits):
    seq = np.delete(np.arange(20_000), np.s_[7000:7300])
    found_hz, found_seq = find_sampling(np.round(12.5 + seq / rate_hz, digits))
    assert found_hz == rate_hz
    assert_array_equal(found_seq, seq)
