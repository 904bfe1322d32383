"""A summary of each overground walk."""

from typing import ClassVar

import numpy as np

from footfall.node import KNOWN_AT, Field, Inputs, Node, Plan, Row, Rows, State, T, emit, kernel
from footfall.nodes.common.records import END, FOOTPRINT, IMPLAUSIBLE, LEFT, PASS, RIGHT, Footprint, Pass, require


class Totals(State):
    steps: int
    length_m: float
    time_s: float


class Walk(State):
    heading: float
    last_strike_s: float
    sideways_m: float
    is_implausible: bool
    both: Totals
    left: Totals
    right: Totals


class Passes(Node, type="passes"):
    """The speed of each overground walk, and its mean step length and time on each side.

    Speed is the distance from the first footprint to the last, over the time between their strikes (Veilleux et al.
    2016). A pass comes when the walker turns round, stops or leaves the plates. One cut short by lost samples is
    flagged `gap`. Flagged steps count toward the speed but not the means, and an `implausible` one flags the pass.
    """

    inputs: ClassVar = ("footprints",)

    min_steps: int = Field(2, ge=1, description="The fewest steps that make a pass.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, footprints=FOOTPRINT)
        return Plan(_step, [PASS], parameters=(self.min_steps,), state=(Walk(),))


@kernel
def _step(rows: Rows, passes: Rows, min_steps: int, walk: Walk) -> None:
    for row in rows:
        if row[Footprint.place] == END:
            _close(passes, min_steps, walk, row[KNOWN_AT], row[Footprint.flag])
            continue
        if row[Footprint.heading] != walk.heading:
            _close(passes, min_steps, walk, row[KNOWN_AT], np.nan)
        walk.heading, walk.last_strike_s = row[Footprint.heading], row[T]
        walk.sideways_m += row[Footprint.sideways_m]
        walk.is_implausible |= row[Footprint.flag] == IMPLAUSIBLE
        _add(walk.both, row)
        if np.isnan(row[Footprint.flag]) and row[Footprint.side] == LEFT:
            _add(walk.left, row)
        elif np.isnan(row[Footprint.flag]) and row[Footprint.side] == RIGHT:
            _add(walk.right, row)


@kernel
def _add(totals: Totals, row: Row) -> None:
    totals.steps += 1
    totals.length_m += row[Footprint.forward_m]
    totals.time_s += row[Footprint.step_time_s]


@kernel
def _close(passes: Rows, min_steps: int, walk: Walk, known_at: float, flag: float) -> None:
    both, left, right = walk.both, walk.left, walk.right
    if both.steps >= min_steps:
        record = emit(passes, walk.last_strike_s, known_at)
        record[Pass.speed_m_s] = np.hypot(both.length_m, walk.sideways_m) / both.time_s
        record[Pass.steps], record[Pass.flag] = both.steps, IMPLAUSIBLE if walk.is_implausible else flag
        record[Pass.left_step_length_m] = left.length_m / left.steps
        record[Pass.right_step_length_m] = right.length_m / right.steps
        record[Pass.left_step_time_s] = left.time_s / left.steps
        record[Pass.right_step_time_s] = right.time_s / right.steps
    walk.sideways_m, walk.is_implausible = 0.0, False
    for totals in (both, left, right):
        totals.steps, totals.length_m, totals.time_s = 0, 0.0, 0.0
