"""Puts a stream's samples back in order, and counts those that were lost, repeated or overtaken."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from footfall.engine.clock.sample_clock import SequenceTracker
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.engine.transport.wire import RECORDED_CLOCK, Block
from footfall.study.bench.capture import Message
from footfall.study.statistics.variance import Values


@dataclass(frozen=True)
class Run:
    """A stream between two restarts: each sample once, in order, with when it first arrived.

    `series.seq` counts from 0 and never wraps. `stamped_hz` is how fast it counts by the sender's own clock.
    """

    series: TimeSeries
    arrived_s: Values
    shift_s: Values
    stamped_hz: float | None
    repeated: int
    out_of_order: int
    is_recorded: bool

    @property
    def lost(self) -> int:
        return int(self.series.seq[-1]) + 1 - len(self.series.seq)


def runs_in(topic: str, messages: list[Message]) -> Iterator[Run]:
    """A restart, a step of the clock and a change of rate or channels each begin a run, as they do in the engine."""
    placed: list[tuple[int, Message]] = []
    sequence, next_count = SequenceTracker(messages[0].block), 0
    for message in messages:
        block = message.block
        if placed and _begins_anew(sequence, placed[0][1].block, block):
            yield _run(topic, placed)
            placed, sequence, next_count = [], SequenceTracker(block), 0
        count = next_count + _counts_ahead(sequence, block)
        placed.append((count, message))
        if count + len(block.data) > next_count:
            sequence.accept(block)
            next_count = count + len(block.data)
    yield _run(topic, placed)


def _begins_anew(sequence: SequenceTracker, first: Block, block: Block) -> bool:
    if block.rate_hz != first.rate_hz or sorted(block.channels) != sorted(first.channels):
        return True
    return sequence.is_restarted_by(block) or (block.t > sequence.last_t and sequence.is_stepped_by(block))


def _counts_ahead(sequence: SequenceTracker, block: Block) -> int:
    """How far a block begins after the next sample that was due; below 0 if it is late."""
    if block.seq > sequence.next_seq and block.t < sequence.t and block.rate_hz:  # from before the counter wrapped
        return round((block.t - sequence.next_t) * block.rate_hz)
    return block.seq - sequence.next_seq if sequence.repeated_rows(block) else sequence.lost_rows(block)


def _run(topic: str, placed: list[tuple[int, Message]]) -> Run:
    blocks = [message.block for _, message in placed]
    first, sizes = blocks[0], np.array([len(block.data) for block in blocks])
    starts, stamps_t = np.array([count for count, _ in placed]), np.array([block.t for block in blocks])
    within = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    counts = np.repeat(starts, sizes) + within
    seq, rows = np.unique(counts, return_index=True)
    stamped_hz = _stamped_hz(starts, stamps_t) or first.rate_hz
    times_s = np.repeat(stamps_t, sizes) + within / (stamped_hz or math.inf)
    data = np.concatenate([_in_order(block, first.channels) for block in blocks])
    return Run(
        TimeSeries(topic, first.channels, first.rate_hz, seq - seq[0], times_s[rows], data[rows]),
        arrived_s=np.repeat([message.arrived_s for _, message in placed], sizes)[rows],
        shift_s=np.repeat([message.shift_s for _, message in placed], sizes)[rows],
        stamped_hz=stamped_hz,
        repeated=len(counts) - len(seq),
        out_of_order=int(np.sum((counts < np.maximum.accumulate(counts))[rows])),
        is_recorded=first.clock == RECORDED_CLOCK,
    )


def _stamped_hz(starts: NDArray[np.int64], stamps_t: Values) -> float | None:
    if not np.ptp(starts) or not np.ptp(stamps_t):
        return None
    period_s = np.polyfit(starts - starts[0], stamps_t - stamps_t[0], 1)[0]
    return float(1 / period_s) if period_s > 0 else None


def _in_order(block: Block, channels: list[str]) -> Values:
    return block.data if block.channels == channels else block.data[:, [block.channels.index(n) for n in channels]]
