"""Watches the stance foot's centre of pressure for the pull of a second foot.

One foot moves its own centre of pressure slowly. So a mark is dragged along behind it at that speed, and a departure
is a lead over the mark that noise cannot explain (Page's cumulative sum). Where the mark was left is its onset.
"""

import numpy as np

from footfall.node import kernel
from footfall.nodes.force.history import History, at, samples
from footfall.nodes.force.split.geometry import length, share_along
from footfall.nodes.force.split.tracker import WALKING, Parameters, Tracker

DRIFT_OVER_S = 0.4
COURSE_LAG_S = 0.015  # the mark favours troughs of the noise, so the course starts a little before it
ROLL_SHARE_PER_STEP = 0.5  # one foot's own speed, in jumps to the next foot per step time
USUAL_STEP_S = 0.6
NOISE_LAG_S = 0.02
NOISE_MEMORY_S = 1.0
NOISE_SIGMAS = 6.0
LARGEST_NOISE_SHARE = 0.1  # more is a stumble or a glitch, which must not deafen the next steps
EARLY_SHARE_OF_STEP = 0.7
EARLY_CAUTION = 2.5
# Distances are weighted, as in `geometry.length`.
SURE_M, SURE_OVER_S = 0.15, 0.08  # no single foot does this, in any direction
ROLL_M_S = 0.35
UNEXPECTED_M = 0.08
# A double support can look steady fore and aft for a while, but not sideways.
STEADY_S, STEADY_WITHOUT_SIDEWAYS_S = 0.1, 0.3


@kernel
def has_foot_landed(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    if tracker.gait == WALKING:
        return _has_next_foot_landed(parameters, tracker, history)
    return _has_unexpected_foot_landed(parameters, tracker, history)


@kernel
def _has_next_foot_landed(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    """In a walk: whether the centre of pressure has set off toward where the next foot is expected."""
    watch, now, weight = tracker.watch, tracker.now, parameters.sideways_weight
    step_s = USUAL_STEP_S if np.isnan(tracker.rhythm.next_step_s) else tracker.rhythm.next_step_s
    share = share_along(moved_since(tracker, history, watch.onset), tracker.rhythm.next_jump, weight)
    lead = share - ROLL_SHARE_PER_STEP * (now - watch.onset) / (step_s * parameters.rate_hz)
    needed = max(parameters.strike_share, NOISE_SIGMAS * watch.share_variance**0.5)
    if lead > needed * (EARLY_CAUTION if is_early(tracker, history) else 1.0):
        return True
    earlier = now - samples(SURE_OVER_S, parameters.rate_hz)
    if earlier >= tracker.foot.alone_from and length(moved_since(tracker, history, earlier), weight) > SURE_M:
        watch.onset = min(watch.onset, earlier)
        return True
    if not lead > 0:
        move_mark(parameters, tracker, history, tracker.foot.alone_from)
    if not lead > needed / 2:
        _learn_noise(parameters, tracker, history)
    return False


@kernel
def _has_unexpected_foot_landed(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    """Before a walk: whether the centre of pressure has set off in any direction, after a steady spell."""
    watch, foot = tracker.watch, tracker.foot
    if not has_set_off(parameters, tracker, history, foot.alone_from):
        return False
    move = moved_since(tracker, history, watch.onset)
    is_sideways = abs(move.imag) * parameters.sideways_weight > UNEXPECTED_M / 3
    steady_s = STEADY_S if is_sideways else STEADY_WITHOUT_SIDEWAYS_S
    if watch.onset - foot.alone_from > samples(steady_s, parameters.rate_hz):
        return True
    watch_afresh(parameters, tracker, history)
    return False


@kernel
def has_set_off(parameters: Parameters, tracker: Tracker, history: History, steady_from: int) -> bool:
    watch = tracker.watch
    distance_m = length(moved_since(tracker, history, watch.onset), parameters.sideways_weight)
    lead_m = distance_m - ROLL_M_S * (tracker.now - watch.onset) / parameters.rate_hz
    if not lead_m > 0 or tracker.now - steady_from < samples(STEADY_S / 2, parameters.rate_hz):
        move_mark(parameters, tracker, history, steady_from)
        return False
    return lead_m > UNEXPECTED_M


@kernel
def move_mark(parameters: Parameters, tracker: Tracker, history: History, steady_from: int) -> None:
    """Bring the mark up to now, and set the course: along x, at the belt's speed less the foot's roll."""
    watch, now = tracker.watch, tracker.now
    first = max(steady_from, now - samples(DRIFT_OVER_S, parameters.rate_hz))
    start = max(first, now - samples(COURSE_LAG_S, parameters.rate_hz))
    watch.onset, watch.course.index, watch.course.point = now, start, at(history, start).cop
    watch.course.per_sample = (at(history, now).cop - at(history, first).cop).real / max(1, now - first)


@kernel
def watch_afresh(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """Nothing before now counts as the stance foot's own path."""
    tracker.foot.alone_from = tracker.now
    move_mark(parameters, tracker, history, tracker.now)


@kernel
def moved_since(tracker: Tracker, history: History, index: int) -> complex:
    drift = tracker.watch.course.per_sample * (tracker.now - index)
    return at(history, tracker.now).cop - at(history, index).cop - drift


@kernel
def _learn_noise(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """A second difference is blind to drift, and has six times the noise's variance."""
    watch, now, lag = tracker.watch, tracker.now, samples(NOISE_LAG_S, parameters.rate_hz)
    bend = at(history, now).cop - 2 * at(history, now - lag).cop + at(history, now - 2 * lag).cop
    variance = share_along(bend, tracker.rhythm.next_jump, parameters.sideways_weight) ** 2 / 6
    if variance < LARGEST_NOISE_SHARE**2:
        watch.share_variance += (variance - watch.share_variance) / (NOISE_MEMORY_S * parameters.rate_hz)


@kernel
def is_early(tracker: Tracker, history: History) -> bool:
    """Whether a strike now would come well before its usual time."""
    return at(history, tracker.now).t - tracker.foot.strike_s < EARLY_SHARE_OF_STEP * tracker.rhythm.next_step_s
