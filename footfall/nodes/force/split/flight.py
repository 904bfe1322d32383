"""Contacts that begin or end with an empty plate: running, and stepping on and off."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import IRREGULAR, OFF, RUN, STRIKE, WALK
from footfall.nodes.force.feet import (
    SHORTEST_CONTACT_S,
    Outputs,
    Placement,
    find_crossing,
    publish_contact,
    publish_landing,
)
from footfall.nodes.force.history import History, at, mean_cop, newest_index, samples
from footfall.nodes.force.split.report import StanceEnd, assign, end_walk, publish_final, publish_support
from footfall.nodes.force.split.rhythm import last_side, learn, other
from footfall.nodes.force.split.tracker import ARRIVED, EMPTY, RUNNING, SINGLE, WALKING, Parameters, Tracker

LONGEST_FLIGHT_S = 0.4
LONGEST_RUNNING_CONTACT_S = 0.45
STRIKE_HALF_WIDTH_S = 0.002  # the rise is steep, and a wider mean would bring it forward
OFF_HALF_WIDTH_S = 0.004
LONGEST_JUMP_S = 1.0
# From half a contact to the next half. A slow jog on a belt gives 0.18 m, and any foot rolls a little.
SAME_SPOT_M, NO_ROLL_M = 0.08, 0.015


@kernel
def expected_side(tracker: Tracker) -> float:
    """Whose turn it is after a flight."""
    return other(last_side(tracker.rhythm))


@kernel
def land(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    strike, strike_s = _crossing(parameters, tracker, history, STRIKE_HALF_WIDTH_S, True)
    is_after_flight = strike_s - tracker.lifted_s < LONGEST_FLIGHT_S
    tracker.gait = RUNNING if is_after_flight else ARRIVED
    foot = tracker.foot
    foot.strike = foot.alone_from = strike
    foot.strike_s, foot.side, foot.flag, foot.is_placed = strike_s, expected_side(tracker), np.nan, False
    foot.double_support_s = 0.0 if is_after_flight else np.nan
    tracker.phase, tracker.peak_n = SINGLE, 0.0
    assign(history, strike, newest_index(history), 1.0, foot.side)
    publish_contact(tracker, out, strike_s, foot.side, STRIKE, np.nan)


@kernel
def lift(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    off, off_s = _crossing(parameters, tracker, history, OFF_HALF_WIDTH_S, False)
    foot, transfer = tracker.foot, tracker.transfer
    if tracker.phase != SINGLE:  # both feet were down, and left together
        assign(history, transfer.start, off - 1, np.nan, np.nan)
        end_walk(tracker, out, np.nan)
    contact_s = off_s - foot.strike_s
    is_running = tracker.gait != WALKING and contact_s < LONGEST_RUNNING_CONTACT_S
    is_running = is_running or (tracker.gait == RUNNING and contact_s < 2 * LONGEST_RUNNING_CONTACT_S)
    is_on_the_spot = tracker.gait != WALKING and contact_s > 0 and _is_on_the_spot(tracker, history, off - 1)
    if contact_s < SHORTEST_CONTACT_S or is_on_the_spot:
        foot.flag = IRREGULAR
    if is_running and not is_on_the_spot:
        foot.double_support_s = 0.0
        _place_running_foot(parameters, tracker, history, out, off - 1)
    publish_contact(tracker, out, off_s, foot.side, OFF, foot.flag)
    end = StanceEnd(off=off, off_s=off_s, handover=off, shared_s=0.0 if is_running else np.nan)
    publish_support(parameters, tracker, history, out, RUN if is_running else WALK, end)
    assign(history, off, newest_index(history), 0.5, np.nan)
    publish_final(tracker, history, out, off - 1)
    if is_on_the_spot:
        end_walk(tracker, out, np.nan)
    if is_on_the_spot or not is_running:
        tracker.lifted_at = _leaving_point(parameters, tracker, history, off - 1)
    tracker.phase, tracker.lifted_s, tracker.loaded_samples = EMPTY, off_s, 0
    foot.strike_s = np.nan


@kernel
def _is_on_the_spot(tracker: Tracker, history: History, last: int) -> bool:
    """Jumping or hopping: the contact is where the last one ended, and no belt carries it away."""
    foot, middle = tracker.foot, (tracker.foot.strike + last) // 2
    early, late = mean_cop(history, foot.strike, middle), mean_cop(history, middle, last)
    if foot.strike_s - tracker.lifted_s < LONGEST_JUMP_S:
        return abs((early - tracker.lifted_at).real) < SAME_SPOT_M and abs((late - early).real) < SAME_SPOT_M
    return abs(late - early) < NO_ROLL_M


@kernel
def _crossing(
    parameters: Parameters, tracker: Tracker, history: History, half_width_s: float, is_rising: bool
) -> tuple[int, float]:
    half_width = int(half_width_s * parameters.rate_hz + 0.3)
    return find_crossing(parameters, tracker, history, half_width, parameters.flight_n, is_rising)


@kernel
def _leaving_point(parameters: Parameters, tracker: Tracker, history: History, last: int) -> complex:
    """The centre of pressure over the last 0.1 s of a contact."""
    return mean_cop(history, max(tracker.whole_from, last - samples(0.1, parameters.rate_hz)), last)


@kernel
def _place_running_foot(parameters: Parameters, tracker: Tracker, history: History, out: Outputs, last: int) -> None:
    """A running foot's place is its mean centre of pressure, which also settles its side."""
    foot, middle = tracker.foot, (tracker.foot.strike + last) // 2
    point = mean_cop(history, foot.strike, last)
    early, late = mean_cop(history, foot.strike, middle), mean_cop(history, middle, last)
    if tracker.gait == RUNNING:
        jump = complex((early - tracker.lifted_at).real, (point - tracker.lifted_at).imag)
        learn(tracker.rhythm, jump, np.nan)
        foot.side = last_side(tracker.rhythm)
        assign(history, foot.strike, last, 1.0, foot.side)
    tracker.lifted_at = complex(late.real, point.imag)
    drift_x_m_s = (late - early).real * parameters.rate_hz / (middle - foot.strike)
    placed_s = _centre_of_impulse_s(history, foot.strike, last)
    publish_landing(tracker, out, foot, tracker.rhythm.heading, Placement(point, placed_s, drift_x_m_s))


@kernel
def _centre_of_impulse_s(history: History, first: int, last: int) -> float:
    start_s, located_n, moment_n_s = at(history, first).t, 0.0, 0.0
    for index in range(first, last + 1):
        sample = at(history, index)
        located_n += sample.located_n
        moment_n_s += sample.located_n * (sample.t - start_s)
    return start_s + moment_n_s / located_n
