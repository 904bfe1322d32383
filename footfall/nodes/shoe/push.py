"""When the foot left the ground: at the end of its push, the first strong movement after its rest."""

import numpy as np

from footfall.node import State, T, kernel
from footfall.nodes.common.vectors import Vector, dot, length, minus
from footfall.nodes.shoe.trace import (
    FAINTEST_SHOCK_M_S2,
    NEVER,
    SHOCK,
    Trace,
    acc_at,
    ago,
    crossing_s,
    has_gyroscope,
    highest,
    now,
    peak,
    span,
    turn_at,
    value_at,
)
from footfall.nodes.shoe.travel import outruns_tilt

PEAK_HOLDS_S = 0.12
TURN_SHARE, SHOCK_SHARE = 0.3, 0.5  # of the last stride's push, for a peak to count as one
SWINGING_M_S2 = 3.0
LATEST_SHAKE_S, LATEST_SHAKE_SHARE = 0.4, 0.7  # after the rest, and of the way to the strike; later is the landing
QUICKEST_SWING_S = 0.2
RELEASED_SHARE = 0.85
UNLOADING_S, UNLOADING_LEAD_S = 0.16, 0.03  # the time before the shake that is weighed; from its middle to foot off


class Strength(State):
    """Of the last stride's push. Before the first, a brisk turn is assumed; shocks differ too much to guess."""

    turn_rad_s: float = 10.0
    shock_m_s2: float = np.nan


@kernel
def fresh_push(trace: Trace, rest: int, up: Vector, last: Strength) -> int:
    """The moment of a push that has just shown itself to be one, or NEVER."""
    moment = ago(trace, PEAK_HOLDS_S)
    if moment <= rest:
        return NEVER
    if has_gyroscope(trace, rest):
        is_push = (
            _turns_fastest(trace, moment, rest, up, last)
            and _first_turn(trace, rest, moment, up, last) == moment
            and outruns_tilt(trace, rest, up)
        )
    else:
        is_push = (
            is_hard_as_push(value_at(trace, moment, SHOCK), last)
            and moment - rest < span(trace, LATEST_SHAKE_S)
            and peak(trace, SHOCK, rest, now(trace)) == moment
            and _is_swinging(trace, moment, up)
        )
    return moment if is_push else NEVER


@kernel
def is_hard_as_push(shock_m_s2: float, last: Strength) -> bool:
    return shock_m_s2 > SHOCK_SHARE * last.shock_m_s2 and shock_m_s2 > FAINTEST_SHOCK_M_S2


@kernel
def past_push(trace: Trace, rest: int, impact: int, up: Vector, strength: Strength) -> int:
    """The moment of the push in a finished step, or NEVER. Its strength is kept, to judge the next by."""
    last = impact - span(trace, QUICKEST_SWING_S)
    if last <= rest:
        return NEVER
    last_shake = min(last, rest + int(LATEST_SHAKE_SHARE * (impact - rest)))
    strength.shock_m_s2 = highest(trace, SHOCK, rest, last_shake)
    if not has_gyroscope(trace, rest):
        return peak(trace, SHOCK, rest, last_shake) if strength.shock_m_s2 > FAINTEST_SHOCK_M_S2 else NEVER
    strength.turn_rad_s = 0.0
    for moment in range(rest, last + 1):
        strength.turn_rad_s = max(strength.turn_rad_s, length(turn_at(trace, moment, up)))
    return _first_turn(trace, rest, last, up, strength)


@kernel
def foot_off_s(trace: Trace, push: int, rest: int, up: Vector) -> float:
    if has_gyroscope(trace, rest):
        return _release_s(trace, push, up)
    return _unloading_s(trace, _shake_s(trace, push, rest), push, rest)


@kernel
def _is_swinging(trace: Trace, first: int, up: Vector) -> bool:
    total_m_s2 = 0.0
    for moment in range(first, now(trace)):
        total_m_s2 += length(minus(acc_at(trace, moment), up))
    return total_m_s2 > SWINGING_M_S2 * (now(trace) - first)


@kernel
def _first_turn(trace: Trace, rest: int, last: int, up: Vector, strength: Strength) -> int:
    for moment in range(rest + 1, last + 1):
        if _turns_fastest(trace, moment, rest, up, strength):
            return moment
    return NEVER


@kernel
def _turns_fastest(trace: Trace, moment: int, rest: int, up: Vector, strength: Strength) -> bool:
    """Whether the heel rose fastest at this moment. The swing turns the other way, so it is no rival."""
    turn, holds = turn_at(trace, moment, up), span(trace, PEAK_HOLDS_S)
    if not length(turn) > TURN_SHARE * strength.turn_rad_s:
        return False
    for other in range(max(rest, moment - holds), min(moment + holds, now(trace)) + 1):
        if dot(turn_at(trace, other, up), turn) > dot(turn, turn):
            return False
    return True


@kernel
def _release_s(trace: Trace, push: int, up: Vector) -> float:
    """The toes leave the ground as the heel's rise begins to slow."""
    turn, before = turn_at(trace, push, up), 1 - RELEASED_SHARE
    for moment in range(push + 1, now(trace) + 1):
        after = dot(turn_at(trace, moment, up), turn) / dot(turn, turn) - RELEASED_SHARE
        if after < 0:
            return crossing_s(trace, moment, before, after)
        before = after
    return value_at(trace, now(trace), T)


@kernel
def _shake_s(trace: Trace, push: int, rest: int) -> float:
    """The shoe shakes as the foot stops turning toes down. The middle of that is steadier than its peak."""
    holds, total, offset = span(trace, PEAK_HOLDS_S), 0.0, 0.0
    for moment in range(max(rest, push - holds), min(push + holds, now(trace)) + 1):
        weight = value_at(trace, moment, SHOCK) ** 3
        total += weight
        offset += weight * (moment - push)
    return value_at(trace, push, T) + offset / total / trace.rate_hz


@kernel
def _unloading_s(trace: Trace, shake_s: float, push: int, rest: int) -> float:
    """The shake can come with foot off or 70 ms after it. The foot is off once its acceleration has changed most."""
    total = offset_s = 0.0
    for moment in range(max(rest + 1, push - span(trace, UNLOADING_S + PEAK_HOLDS_S)), now(trace)):
        early_s = shake_s - value_at(trace, moment, T)
        change_m_s2 = length(minus(acc_at(trace, moment + 1), acc_at(trace, moment - 1)))
        weight = max(0.0, early_s * (UNLOADING_S - early_s)) * change_m_s2**2
        total += weight
        offset_s += weight * early_s
    return shake_s - offset_s / total + UNLOADING_LEAD_S if total > 0 else shake_s
