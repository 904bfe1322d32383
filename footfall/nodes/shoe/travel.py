"""Tells a step from rocking on heel or toe, which moves the sensor as much as a small step does."""

from footfall.node import kernel
from footfall.nodes.common.vectors import Vector, angle_rad, dot, length, plus, times
from footfall.nodes.shoe.trace import Trace, acc_at, level_part, now, turn_at

# Unrest sums how far the size of the acceleration strays from gravity's.
SMALL_STEP_M_S, CLEAR_STEP_M_S = 0.3, 1.5
SWEEP_M_S2, COUNTER_SWEEP_M_S2 = 3.0, 1.0
UNEXPLAINED_RAD = 0.25


@kernel
def has_travelled(trace: Trace, first: int, up: Vector) -> bool:
    """Whether the foot has taken a step since this moment."""
    sweep, unrest_m_s = (0.0, 0.0, 0.0), 0.0
    for moment in range(first, now(trace) + 1):
        acc = acc_at(trace, moment)
        unrest_m_s += abs(length(acc) - length(up)) / trace.rate_hz
        if length(level_part(acc, up)) > length(sweep):
            sweep = level_part(acc, up)
    if length(sweep) < SWEEP_M_S2 or unrest_m_s < SMALL_STEP_M_S:
        return False
    return unrest_m_s > CLEAR_STEP_M_S or _sweeps_back(trace, first, sweep) or outruns_tilt(trace, first, up)


@kernel
def _sweeps_back(trace: Trace, first: int, sweep: Vector) -> bool:
    """A step pushes the foot one way and then the other. Rocking tilts gravity to one side only."""
    back_m_s2 = 0.0
    for moment in range(first, now(trace) + 1):
        back_m_s2 = max(back_m_s2, -dot(acc_at(trace, moment), sweep) / length(sweep))
    return back_m_s2 > COUNTER_SWEEP_M_S2


@kernel
def outruns_tilt(trace: Trace, first: int, up: Vector) -> bool:
    """In rocking, the acceleration leans as far as the gyroscope says that the sole has tilted."""
    tilt = (0.0, 0.0, 0.0)
    for moment in range(first, now(trace) + 1):
        tilt = plus(tilt, times(turn_at(trace, moment, up), 1 / trace.rate_hz))
        if abs(angle_rad(acc_at(trace, moment), up) - length(tilt)) > UNEXPLAINED_RAD:
            return True
    return False
