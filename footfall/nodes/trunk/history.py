"""The last seconds of the trunk's motion, in a ring of rows. Samples are numbered from the start of the stream."""

import numpy as np

from footfall.node import Row, Rows, State, T, copy_row, kernel
from footfall.nodes.trunk.records import MOTION, Motion

HISTORY_S = 12.0  # the slowest stride, and the two steps that it may wait for
FEWEST_IN_CUT = 200  # so that integration loses nothing at a low rate
TURN = 3  # in a cut, the column after forward, left and up


class Clock(State):
    rate_hz: float
    newest: int = -1


def new_history(rate_hz: float) -> tuple[Rows, Clock]:
    return np.full((2 ** round(HISTORY_S * rate_hz).bit_length(), MOTION.width), np.nan), Clock(rate_hz=rate_hz)


def room_for_cuts(history: Rows) -> Rows:
    return np.empty((len(history), TURN + 1))


@kernel
def store(history: Rows, clock: Clock, row: Row) -> None:
    clock.newest += 1
    copy_row(history[clock.newest & (len(history) - 1)], row)


@kernel
def at(history: Rows, index: int, column: int) -> float:
    return float(history[index & (len(history) - 1), column])


@kernel
def cut(history: Rows, clock: Clock, start_s: float, end_s: float, room: Rows) -> Rows:
    """Rows of (forward, left, up, turn) that divide a span evenly, without its end.

    They are missing where the history does not reach. With no gyroscope, the turn is 0.
    """
    count = min(len(room), max(FEWEST_IN_CUT, round((end_s - start_s) * clock.rate_hz)))
    for sample in range(count):
        age = (at(history, clock.newest, T) - start_s - (end_s - start_s) * sample / count) * clock.rate_hz
        later, share = clock.newest - int(age), age % 1
        for axis in range(TURN + 1):
            column = Motion.forward_m_s2 + axis
            value = (1 - share) * at(history, later, column) + share * at(history, later - 1, column)
            room[sample, axis] = value if 0 <= age < len(history) - 1 else np.nan
        if np.isnan(room[sample, TURN]):
            room[sample, TURN] = 0.0
    return room[:count]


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
