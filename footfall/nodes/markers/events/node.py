"""Follows each foot from stance to swing and back."""

from typing import ClassVar

import numpy as np

from footfall.node import FIRST_CHANNEL, KNOWN_AT, Field, Inputs, Node, Plan, Rows, State, T, copy_row, emit, kernel
from footfall.nodes.common import records
from footfall.nodes.common.records import CONTACT, END, GAP, LEFT, NEXT, OFF, RIGHT, RUN, STRIKE, WALK, Contact, Stance
from footfall.nodes.markers.events.floor import LONGEST_MEAN_S, begin_stance, feel_floor, lose_heel
from footfall.nodes.markers.events.foot import HEEL, LOST, STANCE, SWING, Foot, place, sample, velocity_m_s
from footfall.nodes.markers.events.off import start_afresh, watch_for_off
from footfall.nodes.markers.events.strike import watch_for_strike
from footfall.nodes.markers.records import FEET_MARKERS, FOOTFALL, Footfall, require_channels

SURELY_SWINGING_M_S = 0.8
FASTEST_HEEL_M_S = 25.0
LONGEST_RUNNING_CONTACT_S = 0.42

Outputs = tuple[Rows, Rows, Rows]
CONTACTS, STANCES, FOOTFALLS = 0, 1, 2


class Feet(State):
    period_s: float
    pause_s: float
    taken: int
    known_at: float
    left: Foot
    right: Foot


class FootEvents(Node, type="foot_events"):
    """Foot strike and foot off from smoothed heel and toe markers, on a treadmill or the floor, in any direction.

    A resting heel gives the floor's velocity, and all else is measured against that. The strike is the sharpest corner
    in the heel's forward speed as it brakes, and is known about 0.1 s later. Foot off is where the foot's pitching has
    slowed to 77 % of its peak or, with no toe marker, the heel's rising to 93 %. A hidden heel ends that foot's walk.
    """

    outputs: ClassVar = ("contacts", "stances", "footfalls")

    pause_s: float = Field(3.0, ge=0.5, le=10, description="A stance longer than this is standing, and ends the walk.")

    def plan(self, inputs: Inputs) -> Plan:
        require_channels(inputs, input=FEET_MARKERS)
        schema = inputs["input"]
        left, right = Foot(side=LEFT, column=FIRST_CHANNEL), Foot(side=RIGHT, column=FIRST_CHANNEL + 6)
        feet = Feet(period_s=1 / schema.require_rate_hz(), pause_s=self.pause_s, left=left, right=right)
        path = np.full((schema.samples_in(LONGEST_MEAN_S) + 8, schema.width), np.nan)
        return Plan(_step, [CONTACT, records.STANCE, FOOTFALL], (path, feet), extra_rows=4)


@kernel
def _step(rows: Rows, contacts: Rows, stances: Rows, footfalls: Rows, path: Rows, feet: Feet) -> None:
    for row in rows:
        copy_row(sample(path, feet.taken), row)
        feet.known_at = row[KNOWN_AT]
        _follow(feet.left, feet.right, feet, path, (contacts, stances, footfalls))
        _follow(feet.right, feet.left, feet, path, (contacts, stances, footfalls))
        feet.taken += 1


@kernel
def _follow(foot: Foot, other: Foot, feet: Feet, path: Rows, out: Outputs) -> None:
    now = feet.taken - 1  # a velocity needs the sample after
    t, velocity = sample(path, now)[T], velocity_m_s(path, now, foot.column + HEEL)
    if not abs(velocity) < FASTEST_HEEL_M_S:
        _end_walk(foot, feet, out, t, GAP)
        lose_heel(foot)
        return
    if not foot.has_felt_floor:
        foot.floor_m_s, foot.resting_height_m = other.floor_m_s, other.resting_height_m
    is_resting = feel_floor(foot, path, now, 1 / feet.period_s)
    if is_resting and foot.phase in (LOST, SWING):  # in a swing, the floor's velocity must have been wrong
        _end_walk(foot, feet, out, t, GAP)
        foot.phase = STANCE
        start_afresh(foot, path, now)
    elif foot.phase == LOST:
        if abs(velocity - foot.floor_m_s) > SURELY_SWINGING_M_S:
            foot.phase, foot.fastest_m_s, foot.heel_travel_m = SWING, 0.0, 0j
    elif foot.phase != STANCE:
        strike_s = watch_for_strike(foot, path, now, feet.period_s)
        if not np.isnan(strike_s):
            _land(foot, feet, out, strike_s, place(path, now, foot.column + HEEL) - foot.floor_m_s * (t - strike_s))
            start_afresh(foot, path, now)
    else:
        off_s = watch_for_off(foot, path, now, feet.period_s)
        if not np.isnan(off_s):
            _lift(foot, other, feet, out, off_s)
        elif t - foot.strike_s > feet.pause_s:
            _end_walk(foot, feet, out, t, np.nan)


@kernel
def _land(foot: Foot, feet: Feet, out: Outputs, strike_s: float, heel: complex) -> None:
    contact = emit(out[CONTACTS], strike_s, feet.known_at)
    contact[Contact.side], contact[Contact.kind] = foot.side, STRIKE
    footfall, swing = emit(out[FOOTFALLS], strike_s, feet.known_at), np.exp(1j * np.angle(foot.heel_travel_m))
    footfall[Footfall.side], footfall[Footfall.place] = foot.side, NEXT
    footfall[Footfall.x_m], footfall[Footfall.y_m] = heel.real, heel.imag
    footfall[Footfall.swing_x], footfall[Footfall.swing_y] = swing.real, swing.imag
    footfall[Footfall.floor_x_m_s], footfall[Footfall.floor_y_m_s] = foot.floor_m_s.real, foot.floor_m_s.imag
    footfall[Footfall.swing_time_s] = strike_s - foot.off_s
    foot.phase, foot.strike_s, foot.swing_time_s = STANCE, strike_s, strike_s - foot.off_s
    begin_stance(foot)


@kernel
def _lift(foot: Foot, other: Foot, feet: Feet, out: Outputs, off_s: float) -> None:
    contact = emit(out[CONTACTS], off_s, feet.known_at)
    contact[Contact.side], contact[Contact.kind] = foot.side, OFF
    if off_s > foot.strike_s:
        stance, contact_s = emit(out[STANCES], off_s, feet.known_at), off_s - foot.strike_s
        is_run = contact_s < LONGEST_RUNNING_CONTACT_S and not contact_s > foot.swing_time_s
        stance[Stance.side], stance[Stance.gait] = foot.side, RUN if is_run else WALK
        stance[Stance.contact_time_s] = contact_s
        if foot.strike_s < other.off_s < other.strike_s < off_s:
            stance[Stance.double_support_s] = contact_s - (other.strike_s - other.off_s)
    foot.phase, foot.off_s, foot.fastest_m_s = SWING, off_s, 0.0


@kernel
def _end_walk(foot: Foot, feet: Feet, out: Outputs, t: float, flag: float) -> None:
    if not np.isnan(foot.strike_s):
        end = emit(out[FOOTFALLS], t, feet.known_at)
        end[Footfall.side], end[Footfall.place], end[Footfall.flag] = foot.side, END, flag
    foot.strike_s = foot.off_s = np.nan
