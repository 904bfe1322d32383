"""Strikes and foot offs from a sensor on one shoe."""

from typing import Literal, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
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
from footfall.nodes.common.records import END, LEFT, OFF, RIGHT, SIDE, STRIKE
from footfall.nodes.shoe.push import Strength, foot_off_s, fresh_push, is_hard_as_push, past_push
from footfall.nodes.shoe.rest import Sole, lies_flat, stopped_hard, up_of
from footfall.nodes.shoe.strike import find_impact, met_ground, reversal_lead_s
from footfall.nodes.shoe.trace import (
    NEVER,
    SHOCK,
    History,
    Smoother,
    Trace,
    ago,
    extend,
    forget,
    has_gyroscope,
    highest,
    keep_sample,
    new_history,
    new_smoother,
    now,
    since_s,
    span,
    turn_at,
    value_at,
)
from footfall.nodes.shoe.travel import has_travelled, is_launched

# An `end` row says that the foot's next event does not follow from its last.
FOOT_EVENT, FootEvent = record(
    side=SIDE,
    kind=Measure(
        "Event", "After an end, the foot's next event does not follow from its last.", labels=("strike", "off", "end")
    ),
)

LOWEST_RATE_HZ = 40
QUICKEST_MOVE_S, LONGEST_MOVE_S = 0.3, 3.0
QUICKEST_PUSH_S = 0.15  # from lying still to seeming still again; a knock is over sooner
LANDING_S = 0.45  # from late swing to lying still
LONGEST_RUNNING_SWING_S = 0.8
WALKER_FLAT_S = 0.3  # a runner's heel has risen by then
RUNNER_WAIT_S, WALKER_WAIT_S = 0.1, 0.3  # for the foot to lie still, after a hard stop
IMPACT_TO_STOP_S, PUSH_TO_STOP_S = 0.1, 0.25
RUNNER_REST_TO_STOP_S, WALKER_REST_TO_STOP_S = 0.3, 0.8
RUNNER_FLAT_SHARE = 0.19  # the landing is over after this share of a stride
USUAL_RUNNING_STRIDE_S, LONGEST_RUNNING_STRIDE_S = 0.65, 0.9


class Parameters(State):
    side: int
    pause_s: float
    rate_hz: float


class Report(NamedTuple):
    """Where the events that one sample reveals go, and what they have in common."""

    events: Rows
    side: int
    known_at: float


class Foot(State):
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
    gyroscope, in the change of acceleration that leads up to the shoe's first shake. It strikes at the start of the
    shock that stops it. Sastry (1999) measures contact time with an accelerometer, but does not say how.

    A foot off is known about 0.15 s after it, and a strike once the foot has settled. The first foot off of a walk,
    and one much weaker than the last, come with the next strike. A missing acceleration ends the walk.
    """

    side: Literal["left", "right"] = Field("left", description="The foot that wears the sensor.")
    pause_s: float = Field(2.5, ge=0.5, le=60, description="A longer contact is standing, and ends the walk.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        if (rate_hz := schema.require_rate_hz()) < LOWEST_RATE_HZ:
            raise FootfallError(f"a shoe needs {LOWEST_RATE_HZ} samples a second or more, not {rate_hz:.3g}.")
        parameters = Parameters(side=LEFT if self.side == "left" else RIGHT, pause_s=self.pause_s, rate_hz=rate_hz)
        state = (new_history(schema), Foot())
        return Plan(_step, [FOOT_EVENT], parameters=(parameters, new_smoother(schema)), state=state, extra_rows=3)


@kernel
def _step(rows: Rows, events: Rows, parameters: Parameters, smoother: Smoother, history: History, foot: Foot) -> None:
    (columns, weights), (raw, moments) = smoother, history
    trace = Trace(moments, parameters.rate_hz)
    for row in rows:
        report = Report(events, parameters.side, row[KNOWN_AT])
        if not np.isfinite(row[columns[0]] + row[columns[1]] + row[columns[2]]):
            forget(history)
            _lose_track(report, foot)
        elif keep_sample(raw, row, columns):
            extend(trace, raw, weights)
            _follow(report, trace, foot, parameters.pause_s)


@kernel
def _follow(report: Report, trace: Trace, foot: Foot, pause_s: float) -> None:
    if foot.rest != NEVER and since_s(trace, foot.rest) > LONGEST_MOVE_S:
        _lose_track(report, foot)
    stop = ago(trace, RUNNER_WAIT_S if foot.is_running else WALKER_WAIT_S)
    if lies_flat(trace, foot.sole) and not _has_just_left(trace, foot):
        _settle(report, trace, foot, pause_s)
    elif _could_stop(trace, foot, stop) and stopped_hard(trace, stop):
        _land_running(report, trace, foot, stop, pause_s)
    elif foot.push == NEVER and not np.isnan(foot.strike_s):
        push = fresh_push(trace, foot.rest, up_of(foot.sole), foot.strength)
        _leave(report, trace, foot, push, pause_s)


@kernel
def _has_just_left(trace: Trace, foot: Foot) -> bool:
    """A slow foot can coast after its push, which only a gyroscope tells from a rest."""
    if foot.push != NEVER:
        return since_s(trace, foot.push) < QUICKEST_MOVE_S
    is_lately_flat = foot.rest != NEVER and since_s(trace, foot.rest) < QUICKEST_MOVE_S
    return is_lately_flat and not has_gyroscope(trace, foot.rest) and is_launched(trace, foot.rest, up_of(foot.sole))


@kernel
def _settle(report: Report, trace: Trace, foot: Foot, pause_s: float) -> None:
    """The foot lies flat. If it has only now come to rest, it may have taken a step."""
    if foot.rest == NEVER:
        moved = landing = ago(trace, LANDING_S)
        has_moved = now(trace) > span(trace, LANDING_S)
    else:
        moved, landing = foot.rest, (foot.rest + now(trace)) // 2
        has_moved = since_s(trace, foot.rest) > QUICKEST_MOVE_S
    if has_moved and has_travelled(trace, moved, up_of(foot.sole)) and met_ground(trace, landing):
        _land(report, trace, foot, landing, np.inf, pause_s)
    elif foot.push != NEVER or _may_have_missed_a_push(trace, foot):
        _end_walk(report, foot)
    flat_s = value_at(trace, now(trace), T) - foot.strike_s
    if flat_s > pause_s:
        _end_walk(report, foot)
    foot.rest, foot.push, foot.is_running = now(trace), NEVER, flat_s < WALKER_FLAT_S


@kernel
def _may_have_missed_a_push(trace: Trace, foot: Foot) -> bool:
    """With no gyroscope, a whole slow swing can pass for rest. Only the shock that began it shows."""
    return (
        NEVER < foot.rest < ago(trace, QUICKEST_PUSH_S)
        and value_at(trace, foot.rest, T) - foot.strike_s > LANDING_S
        and not has_gyroscope(trace, foot.rest)
        and is_hard_as_push(highest(trace, SHOCK, foot.rest, now(trace)), foot.strength)
    )


@kernel
def _could_stop(trace: Trace, foot: Foot, moment: int) -> bool:
    """A brisk walker's push is as strong as the landing, so the push must be over."""
    if foot.push != NEVER:
        return moment - foot.push > span(trace, PUSH_TO_STOP_S)
    return moment - foot.rest > span(trace, RUNNER_REST_TO_STOP_S if foot.is_running else WALKER_REST_TO_STOP_S)


