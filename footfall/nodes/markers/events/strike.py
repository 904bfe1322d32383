"""Foot strike: a swinging foot is low and has all but stopped, and the network says that it has landed."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import STRIKE
from footfall.nodes.markers.events.foot import Leg, Timer, event_age_s
from footfall.nodes.markers.events.path import HEEL, SPAN_S, TOE, along, now_s, squared, velocity_m_s
from footfall.nodes.markers.events.sole import clearance_m

STRIKE_CLEAR_S = 0.02  # how much of the landing is waited for
SLOW_SHARE = 0.35  # of the swing's highest speed
HIGHEST_LANDING_M = 0.1  # any higher, and the foot has only paused in the air
LONGEST_WAIT_S = 0.12
LONGEST_SPAN_S, SPAN_S_PER_M_S = 0.1, 0.2  # with jitter, the speed is taken over longer


@kernel
def watch_for_strike(timer: Timer, leg: Leg) -> float:
    """The time of the strike, once it is known; until then NaN."""
    foot, t = leg.foot, now_s(leg.path)
    foot.heel_travel_m += (leg.sole.heel.velocity_m_s - foot.floor_m_s) * leg.path.period_s
    speed_m_s = _forward_m_s(leg)
    foot.fastest_m_s = max(foot.fastest_m_s, speed_m_s)
    if clearance_m(leg.sole) > HIGHEST_LANDING_M or speed_m_s > SLOW_SHARE * foot.fastest_m_s:
        return np.nan
    strike_s = t - event_age_s(timer, STRIKE, leg, STRIKE_CLEAR_S)
    if strike_s > foot.since_s:
        return strike_s
    return foot.moved_s if t - foot.moved_s > LONGEST_WAIT_S else np.nan  # it was put down too gently to show when


@kernel
def _forward_m_s(leg: Leg) -> float:
    """Of the slower part of the foot, along its swing."""
    foot, span_s = leg.foot, min(LONGEST_SPAN_S, SPAN_S / 2 + SPAN_S_PER_M_S * leg.sole.jitter_m_s)
    forward = foot.heel_travel_m * (1 / np.sqrt(squared(foot.heel_travel_m)))
    heel, toe = velocity_m_s(leg.path, HEEL, 0.0, span_s)[0], velocity_m_s(leg.path, TOE, 0.0, span_s)[0]
    return float(np.fmin(along(heel - foot.floor_m_s, forward), along(toe - foot.floor_m_s, forward)))
