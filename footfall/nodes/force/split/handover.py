"""Settles a finished double support: both feet's paths, the events and the final split."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import IRREGULAR, OFF, STRIKE, WALK
from footfall.nodes.force.feet import Outputs, Placement, publish_contact, publish_landing
from footfall.nodes.force.history import History, at, crossing_time_s, mean_cop, newest_index, samples
from footfall.nodes.force.split.geometry import clamp, copy_line, fit, point_at, share_along
from footfall.nodes.force.split.report import StanceEnd, assign, publish_final, publish_support
from footfall.nodes.force.split.rhythm import last_side, learn, other
from footfall.nodes.force.split.tracker import SINGLE, WALKING, Parameters, Tracker

STRIKE_HALF_WIDTH_S = 0.006
BEFORE_ONSET_S = 0.02
FIRST_ROLL_SHARE = 0.2  # of the mean speed of a transfer: slower than this is one foot rolling
SPLIT_HALF_WIDTH_S = 0.005


@kernel
def find_strike(parameters: Parameters, tracker: Tracker, history: History, jump: complex) -> None:
    """Go back from the departure to where the leading foot's force passed `contact_n`."""
    transfer = tracker.transfer
    index = transfer.start
    after_n = before_n = _early_leading_n(parameters, tracker, history, index, jump)
    while index > transfer.onset - samples(BEFORE_ONSET_S, parameters.rate_hz):
        index -= 1
        after_n, before_n = before_n, _early_leading_n(parameters, tracker, history, index, jump)
        if before_n <= parameters.contact_n:
            break
    transfer.start = index + 1
    transfer.strike_s = crossing_time_s(history, index, before_n, after_n, parameters.contact_n)


@kernel
def _early_leading_n(parameters: Parameters, tracker: Tracker, history: History, index: int, jump: complex) -> float:
    offset = _sharp_cop(parameters, history, index, STRIKE_HALF_WIDTH_S) - point_at(tracker.transfer.trailing, index)
    return at(history, index).smooth_n * share_along(offset, jump, parameters.sideways_weight)


@kernel
def _sharp_cop(parameters: Parameters, history: History, index: int, half_width_s: float) -> complex:
    """Less smoothed than `cop`, which would blur the impact."""
    half_width = samples(half_width_s, parameters.rate_hz)
    cop = mean_cop(history, index - half_width, index + half_width)
    return at(history, index).cop if np.isnan(cop) else cop


@kernel
def hand_over(parameters: Parameters, tracker: Tracker, history: History, out: Outputs, flag: float) -> None:
    """The weight has arrived on the leading foot, which now becomes the foot that landed last."""
    transfer, foot = tracker.transfer, tracker.foot
    _fit_leading_foot(parameters, tracker, history)
    if not transfer.is_announced:
        _find_first_strike(parameters, tracker, history)
    jump = _jump_at(tracker, (transfer.start + transfer.moved_at) / 2)
    off, off_s = _find_off(parameters, tracker, history)
    has_missed_a_step = transfer.is_announced and off_s - transfer.strike_s > tracker.rhythm.next_step_s
    if learn(tracker.rhythm, jump, transfer.strike_s - foot.strike_s) or has_missed_a_step:
        flag = IRREGULAR
    side = last_side(tracker.rhythm)
    if not transfer.is_announced:
        _name_first_foot(parameters, tracker, history, out, other(side))
        publish_contact(tracker, out, transfer.strike_s, side, STRIKE, flag)
    if not np.isnan(flag):
        foot.flag = flag
    _split(parameters, tracker, history, off, side)
    publish_final(tracker, history, out, transfer.moved_at)
    publish_contact(tracker, out, off_s, foot.side, OFF, flag)
    end = StanceEnd(off=off, off_s=off_s, handover=transfer.start, shared_s=off_s - transfer.strike_s)
    publish_support(parameters, tracker, history, out, WALK, end)

    foot.strike_s, foot.strike, foot.alone_from = transfer.strike_s, transfer.start, transfer.moved_at
    foot.side, foot.flag, foot.double_support_s = side, flag, end.shared_s
    placed = int(transfer.leading.index)
    drift_x_m_s = transfer.course.per_sample.real * parameters.rate_hz
    placement = Placement(point_at(transfer.leading, placed), at(history, placed).t, drift_x_m_s)
    publish_landing(tracker, out, foot, tracker.rhythm.heading, placement)
    tracker.phase, tracker.gait = SINGLE, WALKING


