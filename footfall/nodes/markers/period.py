"""The stride time from the sacrum alone: the lag at which its velocity best repeats itself.

The heel's rule does not carry over. In slow or uneven walking one of a stride's two dips in height can vanish or split,
and in brisk walking the sideways sway is lost in drift along the belt.
"""

import numpy as np

from footfall.node import Row, Rows, Schema, State, kernel
from footfall.nodes.common.vectors import Vector, dot, minus, plus, put, times, vector_at
from footfall.nodes.markers.records import LONGEST_STRIDE_S, SHORTEST_STRIDE_S

TICK_S, LOOK_EVERY_TICKS = 0.02, 5
SHORTEST_WINDOW_S, WINDOW_SHARE = 1.0, 0.6
LEAST_BOUNCE_M_S = 0.012  # someone who only shifts their weight has less
# A mismatch is 0 for a perfect repeat and 1 for none. A step repeats all but the sway, so it scores about 0.4 or more.
CLEAR_MISMATCH, WORST_MISMATCH = 0.2, 0.6
MISMATCH_PER_S = 0.15  # a handicap, so that one stride beats two
HABIT_SHARE, HABIT_RENEWAL = 0.7, 0.03  # lags are compared mostly on the last few seconds, so a stumble swaps none


class Pacer(State):
    samples_per_tick: int
    samples: int
    ticks: int  # since the sacrum was last hidden
    tick_s: float
    t: float
    x_m: float = np.nan
    y_m: float
    z_m: float


def new_pacer(schema: Schema) -> tuple[Rows, Row, Pacer]:
    """Room for velocities and for each lag's usual mismatch, and the state."""
    samples = schema.samples_in(TICK_S)
    ticks = schema.samples_in((1 + WINDOW_SHARE) * LONGEST_STRIDE_S) // samples + 2
    pacer = Pacer(samples_per_tick=samples, tick_s=samples / schema.require_rate_hz())
    return np.zeros((ticks, 3)), np.full(ticks, np.nan), pacer


@kernel
def is_time_to_look(velocities: Rows, pacer: Pacer, t: float, place: Vector) -> bool:
    """Take a sample."""
    pacer.samples += 1
    if pacer.samples % pacer.samples_per_tick:
        return False
    velocity = times(minus(place, (pacer.x_m, pacer.y_m, pacer.z_m)), 1 / (t - pacer.t))
    put(velocities[pacer.ticks % len(velocities)], 0, velocity)
    pacer.t, (pacer.x_m, pacer.y_m, pacer.z_m) = t, place
    pacer.ticks = pacer.ticks + 1 if np.isfinite(velocity[0]) else 0
    return pacer.ticks % LOOK_EVERY_TICKS == LOOK_EVERY_TICKS - 1


@kernel
def stride_time_s(velocities: Rows, habit: Row, pacer: Pacer) -> float:
    """NaN if the motion does not repeat."""
    best_score, best_lag, best_mismatch = np.inf, np.nan, np.inf
    before = at = np.nan
    lag = int(SHORTEST_STRIDE_S / pacer.tick_s)
    while lag * pacer.tick_s < LONGEST_STRIDE_S and lag + _window(pacer, lag) <= pacer.ticks:
        after = _mismatch(velocities, pacer, lag)
        habit[lag] = after if np.isnan(habit[lag]) else habit[lag] + HABIT_RENEWAL * (after - habit[lag])
        score = at + HABIT_SHARE * (habit[lag - 1] - at) + MISMATCH_PER_S * lag * pacer.tick_s
        if before >= at < after and score < best_score:
            best_score, best_mismatch = score, at
            best_lag = lag - 1 + (before - after) / (2 * (before - 2 * at + after))
        before, at, lag = at, after, lag + 1
    habit[lag:] = np.nan
    # Until twice the lag has been tried, a fair match could be a step.
    is_thorough = lag > 2.2 * best_lag or lag * pacer.tick_s >= LONGEST_STRIDE_S
    return best_lag * pacer.tick_s if best_mismatch < (WORST_MISMATCH if is_thorough else CLEAR_MISMATCH) else np.nan


@kernel
def _window(pacer: Pacer, lag: int) -> int:
    return int(max(SHORTEST_WINDOW_S / pacer.tick_s, WINDOW_SHARE * lag))


@kernel
def _mismatch(velocities: Rows, pacer: Pacer, lag: int) -> float:
    window, differences, squares, bounce, total = _window(pacer, lag), 0.0, 0.0, 0.0, (0.0, 0.0, 0.0)
    for tick in range(pacer.ticks - window, pacer.ticks):
        now = vector_at(velocities[tick % len(velocities)], 0)
        then = vector_at(velocities[(tick - lag) % len(velocities)], 0)
        differences += dot(minus(now, then), minus(now, then))
        squares += dot(now, now) + dot(then, then)
        bounce += now[2] ** 2
        total = plus(total, plus(now, then))
    variance = squares - dot(total, total) / (2 * window)
    return differences / variance if bounce > window * LEAST_BOUNCE_M_S**2 else np.nan
