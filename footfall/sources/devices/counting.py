"""Numbers a device's samples, by its counter or by its stamps."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np

from footfall.engine.clock.sample_clock import CLOCK_STEP_S
from footfall.engine.streams import Row, Rows
from footfall.engine.transport.wire import Block

MOST_WAITING_ROWS = 20_000
ON_TIME_PERIODS = 0.1

Numbered = tuple[int, Row]
Stamped = tuple[float, Row]


class Counter:
    """Follows a 32-bit counter through its wraps. One that goes back has started again."""

    def __init__(self) -> None:
        self._count: int | None = None

    def unwrap(self, reading: int) -> int:
        if self._count is not None and (step := (reading - self._count) % 2**32) < 2**31:
            self._count += step
        else:
            self._count = reading % 2**32
        return self._count


class StampCounter:
    """Counts samples that have a rate and stamps, but no counter. A stamp that is whole periods late shows a loss."""

    def __init__(self, rate_hz: float, channels: list[str]) -> None:
        self._rate_hz, self._channels = rate_hz, channels
        self._seq, self._last_t = 0, np.inf

    def blocks(self, samples: Iterable[Stamped]) -> list[Block]:
        """A block goes on only while its samples are where the rate puts them."""
        runs: list[tuple[int, float, list[Row]]] = []
        for t, row in samples:
            step_s, self._last_t = t - self._last_t, t
            self._seq = 0 if step_s < -CLOCK_STEP_S else self._seq + max(1, round(step_s * self._rate_hz))
            if runs and abs((t - runs[-1][1]) * self._rate_hz - len(runs[-1][2])) < ON_TIME_PERIODS:
                runs[-1][2].append(row)
            else:
                runs.append((self._seq, t, [row]))
        return [Block(seq, t, self._rate_hz, self._channels, np.array(rows)) for seq, t, rows in runs]


class Aligner:
    """Puts side by side the rows of several parts that carry the same number, whenever each comes."""

    def __init__(self, parts: int) -> None:
        self._newest = [-1] * parts
        self._waiting: dict[int, dict[int, Row]] = {}

    def add(self, part: int, number: int, row: Row) -> list[Numbered]:
        """The whole row, if this part was the last that it lacked."""
        if number <= self._newest[part]:  # what waits belongs to a count that has since started again
            self._waiting = {each: parts for each, parts in self._waiting.items() if part not in parts}
        self._newest[part] = number
        parts = self._waiting.setdefault(number, {})
        parts[part] = row
        if len(parts) == len(self._newest):
            del self._waiting[number]
            return [(number, np.concatenate([parts[index] for index in range(len(parts))]))]
        if len(self._waiting) > MOST_WAITING_ROWS:
            del self._waiting[next(iter(self._waiting))]
        return []


def runs_of(numbered: Sequence[Numbered]) -> Iterator[tuple[int, Rows]]:
    """The first number and the rows of each unbroken run."""
    for _, run in groupby(range(len(numbered)), lambda index: numbered[index][0] - index):
        numbers, rows = zip(*(numbered[index] for index in run), strict=True)
        yield numbers[0], np.array(rows)
