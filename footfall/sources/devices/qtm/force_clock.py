"""Times QTM's force samples, which have numbers and no stamps, and holds their rate to the cameras' clock."""

import math
from typing import NamedTuple

from footfall.engine.streams import Rows
from footfall.engine.transport.wire import MIN_RATE_HZ, Block
from footfall.sources.devices.qtm.pace import SAME_RATE_SHARE, SETTING

SPAN_S = 1.0  # force comes in bursts, so a shorter span says little of its rate
WRONG_RATE_SHARE, WRONG_SPANS = 0.1, 3


class PlateError(Exception):
    """The plates cannot be read as QTM has them set up, and a new connection would not help."""


class Mark(NamedTuple):
    """A frame, and how far force had come with it."""

    number: int
    t: float
    seq: int


class ForceClock:
    """Plates that the cameras trigger may slow down with them, so force waits a second if the cameras are slow."""

    def __init__(self, declared_hz: float, capture_hz: float, channels: list[str]) -> None:
        self._rate_hz, self._capture_hz, self._channels = declared_hz, capture_hz, channels
        self._is_known = False
        self._held: list[tuple[int, Rows]] = []
        self._mark: Mark | None = None
        self._wrong_rates_hz: list[float] = []

    def add(self, number: int, t: float, runs: list[tuple[int, Rows]]) -> list[Block]:
        """Takes a frame's number and time, and the first number and the rows of each run that came with it."""
        if not runs:
            return []
        self._held += runs
        now = Mark(number, t, runs[-1][0] + len(runs[-1][1]))
        if self._mark is None or now.t <= self._mark.t or now.seq <= self._mark.seq:
            self._is_known = self._is_known or self._mark is not None  # such stamps say nothing of the rate
            self._mark = now
        else:
            self._measure(self._mark, now)
        return self.release() if self._is_known else []

    def release(self) -> list[Block]:
        runs, self._held = self._held, []
        return [Block(seq, seq / self._rate_hz, self._rate_hz, self._channels, rows) for seq, rows in runs]

    def _measure(self, then: Mark, now: Mark) -> None:
        span_s = now.t - then.t
        cameras_hz, found_hz = (now.number - then.number) / span_s, (now.seq - then.seq) / span_s
        self._is_known = self._is_known or not 1 <= cameras_hz < (1 - SAME_RATE_SHARE) * self._capture_hz
        if span_s < SPAN_S:
            return
        self._mark = now
        if not self._is_known:
            slowed_hz = max(self._rate_hz * round(cameras_hz) / self._capture_hz, MIN_RATE_HZ)
            self._rate_hz = min(self._rate_hz, slowed_hz, key=lambda rate_hz: abs(rate_hz - found_hz))
            self._is_known = True
        self._check(found_hz)

    def _check(self, found_hz: float) -> None:
        """Only a rate that is steadily another is wrong. A burst that is late makes one span slow and the next fast."""
        is_wrong = not math.isclose(found_hz, self._rate_hz, rel_tol=WRONG_RATE_SHARE)
        rates_hz = self._wrong_rates_hz = [*self._wrong_rates_hz, found_hz][-WRONG_SPANS:] if is_wrong else []
        if len(rates_hz) == WRONG_SPANS and math.isclose(min(rates_hz), max(rates_hz), rel_tol=WRONG_RATE_SHARE):
            raise PlateError(
                f"force comes at about {found_hz:.0f} Hz, and not at {self._rate_hz:g} Hz. Switch off QTM's {SETTING}"
            )
