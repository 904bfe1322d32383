"""The last seconds of the trunk's motion, in a ring of rows. Samples are numbered from the start of the stream."""

from typing import NamedTuple

import numpy as np

from footfall.node import Row, Rows, T, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring
from footfall.nodes.trunk.records import MOTION, Motion

HISTORY_S = 12.0  # the slowest stride, and the two steps that it may wait for
FEWEST_IN_CUT = 200  # so that integration loses nothing at a low rate
TURN = 3  # in a cut, the column after forward, left and up


class History(NamedTuple):
    """The motion, and room for one cut of it."""

    motion: Ring
    room: Rows


def new_motion(rate_hz: float) -> Ring:
    return ring.new(np.full((2 ** round(HISTORY_S * rate_hz).bit_length(), MOTION.width), np.nan))


def new_history(rate_hz: float) -> History:
    motion = new_motion(rate_hz)
    return History(motion, np.empty((len(motion.items), TURN + 1)))


@kernel
def now(motion: Ring) -> int:
    """The number of the newest sample."""
    return ring.count(motion) - 1


@kernel
def at(motion: Ring, index: int, column: int) -> float:
    return float(ring.at(motion, index)[column])


@kernel
def cut(history: History, rate_hz: float, start_s: float, end_s: float) -> Rows:
    """Rows of (forward, left, up, turn) that divide a span evenly, without its end.

    They are missing where the history does not reach. With no gyroscope, the turn is 0.
    """
    motion, room = history
    count = min(len(room), max(FEWEST_IN_CUT, round((end_s - start_s) * rate_hz)))
    newest = now(motion)
    newest_s = at(motion, newest, T)
    for sample in range(count):
        age = (newest_s - start_s - (end_s - start_s) * sample / count) * rate_hz
        later, share = newest - int(age), age % 1
        after, before = _values(motion, later), _values(motion, later - 1)
        for axis in range(TURN + 1):
            value = (1 - share) * after[axis] + share * before[axis]
            room[sample, axis] = value if 0 <= age < ring.capacity(motion) - 1 else np.nan
        if np.isnan(room[sample, TURN]):
            room[sample, TURN] = 0.0
    return room[:count]


@kernel
def _values(motion: Ring, index: int) -> tuple[float, float, float, float]:
    row = ring.at(motion, index)
    return row[Motion.forward_m_s2], row[Motion.left_m_s2], row[Motion.up_m_s2], row[Motion.turn_rad_s]


@kernel
def integrate_cycle(values: Row, duration_s: float) -> None:
    """Integrate one cycle in place, so that it ends where it began and has a mean of zero."""
    mean, total = values.mean(), 0.0
    for index in range(len(values)):
        change = (values[index] - mean) * duration_s / len(values)
        values[index] = total + change / 2
        total += change
    mean = values.mean()
    for index in range(len(values)):
        values[index] -= mean
