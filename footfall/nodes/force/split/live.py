"""The best split that the samples so far allow."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import UNCERTAIN
from footfall.nodes.force.history import History, at, mean_cop, newest_index, samples
from footfall.nodes.force.split.departure import is_early
from footfall.nodes.force.split.flight import LONGEST_RUNNING_CONTACT_S
from footfall.nodes.force.split.geometry import Line, clamp, point_at, share_along
from footfall.nodes.force.split.tracker import DOUBLE, HALTED, SINGLE, WALKING, Parameters, Tracker
from footfall.nodes.force.split.transfer import ARRIVED_SHARE

QUICK_S = 0.005
NOISE_SIGMAS = 3.0
NOISE_MEMORY_S = 1.0
LARGEST_NOISE_SHARE = 0.3  # more is a stumble or a glitch, which must not deafen the next steps
LEAST_SHARE = 0.03
LONGEST_GUESS_S = 0.3
OVERDUE_FACTOR = 1.5


@kernel
def leading_share_now(parameters: Parameters, tracker: Tracker, history: History) -> float:
    """The share of the load under the foot that is landing: 0 in single stance, NaN if it cannot be told."""
    transfer = tracker.transfer
    if tracker.phase == SINGLE and tracker.gait == WALKING:
        if _is_overdue(tracker, history) or (tracker.watch.is_split_uncertain and not is_early(tracker, history)):
            return np.nan
        return _share_before_the_strike_is_sure(parameters, tracker, history)
    if tracker.phase == SINGLE:
        may_be_shared = at(history, tracker.now).t - tracker.foot.strike_s > LONGEST_RUNNING_CONTACT_S
        return np.nan if may_be_shared else 0.0
    if tracker.watch.is_split_uncertain:
        return np.nan
    rested = tracker.now - transfer.moved_at
    is_doubtful = transfer.flag == UNCERTAIN or rested > samples(LONGEST_GUESS_S, parameters.rate_hz)
    if tracker.phase == HALTED and is_doubtful:
        return np.nan
    share = _predicted_share(parameters, tracker, history, transfer.trailing)
    has_arrived = tracker.phase == DOUBLE and share > ARRIVED_SHARE and rested > 0
    return 1.0 if has_arrived else clamp(share)


@kernel
def _is_overdue(tracker: Tracker, history: History) -> bool:
    """Someone who stops puts the other foot down too gently to be seen."""
    usual_s = np.fmax(tracker.rhythm.next_step_s, tracker.rhythm.last_step_s)
    return bool(at(history, tracker.now).t - tracker.foot.strike_s > OVERDUE_FACTOR * usual_s)


@kernel
def _share_before_the_strike_is_sure(parameters: Parameters, tracker: Tracker, history: History) -> float:
    """The load rises faster than a strike can be confirmed, so show what stands out of the noise when one is due."""
    watch = tracker.watch
    share = _predicted_share(parameters, tracker, history, watch.course)
    if -LARGEST_NOISE_SHARE < share < 0:
        watch.quick_variance += 2 * (share**2 - watch.quick_variance) / (NOISE_MEMORY_S * parameters.rate_hz)
    stands_out = share > max(LEAST_SHARE, NOISE_SIGMAS * watch.quick_variance**0.5)
    return clamp(share) if stands_out and not is_early(tracker, history) else 0.0


@kernel
def _predicted_share(parameters: Parameters, tracker: Tracker, history: History, trailing: Line) -> float:
    newest = newest_index(history)
    first = newest - samples(QUICK_S, parameters.rate_hz) + 1
    offset = mean_cop(history, first, newest) - point_at(trailing, (first + newest) / 2)
    return share_along(offset, tracker.rhythm.next_jump, tracker.sharp_noise.weights)
