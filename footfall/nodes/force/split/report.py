"""Writes the split's findings to its outputs."""

from typing import NamedTuple

import numpy as np

from footfall.node import Row, emit, kernel
from footfall.nodes.common.records import LEFT, RIGHT, Support
from footfall.nodes.force.feet import LEFT_N, RIGHT_N, Outputs, close_walk, emit_final
from footfall.nodes.force.history import History, at
from footfall.nodes.force.split.rhythm import forget
from footfall.nodes.force.split.tracker import ARRIVED, Parameters, Tracker
from footfall.nodes.force.support import measure_forces


class StanceEnd(NamedTuple):
    """The foot was down until the sample before `off`. From `handover` on, for `shared_s`, the next was down too."""

    off: int
    off_s: float
    handover: int
    shared_s: float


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
        write_split(emit_final(tracker, out, sample), sample.force_n, sample.own_n, sample.side)
    tracker.published = max(tracker.published, last + 1)


@kernel
def publish_support(
    parameters: Parameters, tracker: Tracker, history: History, out: Outputs, gait: int, end: StanceEnd
) -> None:
    """The stance of the foot that landed last, if its strike was seen."""
    foot = tracker.foot
    if end.off_s > foot.strike_s:
        support = emit(out.supports, end.off_s, tracker.known_at)
        support[Support.side], support[Support.gait], support[Support.flag] = foot.side, gait, foot.flag
        support[Support.contact_time_s] = end.off_s - foot.strike_s
        support[Support.double_support_s] = foot.double_support_s + end.shared_s
        measure_forces(support, history, foot.strike, end.handover, end.off - 1, parameters.rate_hz)


@kernel
def end_walk(tracker: Tracker, out: Outputs, flag: float) -> None:
    """Nothing that follows is joined to the steps so far."""
    close_walk(tracker, out, flag)
    tracker.gait = ARRIVED
    tracker.foot.strike_s = tracker.foot.side = tracker.foot.flag = np.nan
    forget(tracker.rhythm)
