"""Markers on one segment keep their distances."""

from typing import Any

import numpy as np

from footfall.node import Rows, State, kernel
from footfall.nodes.common.vectors import kept, length, minus
from footfall.nodes.markers.checks.track import Track

LONGEST_M = 0.5  # across a pelvis or along a foot
SLIP_M, WOBBLES = 0.05, 4.0  # skin and shoes give less, beside so many times what the pair usually does
MEMORY_S = 3.0
STEADY_M, MOVED_FOR_S = 0.02, 1.0  # a new distance that holds so long is a marker put back in another place
LYING_S = 1.0
BLIP_S, PROBATION_S = 0.05, 0.35  # a foot that passes its lost marker is at the right distance for a moment


class Pair(State):
    first: int
    second: int
    length_m: float = np.nan
    wobble_m: float
    known_s: float
    new_length_m: float
    new_s: float


@kernel
def measure_slips(pairs: Any, tracks: Any, seen: Rows) -> None:
    for track in tracks:
        track.last_slip_m, track.slip_m = track.slip_m, 0.0
    for pair in pairs:
        slip_m = abs(_distance_m(pair, seen) - pair.length_m)
        if not np.isnan(slip_m):
            tracks[pair.first].slip_m += slip_m
            tracks[pair.second].slip_m += slip_m


@kernel
def _distance_m(pair: Pair, seen: Rows) -> float:
    return length(minus(kept(seen[pair.first]), kept(seen[pair.second])))


@kernel
def weigh_pairs(pairs: Any, tracks: Any, seen: Rows, votes: Any, slack_m: float, period_s: float) -> None:
    """Each pair in view votes for both its markers, or against them."""
    votes[:] = 0
    for pair in pairs:
        distance_m = _distance_m(pair, seen)
        first, second = tracks[pair.first], tracks[pair.second]
        if not (np.isnan(distance_m) or first.is_loose or second.is_loose):
            vote = 1 if _holds(pair, distance_m, slack_m, period_s) else -1
            votes[pair.first] += vote
            votes[pair.second] += vote
            if vote < 0:
                first.is_loose, second.is_loose = _lies_still(first, second), _lies_still(second, first)


@kernel
def is_off_segment(track: Track, votes: int, period_s: float) -> bool:
    """Of two alone, both are doubted until one is seen to lie still while the other moves."""
    is_outvoted = votes < 0 or track.is_loose
    track.misfit_s = min(PROBATION_S, track.misfit_s + period_s) if is_outvoted else max(0.0, track.misfit_s - period_s)
    return is_outvoted or track.misfit_s > BLIP_S


@kernel
def _holds(pair: Pair, distance_m: float, slack_m: float, period_s: float) -> bool:
    if distance_m > LONGEST_M + slack_m:
        return False
    slip_m = distance_m - pair.length_m
    if abs(slip_m) < SLIP_M + slack_m + WOBBLES * pair.wobble_m:
        pair.known_s, pair.new_s = min(MEMORY_S, pair.known_s + period_s), 0.0
        pair.length_m += slip_m * period_s / pair.known_s
        pair.wobble_m += (min(abs(slip_m), STEADY_M) - pair.wobble_m) * period_s / pair.known_s
        return True
    if abs(distance_m - pair.new_length_m) > STEADY_M + WOBBLES * pair.wobble_m:
        pair.new_length_m, pair.new_s = distance_m, 0.0
    pair.new_s += period_s
    if pair.new_s > min(MOVED_FOR_S, pair.known_s):
        pair.length_m = distance_m
    return pair.length_m == distance_m


@kernel
def _lies_still(track: Track, mate: Track) -> bool:
    return track.still_s > mate.still_s + LYING_S
