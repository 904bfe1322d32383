"""The records of a foot's events."""

from typing import NamedTuple

import numpy as np

from footfall.node import KNOWN_AT, Row, Rows, emit, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.records import END, NEXT, OFF, STRIKE, Contact, Stance
from footfall.nodes.markers.events.foot import Foot, Leg
from footfall.nodes.markers.events.gait import gait_of_stance
from footfall.nodes.markers.events.path import HEEL, Path, now_s, position_m
from footfall.nodes.markers.records import Footfall


class Outputs(NamedTuple):
    contacts: Rows
    stances: Rows
    footfalls: Rows


@kernel
def report_strike(outputs: Outputs, leg: Leg, strike_s: float, flag: float) -> None:
    foot, path = leg.foot, leg.path
    contact = _emit(outputs.contacts, path, strike_s)
    contact[Contact.side], contact[Contact.kind], contact[Contact.flag] = path.side, STRIKE, flag
    heel = position_m(path, HEEL, 0.0)[0] - foot.floor_m_s * (now_s(path) - strike_s)
    footfall, swing = _emit(outputs.footfalls, path, strike_s), np.exp(1j * np.angle(foot.heel_travel_m))
    footfall[Footfall.side], footfall[Footfall.place], footfall[Footfall.flag] = path.side, NEXT, flag
    footfall[Footfall.x_m], footfall[Footfall.y_m] = heel.real, heel.imag
    footfall[Footfall.swing_x], footfall[Footfall.swing_y] = swing.real, swing.imag
    footfall[Footfall.floor_x_m_s], footfall[Footfall.floor_y_m_s] = foot.floor_m_s.real, foot.floor_m_s.imag
    footfall[Footfall.swing_time_s] = strike_s - foot.off_s


@kernel
def report_off(outputs: Outputs, leg: Leg, other: Foot, off_s: float, flag: float) -> None:
    foot, path = leg.foot, leg.path
    contact = _emit(outputs.contacts, path, off_s)
    contact[Contact.side], contact[Contact.kind], contact[Contact.flag] = path.side, OFF, flag
    if off_s > foot.strike_s:
        stance, contact_s = _emit(outputs.stances, path, off_s), off_s - foot.strike_s
        stance[Stance.side], stance[Stance.gait] = path.side, gait_of_stance(foot, other, off_s)
        stance[Stance.contact_time_s], stance[Stance.flag] = contact_s, np.fmin(foot.flag, flag)
        if foot.strike_s < other.off_s < other.strike_s < off_s:
            stance[Stance.double_support_s] = contact_s - (other.strike_s - other.off_s)


@kernel
def report_end(footfalls: Rows, path: Path, flag: float) -> None:
    end = _emit(footfalls, path, now_s(path))
    end[Footfall.side], end[Footfall.place], end[Footfall.flag] = path.side, END, flag


@kernel
def _emit(output: Rows, path: Path, t: float) -> Row:
    """An event is known with the newest sample."""
    return emit(output, t, ring.newest(path.samples)[KNOWN_AT])
