"""One input as it arrives: its stamps, its delays, and the clock it is taken to be on."""

import math
from collections import deque
from dataclasses import dataclass, field

from footfall.engine.clock.arrivals import Arrivals
from footfall.engine.clock.held_blocks import HeldBlocks
from footfall.engine.clock.mapping import ClockMapping
from footfall.engine.clock.sample_clock import CLOCK_STEP_S, SequenceTracker
from footfall.engine.graph.file_model import Source
from footfall.engine.transport.wire import RECORDED_CLOCK, STALE_AFTER_S, Block

SILENT_AFTER_S = 1.0
USUAL_READING_S = 1.0  # between readings, until two have come
# Two clocks that were taken as one part when this many buckets in a row put them further apart than is allowed.
PARTING_BUCKETS = 6
PARTING_MARGIN_S, PARTING_PERIODS = 0.001, 0.1
PLAINLY_APART_S = 0.03  # two buckets are enough to show this
SETTLE_S = 0.2
CATCH_UP_PACE = 2.0  # a sender this much faster than real time is emptying a queue


@dataclass(eq=False)
class Clock:
    """A sender's clock, which several inputs may share. `scale` is its estimated pace, apart from any slew."""

    mapping: ClockMapping = field(default_factory=ClockMapping)
    scale: float = 1.0
    uncertainty_s: float = 0.0


class InputTiming:
    """While `clock` is None its blocks are held, as their place on the timeline is not known."""

    def __init__(self, source: Source) -> None:
        self.source, self.topic = source, source.topic
        self.clock: Clock | None = None
        self.former_clock: Clock | None = None  # the one it had before its time stepped forward
        self.steps = 0  # of its clock, on this timeline
        self.sequence: SequenceTracker | None = None
        self.arrivals = Arrivals()
        self.heard_s, self.newest_t = -math.inf, -math.inf
        self.given_t = -math.inf  # the furthest on this timeline that the engine has had its samples
        self.period_s = self.span_s = USUAL_READING_S
        self.held = HeldBlocks()
        self.overflowed = 0  # samples dropped while they were held
        self.held_since_s = self.lag_fell_s = self.placed_s = self._settled_lag_s = math.inf
        self.rate_hz: float | None = None
        self._clock_name: str | None = None
        self._begin_doubt()

    def is_stepped_by(self, block: Block, now_s: float) -> bool:
        """Whether the clock went back, or forward by more than the time that has passed."""
        sequence = self.sequence
        if sequence is None:
            return False
        if block.t <= sequence.last_t:
            return sequence.is_restarted_by(block)
        is_early = now_s - block.t < self.arrivals.quickest_lag_s - CLOCK_STEP_S
        return is_early and (bool(self.arrivals.keeps_real_time) or sequence.is_stepped_by(block))

    def start_again(self, block: Block) -> None:
        self.former_clock = self.clock if block.t > self.newest_t else None
        self.clock, self.sequence, self.arrivals = None, None, Arrivals()
        self.steps += 1

    def note(self, block: Block, now_s: float) -> None:
        sequence = self.sequence
        if sequence is None:
            sequence = self.sequence = SequenceTracker(block)
        elif block.seq < sequence.next_seq and sequence.repeated_rows(block) == len(block.data):
            return
        elif block.rate_hz is None and block.t > sequence.last_t:
            self.period_s = self.span_s = min(block.t - sequence.last_t, 2 * self.period_s)  # one gap is not its pace
        sequence.accept(block)
        if block.rate_hz is not None:
            self.period_s, self.span_s = 1 / block.rate_hz, sequence.next_t - block.t
        self.rate_hz, self._clock_name = block.rate_hz, block.clock
        self.heard_s, self.newest_t = now_s, sequence.last_t
        self.arrivals.note(sequence.last_t, now_s)

    def hold(self, block: Block, now_s: float) -> None:
        """Keep a block, and notice whether the sender is still emptying a queue."""
        if not self.held:
            self.held_since_s, self._settled_lag_s = now_s, math.inf
        if self.arrivals.quickest_lag_s < self._settled_lag_s - PLAINLY_APART_S:
            self.lag_fell_s, self._settled_lag_s = now_s, self.arrivals.quickest_lag_s
        self.held.add(block)

    def is_catching_up(self, now_s: float) -> bool:
        """Whether a held input is emptying a queue."""
        is_quick = self.held.span_s > CATCH_UP_PACE * (now_s - self.held_since_s)
        return is_quick and now_s - self.lag_fell_s < SETTLE_S

    def place_on(self, clock: Clock, now_s: float) -> None:
        self.clock, self.former_clock, self.held, self.placed_s = clock, None, HeldBlocks(), now_s
        self._begin_doubt()

    def is_live(self, now_s: float) -> bool:
        return now_s - self.heard_s < SILENT_AFTER_S + 2 * self.span_s

    def is_stale(self, now_s: float) -> bool:
        return self.arrivals.age_s(self.newest_t, now_s) > STALE_AFTER_S + self.span_s

    @property
    def is_replayed(self) -> bool:
        return self._clock_name == RECORDED_CLOCK

    def names_clock_of(self, other: "InputTiming") -> bool:
        """Whether the graph or the senders say that the two are on one clock."""
        names = ((self.source.clock, other.source.clock), (self._clock_name, other._clock_name))
        return self is other or any(own is not None and own == others for own, others in names)

    def seems_on_clock_of(self, other: "InputTiming") -> bool:
        """Whether the two tell about the same time. Sent at another speed, they can differ by a message."""
        if other.arrivals.keeps_real_time:
            return abs(self.arrivals.quickest_lag_s - other.arrivals.quickest_lag_s) <= CLOCK_STEP_S
        apart_s = (self.heard_s - self.newest_t) - (other.heard_s - other.newest_t)
        return abs(apart_s) <= CLOCK_STEP_S + max(self.span_s, other.span_s)

    def _begin_doubt(self) -> None:
        """Forget what was seen of another clock that this one was taken for."""
        self.doubt_s = CLOCK_STEP_S
        self._allowed_s = math.inf
        self._differences_s: deque[float] = deque(maxlen=PARTING_BUCKETS)
        self._compared_bucket = -math.inf

    def has_parted_from(self, other: "InputTiming") -> bool:
        """Whether arrivals now show that two clocks taken as one are not. `doubt_s` is how far apart they may be.

        A sender of both may hold one back by up to a sample, so that much is allowed, until they are seen closer.
        """
        others_s = {number: lag_s for number, _, lag_s in list(other.arrivals.buckets)[-PARTING_BUCKETS:]}
        for number, _, lag_s in list(self.arrivals.buckets)[-PARTING_BUCKETS:]:
            if number > self._compared_bucket and number in others_s:
                self._compared_bucket = number
                self._differences_s.append(lag_s - others_s[number])
        differences_s, period_s = self._differences_s, max(self.period_s, other.period_s)
        if len(differences_s) < 2:
            return False
        self.doubt_s = max(map(abs, differences_s))
        least_s = max(min(differences_s), -max(differences_s))
        if self.arrivals.keeps_real_time is False and other.arrivals.keeps_real_time is False:
            return least_s > CLOCK_STEP_S + max(self.span_s, other.span_s)
        if len(differences_s) < PARTING_BUCKETS:
            return least_s > period_s + PLAINLY_APART_S
        self._allowed_s = min(self._allowed_s, period_s, CLOCK_STEP_S, self.doubt_s)
        return least_s > self._allowed_s + max(PARTING_MARGIN_S, PARTING_PERIODS * period_s)
