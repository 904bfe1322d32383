"""The stride time from the sacrum alone: the lag at which its velocity best repeats itself.

The heel's rule does not carry over. In slow or uneven walking one of a stride's two dips in height can vanish or split,
and in brisk walking the sideways sway is lost in drift along the belt.
"""

from typing import NamedTuple

import numpy as np

from footfall.node import Row, Schema, State, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.vectors import Vector, dot, minus, plus, put, times, vector_at
from footfall.nodes.markers.records import LONGEST_STRIDE_S, SHORTEST_STRIDE_S

TICK_S, LOOK_EVERY_TICKS = 0.02, 5
SHORTEST_WINDOW_S, WINDOW_SHARE = 1.0, 0.6
LEAST_BOUNCE_M_S = 0.012  # someone who only shifts their weight has less
# A mismatch is 0 for a perfect repeat and 1 for none. A step repeats all but the sway, so it scores about 0.4 or more.
CLEAR_MISMATCH, WORST_MISMATCH = 0.2, 0.6
MISMATCH_PER_S = 0.15  # a handicap, so that one stride beats two
HABIT_SHARE, HABIT_RENEWAL = 0.7, 0.03  # lags are compared mostly on the last few seconds, so a stumble swaps none


class Ticks(State):
    """The velocity is taken once a tick."""

    period_samples: int
    period_s: float


class LastTick(State):
    samples_since: int
    t: float
    x_m: float = np.nan
    y_m: float
    z_m: float


class Rhythm(NamedTuple):
    velocities: Ring  # since the sacrum was last hidden
    habit: Row  # each lag's usual mismatch
    last: LastTick


def ticks_of(schema: Schema) -> Ticks:
    samples = schema.samples_in(TICK_S)
    return Ticks(period_samples=samples, period_s=samples / schema.require_rate_hz())


def new_rhythm(schema: Schema) -> Rhythm:
    ticks = schema.samples_in((1 + WINDOW_SHARE) * LONGEST_STRIDE_S) // schema.samples_in(TICK_S) + 2
    return Rhythm(ring.new(np.zeros((ticks, 3))), np.full(ticks, np.nan), LastTick())


@kernel
def is_time_to_look(rhythm: Rhythm, ticks: Ticks, t: float, place: Vector) -> bool:
    """Take a sample."""
    velocities, last = rhythm.velocities, rhythm.last
    last.samples_since += 1
    if last.samples_since < ticks.period_samples:
        return False
    velocity = times(minus(place, (last.x_m, last.y_m, last.z_m)), 1 / (t - last.t))
    put(ring.advance(velocities), 0, velocity)
    last.samples_since, last.t, (last.x_m, last.y_m, last.z_m) = 0, t, place
    if not np.isfinite(velocity[0]):
        ring.restart(velocities)
    return ring.count(velocities) % LOOK_EVERY_TICKS == LOOK_EVERY_TICKS - 1


@kernel
def stride_time_s(rhythm: Rhythm, tick_s: float) -> float:
    """NaN if the motion does not repeat."""
    velocities, habit = rhythm.velocities, rhythm.habit
    best_score, best_lag, best_mismatch = np.inf, np.nan, np.inf
    before = at = np.nan
    lag = int(SHORTEST_STRIDE_S / tick_s)
    while lag * tick_s < LONGEST_STRIDE_S and lag + _window(tick_s, lag) <= ring.count(velocities):
        after = _mismatch(velocities, tick_s, lag)
        habit[lag] = after if np.isnan(habit[lag]) else habit[lag] + HABIT_RENEWAL * (after - habit[lag])
        score = at + HABIT_SHARE * (habit[lag - 1] - at) + MISMATCH_PER_S * lag * tick_s
        if before >= at < after and score < best_score:
            best_score, best_mismatch = score, at
            best_lag = lag - 1 + (before - after) / (2 * (before - 2 * at + after))
        before, at, lag = at, after, lag + 1
    habit[lag:] = np.nan
    # Until twice the lag has been tried, a fair match could be a step.
    is_thorough = lag > 2.2 * best_lag or lag * tick_s >= LONGEST_STRIDE_S
    return best_lag * tick_s if best_mismatch < (WORST_MISMATCH if is_thorough else CLEAR_MISMATCH) else np.nan


@kernel
def _window(tick_s: float, lag: int) -> int:
    return int(max(SHORTEST_WINDOW_S / tick_s, WINDOW_SHARE * lag))


@kernel
def _mismatch(velocities: Ring, tick_s: float, lag: int) -> float:
    window, differences, squares, bounce, total = _window(tick_s, lag), 0.0, 0.0, 0.0, (0.0, 0.0, 0.0)
    for tick in range(ring.count(velocities) - window, ring.count(velocities)):
        now = vector_at(ring.at(velocities, tick), 0)
        then = vector_at(ring.at(velocities, tick - lag), 0)
        differences += dot(minus(now, then), minus(now, then))
        squares += dot(now, now) + dot(then, then)
        bounce += now[2] ** 2
        total = plus(total, plus(now, then))
    variance = squares - dot(total, total) / (2 * window)
    return differences / variance if bounce > window * LEAST_BOUNCE_M_S**2 else np.nan
