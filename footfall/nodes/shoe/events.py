"""Strikes and foot offs from a sensor on one shoe."""

from typing import Literal

import numpy as np

from footfall.node import (
    KNOWN_AT,
    Columns,
    Field,
    FootfallError,
    Inputs,
    Measure,
    Node,
    Plan,
    Rows,
    State,
    T,
    emit,
    kernel,
    record,
)
from footfall.nodes.common.imu import ACCELEROMETER, gyroscope_columns
from footfall.nodes.common.records import END, LEFT, OFF, RIGHT, SIDE, STRIKE
from footfall.nodes.shoe.push import Strength, foot_off_s, fresh_push, past_push
from footfall.nodes.shoe.rest import Sole, lies_flat, stopped_hard, up_of
from footfall.nodes.shoe.strike import find_impact, reversal_lead_s
from footfall.nodes.shoe.trace import NEVER, Clock, ago, extend, new_trace, since_s, span, turn_at, value_at
from footfall.nodes.shoe.travel import has_travelled

# An `end` row says that the foot's next event does not follow from its last.
FOOT_EVENT, FootEvent = record(
    side=SIDE,
    kind=Measure(
        "Event", "After an end, the foot's next event does not follow from its last.", labels=("strike", "off", "end")
    ),
)

LOWEST_RATE_HZ = 40
QUICKEST_MOVE_S, LONGEST_MOVE_S = 0.3, 3.0
LANDING_S = 0.45  # from late swing to lying still
LONGEST_RUNNING_SWING_S = 0.8
WALKER_FLAT_S = 0.3  # a runner's heel has risen by then
RUNNER_WAIT_S, WALKER_WAIT_S = 0.1, 0.3  # for the foot to lie still, after a hard stop
IMPACT_TO_STOP_S, PUSH_TO_STOP_S = 0.1, 0.25
RUNNER_REST_TO_STOP_S, WALKER_REST_TO_STOP_S = 0.3, 0.8
RUNNER_FLAT_SHARE = 0.19  # the landing is over after this share of a stride
USUAL_RUNNING_STRIDE_S, LONGEST_RUNNING_STRIDE_S = 0.65, 0.9


class Foot(State):
    side: int
    pause_s: float
    sole: Sole
    strength: Strength
    rest: int = NEVER  # the last moment at which it lay flat
    push: int = NEVER  # the peak of its push since then, once the foot off has been told
    is_running: bool = True
    strike_s: float = np.nan
    off_s: float = np.nan


