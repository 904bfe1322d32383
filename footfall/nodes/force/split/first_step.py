"""Looks back for a walk's first step, when nothing yet says where or when a foot will land.

A rest is a single stance or a pause in mid-transfer, and a step is the move between two stances. Once one is found, it
is followed from its start like any other.
"""

import numpy as np

from footfall.node import kernel
from footfall.nodes.force.history import History, at, newest_index, samples
from footfall.nodes.force.split.departure import expect_next_foot, move_mark
from footfall.nodes.force.split.geometry import FOOT_SWAY_M, length
from footfall.nodes.force.split.noise import restart_noise, spread_m
from footfall.nodes.force.split.report import assign
from footfall.nodes.force.split.rests import (
    SHORTEST_STANCE_S,
    Rest,
    has_just_rested,
    jump_between,
    last_rest,
    rest_before,
)
from footfall.nodes.force.split.rhythm import expect_first, other
from footfall.nodes.force.split.tracker import WALKING, Parameters, Search, Tracker

LONGEST_PAUSE_S = 0.4
BRISK_JUMP_M = 0.3  # who goes this far forward in one move does not pause for as long as a stance
# A walk begins with a jump this long (weighted) that goes somewhere; a standing person only shifts from side to side.
FIRST_JUMP_M, FIRST_JUMP_FORWARD_M = 0.2, 0.06
TURNING_JUMP_M = 0.15  # turning on the spot goes this far, now forward and now back
NOISE_SIGMAS = 2.0
RUN_UP_S = 0.3


@kernel
def look_for_first_step(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """If there has been one, begin the walk, and put `now` back to before its strike."""
    search = tracker.search
    if not has_just_rested(parameters, tracker, history):
        return
    leading = trailing = newest = last_rest(search, history, tracker.now)
    start, end, first_jump, later_jump = newest, newest, 0j, 0j
    while True:
        trailing = rest_before(search, history, trailing)
        if trailing.last == trailing.first:
            break
        jump = jump_between(parameters, search, history, trailing, leading)
        came = at(history, max(search.oldest, trailing.first - 2 * search.span)).cop - search.trailing.point
        if not _is_stance(parameters, search, trailing, jump, came):
            continue
        if not _is_step(parameters, search, jump, trailing, leading):
            break
        went = search.leading.point - at(history, tracker.now).cop
        has_arrived = leading != newest or _is_stance(parameters, search, leading, jump, went)
        goes_on = jump.real * later_jump.real > 0 or abs(jump.real) > TURNING_JUMP_M + _margin_m(search).real
        if has_arrived and goes_on:
            start, end, first_jump = trailing, leading, jump
        leading, later_jump = trailing, jump
    if first_jump != 0:
        _begin_walk(parameters, tracker, history, start, end, first_jump)


@kernel
def _margin_m(search: Search) -> complex:
    return NOISE_SIGMAS * spread_m(search.noise)


@kernel
def _is_stance(parameters: Parameters, search: Search, rest: Rest, jump: complex, beyond: complex) -> bool:
    """The path turns back sideways at a stance, and goes on the same way after a pause. Else the time must tell.

    `beyond` is the move on the rest's other side from the jump, reversed.
    """
    turned_m = min(beyond.imag * np.sign(jump.imag), abs(jump.imag))
    shortest_s = SHORTEST_STANCE_S if abs(jump.real) > BRISK_JUMP_M else LONGEST_PAUSE_S
    has_lasted = rest.last - rest.first >= samples(shortest_s, parameters.rate_hz)
    return bool(turned_m > FOOT_SWAY_M + _margin_m(search).imag) or has_lasted


@kernel
def _is_step(parameters: Parameters, search: Search, jump: complex, trailing: Rest, leading: Rest) -> bool:
    """On a belt, a stance looks like a transfer walked backward. But a transfer goes sideways, or else is quicker."""
    swayed_m = abs(search.leading.per_sample.imag) * samples(SHORTEST_STANCE_S, parameters.rate_hz)
    is_sideways = abs(jump.imag) > max(FOOT_SWAY_M, swayed_m)
    is_quick = leading.first - trailing.last < trailing.last - trailing.first
    goes_forward = abs(jump.real) > FIRST_JUMP_FORWARD_M + _margin_m(search).real
    is_long = length(jump, complex(1, parameters.sideways_weight)) > FIRST_JUMP_M
    return is_long and goes_forward and (is_sideways or is_quick)


@kernel
def _begin_walk(
    parameters: Parameters, tracker: Tracker, history: History, trailing: Rest, leading: Rest, jump: complex
) -> None:
    """The step shows that the foot before it stood alone, and which it was."""
    foot, search = tracker.foot, tracker.search
    foot.side, foot.alone_from = other(expect_first(tracker.rhythm, jump)), trailing.first
    first = trailing.last - search.span if np.isnan(foot.strike_s) else foot.strike
    assign(history, first, newest_index(history), 1.0, foot.side)
    restart_noise(parameters, tracker, search.noise.variance_m2)
    tracker.gait, tracker.watch.first_step_by = WALKING, leading.last
    tracker.now = max(trailing.first + search.span // 2, trailing.last - samples(RUN_UP_S, parameters.rate_hz))
    expect_next_foot(parameters, tracker)
    move_mark(parameters, tracker, history, foot.alone_from)
