"""Places one sender's samples in time, from its stamps and its counter. Arrival time plays no part."""

import logging
import math

from footfall.engine.wire import Block

log = logging.getLogger("footfall")

CLOCK_STEP_S = 0.25  # a stamp further than this from where the counter puts it is no longer jitter
REPEAT_SPAN_S = 1.0  # a sender that goes back further than this has started again


class Timeline:
    """Sample `seq` is at `anchor_t + (seq - anchor_seq) / rate_hz`.

    The anchor moves only when a stamp disagrees, so times come out the same to the last bit for any block size.
    """

    def __init__(self, topic: str, first: Block) -> None:
        self.topic = topic
        self.rate_hz = first.rate_hz or math.inf
        self.anchor_t, self.anchor_seq = first.t, first.seq
        self.next_seq = first.seq
        self.last_t = -math.inf

    def time_of(self, seq: int) -> float:
        return self.anchor_t + (seq - self.anchor_seq) / self.rate_hz

    def is_restarted_by(self, block: Block) -> bool:
        """Whether the sender's clock has gone back, so that nothing before this block can be joined to it."""
        if block.t > self.last_t:
            return False
        if block.seq >= self.next_seq:
            return self.last_t - block.t > CLOCK_STEP_S
        return block.seq == 0 < self.next_seq - len(block.data) or self.last_t - block.t > REPEAT_SPAN_S

    def repeated_rows(self, block: Block) -> int:
        """How many of a block's first rows belong to a time already passed."""
        if block.seq >= self.next_seq or block.t > self.last_t:
            return 0
        return min(len(block.data), self.next_seq - block.seq)

    def rows_skipped_before(self, block: Block) -> int:
        """The length of the gap before a block: by its counter or, if the clock jumped, by its stamp."""
        by_counter = max(0, block.seq - self.next_seq)  # a counter that wraps loses nothing
        by_clock = max(0, round((block.t - self.time_of(self.next_seq)) * self.rate_hz))
        if abs(by_clock - by_counter) <= CLOCK_STEP_S * self.rate_hz:
            return by_counter
        log.warning(
            "%s: the sender's clock and counter disagree at t = %.3f s; trusting the clock.", self.topic, block.t
        )
        return by_clock

    def accept(self, block: Block, not_before_t: float) -> None:
        """Move on to the end of a block. Jitter in the stamps never turns time back."""
        rounding_s = 1e-9 + 4 * math.ulp(block.t)
        if abs(block.t - self.time_of(block.seq)) > rounding_s:
            self.anchor_t, self.anchor_seq = max(block.t, not_before_t + 0.5 / self.rate_hz), block.seq
        self.next_seq = block.seq + len(block.data)
        self.last_t = self.time_of(self.next_seq - 1)
