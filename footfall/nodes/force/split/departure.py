"""Watches the stance foot's centre of pressure for the pull of a second foot."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.force.history import History, at, samples
from footfall.nodes.force.split.geometry import fit, length, point_at, share_along
from footfall.nodes.force.split.tracker import SINGLE, WALKING, Tracker

FIT_LAG_S = 0.04  # keeps the start of a departure out of the line it departs from
SUSPECT_S = 0.1
SUSPECT_SHARE = 0.02
NOISE_MEMORY_S = 1.0
NOISE_SIGMAS = 5.0
EARLY_SHARE_OF_STEP = 0.7
EARLY_CAUTION = 2.5
# In the weighted distance of `geometry.length`. One foot cannot move its own centre of pressure this far this fast.
SUSPECT_M = 0.03
SURE_M = 0.2
UNANNOUNCED_M = 0.1
STEADY_SIDEWAYS_M_S = 0.25


@kernel
def has_departed(tracker: Tracker, history: History, alone_from: int) -> bool:
    """Whether the centre of pressure has left the line that it has followed since the sample `alone_from`."""
    watch, now, weight = tracker.watch, tracker.now, tracker.sideways_weight
    if watch.suspected_at < 0 or now - watch.suspected_at > samples(SUSPECT_S, tracker.rate_hz):
        watch.suspected_at = -1
        last = now - samples(FIT_LAG_S, tracker.rate_hz)
        first = max(alone_from, last - tracker.fit_samples)
        if last - first < tracker.fit_samples // 2:
            watch.line.index = np.nan
            return False
        fit(watch.line, history, first, last)
    offset = at(history, now).cop - point_at(watch.line, now)
    distance_m = length(offset, weight)
    share = share_along(offset, tracker.rhythm.next_jump, weight) if is_predicting(tracker) else 0.0
    if share < 0:  # a second foot never pulls this way, so this is noise
        watch.share_variance += 2 * (share**2 - watch.share_variance) / (NOISE_MEMORY_S * tracker.rate_hz)
    if not (share > SUSPECT_SHARE or distance_m > SUSPECT_M):
        watch.suspected_at = -1
    elif watch.suspected_at < 0:
        watch.suspected_at = now
    if tracker.gait != WALKING:
        return distance_m > UNANNOUNCED_M and abs(watch.line.per_sample.imag) * tracker.rate_hz < STEADY_SIDEWAYS_M_S
    needed = max(tracker.strike_share, NOISE_SIGMAS * watch.share_variance**0.5)
    return bool(share > needed * (EARLY_CAUTION if is_early(tracker, history) else 1.0) or distance_m > SURE_M)


@kernel
def is_predicting(tracker: Tracker) -> bool:
    return tracker.gait == WALKING and tracker.phase == SINGLE


@kernel
def is_early(tracker: Tracker, history: History) -> bool:
    """Whether a strike now would come well before its usual time."""
    return at(history, tracker.now).t - tracker.foot.strike_s < EARLY_SHARE_OF_STEP * tracker.rhythm.next_step_s
