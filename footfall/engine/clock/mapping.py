"""What the engine is told of its senders' clocks. It is plain data, so a session can be stored and run again."""

from typing import Literal, NamedTuple

from footfall.engine.transport.wire import Block


class ClockMapping(NamedTuple):
    """From here on, an input's time `t` is `scale * t + shift_s` on the graph's timeline.

    A `slew` joins on to the samples before. A `jump` does not, so the measures of that input alone start again. An
    `origin` begins a new timeline, and all measures with it.
    """

    scale: float = 1.0
    shift_s: float = 0.0
    kind: Literal["slew", "jump", "origin"] = "slew"

    def at(self, t: float) -> float:
        return self.scale * t + self.shift_s

    def bent(self, scale: float, at_t: float) -> "ClockMapping":
        """Go on from a time at another pace."""
        return ClockMapping(scale, self.at(at_t) - scale * at_t)

    def skipped(self, by_s: float) -> "ClockMapping":
        return ClockMapping(self.scale, self.shift_s + by_s, "jump")


# What the engine is given between one run and the next, by topic. Which silent inputs a run gives up on follows from
# the turns so far, so the same turns always give the same results.
Turn = list[tuple[str, Block | ClockMapping]]
