"""When the foot met the ground, found by looking back from its rest."""

from footfall.node import T, kernel
from footfall.nodes.common.vectors import Vector, dot
from footfall.nodes.shoe.trace import (
    FAINTEST_SHOCK_M_S2,
    SHOCK,
    Trace,
    crossing_s,
    gyr_at,
    has_gyroscope,
    highest,
    now,
    peak,
    span,
    value_at,
)

SLAP_S = 0.12  # the sole may slap down this long after the heel, and harder
ONSET_SHARE = 0.5
REVERSAL_S, USUAL_REVERSAL_S = 0.02, 0.015


@kernel
def met_ground(trace: Trace, first: int) -> bool:
    """With no gyroscope a slow swing can pass for a rest, but it begins with no shock."""
    return has_gyroscope(trace, first) or highest(trace, SHOCK, first, now(trace)) > FAINTEST_SHOCK_M_S2


@kernel
def find_impact(trace: Trace, first: int) -> tuple[int, float]:
    """The moment and the time at which the hardest shock since `first` began."""
    hardest = peak(trace, SHOCK, first, now(trace))
    level_m_s2 = ONSET_SHARE * value_at(trace, hardest, SHOCK)
    for moment in range(max(first + 1, hardest - span(trace, SLAP_S)), hardest + 1):
        before, after = value_at(trace, moment - 1, SHOCK) - level_m_s2, value_at(trace, moment, SHOCK) - level_m_s2
        if before < 0 <= after:
            return moment, crossing_s(trace, moment, before, after)
    return hardest, value_at(trace, hardest, T)


@kernel
def reversal_lead_s(trace: Trace, impact: int, impact_s: float, toes_down: Vector) -> float:
    """How long before the impact the toes stopped rising, up to REVERSAL_S; 0 if the axis is not known."""
    if not has_gyroscope(trace, impact - span(trace, REVERSAL_S) - 1):
        return USUAL_REVERSAL_S
    after = dot(gyr_at(trace, impact), toes_down)
    if not after > 0:
        return 0.0
    for moment in range(impact, impact - span(trace, REVERSAL_S) - 1, -1):
        before = dot(gyr_at(trace, moment - 1), toes_down)
        if before <= 0:
            return min(max(impact_s - crossing_s(trace, moment, before, after), 0.0), REVERSAL_S)
        after = before
    return REVERSAL_S
