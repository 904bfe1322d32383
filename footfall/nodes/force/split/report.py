"""Writes the split's findings to its outputs."""

import numpy as np

from footfall.engine.streams import SEQ, Row
from footfall.node import emit, kernel
from footfall.nodes.force.feet import LEFT_N, RIGHT_N, Outputs, emit_contact, emit_end_of_walk
from footfall.nodes.force.history import History, at
from footfall.nodes.force.split.rhythm import forget
from footfall.nodes.force.split.tracker import ARRIVED, Tracker
from footfall.nodes.force.support import measure_forces
from footfall.nodes.gait.records import FIRST, LEFT, NEXT, RIGHT, Landing, Support


@kernel
def write_split(row: Row, force_n: float, own_n: float, side: float) -> None:
    """`own_n` to the foot on `side` and the rest to the other. An unknown side leaves both missing."""
    if side == LEFT or own_n == force_n / 2:
        row[LEFT_N], row[RIGHT_N] = own_n, force_n - own_n
    elif side == RIGHT:
        row[LEFT_N], row[RIGHT_N] = force_n - own_n, own_n


@kernel
def assign(history: History, first: int, last: int, share: float, side: float) -> None:
    """Give one foot a fixed share of these samples."""
    for index in range(first, last + 1):
        sample = at(history, index)
        sample.own_n, sample.side = share * sample.force_n, side


@kernel
def publish_final(tracker: Tracker, history: History, out: Outputs, last: int) -> None:
    for index in range(tracker.published, last + 1):
        sample = at(history, index)
        row = emit(out.final, sample.t, tracker.known_at)
        row[SEQ] = sample.seq
        write_split(row, sample.force_n, sample.own_n, sample.side)
    tracker.published = max(tracker.published, last + 1)


@kernel
def publish_contact(tracker: Tracker, out: Outputs, t: float, side: float, kind: int, flag: float) -> None:
    emit_contact(out, t, tracker.known_at, side, kind, flag)


@kernel
def publish_landing(tracker: Tracker, out: Outputs, point: complex, placed_s: float, drift_x_m_s: float) -> None:
    """The landing of the foot that landed last."""
    foot, heading = tracker.foot, tracker.rhythm.heading
    landing = emit(out.landings, foot.strike_s, tracker.known_at)
    landing[Landing.side], landing[Landing.flag] = foot.side, foot.flag
    landing[Landing.place] = NEXT if tracker.is_walk_open else FIRST
    landing[Landing.x_m], landing[Landing.y_m], landing[Landing.placed_s] = point.real, point.imag, placed_s
    landing[Landing.heading], landing[Landing.drift_m_s] = heading, heading * drift_x_m_s
    tracker.is_walk_open = foot.is_placed = True


@kernel
def publish_support(
    tracker: Tracker, history: History, out: Outputs, handover: int, last: int, off_s: float, gait: int, shared_s: float
) -> None:
    """The stance of the foot that landed last, if its strike was seen. It shared its last `shared_s` with the next."""
    foot = tracker.foot
    if off_s > foot.strike_s:
        support = emit(out.supports, off_s, tracker.known_at)
        support[Support.side], support[Support.gait], support[Support.flag] = foot.side, gait, foot.flag
        support[Support.contact_time_s] = off_s - foot.strike_s
        support[Support.double_support_s] = foot.double_support_s + shared_s
        measure_forces(support, history, foot.strike, handover, last, tracker.rate_hz)


@kernel
def end_walk(tracker: Tracker, out: Outputs, flag: float) -> None:
    """Nothing that follows is joined to the steps so far."""
    if tracker.is_walk_open:
        emit_end_of_walk(out, tracker.known_at, flag)
    tracker.is_walk_open, tracker.gait = False, ARRIVED
    tracker.foot.strike_s = tracker.foot.side = tracker.foot.flag = np.nan
    forget(tracker.rhythm)
