"""Foot off: every part of the foot is on its way, and the network says that it has left."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import OFF
from footfall.nodes.markers.events.foot import LONGEST_RUNNING_CONTACT_S, STANCE, SWING, Foot, Leg, Timer, event_age_s
from footfall.nodes.markers.events.path import HEEL, SPAN_S, TOE, now_s, slower_m_s, velocity_m_s
from footfall.nodes.markers.events.sole import noise_m_s

OFF_CLEAR_S = 0.04  # how much of the swing is waited for
SETTLING_S = 0.05  # after a strike, while the foot still slides and rolls forward
SWING_FROM_M, WITHIN_S, LEAVING_M_S = 0.04, 0.2, 0.3
LIFTED_M = 0.01
LONGEST_WAIT_S = 0.25
UNLIKELY = 3.0  # times as far


@kernel
def watch_for_off(timer: Timer, leg: Leg, other: Foot) -> float:
    """The time of foot off, once it is known; until then NaN."""
    foot, t = leg.foot, now_s(leg.path)
    if not (_is_on_its_way(leg, other) and _is_not_carried(leg, other)):
        foot.stayed_s = t
        return np.nan
    off_s = t - event_age_s(timer, OFF, leg, OFF_CLEAR_S)
    if off_s > foot.since_s or (np.isnan(foot.strike_s) and not np.isnan(off_s)):
        return off_s
    return foot.stayed_s if t - foot.stayed_s > LONGEST_WAIT_S else np.nan  # it crept off too gently to show when


@kernel
def _is_on_its_way(leg: Leg, other: Foot) -> bool:
    foot, path = leg.foot, leg.path
    stood_s = now_s(path) - foot.since_s
    span_s, needed_m = min(WITHIN_S, stood_s - SETTLING_S), SWING_FROM_M + WITHIN_S * noise_m_s(leg.sole)
    if not (span_s > 0 and foot.speed_m_s > LEAVING_M_S):
        return False
    if other.phase == SWING and stood_s < LONGEST_RUNNING_CONTACT_S:  # a runner's foot is never calm, noise or not
        needed_m = SWING_FROM_M + WITHIN_S * leg.sole.jitter_m_s
    elif other.phase == SWING:  # a walker keeps one foot down
        needed_m *= UNLIKELY
    heel_m_s, toe_m_s = velocity_m_s(path, HEEL, 0.0, span_s)[0], velocity_m_s(path, TOE, 0.0, span_s)[0]
    return span_s * slower_m_s(heel_m_s, toe_m_s, foot.floor_m_s) > needed_m


@kernel
def _is_not_carried(leg: Leg, other: Foot) -> bool:
    """A foot that stays flat may be on a belt that changes speed, unless the other foot shows that it does not."""
    is_lifted = np.fmax(leg.sole.heel.rise_m, leg.sole.toe.rise_m) > LIFTED_M
    return bool(is_lifted or (other.phase == STANCE and other.moved_s < now_s(leg.path) - SPAN_S))
