"""Follows a foot from stance to swing and back."""

import numpy as np

from footfall.node import Rows, State, kernel
from footfall.nodes.common.records import GAP, UNCERTAIN
from footfall.nodes.markers.events.foot import LOST, STANCE, SWING, Foot, Leg, Timer
from footfall.nodes.markers.events.off import watch_for_off
from footfall.nodes.markers.events.path import SPAN_S, now_s, slower_m_s, squared
from footfall.nodes.markers.events.report import Outputs, report_end, report_off, report_strike
from footfall.nodes.markers.events.sole import noise_m_s, stand_here
from footfall.nodes.markers.events.strike import watch_for_strike

AT_REST_M_S, SURELY_STANDING_M_S, SURELY_SWINGING_M_S = 0.15, 0.3, 0.8
FASTEST_HEEL_M_S = 25.0
ANOTHER_FLOOR_M_S = 0.5
LONGEST_HOVER_S = 0.3
PATIENCE_S, PARDON_SHARE = 4.0, 0.1  # of motion with no strike; rest takes back a little, so fidgets do not add up
MOST_JITTER_M_S, MOST_JITTER_SHARE = 0.15, 0.05  # the share is of the last swing's highest speed


class Counts(State):
    jittery_events: int
    motion_without_steps: int


@kernel
def stand_on(footfalls: Rows, leg: Leg, floor_m_s: complex) -> None:
    if not squared(floor_m_s - leg.foot.floor_m_s) < ANOTHER_FLOOR_M_S**2:  # its phase rests on a wrong one
        _lose(footfalls, leg)
    leg.foot.floor_m_s = floor_m_s


@kernel
def follow(outputs: Outputs, timer: Timer, leg: Leg, other: Foot, pause_s: float, counts: Counts) -> None:
    foot, sole, path, t = leg.foot, leg.sole, leg.path, now_s(leg.path)
    if not squared(sole.heel.velocity_m_s) < FASTEST_HEEL_M_S**2:
        _lose(outputs.footfalls, leg)
        return
    foot.speed_m_s = slower_m_s(sole.heel.velocity_m_s, sole.toe.velocity_m_s, foot.floor_m_s)
    speed_m_s = foot.speed_m_s - noise_m_s(sole)
    if not speed_m_s < AT_REST_M_S:
        foot.moved_s = t
    elif foot.phase == STANCE:
        stand_here(sole)
    _count_idle_motion(foot, path.period_s if foot.moved_s == t else -PARDON_SHARE * path.period_s, counts)
    if foot.phase == STANCE:
        off_s = watch_for_off(timer, leg, other)
        if not np.isnan(off_s):
            _lift(outputs, leg, other, off_s, _flag(leg, counts))
        elif t - foot.strike_s > pause_s:
            _end_walk(outputs.footfalls, leg, np.nan)
    elif foot.phase == SWING:
        strike_s = watch_for_strike(timer, leg)
        if not np.isnan(strike_s):
            _land(outputs, leg, strike_s, _flag(leg, counts))
        elif t - foot.moved_s > LONGEST_HOVER_S or t - foot.since_s > pause_s:  # it has landed on something higher
            _lose(outputs.footfalls, leg)
    elif speed_m_s < SURELY_STANDING_M_S:
        foot.phase, foot.since_s = STANCE, t
    elif speed_m_s > SURELY_SWINGING_M_S:
        _begin_swing(leg, t)


@kernel
def _count_idle_motion(foot: Foot, moved_s: float, counts: Counts) -> None:
    foot.idle_s = max(0.0, foot.idle_s + moved_s)
    if foot.idle_s > PATIENCE_S:
        foot.idle_s = 0.0
        counts.motion_without_steps += 1


@kernel
def _flag(leg: Leg, counts: Counts) -> float:
    is_jittery = leg.sole.jitter_m_s > MOST_JITTER_M_S + MOST_JITTER_SHARE * leg.foot.fastest_m_s
    counts.jittery_events += is_jittery
    return UNCERTAIN if is_jittery else leg.foot.side_flag


@kernel
def _land(outputs: Outputs, leg: Leg, strike_s: float, flag: float) -> None:
    foot = leg.foot
    report_strike(outputs, leg, strike_s, flag)
    foot.phase, foot.since_s, foot.stayed_s, foot.idle_s = STANCE, strike_s, now_s(leg.path), 0.0
    foot.strike_s, foot.swing_time_s, foot.flag = strike_s, strike_s - foot.off_s, flag


@kernel
def _lift(outputs: Outputs, leg: Leg, other: Foot, off_s: float, flag: float) -> None:
    report_off(outputs, leg, other, off_s, flag)
    leg.foot.off_s, leg.foot.contact_time_s = off_s, off_s - leg.foot.strike_s
    _begin_swing(leg, off_s)


@kernel
def _begin_swing(leg: Leg, since_s: float) -> None:
    foot = leg.foot
    foot.heel_travel_m = (leg.sole.heel.velocity_m_s - foot.floor_m_s) * SPAN_S
    foot.phase, foot.since_s, foot.moved_s, foot.fastest_m_s = SWING, since_s, now_s(leg.path), 0.0


@kernel
def _lose(footfalls: Rows, leg: Leg) -> None:
    _end_walk(footfalls, leg, GAP)
    leg.foot.phase = LOST


@kernel
def _end_walk(footfalls: Rows, leg: Leg, flag: float) -> None:
    if not np.isnan(leg.foot.strike_s):
        report_end(footfalls, leg.path, flag)
    leg.foot.strike_s = leg.foot.off_s = np.nan