class ShoeEvents(Node, type="shoe_events"):
    """Each strike and foot off of one shoe, walking or running, however its sensor is mounted.

    The foot moves from one rest to the next. It leaves the ground as the heel's rise begins to slow or, with no
    gyroscope, when the shoe first shakes. It strikes at the start of the shock that stops it. Sastry (1999) measures
    contact time with an accelerometer, but does not say how.

    A foot off is known about 0.15 s after it, and a strike once the foot has settled. The first foot off of a walk,
    and one much weaker than the last, come with the next strike. A missing acceleration ends the walk.
    """

    side: Literal["left", "right"] = Field("left", description="The foot that wears the sensor.")
    pause_s: float = Field(2.5, ge=0.5, le=60, description="A longer contact is standing, and ends the walk.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        if (rate_hz := schema.require_rate_hz()) < LOWEST_RATE_HZ:
            raise FootfallError(f"a shoe needs {LOWEST_RATE_HZ} samples a second or more, not {rate_hz:.3g}.")
        columns = np.concatenate((schema.columns(ACCELEROMETER), gyroscope_columns(schema)))
        foot = Foot(side=LEFT if self.side == "left" else RIGHT, pause_s=self.pause_s)
        return Plan(_step, [FOOT_EVENT], (columns, *new_trace(schema), Clock(rate_hz=rate_hz), foot), extra_rows=3)


@kernel
def _step(
    rows: Rows, events: Rows, columns: Columns, weights: Rows, raw: Rows, trace: Rows, clock: Clock, foot: Foot
) -> None:
    for row in rows:
        if not np.isfinite(row[columns[0]] + row[columns[1]] + row[columns[2]]):
            clock.samples = 0
            _lose_track(events, foot, row[KNOWN_AT])
        elif extend(trace, clock, weights, raw, row, columns):
            _follow(events, trace, clock, foot, row[KNOWN_AT])


@kernel
def _follow(events: Rows, trace: Rows, clock: Clock, foot: Foot, known_at: float) -> None:
    if foot.rest != NEVER and since_s(clock, foot.rest) > LONGEST_MOVE_S:
        _lose_track(events, foot, known_at)
    stop = ago(clock, RUNNER_WAIT_S if foot.is_running else WALKER_WAIT_S)
    has_just_left = foot.push != NEVER and since_s(clock, foot.push) < QUICKEST_MOVE_S
    if lies_flat(trace, clock, foot.sole) and not has_just_left:
        _settle(events, trace, clock, foot, known_at)
    elif _could_stop(clock, foot, stop) and stopped_hard(trace, clock, stop):
        _land_running(events, trace, clock, foot, stop, known_at)
    elif foot.push == NEVER and not np.isnan(foot.strike_s):
        push = fresh_push(trace, clock, foot.rest, up_of(foot.sole), foot.strength)
        _leave(events, trace, clock, foot, push, known_at)


@kernel
def _settle(events: Rows, trace: Rows, clock: Clock, foot: Foot, known_at: float) -> None:
    """The foot lies flat. If it has only now come to rest, it may have taken a step."""
    if foot.rest == NEVER:
        moved = landing = ago(clock, LANDING_S)
        has_moved = clock.now > span(clock, LANDING_S)
    else:
        moved, landing = foot.rest, (foot.rest + clock.now) // 2
        has_moved = since_s(clock, foot.rest) > QUICKEST_MOVE_S
    if has_moved and has_travelled(trace, clock, moved, up_of(foot.sole)):
        _land(events, trace, clock, foot, landing, np.inf, known_at)
    elif foot.push != NEVER:
        _end_walk(events, foot, known_at)
    flat_s = value_at(trace, clock.now, T) - foot.strike_s
    if flat_s > foot.pause_s:
        _end_walk(events, foot, known_at)
    foot.rest, foot.push, foot.is_running = clock.now, NEVER, flat_s < WALKER_FLAT_S


@kernel
def _could_stop(clock: Clock, foot: Foot, moment: int) -> bool:
    """A brisk walker's push is as strong as the landing, so the push must be over."""
    if foot.push != NEVER:
        return moment - foot.push > span(clock, PUSH_TO_STOP_S)
    return moment - foot.rest > span(clock, RUNNER_REST_TO_STOP_S if foot.is_running else WALKER_REST_TO_STOP_S)


@kernel
def _land_running(events: Rows, trace: Rows, clock: Clock, foot: Foot, stop: int, known_at: float) -> None:
    earlier_s = foot.strike_s
    impact = _land(events, trace, clock, foot, stop - span(clock, IMPACT_TO_STOP_S), LONGEST_RUNNING_SWING_S, known_at)
    stride_s = foot.strike_s - earlier_s
    flat_s = RUNNER_FLAT_SHARE * (stride_s if stride_s < LONGEST_RUNNING_STRIDE_S else USUAL_RUNNING_STRIDE_S)
    foot.rest, foot.push, foot.is_running = impact + span(clock, flat_s), NEVER, True


@kernel
def _land(
    events: Rows, trace: Rows, clock: Clock, foot: Foot, first: int, longest_swing_s: float, known_at: float
) -> int:
    """Tell the strike since `first`, after its foot off if that is still untold. Returns the moment of impact."""
    impact, strike_s = find_impact(trace, clock, first)
    up = up_of(foot.sole)
    if foot.rest != NEVER:
        push = past_push(trace, clock, foot.rest, impact, up, foot.strength)
        if foot.push == NEVER and impact - push < longest_swing_s * clock.rate_hz:
            _leave(events, trace, clock, foot, push, known_at)
    if foot.push == NEVER or not 0 < strike_s - foot.off_s < longest_swing_s:
        _end_walk(events, foot, known_at)
    elif not foot.is_running:
        strike_s -= reversal_lead_s(trace, clock, impact, strike_s, turn_at(trace, foot.push, up))
    foot.strike_s = strike_s
    _tell(events, foot, STRIKE, strike_s, known_at)
    return impact


@kernel
def _leave(events: Rows, trace: Rows, clock: Clock, foot: Foot, push: int, known_at: float) -> None:
    if push == NEVER:
        return
    off_s = foot_off_s(trace, clock, push, foot.rest, up_of(foot.sole))
    if off_s - foot.strike_s > foot.pause_s:
        _end_walk(events, foot, known_at)
    foot.push, foot.off_s = push, off_s
    _tell(events, foot, OFF, off_s, known_at)


@kernel
def _lose_track(events: Rows, foot: Foot, known_at: float) -> None:
    _end_walk(events, foot, known_at)
    foot.rest, foot.push, foot.is_running = NEVER, NEVER, True


@kernel
def _end_walk(events: Rows, foot: Foot, known_at: float) -> None:
    if not (np.isnan(foot.strike_s) and np.isnan(foot.off_s)):
        _tell(events, foot, END, known_at, known_at)
    foot.strike_s, foot.off_s = np.nan, np.nan


@kernel
def _tell(events: Rows, foot: Foot, kind: int, t: float, known_at: float) -> None:
    event = emit(events, t, known_at)
    event[FootEvent.side], event[FootEvent.kind] = foot.side, kind
