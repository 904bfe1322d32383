"""Foot strike: the heel's braking ends."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.markers.events.foot import (
    HEEL,
    LANDING,
    SWING,
    Foot,
    Path,
    along,
    climb_m_s,
    height_m,
    time_s,
    velocity_m_s,
)

# Shares of the swing's highest speed. The strike follows the lower within about the time between the two.
BRAKING_SHARE, SLOW_SHARE = 0.75, 0.25
SHORTEST_SEARCH_S, LONGEST_SEARCH_S = 0.05, 0.12
CORNER_S = 0.02
# The search ends early once the heel is down, and has passed a corner that takes away this share of its braking.
CLEAR_SHARE, PASSED_SHARE = 0.3, 0.7
HIGHEST_LANDING_M = 0.1  # above where the heel last rested; any higher, and it has only paused in the air


@kernel
def watch_for_strike(foot: Foot, path: Path, now: int, period_s: float) -> float:
    """The time of the strike, once it is known; until then NaN."""
    t = time_s(path, now)
    foot.heel_travel_m += (velocity_m_s(path, now, HEEL) - foot.floor_m_s) * period_s
    speed_m_s, reach = _forward_m_s(foot, path, now), max(1, round(CORNER_S / period_s))
    if speed_m_s > BRAKING_SHARE * foot.fastest_m_s:
        foot.phase, foot.fastest_m_s, foot.braked_s = SWING, max(speed_m_s, foot.fastest_m_s), t
    elif foot.phase == SWING and speed_m_s < SLOW_SHARE * foot.fastest_m_s:
        foot.phase, foot.slow = LANDING, now
        foot.decide_s = t + min(LONGEST_SEARCH_S, max(SHORTEST_SEARCH_S, t - foot.braked_s)) + reach * period_s
    elif foot.phase == LANDING and height_m(path, now, HEEL) > foot.resting_height_m + HIGHEST_LANDING_M:
        foot.slow, foot.decide_s = now, t + LONGEST_SEARCH_S
    elif foot.phase == LANDING:
        best, sharpest = _sharpest_corner(foot, path, foot.slow - reach, now - reach, reach)
        braking_m_s2 = (BRAKING_SHARE - SLOW_SHARE) * foot.fastest_m_s / (time_s(path, foot.slow) - foot.braked_s)
        is_clear = sharpest > CLEAR_SHARE * braking_m_s2 * reach * period_s
        is_passed = _corner(foot, path, now - reach, reach) < PASSED_SHARE * sharpest
        is_down = climb_m_s(path, now - 1, HEEL) > 0
        # The deadline often falls on a sample, so rounding must not decide.
        if t > foot.decide_s - period_s / 4 or (is_clear and is_passed and is_down):
            return _top_s(foot, path, min(best, now - reach - 1), reach, period_s)
    return np.nan


@kernel
def _forward_m_s(foot: Foot, path: Path, index: int) -> float:
    return along(velocity_m_s(path, index, HEEL) - foot.floor_m_s, foot.heel_travel_m)


@kernel
def _corner(foot: Foot, path: Path, index: int, reach: int) -> float:
    """The heel's forward jerk, to scale."""
    before, after = _forward_m_s(foot, path, index - reach), _forward_m_s(foot, path, index + reach)
    return before - 2 * _forward_m_s(foot, path, index) + after


@kernel
def _sharpest_corner(foot: Foot, path: Path, first: int, last: int, reach: int) -> tuple[int, float]:
    best, sharpest = first, -np.inf
    for index in range(first, last + 1):
        corner = _corner(foot, path, index, reach)
        if corner > sharpest:
            best, sharpest = index, corner
    return best, sharpest


@kernel
def _top_s(foot: Foot, path: Path, best: int, reach: int, period_s: float) -> float:
    """The top of a parabola through the corner and its neighbours."""
    before, at, after = (
        _corner(foot, path, best - 1, reach),
        _corner(foot, path, best, reach),
        _corner(foot, path, best + 1, reach),
    )
    shift = (before - after) / (2 * (before - 2 * at + after)) if before < at > after else 0.0
    return time_s(path, best) + shift * period_s
