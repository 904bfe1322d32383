"""Follows each foot from stance to swing and back."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import KNOWN_AT, Field, Inputs, Node, Plan, Row, Rows, State, emit, kernel
from footfall.nodes.common import records, ring
from footfall.nodes.common.records import CONTACT, END, GAP, LEFT, NEXT, OFF, RIGHT, RUN, STRIKE, WALK, Contact, Stance
from footfall.nodes.common.ring import Ring
from footfall.nodes.markers.events.floor import LONGEST_MEAN_S, begin_stance, feel_floor, lose_heel
from footfall.nodes.markers.events.foot import HEEL, LOST, STANCE, SWING, Foot, Path, place, time_s, velocity_m_s
from footfall.nodes.markers.events.off import start_afresh, watch_for_off
from footfall.nodes.markers.events.strike import watch_for_strike
from footfall.nodes.markers.records import FEET_MARKERS, FOOTFALL, Footfall, require_channels

SURELY_SWINGING_M_S = 0.8
FASTEST_HEEL_M_S = 25.0
LONGEST_RUNNING_CONTACT_S = 0.42


class Outputs(NamedTuple):
    contacts: Rows
    stances: Rows
    footfalls: Rows


class Parameters(State):
    period_s: float
    pause_s: float


class Feet(State):
    left: Foot
    right: Foot


class FootEvents(Node, type="foot_events"):
    """Foot strike and foot off from smoothed heel and toe markers, on a treadmill or the floor, in any direction.

    A resting heel gives the floor's velocity, and all else is measured against that. The strike is the sharpest corner
    in the heel's forward speed as it brakes, and is known about 0.1 s later. Foot off is where the foot's pitching has
    slowed to 77 % of its peak or, with no toe marker, the heel's rising to 93 %. A hidden heel ends that foot's walk.
    """

    outputs: ClassVar = Outputs._fields

    pause_s: float = Field(3.0, ge=0.5, le=10, description="A stance longer than this is standing, and ends the walk.")

    def plan(self, inputs: Inputs) -> Plan:
        require_channels(inputs, input=FEET_MARKERS)
        schema = inputs["input"]
        return Plan(
            _step,
            [CONTACT, records.STANCE, FOOTFALL],
            parameters=(Parameters(period_s=1 / schema.require_rate_hz(), pause_s=self.pause_s),),
            state=(ring.new(np.full((schema.samples_in(LONGEST_MEAN_S) + 8, schema.width), np.nan)), Feet()),
            extra_rows=4,
            named_outputs=Outputs,
        )


@kernel
def _step(rows: Rows, outputs: Outputs, parameters: Parameters, samples: Ring, feet: Feet) -> None:
    left, right = Path(samples, LEFT), Path(samples, RIGHT)
    for row in rows:
        ring.push_row(samples, row)
        _follow(outputs, parameters, feet.left, feet.right, left)
        _follow(outputs, parameters, feet.right, feet.left, right)


@kernel
def _follow(outputs: Outputs, parameters: Parameters, foot: Foot, other: Foot, path: Path) -> None:
    now = ring.count(path.samples) - 2  # a velocity needs the sample after
    t, velocity = time_s(path, now), velocity_m_s(path, now, HEEL)
    if not abs(velocity) < FASTEST_HEEL_M_S:
        _end_walk(outputs.footfalls, foot, path, t, GAP)
        lose_heel(foot)
        return
    if not foot.has_felt_floor:
        foot.floor_m_s, foot.resting_height_m = other.floor_m_s, other.resting_height_m
    is_resting = feel_floor(foot, path, now, 1 / parameters.period_s)
    if is_resting and foot.phase in (LOST, SWING):  # in a swing, the floor's velocity must have been wrong
        _end_walk(outputs.footfalls, foot, path, t, GAP)
        foot.phase = STANCE
        start_afresh(foot, path, now)
    elif foot.phase == LOST:
        if abs(velocity - foot.floor_m_s) > SURELY_SWINGING_M_S:
            foot.phase, foot.fastest_m_s, foot.heel_travel_m = SWING, 0.0, 0j
    elif foot.phase != STANCE:
        strike_s = watch_for_strike(foot, path, now, parameters.period_s)
        if not np.isnan(strike_s):
            _land(outputs, foot, path, strike_s, place(path, now, HEEL) - foot.floor_m_s * (t - strike_s))
            start_afresh(foot, path, now)
    else:
        off_s = watch_for_off(foot, path, now, parameters.period_s)
        if not np.isnan(off_s):
            _lift(outputs, foot, other, path, off_s)
        elif t - foot.strike_s > parameters.pause_s:
            _end_walk(outputs.footfalls, foot, path, t, np.nan)


@kernel
def _land(outputs: Outputs, foot: Foot, path: Path, strike_s: float, heel: complex) -> None:
    contact = _emit(outputs.contacts, path, strike_s)
    contact[Contact.side], contact[Contact.kind] = path.side, STRIKE
    footfall, swing = _emit(outputs.footfalls, path, strike_s), np.exp(1j * np.angle(foot.heel_travel_m))
    footfall[Footfall.side], footfall[Footfall.place] = path.side, NEXT
    footfall[Footfall.x_m], footfall[Footfall.y_m] = heel.real, heel.imag
    footfall[Footfall.swing_x], footfall[Footfall.swing_y] = swing.real, swing.imag
    footfall[Footfall.floor_x_m_s], footfall[Footfall.floor_y_m_s] = foot.floor_m_s.real, foot.floor_m_s.imag
    footfall[Footfall.swing_time_s] = strike_s - foot.off_s
    foot.phase, foot.strike_s, foot.swing_time_s = STANCE, strike_s, strike_s - foot.off_s
    begin_stance(foot)


@kernel
def _lift(outputs: Outputs, foot: Foot, other: Foot, path: Path, off_s: float) -> None:
    contact = _emit(outputs.contacts, path, off_s)
    contact[Contact.side], contact[Contact.kind] = path.side, OFF
    if off_s > foot.strike_s:
        stance, contact_s = _emit(outputs.stances, path, off_s), off_s - foot.strike_s
        is_run = contact_s < LONGEST_RUNNING_CONTACT_S and not contact_s > foot.swing_time_s
        stance[Stance.side], stance[Stance.gait] = path.side, RUN if is_run else WALK
        stance[Stance.contact_time_s] = contact_s
        if foot.strike_s < other.off_s < other.strike_s < off_s:
            stance[Stance.double_support_s] = contact_s - (other.strike_s - other.off_s)
    foot.phase, foot.off_s, foot.fastest_m_s = SWING, off_s, 0.0


@kernel
def _end_walk(footfalls: Rows, foot: Foot, path: Path, t: float, flag: float) -> None:
    if not np.isnan(foot.strike_s):
        end = _emit(footfalls, path, t)
        end[Footfall.side], end[Footfall.place], end[Footfall.flag] = path.side, END, flag
    foot.strike_s = foot.off_s = np.nan


@kernel
def _emit(output: Rows, path: Path, t: float) -> Row:
    """An event is known with the newest sample."""
    return emit(output, t, ring.newest(path.samples)[KNOWN_AT])
