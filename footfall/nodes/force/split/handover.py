"""Settles a finished double support: both feet's paths, the events and the final split."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import IRREGULAR, OFF, UNCERTAIN, WALK
from footfall.nodes.force.feet import Outputs, Placement, publish_contact, publish_landing
from footfall.nodes.force.history import History, at, crossing_time_s, mean_cop, newest_index, samples
from footfall.nodes.force.split.departure import DRIFT_OVER_S, expect_next_foot
from footfall.nodes.force.split.geometry import blend, clamp, copy_line, fit, point_at, share_along
from footfall.nodes.force.split.noise import SHARP_HALF_WIDTH_S, learn_place_noise
from footfall.nodes.force.split.report import StanceEnd, assign, publish_final, publish_support
from footfall.nodes.force.split.rhythm import last_side, learn
from footfall.nodes.force.split.tracker import SINGLE, Noise, Parameters, Tracker
from footfall.nodes.force.split.uncertainty import is_event_uncertain, is_place_uncertain, is_split_uncertain

STRIKE_HALF_WIDTH_S = 0.006
BEFORE_ONSET_S = 0.02
LAST_SHARE_OF_SPEED = 0.4  # the last of the load leaves a foot at this share of the mean speed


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
    return at(history, index).smooth_n * share_along(offset, jump, tracker.sharp_noise.weights)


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
    jump = _jump_at(tracker, (transfer.start + transfer.moved_at) / 2)
    off, off_s = _find_off(parameters, tracker, history)
    has_missed_a_step = off_s - transfer.strike_s > tracker.rhythm.next_step_s
    if is_event_uncertain(tracker.noise, jump, LAST_SHARE_OF_SPEED / abs(off_s - transfer.strike_s)):
        flag = UNCERTAIN
    if learn(tracker.rhythm, jump, transfer.strike_s - foot.strike_s) or has_missed_a_step:
        flag = IRREGULAR
    side = last_side(tracker.rhythm)
    if not (foot.is_placed or np.isnan(foot.strike_s)):
        _place_first_foot(tracker, history, out)
    if not np.isnan(flag):
        foot.flag = flag
    _split(parameters, tracker, history, off, side)
    if is_split_uncertain(tracker.noise, jump):
        assign(history, transfer.start, transfer.moved_at, np.nan, np.nan)
    publish_final(tracker, history, out, transfer.moved_at)
    publish_contact(tracker, out, off_s, foot.side, OFF, flag)
    end = StanceEnd(off=off, off_s=off_s, handover=transfer.start, shared_s=off_s - transfer.strike_s)
    publish_support(parameters, tracker, history, out, WALK, end)
    learn_place_noise(parameters, tracker, history)

    foot.strike_s, foot.strike, foot.alone_from = transfer.strike_s, transfer.start, transfer.moved_at
    foot.side, foot.double_support_s = side, end.shared_s
    _place_leading_foot(parameters, tracker, history, out, flag)
    tracker.phase = SINGLE
    expect_next_foot(parameters, tracker)


@kernel
def fit_trailing_foot(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """A short line would follow the ringing, so a noisy axis takes a long one."""
    transfer, alone_from = tracker.transfer, tracker.foot.alone_from
    if transfer.onset - alone_from < parameters.fit_samples // 2:
        copy_line(transfer.trailing, transfer.course)
        copy_line(transfer.stance, transfer.course)
        return
    fit(transfer.trailing, history, max(alone_from, transfer.onset - parameters.fit_samples), transfer.onset)
    first = max(alone_from, transfer.onset - samples(DRIFT_OVER_S, parameters.rate_hz))
    fit(transfer.stance, history, first, transfer.onset)
    blend(transfer.trailing, transfer.stance, tracker.noise.trust)
    blend(transfer.course, transfer.stance, tracker.noise.trust)
    transfer.course.per_sample = transfer.course.per_sample.real


@kernel
def _fit_leading_foot(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """Its sideways slope is left out: that is mostly the last of the other foot's load, which would be extrapolated."""
    transfer = tracker.transfer
    fit(transfer.leading, history, transfer.moved_at, transfer.moved_at + parameters.fit_samples)
    drift = transfer.stance.per_sample.real
    transfer.leading.per_sample = drift + tracker.noise.trust.real * (transfer.leading.per_sample.real - drift)


@kernel
def _jump_at(tracker: Tracker, index: float) -> complex:
    return point_at(tracker.transfer.leading, index) - point_at(tracker.transfer.trailing, index)


@kernel
def _leading_share(tracker: Tracker, noise: Noise, cop: complex, index: int) -> float:
    offset = cop - point_at(tracker.transfer.trailing, index)
    return share_along(offset, _jump_at(tracker, index), noise.weights)


@kernel
def _trailing_n(tracker: Tracker, history: History, index: int) -> float:
    sample = at(history, index)
    return sample.smooth_n * (1 - _leading_share(tracker, tracker.noise, sample.cop, index))


@kernel
def _find_off(parameters: Parameters, tracker: Tracker, history: History) -> tuple[int, float]:
    """The sample after, and the time of, the trailing foot's last fall through `contact_n`."""
    index = tracker.transfer.moved_at
    after_n = before_n = _trailing_n(tracker, history, index)
    while index > tracker.transfer.start:
        index -= 1
        after_n, before_n = before_n, _trailing_n(tracker, history, index)
        if before_n >= parameters.contact_n:
            break
    return index + 1, crossing_time_s(history, index, before_n, after_n, parameters.contact_n)


@kernel
def _split(parameters: Parameters, tracker: Tracker, history: History, off: int, side: float) -> None:
    for index in range(tracker.transfer.start, off):
        sample = at(history, index)
        cop = _sharp_cop(parameters, history, index, SHARP_HALF_WIDTH_S)
        share = _leading_share(tracker, tracker.sharp_noise, cop, index)
        sample.own_n, sample.side = sample.force_n * clamp(share), side
    assign(history, off, newest_index(history), 1.0, side)


@kernel
def _place_leading_foot(parameters: Parameters, tracker: Tracker, history: History, out: Outputs, flag: float) -> None:
    transfer, foot = tracker.transfer, tracker.foot
    placed = int(transfer.leading.index)
    drift_x_m_s = transfer.course.per_sample.real * parameters.rate_hz
    placement = Placement(point_at(transfer.leading, placed), at(history, placed).t, drift_x_m_s)
    foot.flag = UNCERTAIN if np.isnan(flag) and is_place_uncertain(tracker) else flag
    publish_landing(tracker, out, foot, tracker.rhythm.heading, placement)
    foot.flag = flag  # its stance does not depend on its place


@kernel
def _place_first_foot(tracker: Tracker, history: History, out: Outputs) -> None:
    """It landed on an empty plate. Its place is taken as long after its strike as the new foot's, since both roll."""
    foot, transfer = tracker.foot, tracker.transfer
    placed = at(history, min(foot.strike + int(transfer.leading.index) - transfer.start, transfer.start - 1))
    publish_landing(tracker, out, foot, tracker.rhythm.heading, Placement(placed.cop, placed.t, np.nan))
