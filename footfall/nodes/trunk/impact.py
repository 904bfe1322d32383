"""When the foot landed, within the jolt that it gave the trunk.

The impact is a jolt with shorter windows after it. It often has two peaks, and the time of the higher would hop
between them. So each level of its square is timed where it is first reached, and the strike is the mean of those times.
That moves smoothly with the signal, and a later peak counts only by as much as it tops the first. Unsquared, the slow
rise that fills the step before would count too, and draw a limp's step times toward their mean.
"""

import numpy as np

from footfall.node import T, kernel
from footfall.nodes.common.ring import Ring
from footfall.nodes.trunk.history import at, now
from footfall.nodes.trunk.jolt import edge_m_s2
from footfall.nodes.trunk.records import Motion

BEFORE_S, LIFT_AFTER_S, AFTER_S = 0.3, 0.05, 0.12
SWAY_WEIGHT = 0.15
# The search opens gradually, so that it matters little where the jolt peaked.
EARLIEST_S, OPENING_S = 0.24, 0.08
LEAD_S = 0.01  # the windows after it make the impact rise this long before the strike


@kernel
def time_strike(motion: Ring, peak: int, last_strike_s: float, rightward: float, span: float) -> tuple[int, float]:
    """The sample and the time of the strike whose jolt has this peak. `rightward` is the sign of its sway."""
    peak_s = at(motion, peak, T)
    period_s = at(motion, peak + 1, T) - peak_s
    # In quick steps the search would reach the last one's rebound. It stops half-way.
    opens = peak - np.fmin(EARLIEST_S * span, (peak_s - last_strike_s) / 2 / period_s)
    oldest = _oldest_unbroken(motion, peak, int(opens - BEFORE_S * span))
    opens = max(opens, oldest + 2)
    highest = moment = 0.0
    for index in range(int(opens) + 1, now(motion) - int(AFTER_S * span) + 1):
        impact_m_s2 = _impact_m_s2(motion, index, min(BEFORE_S * span, index - oldest), rightward, span)
        level = (max(0.0, impact_m_s2) * min(1.0, (index - opens) / (OPENING_S * span))) ** 2
        if level > highest:
            moment += (level - highest) * (index - 0.5 - peak)
            highest = level
    offset_s = moment / highest * period_s + LEAD_S if highest > 0 else 0.0
    return peak + round(offset_s / period_s), peak_s + offset_s


@kernel
def _oldest_unbroken(motion: Ring, peak: int, first: int) -> int:
    """The first sample after any gap between `first` and the peak."""
    for index in range(peak, first, -1):
        if np.isnan(at(motion, index - 1, Motion.up_m_s2)):
            return index
    return first


@kernel
def _impact_m_s2(motion: Ring, index: int, before: float, rightward: float, span: float) -> float:
    lift = edge_m_s2(motion, Motion.up_m_s2, index, before, LIFT_AFTER_S * span)
    brake = -edge_m_s2(motion, Motion.forward_m_s2, index, before, AFTER_S * span)
    sway = -rightward * edge_m_s2(motion, Motion.left_m_s2, index, before, AFTER_S * span)
    return lift + brake + SWAY_WEIGHT * sway
