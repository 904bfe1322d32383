"""Tells a step from rocking on heel or toe, which moves the sensor as much as a small step does."""

from footfall.node import kernel
from footfall.nodes.common.vectors import Vector, angle_rad, dot, length, minus, plus, times
from footfall.nodes.shoe.trace import Trace, acc_at, level_part, now, turn_at

# Unrest sums how far the size of the acceleration strays from gravity's.
SMALL_STEP_M_S, CLEAR_STEP_M_S = 0.3, 1.5
SWEEP_M_S2, COUNTER_SWEEP_M_S2 = 3.0, 1.0
BRAKING_M_S2, LAUNCH_M_S = 2.0, 0.2
UNEXPLAINED_RAD = 0.25


@kernel
def has_travelled(trace: Trace, first: int, up: Vector) -> bool:
    """Whether the foot has taken a step since this moment."""
    sweep, unrest_m_s, excess_m_s2 = (0.0, 0.0, 0.0), 0.0, 0.0
    for moment in range(first, now(trace) + 1):
        acc = acc_at(trace, moment)
        unrest_m_s += abs(length(acc) - length(up)) / trace.rate_hz
        if length(level_part(acc, up)) > length(sweep):
            sweep, excess_m_s2 = level_part(acc, up), length(acc) - length(up)
    if length(sweep) < SWEEP_M_S2 or unrest_m_s < SMALL_STEP_M_S:
        return False
    # Tilt turns gravity and adds nothing to it. A foot that swings with its toes down may sweep to one side only.
    is_clear = unrest_m_s > CLEAR_STEP_M_S or excess_m_s2 > BRAKING_M_S2
    return is_clear or _sweeps_back(trace, first, sweep) or outruns_tilt(trace, first, up)


@kernel
def is_launched(trace: Trace, rest: int, up: Vector) -> bool:
    """Whether the foot has gained speed since its rest. Coasting at that speed feels the same as lying still."""
    gain_m_s = (0.0, 0.0, 0.0)
    for moment in range(rest + 1, now(trace) + 1):
        gain_m_s = plus(gain_m_s, times(minus(acc_at(trace, moment), up), 1 / trace.rate_hz))
    return length(gain_m_s) > LAUNCH_M_S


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
