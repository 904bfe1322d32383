"""What a foot strike does to the trunk: the push forward ends, the fall is caught, and the sway turns round.

Each is an edge in one acceleration: its mean after a sample less its mean before. Tilt errors and offsets cancel.
`span` is the number of samples in a second, stretched for a slow walker.
"""

import numpy as np

from footfall.node import T, kernel
from footfall.nodes.common.records import GRAVITY_M_S2
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.vectors import Vector
from footfall.nodes.trunk.history import at
from footfall.nodes.trunk.records import Motion

BEFORE_S, SWAY_BEFORE_S, AFTER_S = 0.22, 0.3, 0.18
# The impact itself is looked for with short windows, mostly ahead of the jolt's peak.
IMPACT_BEFORE_S, IMPACT_AFTER_S = 0.15, 0.08
IMPACT_EARLIEST_S, IMPACT_LATEST_S = 0.14, 0.03
IMPACT_FORWARD_WEIGHT = 0.5
PELVIS_DEPTH_M = 0.1
FLIGHT_S, FLIGHT_M_S2 = 0.08, -0.9 * GRAVITY_M_S2


@kernel
def jolts_m_s2(motion: Ring, index: int, span: float) -> Vector:
    """The brake, which is backward; the sway to the right, which a left foot gives; and the lift."""
    brake = -_edge(motion, Motion.forward_m_s2, index, BEFORE_S * span, AFTER_S * span)
    sway = -_edge(motion, Motion.left_m_s2, index, SWAY_BEFORE_S * span, AFTER_S * span)
    return brake, sway, _edge(motion, Motion.up_m_s2, index, BEFORE_S * span, AFTER_S * span)


@kernel
def leftward_m_s2(motion: Ring, strike: int, span: float) -> float:
    """The pelvis's mean acceleration to the left before a strike. A body falls toward the foot that is about to land.

    The sensor is behind the middle of the pelvis, whose twist swings it the other way. In narrow steps that would win.
    """
    first = strike - int(SWAY_BEFORE_S * span)
    spin_up_rad_s = at(motion, strike, Motion.turn_rad_s) - at(motion, first, Motion.turn_rad_s)
    swing_m_s2 = PELVIS_DEPTH_M * spin_up_rad_s / (at(motion, strike, T) - at(motion, first, T))
    return _plain_mean(motion, Motion.left_m_s2, first, strike) + (0.0 if np.isnan(swing_m_s2) else swing_m_s2)


@kernel
def find_impact(motion: Ring, peak: int, span: float) -> tuple[int, float]:
    """The sample near a jolt's peak at which the trunk is hit hardest, and the time of that between samples."""
    best, hardest = peak, -np.inf
    for index in range(peak - int(IMPACT_EARLIEST_S * span), peak + int(IMPACT_LATEST_S * span) + 1):
        impact = _impact_m_s2(motion, index, span)
        if impact > hardest:
            best, hardest = index, impact
    before, after = _impact_m_s2(motion, best - 1, span), _impact_m_s2(motion, best + 1, span)
    shift = (after - before) / (2 * (2 * hardest - before - after)) if before < hardest > after else 0.0
    return best, at(motion, best, T) + shift * (at(motion, best + 1, T) - at(motion, best, T))


@kernel
def follows_flight(motion: Ring, strike: int, rate_hz: float) -> bool:
    width = int(FLIGHT_S * rate_hz)
    for end in range(strike - int(BEFORE_S * rate_hz) + width, strike + width):
        if _plain_mean(motion, Motion.up_m_s2, end - width, end) < FLIGHT_M_S2:
            return True
    return False


@kernel
def _impact_m_s2(motion: Ring, index: int, span: float) -> float:
    before, after = IMPACT_BEFORE_S * span, IMPACT_AFTER_S * span
    forward = _edge(motion, Motion.forward_m_s2, index, before, after)
    return _edge(motion, Motion.up_m_s2, index, before, after) - IMPACT_FORWARD_WEIGHT * forward


@kernel
def _edge(motion: Ring, column: int, index: int, before: float, after: float) -> float:
    return _tapered_mean(motion, column, index, after, 1) - _tapered_mean(motion, column, index, before, -1)


@kernel
def _tapered_mean(motion: Ring, column: int, index: int, width: float, direction: int) -> float:
    total = weights = 0.0
    for distance in range(1, int(width) + 1):
        weight = distance * (width - distance)
        total += weight * at(motion, index + direction * distance, column)
        weights += weight
    return total / weights


@kernel
def _plain_mean(motion: Ring, column: int, first: int, end: int) -> float:
    total = 0.0
    for index in range(first, end):
        total += at(motion, index, column)
    return total / (end - first)
