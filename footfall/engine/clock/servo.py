"""Keeps the clocks that are on the timeline together."""

from collections.abc import Callable, Collection

from footfall.engine.clock.arrivals import BUCKET_S, SIGNIFICANT, ClockFit
from footfall.engine.clock.input_timing import PLAINLY_APART_S, Clock, InputTiming
from footfall.engine.clock.mapping import ClockMapping
from footfall.engine.clock.sample_clock import CLOCK_STEP_S
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import EVENT_LASTS_S, Posting

SLEW_OVER_S, FASTEST_SLEW = 2.0, 0.005  # an error is worked off gently, so that step times hardly show it
LONGEST_OVERRUN_S = 2 * CLOCK_STEP_S


class ClockServo:
    """One timeline. It keeps the pace of the best live input, the leader, and the other clocks are steered to it.

    `timings` are ranked best first. `tell` is given each new mapping, with its topic.
    """

    def __init__(
        self,
        timings: Collection[InputTiming],
        first: InputTiming,
        tell: Callable[[str, ClockMapping], None],
        notices: LiveNotices,
    ) -> None:
        self.leader = first
        self._timings, self._tell, self._notices = timings, tell, notices
        self._leading = first.arrivals.fit(), ClockMapping()  # as they were when the leader was last chosen

    def present_t(self, now_s: float) -> float:
        fit, mapping = self._leading
        return mapping.at(fit.sender_t(now_s))

    def is_in_future(self, timing: InputTiming, now_s: float) -> bool:
        """Whether an input's newest sample is placed well ahead of the present."""
        clock, leader = timing.clock, self.leader
        if clock is None or timing is leader:
            return False
        if clock is not leader.clock:
            return clock.mapping.at(timing.newest_t) > self.present_t(now_s) + CLOCK_STEP_S
        is_ahead = timing.newest_t > now_s - leader.arrivals.quickest_lag_s + CLOCK_STEP_S
        return is_ahead and bool(leader.arrivals.keeps_real_time) and not timing.names_clock_of(leader)

    def new_clock(self, timing: InputTiming, now_s: float) -> Clock:
        self.choose_leader(now_s)
        clock = Clock()
        clock.mapping = self._estimate(clock, timing.arrivals.fit(), now_s)
        return clock

    def members(self, clock: Clock) -> list[InputTiming]:
        """The inputs on a clock. Signals come before readings, and then the one that has been on it longest."""
        on_it = (timing for timing in self._timings if timing.clock is clock)
        return sorted(on_it, key=lambda timing: (timing.source.irregular, timing.placed_s))

    def steer(self, now_s: float) -> None:
        parted = [new for clock in self._clocks() for new in self._part(clock, now_s)]
        for clock, (timing, fit) in self.choose_leader(now_s).items():
            if clock is self.leader.clock or now_s - timing.heard_s > 2 * BUCKET_S:
                continue
            best, error_s = self._estimate(clock, fit, now_s), self._error_s(clock, fit, now_s)
            if not _is_too_large(error_s, fit):
                slew = min(max(error_s / max(SLEW_OVER_S, 2 * timing.span_s), -FASTEST_SLEW), FASTEST_SLEW)
                best = clock.mapping.bent(clock.scale + slew, timing.newest_t)
                clock.uncertainty_s += abs(error_s)
            elif clock not in parted:
                text = (
                    f"{timing.topic}: its clock was {-error_s:.3f} s off the timeline and is moved, so its measures "
                    "start again; if this recurs, check the sender's clock and network."
                )
                self._notices.post(Posting(f"{timing.topic}_clock_moved", text, lasts_s=EVENT_LASTS_S))
            self._move(clock, best)
        for clock in self._clocks():
            if clock.mapping.scale != clock.scale and not self._live_members(clock, now_s):
                # A slew that went on through a silence would overshoot.
                self._move(clock, clock.mapping.bent(clock.scale, max(each.newest_t for each in self.members(clock))))
        if self.leader.is_live(now_s) and self.leader.arrivals.keeps_real_time:
            self._skip_overrun(now_s)

    def choose_leader(self, now_s: float) -> dict[Clock, tuple[InputTiming, ClockFit]]:
        """Returns each live clock's fit, and the input that it comes from."""
        fits = {}
        for clock in self._clocks():
            if live := self._live_members(clock, now_s):
                surely_on_it = (timing for timing in live if timing.names_clock_of(live[0]))
                quickest = min(
                    surely_on_it, key=lambda timing: (timing.source.irregular, timing.arrivals.quickest_lag_s)
                )
                fits[clock] = quickest, quickest.arrivals.fit()

        def flaws(clock: Clock) -> tuple[bool, bool, bool]:
            timing, fit = fits[clock]
            is_astray = _is_too_large(self._error_s(clock, fit, now_s), fit)
            return (
                timing.source.irregular,
                is_astray,
                timing.arrivals.keeps_real_time is False or bool(timing.arrivals.slip),
            )

        if fits:
            clock = min(fits, key=flaws)
            self.leader, fit = fits[clock]
            if clock.mapping.scale != 1:
                self._move(clock, clock.mapping.bent(1.0, self.leader.newest_t))
            clock.scale, clock.uncertainty_s = 1.0, 0.0
            self._leading = fit, clock.mapping
        return fits

    def _skip_overrun(self, now_s: float) -> None:
        """A flood can reach the future before any pace is known. Until it is passed, all results would look old."""
        foremost = max(self._timings, key=lambda timing: timing.given_t)
        overrun_s = foremost.given_t - self.present_t(now_s)
        if overrun_s > LONGEST_OVERRUN_S:
            text = (
                f"{foremost.topic}: its samples ran {overrun_s:.1f} s ahead, so the timeline skips to there and all "
                "measures start again; send them in real time."
            )
            self._notices.post(Posting("timeline_skipped", text, lasts_s=EVENT_LASTS_S))
            for clock in self._clocks():
                self._move(clock, clock.mapping.skipped(overrun_s))
            self.choose_leader(now_s)

    def _clocks(self) -> list[Clock]:
        return list(dict.fromkeys(timing.clock for timing in self._timings if timing.clock))

    def _live_members(self, clock: Clock, now_s: float) -> list[InputTiming]:
        return [timing for timing in self.members(clock) if timing.is_live(now_s)]

    def _part(self, clock: Clock, now_s: float) -> list[Clock]:
        """Give a clock of their own to the inputs that prove not to share this one."""
        parted, live = [], self._live_members(clock, now_s)
        for timing in live:
            if timing.clock is clock and not timing.names_clock_of(live[0]) and timing.has_parted_from(live[0]):
                parted.append(Clock(clock.mapping, clock.scale))
                for other in filter(timing.names_clock_of, self.members(clock)):
                    other.clock = parted[-1]
        return parted

    def _estimate(self, clock: Clock, fit: ClockFit, now_s: float) -> ClockMapping:
        """Set a clock's pace and uncertainty, and return the mapping that would put it right at once."""
        leading_fit, _ = self._leading
        clock.scale = (1 + fit.drift) / (1 + leading_fit.drift)
        clock.uncertainty_s = fit.uncertainty_s + leading_fit.uncertainty_s
        return ClockMapping(clock.scale, self.present_t(now_s) - clock.scale * fit.sender_t(now_s), "jump")

    def _error_s(self, clock: Clock, fit: ClockFit, now_s: float) -> float:
        return self.present_t(now_s) - clock.mapping.at(fit.sender_t(now_s))

    def _move(self, clock: Clock, mapping: ClockMapping) -> None:
        clock.mapping = mapping
        for timing in self.members(clock):
            self._tell(timing.topic, mapping)


def _is_too_large(error_s: float, fit: ClockFit) -> bool:
    """Whether an error is more than a slew should work off."""
    return abs(error_s) > PLAINLY_APART_S + SIGNIFICANT * fit.uncertainty_s
