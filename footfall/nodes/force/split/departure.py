"""Watches the stance foot's centre of pressure for the pull of a second foot.

One foot moves its own centre of pressure slowly. So a mark is dragged along behind it at that speed, and a departure
is a lead over the mark that noise cannot explain (Page's cumulative sum). Where the mark was left is its onset.
"""

import numpy as np

from footfall.node import kernel
from footfall.nodes.force.history import History, at, samples
from footfall.nodes.force.split.geometry import length, share_along
from footfall.nodes.force.split.noise import learn_noise, share_noise, spread_m
from footfall.nodes.force.split.tracker import Parameters, Tracker
from footfall.nodes.force.split.uncertainty import is_split_uncertain

DRIFT_OVER_S = 0.4
COURSE_LAG_S = 0.015  # the mark favours troughs of the noise, so the course starts a little before it
ROLL_SHARE_PER_STEP = 0.5  # one foot's own speed, in jumps to the next foot per step time
FOOT_LENGTH_M = 0.3
USUAL_STEP_S = 0.6
NOISE_SIGMAS = 5.0  # from a trough to a crest
EARLY_SHARE_OF_STEP = 0.7
EARLY_CAUTION = 2.5
# Distances are weighted, as in `geometry.length`.
SURE_M, SURE_OVER_S = 0.15, 0.08  # no single foot does this, in any direction
ROLL_M_S = 0.35
UNEXPECTED_M = 0.08
STEADY_S = 0.05
NO_ONSET = -1


@kernel
def expect_next_foot(parameters: Parameters, tracker: Tracker) -> None:
    """Set the mark's speed, and what a strike must exceed."""
    watch, jump, foot = tracker.watch, tracker.rhythm.next_jump, complex(FOOT_LENGTH_M, 0)
    step_s = USUAL_STEP_S if np.isnan(tracker.rhythm.next_step_s) else tracker.rhythm.next_step_s
    # The less the sideways axis counts, the more a foot's roll from heel to toe looks like a transfer.
    when_clean = share_along(foot, jump, complex(1, parameters.sideways_weight))
    roll = max(ROLL_SHARE_PER_STEP, abs(share_along(foot, jump, tracker.noise.weights)) - abs(when_clean))
    watch.roll_per_sample = roll / (step_s * parameters.rate_hz)
    watch.needed_lead = max(parameters.strike_share, NOISE_SIGMAS * share_noise(tracker.noise, jump))
    watch.noise_m = NOISE_SIGMAS * length(spread_m(tracker.noise), tracker.noise.weights)
    watch.is_split_uncertain = is_split_uncertain(tracker.noise, jump)


@kernel
def has_foot_landed(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    """Whether the centre of pressure has set off toward where the next foot is expected."""
    watch = tracker.watch
    lead, onset = _departure(parameters, tracker, history)
    if onset != NO_ONSET and onset != watch.weighed_at:  # the noise may have grown since the last stance
        learn_noise(parameters, tracker, history, onset)
        expect_next_foot(parameters, tracker)
        watch.weighed_at = onset
        lead, onset = _departure(parameters, tracker, history)
    if onset != NO_ONSET:
        watch.onset = onset
    elif not lead > 0:
        move_mark(parameters, tracker, history, tracker.foot.alone_from)
    return onset != NO_ONSET


@kernel
def _departure(parameters: Parameters, tracker: Tracker, history: History) -> tuple[float, int]:
    """The lead over the mark, and the onset of a departure if there has been one."""
    watch, now, weights = tracker.watch, tracker.now, tracker.noise.weights
    share = share_along(moved_since(tracker, history, watch.onset), tracker.rhythm.next_jump, weights)
    lead = share - watch.roll_per_sample * (now - watch.onset)
    needed = watch.needed_lead * (EARLY_CAUTION if is_early(tracker, history) else 1.0)
    if lead > needed and share * at(history, now).smooth_n > parameters.contact_n:
        return lead, watch.onset
    earlier = now - samples(SURE_OVER_S, parameters.rate_hz)
    moved_m = length(moved_since(tracker, history, earlier), weights)
    if earlier >= tracker.foot.alone_from and moved_m > max(SURE_M, watch.noise_m):
        return lead, min(watch.onset, earlier)
    return lead, NO_ONSET


@kernel
def has_set_off(parameters: Parameters, tracker: Tracker, history: History, steady_from: int) -> bool:
    watch = tracker.watch
    distance_m = length(moved_since(tracker, history, watch.onset), tracker.noise.weights)
    lead_m = distance_m - ROLL_M_S * (tracker.now - watch.onset) / parameters.rate_hz
    if not lead_m > 0 or tracker.now - steady_from < samples(STEADY_S, parameters.rate_hz):
        move_mark(parameters, tracker, history, steady_from)
        return False
    return lead_m > max(UNEXPECTED_M, watch.noise_m)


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
def is_early(tracker: Tracker, history: History) -> bool:
    """Whether a strike now would come well before its usual time."""
    return at(history, tracker.now).t - tracker.foot.strike_s < EARLY_SHARE_OF_STEP * tracker.rhythm.next_step_s
