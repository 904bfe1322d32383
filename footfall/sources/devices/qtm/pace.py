"""Finds the rate at which QTM streams its frames. Its parameters give only the capture rate, which may be higher."""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median_low
from typing import NamedTuple

from footfall.engine.transport.wire import MAX_RATE_HZ, MIN_RATE_HZ, Block
from footfall.sources.devices.device import Warnings

SETTING = "'Reduced real time frequency' (Project Options, Camera System)"
LEARNING_STEPS, LONGEST_LEARNING_S, FEWEST_STEPS = 12, 1.0, 3
USUAL_SHARE = 2 / 3  # of the steps; the others are losses
SAME_RATE_SHARE = 0.015  # the engine takes a rate as true within this
ON_TIME_PERIODS = 0.1  # of the capture rate
WHOLE_RATE_SHARE = 2e-4  # stamps are whole microseconds
MANY_GAPS, MANY_GAPS_S = 5, 2.0


class Pace(NamedTuple):
    """The time from frame to frame. An uneven pace takes turns at `shortest_s` and one capture period more."""

    period_s: float
    shortest_s: float
    rate_hz: float | None  # None if it is uneven, so that the engine resamples the frames by their stamps


class Gaps:
    """Names the setting when gaps keep coming."""

    def __init__(self, samples: str, warnings: Warnings) -> None:
        self._samples, self._warnings = samples, warnings
        self._next_seq: int | None = None
        self._times_s: deque[float] = deque(maxlen=MANY_GAPS)

    def see(self, block: Block) -> Block:
        if self._next_seq is not None and block.seq > self._next_seq:
            self._times_s.append(block.t)
            if len(self._times_s) == MANY_GAPS and 0 < block.t - self._times_s[0] < MANY_GAPS_S:
                self._warnings.tell(
                    f"QTM keeps skipping {self._samples}, which count as lost. Switch off its {SETTING}, "
                    "or make that a divisor of the capture rate that its computer can keep up with."
                )
        self._next_seq = block.seq + len(block.data)
        return block


class FramePace:
    """Takes frames with QTM's numbers and capture rate, and gives them with a count and a rate that are true.

    The first frames wait until the pace shows. It never slows within a measurement, as that would hide lost frames.
    """

    def __init__(self, warnings: Warnings) -> None:
        self._warnings, self._gaps = warnings, Gaps("frames", warnings)
        self._held: list[Block] = []
        self._recent: deque[Block] = deque(maxlen=3)
        self._pace: Pace | None = None
        self._is_every_frame = False
        self._sent: Block | None = None  # outlasts a connection, so that an outage counts as lost

    def add(self, frame: Block) -> list[Block]:
        blocks = []
        if self._recent and (frame.seq, frame.t) == (self._recent[-1].seq, self._recent[-1].t):
            return []
        if self._recent and frame.t <= self._recent[-1].t:
            blocks = self.start_again()
        self._recent.append(frame)
        if self._pace:
            step_s = frame.t - self._recent[-2].t
            self._pace = None if _has_every_frame(self._recent) else _after(self._pace, step_s, _capture_s(frame))
        self._held.append(frame)
        if not self._pace and not self._is_every_frame:
            self._is_every_frame = _has_every_frame(self._recent) or _has_every_frame(self._held)
        is_enough = len(self._held) > LEARNING_STEPS or frame.t - self._held[0].t >= LONGEST_LEARNING_S
        return blocks + (self.release() if self._pace or self._is_every_frame or is_enough else [])

    def release(self) -> list[Block]:
        """The frames that wait. If they show no pace, they go as QTM gave them, and the next are looked at."""
        frames, self._held = self._held, []
        if not self._pace and not self._is_every_frame and len(frames) > FEWEST_STEPS:
            self._pace = _pace_of([later.t - earlier.t for earlier, later in pairwise(frames)], _capture_s(frames[0]))
        return [self._gaps.see(self._counted(frame)) for frame in frames]

    def start_again(self) -> list[Block]:
        """Releases what waits. The next frames may have another pace."""
        blocks = self.release()
        self._recent.clear()
        self._pace, self._is_every_frame = None, False
        return blocks

    def _counted(self, frame: Block) -> Block:
        if pace := self._pace:
            self._tell(pace, frame)
            seq = 0
            if self._sent and (step_s := frame.t - self._sent.t) > 0:
                seq = self._sent.seq + _steps_in(step_s, pace, _capture_s(frame))
            frame = frame._replace(seq=seq, rate_hz=pace.rate_hz)
        self._sent = frame
        return frame

    def _tell(self, pace: Pace, frame: Block) -> None:
        if pace.rate_hz is None:
            self._warnings.tell(
                "QTM's frames come unevenly, so the engine resamples them. "
                f"Make its {SETTING} a divisor of {frame.rate_hz:g} Hz, or switch it off."
            )
        elif pace.rate_hz != frame.rate_hz:
            self._warnings.tell(
                f"QTM streams at {pace.rate_hz:g} Hz, and not at its capture rate of {frame.rate_hz:g} Hz. "
                f"For every frame, switch off its {SETTING}."
            )


