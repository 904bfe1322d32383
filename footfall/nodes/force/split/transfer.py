"""Follows a double support from the strike to the moment the weight has arrived."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import IRREGULAR, OFF, STRIKE, UNCERTAIN
from footfall.nodes.force.feet import Outputs, publish_contact
from footfall.nodes.force.history import History, at, newest_index, samples
from footfall.nodes.force.split.departure import has_set_off, move_mark, moved_since, watch_afresh
from footfall.nodes.force.split.geometry import FOOT_SWAY_M, copy_line, dot, length, point_at, share_along
from footfall.nodes.force.split.handover import find_strike, fit_trailing_foot, hand_over
from footfall.nodes.force.split.report import assign, end_walk
from footfall.nodes.force.split.rhythm import other
from footfall.nodes.force.split.tracker import DOUBLE, HALTED, SINGLE, Parameters, Tracker
from footfall.nodes.force.split.uncertainty import is_event_uncertain

# The weight is still shifting while its speed is this share of its mean speed since the strike.
MOVING_SHARE = 0.22
QUICKEST_TRANSFER_S, SLOWEST_TRANSFER_S = 0.12, 0.35
# Shares of the predicted jump.
ARRIVED_SHARE, SCUFF_SHARE, TOUCH_SHARE = 0.7, 0.25, 0.15
ALIGNED_COSINE = 0.7
EARLY_WEIGHT = 0.5  # step times vary by themselves, so being early counts for less than rising slowly
CLEAR_WIDTH_M = 0.05
QUICKEST_SWING_S = 0.18
LONGEST_HALT_S = 1.2
LONGEST_TRANSFER_S = 2.0


@kernel
def begin_transfer(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    """A second foot is down."""
    transfer = tracker.transfer
    copy_line(transfer.course, tracker.watch.course)
    transfer.onset = tracker.watch.onset
    fit_trailing_foot(parameters, tracker, history)
    transfer.start = transfer.moved_at = tracker.now
    jump, offset, weights = tracker.rhythm.next_jump, _offset(tracker, history, tracker.now), tracker.noise.weights
    if not _is_aligned(offset, jump, weights):
        jump = offset * (length(jump, weights) / length(offset, weights))
    find_strike(parameters, tracker, history, jump)
    transfer.flag = UNCERTAIN if _is_strike_uncertain(parameters, tracker, history) else np.nan
    tracker.phase = DOUBLE
    publish_contact(tracker, out, transfer.strike_s, other(tracker.foot.side), STRIKE, transfer.flag)


@kernel
def _is_strike_uncertain(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    """Noise blurs a strike that rises slowly, and may have made up one that comes before its time."""
    strike_s = tracker.transfer.strike_s
    early_s = tracker.foot.strike_s + tracker.rhythm.next_step_s - strike_s
    doubt_s = np.fmax(abs(at(history, tracker.now).t - strike_s), EARLY_WEIGHT * early_s)
    return is_event_uncertain(tracker.noise, tracker.rhythm.next_jump, parameters.strike_share / doubt_s)


@kernel
def follow_transfer(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    transfer, now = tracker.transfer, tracker.now
    if _is_moving(parameters, tracker, history):
        transfer.moved_at = now
    has_rested = now - transfer.moved_at >= parameters.fit_samples
    is_endless = now - transfer.start > samples(LONGEST_TRANSFER_S, parameters.rate_hz)
    if is_endless or (has_rested and _is_out_of_phase(parameters, tracker, history)):
        give_up_transfer(parameters, tracker, history, out)
    elif has_rested:
        _come_to_rest(parameters, tracker, history, out)


@kernel
def follow_halt(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    """The weight stopped short. What it does next tells a hesitation from a short step, and both from a stop."""
    transfer, weights = tracker.transfer, tracker.noise.weights
    if has_set_off(parameters, tracker, history, transfer.moved_at):
        move = moved_since(tracker, history, tracker.watch.onset)
        so_far = _offset(tracker, history, transfer.moved_at)
        if _is_aligned(move, so_far, weights) and move.imag * so_far.imag > 0:  # the next foot pulls to the other side
            tracker.phase, transfer.moved_at = DOUBLE, tracker.now
        else:
            hand_over(parameters, tracker, history, out, IRREGULAR)
            begin_transfer(parameters, tracker, history, out)
    elif tracker.now - transfer.moved_at > samples(LONGEST_HALT_S, parameters.rate_hz):
        give_up_transfer(parameters, tracker, history, out)


@kernel
def give_up_transfer(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    """The person stands on both feet, or the rhythm is lost. Either way, one plate cannot tell the shares."""
    assign(history, tracker.transfer.start, newest_index(history), np.nan, np.nan)
    end_walk(tracker, out, np.nan)
    tracker.phase = SINGLE
    watch_afresh(parameters, tracker, history)


@kernel
def _offset(tracker: Tracker, history: History, index: int) -> complex:
    return at(history, index).cop - point_at(tracker.transfer.course, index)


@kernel
def _is_aligned(a: complex, b: complex, weights: complex) -> bool:
    return dot(a, b, weights) > ALIGNED_COSINE * length(a, weights) * length(b, weights)


@kernel
def _is_moving(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    """Whether the weight has gone on since it last moved, at a fair share of the speed it had until then.

    The longer it has rested, the further it must go, so a wobble of the leading foot does not reopen the transfer.
    """
    transfer = tracker.transfer
    offset = _offset(tracker, history, tracker.now)
    gained = share_along(offset - _offset(tracker, history, transfer.moved_at), offset, tracker.noise.weights)
    moved_s = (transfer.moved_at - transfer.start) / parameters.rate_hz
    moving_s = min(max(moved_s, QUICKEST_TRANSFER_S), SLOWEST_TRANSFER_S)
    resting_s = (tracker.now - transfer.moved_at) / parameters.rate_hz
    return gained / resting_s > MOVING_SHARE / moving_s


@kernel
def _is_out_of_phase(parameters: Parameters, tracker: Tracker, history: History) -> bool:
    """Whether a single stance has been taken for a transfer. Fore and aft, one looks like the other walked backward.

    Left alone, the mistake repeats for ever. It shows as a rest that goes sideways, or as a swing too quick to be one.
    """
    transfer = tracker.transfer
    moved_m = abs(_offset(tracker, history, transfer.moved_at).imag)
    resting_m = abs((at(history, tracker.now).cop - at(history, transfer.moved_at).cop).imag)
    swing_s = (transfer.start - tracker.foot.alone_from) / parameters.rate_hz
    is_too_quick = swing_s < QUICKEST_SWING_S and transfer.moved_at - transfer.start > 2 * swing_s * parameters.rate_hz
    return resting_m > max(moved_m, FOOT_SWAY_M) or is_too_quick


@kernel
def _reached_share(tracker: Tracker, offset: complex) -> float:
    """How much of the expected jump has been made. A step may be cut short, yet it goes as far sideways as ever."""
    expected, weights = tracker.rhythm.next_jump, tracker.noise.weights
    sideways = offset.imag / expected.imag if abs(expected.imag) > CLEAR_WIDTH_M else 0.0
    return max(sideways, length(offset, weights) / length(expected, weights))


@kernel
def _come_to_rest(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    transfer, weights = tracker.transfer, tracker.noise.weights
    jump = _offset(tracker, history, transfer.moved_at)
    move_mark(parameters, tracker, history, transfer.moved_at)
    offset = _offset(tracker, history, tracker.now)
    reached = min(_reached_share(tracker, jump), _reached_share(tracker, offset))
    if reached > ARRIVED_SHARE:
        hand_over(parameters, tracker, history, out, transfer.flag)
    elif reached < SCUFF_SHARE and share_along(offset, jump, weights) < 0.5:
        publish_contact(tracker, out, at(history, transfer.moved_at).t, other(tracker.foot.side), OFF, IRREGULAR)
        tracker.phase, tracker.foot.flag = SINGLE, IRREGULAR
    else:
        tracker.phase = HALTED
        if reached < TOUCH_SHARE:  # it may be the stance foot that moved, and the strike is still to come
            transfer.flag = IRREGULAR