@kernel
def _find_first_strike(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """With no step to go by, the onset was a rough guess. Now that the jump is known, look for it again."""
    transfer, seen = tracker.transfer, tracker.transfer.start
    jump = point_at(transfer.leading, transfer.moved_at) - point_at(transfer.course, transfer.moved_at)
    roll_per_sample = FIRST_ROLL_SHARE / (transfer.moved_at - transfer.onset + 1)
    oldest, lowest = max(tracker.foot.alone_from, transfer.onset - 2 * parameters.fit_samples), np.inf
    for index in range(seen, oldest - 1, -1):
        share = share_along(at(history, index).cop - point_at(transfer.course, index), jump, parameters.sideways_weight)
        if share + roll_per_sample * (seen - index) < lowest:
            transfer.onset, lowest = index, share + roll_per_sample * (seen - index)
    fit_trailing_foot(parameters, tracker, history)
    find_strike(parameters, tracker, history, _jump_at(tracker, transfer.start))


@kernel
def fit_trailing_foot(parameters: Parameters, tracker: Tracker, history: History) -> None:
    transfer = tracker.transfer
    first = max(tracker.foot.alone_from, transfer.onset - parameters.fit_samples)
    if transfer.onset - first >= parameters.fit_samples // 2:
        fit(transfer.trailing, history, first, transfer.onset)
    else:
        copy_line(transfer.trailing, transfer.course)


@kernel
def _fit_leading_foot(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """Its sideways slope is left out: that is mostly the last of the other foot's load, which would be extrapolated."""
    transfer = tracker.transfer
    fit(transfer.leading, history, transfer.moved_at, transfer.moved_at + parameters.fit_samples)
    transfer.leading.per_sample = transfer.leading.per_sample.real


@kernel
def _jump_at(tracker: Tracker, index: float) -> complex:
    return point_at(tracker.transfer.leading, index) - point_at(tracker.transfer.trailing, index)


@kernel
def _leading_share(parameters: Parameters, tracker: Tracker, cop: complex, index: int) -> float:
    offset = cop - point_at(tracker.transfer.trailing, index)
    return share_along(offset, _jump_at(tracker, index), parameters.sideways_weight)


@kernel
def _trailing_n(parameters: Parameters, tracker: Tracker, history: History, index: int) -> float:
    sample = at(history, index)
    return sample.smooth_n * (1 - _leading_share(parameters, tracker, sample.cop, index))


@kernel
def _find_off(parameters: Parameters, tracker: Tracker, history: History) -> tuple[int, float]:
    """The sample after, and the time of, the trailing foot's last fall through `contact_n`."""
    index = tracker.transfer.moved_at
    after_n = before_n = _trailing_n(parameters, tracker, history, index)
    while index > tracker.transfer.start:
        index -= 1
        after_n, before_n = before_n, _trailing_n(parameters, tracker, history, index)
        if before_n >= parameters.contact_n:
            break
    return index + 1, crossing_time_s(history, index, before_n, after_n, parameters.contact_n)


@kernel
def _split(parameters: Parameters, tracker: Tracker, history: History, off: int, side: float) -> None:
    for index in range(tracker.transfer.start, off):
        sample = at(history, index)
        share = _leading_share(parameters, tracker, _sharp_cop(parameters, history, index, SPLIT_HALF_WIDTH_S), index)
        sample.own_n, sample.side = sample.force_n * clamp(share), side
    assign(history, off, newest_index(history), 1.0, side)


@kernel
def _name_first_foot(parameters: Parameters, tracker: Tracker, history: History, out: Outputs, side: float) -> None:
    """A walk's first transfer shows that the foot before it stood alone, and which it was."""
    foot, transfer = tracker.foot, tracker.transfer
    foot.side = side
    if np.isnan(foot.strike_s):
        assign(history, int(transfer.trailing.index) - parameters.fit_samples // 2, transfer.start - 1, 1.0, side)
        return
    assign(history, foot.strike, transfer.start - 1, 1.0, side)
    # Its place is taken as long after its strike as the new foot's is, since the centre of pressure rolls forward.
    placed = at(history, min(foot.strike + int(transfer.leading.index) - transfer.start, transfer.start - 1))
    publish_landing(tracker, out, foot, tracker.rhythm.heading, Placement(placed.cop, placed.t, np.nan))
