"""When the foot has come to rest."""

from footfall.node import State, kernel
from footfall.nodes.common.records import GRAVITY_M_S2
from footfall.nodes.common.vectors import Vector, between, length, minus
from footfall.nodes.shoe.trace import BURST, SHOCK, Trace, acc_at, ago, gyr_at, highest, now, peak, span

STILL_S, LONG_STILL_S = 0.08, 0.3
STILL_M_S2, STILL_RAD_S, FLAT_M_S2 = 0.7, 0.6, 1.5
# A brisk foot is never quite still, so those limits grow with the last stride's highest acceleration.
VIGOUR_SHARE, MOST_VIGOUR_M_S2, VIGOUR_MEMORY_S = 0.06, 60.0, 1.0
UP_MEMORY_S = 0.3

# A runner lands with the hardest shock of the stride, at the end of a strong burst of braking.
RUNNING_BURST_M_S2, BURST_SHARE, BURST_FOLLOWS_S = 2 * GRAVITY_M_S2, 0.55, 0.05
SHOCK_LEADS_S, RUNNING_STRIDE_S = 0.5, 0.9


class Sole(State):
    """`x`, `y`, `z` are gravity as the sensor feels it with the foot flat; zero until that has been seen."""

    x: float
    y: float
    z: float
    vigour_m_s2: float


@kernel
def up_of(sole: Sole) -> Vector:
    return sole.x, sole.y, sole.z


@kernel
def lies_flat(trace: Trace, sole: Sole) -> bool:
    """Whether the foot is at rest now. Call it once for each moment: it learns which way is up."""
    acc, up = acc_at(trace, now(trace)), up_of(sole)
    excess_m_s2 = length(acc) - GRAVITY_M_S2
    faded_m_s2 = sole.vigour_m_s2 * (1 - 1 / (VIGOUR_MEMORY_S * trace.rate_hz))
    sole.vigour_m_s2 = min(max(faded_m_s2, excess_m_s2), MOST_VIGOUR_M_S2)
    slack_m_s2 = VIGOUR_SHARE * sole.vigour_m_s2
    if abs(excess_m_s2) > FLAT_M_S2 + slack_m_s2 or not _is_still(trace, STILL_S, slack_m_s2):
        return False
    if length(minus(acc, up)) < FLAT_M_S2 + slack_m_s2:
        sole.x, sole.y, sole.z = between(up, acc, 1 / (UP_MEMORY_S * trace.rate_hz))
    elif length(up) == 0 or _is_still(trace, LONG_STILL_S, slack_m_s2):
        sole.x, sole.y, sole.z = acc
    else:
        return False  # a slow swing can coast for a moment, but with the foot tilted
    return True


@kernel
def _is_still(trace: Trace, for_s: float, slack_m_s2: float) -> bool:
    if now(trace) < span(trace, for_s):
        return False
    first = ago(trace, for_s)
    middle = acc_at(trace, (first + now(trace)) // 2)
    for moment in range(first, now(trace) + 1):
        shakes = length(minus(acc_at(trace, moment), middle)) > STILL_M_S2 + slack_m_s2
        turns = length(gyr_at(trace, moment)) > STILL_RAD_S * (1 + slack_m_s2 / FLAT_M_S2)
        if shakes or turns:
            return False
    return True


@kernel
def stopped_hard(trace: Trace, moment: int) -> bool:
    """Whether a runner's foot, which may never lie still, hit the ground at this moment."""
    burst_m_s2 = highest(trace, BURST, moment, min(moment + span(trace, BURST_FOLLOWS_S), now(trace)))
    return (
        burst_m_s2 > RUNNING_BURST_M_S2
        and now(trace) > span(trace, RUNNING_STRIDE_S)
        and peak(trace, SHOCK, moment - span(trace, SHOCK_LEADS_S), now(trace)) == moment
        and burst_m_s2 > BURST_SHARE * highest(trace, BURST, ago(trace, RUNNING_STRIDE_S), now(trace))
    )
