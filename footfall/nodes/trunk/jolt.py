"""What a foot strike does to the trunk: the push forward ends, the fall is caught, and the sway turns round.

Each is an edge in one acceleration: its mean after a sample less its mean before. Tilt errors and offsets cancel.
`span` is the number of samples in a second, stretched for a slow walker.
"""

import numpy as np

from footfall.node import T, kernel
from footfall.nodes.common.records import GRAVITY_M_S2
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.vectors import Vector
from footfall.nodes.trunk.history import at, now
from footfall.nodes.trunk.records import Motion

BEFORE_S, SWAY_BEFORE_S, AFTER_S = 0.22, 0.3, 0.18
FALL_BEFORE_S, FALL_AFTER_S = 0.35, 0.03
PELVIS_DEPTH_M = 0.1
FLIGHT_S, FLIGHT_M_S2 = 0.08, -0.9 * GRAVITY_M_S2


@kernel
def jolts_m_s2(motion: Ring, index: int, span: float) -> Vector:
    """The brake, which is backward; the sway to the right, which a left foot gives; and the lift."""
    brake = -edge_m_s2(motion, Motion.forward_m_s2, index, BEFORE_S * span, AFTER_S * span)
    sway = -edge_m_s2(motion, Motion.left_m_s2, index, SWAY_BEFORE_S * span, AFTER_S * span)
    return brake, sway, edge_m_s2(motion, Motion.up_m_s2, index, BEFORE_S * span, AFTER_S * span)


@kernel
def leftward_m_s2(motion: Ring, strike: int, span: float) -> float:
    """The pelvis's mean acceleration to the left before a strike. A body falls toward the foot that is about to land.

    The sensor is behind the middle of the pelvis, whose twist swings it the other way. In narrow steps that would win.
    The mean is tapered, since the impact shakes the pelvis at its end.
    """
    first, end = strike - int(FALL_BEFORE_S * span), strike + int(FALL_AFTER_S * span)
    period_s = at(motion, strike, T) - at(motion, strike - 1, T)
    total_m_s2 = weights = 0.0
    for index in range(first + 1, end):
        spin_up_rad_s = at(motion, index, Motion.turn_rad_s) - at(motion, index - 1, Motion.turn_rad_s)
        swing_m_s2 = 0.0 if np.isnan(spin_up_rad_s) else PELVIS_DEPTH_M * spin_up_rad_s / period_s
        left_m_s2 = at(motion, index, Motion.left_m_s2)
        if not np.isnan(left_m_s2):
            weight = (index - first) * (end - index)
            total_m_s2 += weight * (left_m_s2 + swing_m_s2)
            weights += weight
    return total_m_s2 / weights


@kernel
def follows_flight(motion: Ring, strike: int, rate_hz: float) -> bool:
    width = int(FLIGHT_S * rate_hz)
    for end in range(strike - int(BEFORE_S * rate_hz) + width, min(strike + width, now(motion))):
        if _plain_mean(motion, Motion.up_m_s2, end - width, end) < FLIGHT_M_S2:
            return True
    return False


@kernel
def edge_m_s2(motion: Ring, column: int, index: int, before: float, after: float) -> float:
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
