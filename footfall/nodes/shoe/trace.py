"""The last few seconds of a shoe's motion, smoothed alike at any rate. A moment is a sample's number since a gap."""

import numpy as np

from footfall.node import Columns, Row, Rows, Schema, State, T, kernel
from footfall.nodes.common.vectors import Vector, dot, length, minus, plus, put, times, vector_at

KEPT_S = 4.0
LAG_S = 0.04
# Standard deviations of Gaussian means. A shock is what the fine mean of the acceleration has and the coarse one lacks.
ACC_BLUR_S, GYR_BLUR_S, FINE_BLUR_S, COARSE_BLUR_S = 0.02, 0.008, 0.006, 0.012
BURST_S = 0.12  # a burst is the mean size of the acceleration over this long

ACC, GYR, SHOCK, BURST, WIDTH = 1, 4, 7, 8, 9  # the columns of a trace, after T
ACC_WEIGHTS, GYR_WEIGHTS, SHOCK_WEIGHTS = 0, 1, 2
NEVER = -1


class Clock(State):
    rate_hz: float
    samples: int
    now: int  # the newest moment


def new_trace(schema: Schema) -> tuple[Rows, Rows, Rows]:
    """The smoothing weights, room for the samples under them, and the trace."""
    lag = schema.samples_in(LAG_S)
    offsets_s = np.arange(-lag, lag + 1) / schema.require_rate_hz()

    def blur(spread_s: float) -> Row:
        weights = np.exp(-0.5 * (offsets_s / spread_s) ** 2)
        return np.asarray(weights / weights.sum())

    weights = np.array([blur(ACC_BLUR_S), blur(GYR_BLUR_S), blur(FINE_BLUR_S) - blur(COARSE_BLUR_S)])
    return weights, np.full((len(offsets_s), SHOCK), np.nan), np.zeros((schema.samples_in(KEPT_S), WIDTH))


@kernel
def extend(trace: Rows, clock: Clock, weights: Rows, raw: Rows, row: Row, columns: Columns) -> bool:
    """Take a sample. Returns whether there are enough yet for a new moment."""
    sample = raw[clock.samples % len(raw)]
    sample[T] = row[T]
    for index, column in enumerate(columns):
        sample[ACC + index] = row[column]
    clock.samples += 1
    clock.now = clock.samples - len(raw)
    if clock.now < 0:
        return False
    new = trace[clock.now % len(trace)]
    new[T] = raw[(clock.now + len(raw) // 2) % len(raw), T]
    put(new, ACC, _weighted(raw, clock.now, ACC, weights[ACC_WEIGHTS]))
    put(new, GYR, _weighted(raw, clock.now, GYR, weights[GYR_WEIGHTS]))
    new[SHOCK] = length(_weighted(raw, clock.now, ACC, weights[SHOCK_WEIGHTS]))
    first, total_m_s2 = ago(clock, BURST_S), 0.0
    for moment in range(first, clock.now + 1):
        total_m_s2 += length(acc_at(trace, moment))
    new[BURST] = total_m_s2 / (clock.now + 1 - first)
    return True


@kernel
def _weighted(raw: Rows, first: int, column: int, weights: Row) -> Vector:
    total = (0.0, 0.0, 0.0)
    for index, weight in enumerate(weights):
        total = plus(total, times(vector_at(raw[(first + index) % len(raw)], column), weight))
    return total


@kernel
def span(clock: Clock, seconds: float) -> int:
    return round(seconds * clock.rate_hz)


@kernel
def ago(clock: Clock, seconds: float) -> int:
    return max(0, clock.now - span(clock, seconds))


@kernel
def since_s(clock: Clock, moment: int) -> float:
    return (clock.now - moment) / clock.rate_hz


@kernel
def value_at(trace: Rows, moment: int, column: int) -> float:
    return float(trace[moment % len(trace), column])


@kernel
def acc_at(trace: Rows, moment: int) -> Vector:
    return vector_at(trace[moment % len(trace)], ACC)


@kernel
def gyr_at(trace: Rows, moment: int) -> Vector:
    return vector_at(trace[moment % len(trace)], GYR)


@kernel
def peak(trace: Rows, column: int, first: int, last: int) -> int:
    best = first
    for moment in range(first, last + 1):
        if value_at(trace, moment, column) > value_at(trace, best, column):
            best = moment
    return best


@kernel
def highest(trace: Rows, column: int, first: int, last: int) -> float:
    return value_at(trace, peak(trace, column, first, last), column)


@kernel
def crossing_s(trace: Rows, clock: Clock, moment: int, before: float, after: float) -> float:
    """When a value passed zero, on its way from the moment before to this one."""
    return value_at(trace, moment, T) - after / (after - before) / clock.rate_hz


@kernel
def level_part(vector: Vector, up: Vector) -> Vector:
    """What lies in the plane of the sole; all of it while `up` is not known."""
    return minus(vector, times(up, dot(vector, up) / dot(up, up))) if length(up) > 0 else vector


@kernel
def turn_at(trace: Rows, moment: int, up: Vector) -> Vector:
    """How fast the sole tilts, and about which axis."""
    return level_part(gyr_at(trace, moment), up)
