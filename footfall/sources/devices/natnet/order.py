"""Puts frames in order, as UDP may lose, repeat or swap them, and finds their rate."""

from collections.abc import Sequence
from statistics import median

from footfall.engine.clock.sample_clock import REPEAT_SPAN_S
from footfall.sources.devices.natnet.frames import Frame

SLOWEST_HZ, FASTEST_HZ = 1.0, 2000.0
MOST_OVERTAKING = 2  # frames that wait for one before them, which is then given up
SHORTEST_SPAN_S, LONGEST_SPAN_S = 0.1, 5.0
WHOLE = 5e-4  # a rate this near a whole number, as a share, is that number. 59.94 is not 60


class FrameOrder:
    def __init__(self) -> None:
        self._last: Frame | None = None
        self._early: dict[int, Frame] = {}

    def add(self, frame: Frame) -> list[Frame]:
        """The frames that can now go on."""
        last = self._last
        if last is None or frame.number > last.number + MOST_OVERTAKING + 1 or _starts_again(frame, last):
            ready, self._last = [*self.flush(), frame], frame
            return ready
        if frame.number > last.number:
            self._early[frame.number] = frame
        ready = []
        while self._early and (last.number + 1 in self._early or len(self._early) > MOST_OVERTAKING):
            self._last = last = self._early.pop(min(self._early))
            ready.append(last)
        return ready

    def flush(self) -> list[Frame]:
        ready, self._early = [self._early[number] for number in sorted(self._early)], {}
        self._last = ready[-1] if ready else self._last
        return ready


def _starts_again(frame: Frame, last: Frame) -> bool:
    """A frame that is merely late was sent before the last one, and not long before."""
    is_late = frame.sent_ticks <= last.sent_ticks and 0 <= last.t - frame.t <= REPEAT_SPAN_S
    return frame.number < last.number and not is_late


def rate_shown_by(frames: Sequence[Frame]) -> float | None:
    """From numbers and times some way apart. Failing that, Motive's time is a frame's number over the rate."""
    pairs = zip(frames, frames[len(frames) // 2 :], strict=False)
    rates_hz = [(b.number - a.number) / (b.t - a.t) for a, b in pairs if SHORTEST_SPAN_S <= b.t - a.t <= LONGEST_SPAN_S]
    rate_hz = median(rates_hz) if rates_hz else frames[0].number / (frames[0].t or float("inf"))
    if not SLOWEST_HZ <= rate_hz <= FASTEST_HZ:
        return None
    if abs(rate_hz / round(rate_hz) - 1) < (WHOLE if rates_hz else 1e-9):
        return float(round(rate_hz))
    return round(rate_hz, 3) if rates_hz else None