@kernel
def _land_running(report: Report, trace: Trace, foot: Foot, stop: int, pause_s: float) -> None:
    earlier_s = foot.strike_s
    impact = _land(report, trace, foot, stop - span(trace, IMPACT_TO_STOP_S), LONGEST_RUNNING_SWING_S, pause_s)
    stride_s = foot.strike_s - earlier_s
    flat_s = RUNNER_FLAT_SHARE * (stride_s if stride_s < LONGEST_RUNNING_STRIDE_S else USUAL_RUNNING_STRIDE_S)
    foot.rest, foot.push, foot.is_running = impact + span(trace, flat_s), NEVER, True


@kernel
def _land(report: Report, trace: Trace, foot: Foot, first: int, longest_swing_s: float, pause_s: float) -> int:
    """Tell the strike since `first`, after its foot off if that is still untold. Returns the moment of impact."""
    impact, strike_s = find_impact(trace, first)
    up = up_of(foot.sole)
    if foot.rest != NEVER:
        push = past_push(trace, foot.rest, impact, up, foot.strength)
        if foot.push == NEVER and impact - push < longest_swing_s * trace.rate_hz:
            _leave(report, trace, foot, push, pause_s)
    if foot.push == NEVER or not 0 < strike_s - foot.off_s < longest_swing_s:
        _end_walk(report, foot)
    elif not foot.is_running:
        strike_s -= reversal_lead_s(trace, impact, strike_s, turn_at(trace, foot.push, up))
    foot.strike_s = strike_s
    _tell(report, STRIKE, strike_s)
    return impact


@kernel
def _leave(report: Report, trace: Trace, foot: Foot, push: int, pause_s: float) -> None:
    if push == NEVER:
        return
    off_s = foot_off_s(trace, push, foot.rest, up_of(foot.sole))
    if off_s - foot.strike_s > pause_s:
        _end_walk(report, foot)
    foot.push, foot.off_s = push, off_s
    _tell(report, OFF, off_s)


@kernel
def _lose_track(report: Report, foot: Foot) -> None:
    _end_walk(report, foot)
    foot.rest, foot.push, foot.is_running = NEVER, NEVER, True


@kernel
def _end_walk(report: Report, foot: Foot) -> None:
    if not (np.isnan(foot.strike_s) and np.isnan(foot.off_s)):
        _tell(report, END, report.known_at)
    foot.strike_s, foot.off_s = np.nan, np.nan


@kernel
def _tell(report: Report, kind: int, t: float) -> None:
    event = emit(report.events, t, report.known_at)
    event[FootEvent.side], event[FootEvent.kind] = report.side, kind
