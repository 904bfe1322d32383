"""Measures the floor's velocity from a heel that rests on it."""

from footfall.node import kernel
from footfall.nodes.markers.events.foot import (
    HEEL,
    LOST,
    STANCE,
    SWING,
    Foot,
    Path,
    climb_m_s,
    height_m,
    place,
    time_s,
    velocity_m_s,
)

STEADY_M_S, STEADY_SHARE = 0.08, 0.04
# How long a heel must keep one velocity to be resting. No swing holds a runner's belt speed, or none, for so long.
REST_S, BRIEF_REST_S, REST_IN_SWING_S = 0.15, 0.05, 0.3
RUNNING_M_S, STILL_M_S = 1.8, 0.05
LONGEST_MEAN_S = 1.0
STAIR_M = 0.08  # a rest this much higher than the last is suspect, and one this much lower shows that the last was
# Noisy cameras hide every rest, so the tolerance widens while none is found, and narrows while one is.
PATIENCE_S, WIDENING_PER_S, NARROWING_PER_S, MOST_LENIENT = 2.5, 1.0, 0.1, 3.0


@kernel
def feel_floor(foot: Foot, path: Path, now: int, rate_hz: float) -> bool:
    """Whether the heel is resting. The longest rest of a stance gives the floor's velocity."""
    rest = foot.rest
    velocity = velocity_m_s(path, now, HEEL)
    rest.without_s += 1 / rate_hz
    if rest.without_s > PATIENCE_S:
        rest.leniency = min(MOST_LENIENT, rest.leniency + WIDENING_PER_S / rate_hz)
    allowed_m_s = rest.leniency * STEADY_M_S + STEADY_SHARE * abs(velocity)
    if not abs(climb_m_s(path, now, HEEL)) < allowed_m_s:
        rest.samples = 0
        return False
    if rest.samples == 0 or abs(velocity - rest.mean_m_s) > allowed_m_s:
        rest.samples, rest.mean_m_s = 0, velocity
    rest.samples = min(rest.samples + 1, int(LONGEST_MEAN_S * rate_hz))
    rest.mean_m_s += (velocity - rest.mean_m_s) / rest.samples
    if rest.samples < max(2, _rest_needed_s(foot, height_m(path, now, HEEL)) * rate_hz):
        return False
    rest.without_s, rest.leniency = 0.0, max(1.0, rest.leniency - NARROWING_PER_S / rate_hz)
    is_news = foot.phase != STANCE and not abs(rest.mean_m_s - foot.floor_m_s) < 2 * allowed_m_s
    if rest.samples >= rest.longest or is_news:
        rest.longest = rest.samples
        foot.floor_m_s, foot.has_felt_floor = _middle_velocity_m_s(path, now, rest.samples), True
        foot.resting_height_m = height_m(path, now, HEEL)
    return True


@kernel
def begin_stance(foot: Foot) -> None:
    rest = foot.rest
    rest.whole_samples, rest.whole_m_s, rest.longest = rest.longest, foot.floor_m_s, 0


@kernel
def lose_heel(foot: Foot) -> None:
    """A piece of a rest may be its creeping end, so the last whole one stands until a longer is seen."""
    rest = foot.rest
    if rest.longest < rest.whole_samples:
        rest.longest, foot.floor_m_s = rest.whole_samples, rest.whole_m_s
    foot.phase, rest.samples = LOST, 0


@kernel
def _rest_needed_s(foot: Foot, heel_m: float) -> float:
    rise_m = heel_m - foot.resting_height_m
    if rise_m > STAIR_M or (foot.phase == SWING and not rise_m < -STAIR_M):
        return REST_IN_SWING_S
    return REST_S if STILL_M_S < abs(foot.rest.mean_m_s) < RUNNING_M_S else BRIEF_REST_S


@kernel
def _middle_velocity_m_s(path: Path, now: int, samples: int) -> complex:
    """The heel creeps forward at both ends of a rest, which would slow a belt by some per cent."""
    first, last = now - samples + 1 + samples // 4, now - samples // 4
    return (place(path, last, HEEL) - place(path, first, HEEL)) / (time_s(path, last) - time_s(path, first))