def _capture_s(frame: Block) -> float:
    assert frame.rate_hz
    return 1 / frame.rate_hz


def _has_every_frame(frames: Sequence[Block]) -> bool:
    """Three in a row at the capture rate. A reduced rate that has those cannot be told from one with losses."""
    if len(frames) < 3 or not frames[-3].seq + 2 == frames[-2].seq + 1 == frames[-1].seq:
        return False
    counted_s = (frames[-1].seq - frames[0].seq) * _capture_s(frames[0])
    return abs(frames[-1].t - frames[0].t - counted_s) < SAME_RATE_SHARE * counted_s


def _is_whole(step_s: float, period_s: float, capture_s: float) -> bool:
    periods = max(1, round(step_s / period_s))
    return abs(step_s - periods * period_s) < ON_TIME_PERIODS * capture_s


def _is_usual(step_s: float, shortest_s: float, capture_s: float) -> bool:
    return -ON_TIME_PERIODS < (step_s - shortest_s) / capture_s < 1 + ON_TIME_PERIODS


def _pace_of(steps_s: list[float], capture_s: float) -> Pace | None:
    middle_s, shortest_s = median_low(steps_s), min(steps_s)
    if not (1 - ON_TIME_PERIODS) * capture_s < shortest_s <= middle_s < 1 / MIN_RATE_HZ:
        return None
    periods = [round(step_s / middle_s) for step_s in steps_s]
    is_even = all(_is_whole(step_s, middle_s, capture_s) for step_s in steps_s)
    if is_even and periods.count(1) >= USUAL_SHARE * len(steps_s):
        rate_hz = sum(periods) / sum(steps_s)
        if abs(rate_hz - round(rate_hz)) < WHOLE_RATE_SHARE * rate_hz:
            rate_hz = float(round(rate_hz))
        return Pace(1 / rate_hz, 1 / rate_hz, min(max(rate_hz, MIN_RATE_HZ), MAX_RATE_HZ))
    usual_s = [step_s for step_s in steps_s if _is_usual(step_s, shortest_s, capture_s)]
    return Pace(fmean(usual_s), shortest_s, None) if len(usual_s) >= USUAL_SHARE * len(steps_s) else None


def _after(pace: Pace, step_s: float, capture_s: float) -> Pace | None:
    """The pace after one more step; None if it has to be found again."""
    if pace.rate_hz and not _is_whole(step_s, pace.period_s, capture_s):
        shortest_s = min(step_s, pace.period_s)
        if _is_usual(max(step_s, pace.period_s), shortest_s, capture_s):  # a rate that is nearly a divisor
            return Pace(pace.period_s, shortest_s, None)
    return pace if step_s > pace.shortest_s - ON_TIME_PERIODS * capture_s else None


def _steps_in(step_s: float, pace: Pace, capture_s: float) -> int:
    steps = round(step_s / pace.period_s)
    if pace.rate_hz:
        return max(1, steps)
    return 1 if step_s < pace.shortest_s or _is_usual(step_s, pace.shortest_s, capture_s) else max(2, steps)
