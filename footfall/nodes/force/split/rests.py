"""Cuts the last seconds of the centre of pressure's path into rests and moves, with no step to go by.

In a rest it only drifts: with the belt, and as a foot rolls.
"""

from typing import NamedTuple

from footfall.node import kernel
from footfall.nodes.force.history import History, at, samples
from footfall.nodes.force.split.departure import DRIFT_OVER_S
from footfall.nodes.force.split.geometry import fit, length, point_at
from footfall.nodes.force.split.noise import scatter_m2, weigh
from footfall.nodes.force.split.tracker import Parameters, Search, Tracker

LOOK_BACK_S, TICK_S, SPAN_S = 2.5, 0.02, 0.1
SHORTEST_STANCE_S = 0.25
RESTING_SHARE = 0.3  # of the quickest move


class Rest(NamedTuple):
    first: int
    last: int


@kernel
def has_just_rested(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    """Suppose that one foot stood alone until a span ago, set up the search by it, and see whether that holds."""
    search, rate_hz = tracker.search, parameters.rate_hz
    search.tick, search.span = samples(TICK_S, rate_hz), samples(SPAN_S, rate_hz)
    search.oldest = max(tracker.foot.alone_from, tracker.now - samples(LOOK_BACK_S, rate_hz))
    last = tracker.now - search.span
    first = last - samples(SHORTEST_STANCE_S, rate_hz)
    if first - search.span < search.oldest:
        return False
    fit(search.leading, history, first, last)
    weigh(search.noise, scatter_m2(history, first, last, 0), parameters.sideways_weight)
    search.drift_per_sample, quickest_m = search.leading.per_sample.real, 0.0
    for index in range(tracker.now, search.oldest + search.span, -search.tick):
        quickest_m = max(quickest_m, _move_m(search, history, index))
    search.resting_m = RESTING_SHARE * quickest_m
    return max(_move_m(search, history, first + search.span), _move_m(search, history, last)) < search.resting_m


@kernel
def _move_m(search: Search, history: History, index: int) -> float:
    move = at(history, index).cop - at(history, index - search.span).cop - search.drift_per_sample * search.span
    return length(move, search.noise.weights)


@kernel
def last_rest(search: Search, history: History, index: int) -> Rest:
    """The latest one up to this sample. It has no length if there is none."""
    while index - search.span >= search.oldest and _move_m(search, history, index) > search.resting_m:
        index -= search.tick
    first = last = index
    while index - search.span >= search.oldest and _move_m(search, history, index) <= search.resting_m:
        first, index = index - search.span, index - search.tick
    return Rest(first, last)


@kernel
def rest_before(search: Search, history: History, rest: Rest) -> Rest:
    return last_rest(search, history, rest.first + search.span - search.tick)


@kernel
def jump_between(parameters: Parameters, search: Search, history: History, trailing: Rest, leading: Rest) -> complex:
    """Fit the search's lines to two rests. Fore and aft, the jump is the least that either one's drift leaves."""
    reach = samples(DRIFT_OVER_S, parameters.rate_hz)
    fit(search.trailing, history, max(trailing.first, trailing.last - reach), trailing.last)
    fit(search.leading, history, leading.first, min(leading.last, leading.first + reach))
    early_m = (point_at(search.leading, trailing.last) - point_at(search.trailing, trailing.last)).real
    late_m = (point_at(search.leading, leading.first) - point_at(search.trailing, leading.first)).real
    forward_m = 0.0 if early_m * late_m < 0 else early_m if abs(early_m) < abs(late_m) else late_m
    return complex(forward_m, (search.leading.point - search.trailing.point).imag)
