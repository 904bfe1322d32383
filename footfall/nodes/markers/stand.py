"""Finds a quiet stand."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    Field,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    Schema,
    State,
    T,
    copy_state,
    emit,
    kernel,
)
from footfall.nodes.common.vectors import Vector, length, minus, plus, times, vector_at
from footfall.nodes.markers.records import (
    MARKERS,
    PELVIS_POINTS,
    STAND,
    STANDING_HEELS,
    Stand,
    floor_under_m,
    point_column,
    require_channels,
)

ASKED_LENIENCY = 4.0  # someone who is asked to stand may be unable to keep still
FARTHEST_HEEL_M = 0.35  # from under the sacrum; any further, and the person is sitting
LOWEST_SACRUM_M, HIGHEST_SACRUM_M = 0.3, 1.5


class Parameters(State):
    duration_s: float
    sway_m: float


class Totals(NamedTuple):
    """Of each column, over the spell so far."""

    sums: Row
    counts: Row


class Stillness(State):
    since_s: float = np.nan
    seen_s: float = np.nan
    is_asked: bool
    is_reported: bool


class QuietStand(Node, type="quiet_stand"):
    """The sacrum's height above the floor, and the markers' mean places, from each spell of standing still.

    A stand comes once it has lasted `duration_s`. The action `stand` asks for a new one, and allows it four times the
    sway. Hidden markers are left out. The floor is z = 0, unless the heels show that it is not.
    """

    inputs: ClassVar = ("markers",)
    outputs: ClassVar = ("stands", "reference")

    duration_s: float = Field(2.0, ge=0.5, le=60, description="How long a stand must last.")
    sway_m: float = Field(0.02, gt=0, le=0.1, description="How far a marker may stray from its mean place.")

    def plan(self, inputs: Inputs) -> Plan:
        require_channels(inputs, markers=MARKERS)
        parameters, still = Parameters(duration_s=self.duration_s, sway_m=self.sway_m), Stillness()

        def ask_for_stand() -> None:
            still.is_asked, still.since_s = True, np.nan

        state = (Totals(*np.zeros((2, inputs["markers"].width))), still)
        return Plan(
            _step, [STAND, Schema(MARKERS)], parameters=(parameters,), state=state, actions={"stand": ask_for_stand}
        )

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)


@kernel
def _step(rows: Rows, stands: Rows, references: Rows, parameters: Parameters, totals: Totals, still: Stillness) -> None:
    sums, counts = totals
    for row in rows:
        allowed_m = parameters.sway_m * (ASKED_LENIENCY if still.is_asked else 1.0)
        is_lost = row[T] - still.seen_s > parameters.duration_s / 4
        if np.isnan(still.since_s) or is_lost or _has_moved(row, totals, allowed_m):
            still.since_s, still.seen_s, still.is_reported = row[T], row[T], False
            sums[:], counts[:] = 0.0, 0.0
        for column in range(FIRST_CHANNEL, len(sums)):
            if not np.isnan(row[column]):
                sums[column] += row[column]
                counts[column] += 1
                still.seen_s = row[T] if column < STANDING_HEELS else still.seen_s
        if not still.is_reported and row[T] - still.since_s >= parameters.duration_s:
            _report(stands, references, row, totals, still)


@kernel
def _has_moved(row: Row, totals: Totals, allowed_m: float) -> bool:
    sums, counts = totals
    for column in range(FIRST_CHANNEL, len(sums), 3):
        if length(minus(vector_at(row, column), times(vector_at(sums, column), 1 / counts[column]))) > allowed_m:
            return True
    return False


@kernel
def _report(stands: Rows, references: Rows, row: Row, totals: Totals, still: Stillness) -> None:
    sums, counts = totals
    still.is_reported = True
    has_sacrum = counts[point_column(0)] > 0
    sacrum = _mean_place(totals, point_column(0), 1 if has_sacrum else PELVIS_POINTS)
    heel = _mean_place(totals, STANDING_HEELS, 2)
    height_m = sacrum[2] - floor_under_m(heel[2])
    is_sitting = np.hypot(sacrum[0] - heel[0], sacrum[1] - heel[1]) > FARTHEST_HEEL_M
    if LOWEST_SACRUM_M < height_m < HIGHEST_SACRUM_M and not is_sitting:
        still.is_asked = False
        emit(stands, row[T], row[KNOWN_AT])[Stand.sacrum_height_m] = height_m
        reference = emit(references, row[T], row[KNOWN_AT])
        for column in range(FIRST_CHANNEL, len(sums)):
            reference[column] = sums[column] / counts[column]


@kernel
def _mean_place(totals: Totals, first_column: int, points: int) -> Vector:
    sums, counts = totals
    total, seen = (0.0, 0.0, 0.0), 0.0
    for column in range(first_column, first_column + 3 * points, 3):
        if counts[column]:
            total, seen = plus(total, times(vector_at(sums, column), 1 / counts[column])), seen + 1
    return times(total, 1 / seen)
