"""Which way is forward."""

from dataclasses import replace
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    Field,
    Inputs,
    Node,
    Notice,
    Plan,
    Row,
    Rows,
    State,
    copy_state,
    emit_for,
    kernel,
    notices,
    tell,
)
from footfall.nodes.common.notices import LINGER_S, SIDES_IN_DOUBT
from footfall.nodes.common.vectors import (
    ZERO,
    Vector,
    across,
    cross,
    dot,
    follow,
    kept,
    length,
    minus,
    plus,
    put,
    times,
    unit,
    vector_at,
)
from footfall.nodes.trunk.records import MOTION, TILTED, Motion, Tilted, require_samples

# Running means that make a band-pass around the step rate.
DRIFT, SLOWER_DRIFT, EARLY, LATE = range(4)
DRIFT_S, LAG_S = 0.5, 0.1
# The lead is summed over time. A second of usual walking adds about 0.5, and one of very slow walking 0.05.
FOUND_M2_S3, SURE_M2_S3, MEMORY_M2_S3 = 0.5, 2.0, 20.0
STEEPEST_AXIS = np.sin(np.radians(65))
ASKEW = np.cos(np.radians(60))

NOTICES, Cause = notices(
    wrong_axis=Notice(
        "the walk does not seem to go along forward_axis, so sides and results may be wrong. "
        "Check it, or leave it out to have it found. Running and walking backward also look like this.",
        brief=SIDES_IN_DOUBT,
        lasts_s=LINGER_S,
    )
)


class Counts(State):
    vertical_axis: int
    wrong_axis: int


class Search(NamedTuple):
    """What the walk has shown: the band-pass's running means, and the sum of the leads, which points forward."""

    means: Rows
    leads: Row


class Doubt(State):
    """About a given axis."""

    steep_m2_s3: float  # how much more movement there has been with it vertical than with it level
    counts: Counts


class BodyAxes(Node, type="body_axes"):
    """The trunk's acceleration forward, to the left and up, from the output of `tilt`.

    Forward is the level part of `forward_axis`. When that is not given it is found from the walk: a walker falls
    forward and is then caught, so forward is where the acceleration runs a quarter step ahead of the upward one. That
    takes about three steps, and more if they are slow. Until then the output is missing, as it is while the axis is
    nearly vertical. There is no delay, and a missing sample stays missing.
    """

    mistakes: ClassVar = {
        "vertical_axis": "forward_axis points up or down. Are y and z swapped? Give the sensor's axis that points "
        "the way the person faces, or leave it out to have it found."
    }

    forward_axis: Literal["x", "y", "z", "+x", "+y", "+z", "-x", "-y", "-z"] | None = Field(
        None, description="The sensor's axis that points most nearly forward. By default it is found."
    )

    def plan(self, inputs: Inputs) -> Plan:
        period_s = 1 / require_samples(inputs["input"], "tilt", TILTED)
        given = np.zeros(3)
        if self.forward_axis:
            given["xyz".index(self.forward_axis[-1])] = -1 if self.forward_axis[0] == "-" else 1
        search, doubt = Search(np.zeros((4, 3)), np.zeros(3)), Doubt()
        schema = replace(MOTION, rate_hz=inputs["input"].rate_hz)
        return Plan(
            _step, [schema], parameters=(period_s, given), state=(search, doubt), counts=doubt.counts, notices=NOTICES
        )

    def carry_over(self, old: Plan, new: Plan) -> None:
        (old_search, _), (search, _) = old.state, new.state
        copy_state(old_search, search)  # what the walk has shown holds for any axis


@kernel
def _step(rows: Rows, output: Rows, board: Rows, period_s: float, given: Row, search: Search, doubt: Doubt) -> None:
    means, leads = search
    for row in rows:
        motion = emit_for(output, row)
        acc, up = vector_at(row, Tilted.free_x_m_s2), vector_at(row, Tilted.up_x)
        if np.isnan(dot(acc, up)):
            continue
        lead = times(_lead(means, acc, up, period_s), period_s)
        # Movement makes it forget, not time, so a rest loses nothing.
        put(leads, 0, plus(times(kept(leads), max(0.0, 1 - length(lead) / MEMORY_M2_S3)), lead))
        axis, found = kept(given), kept(leads)
        if axis != ZERO:
            if _is_askew(doubt, axis, found, up, length(lead)):
                doubt.counts.wrong_axis += 1
                tell(board, Cause.wrong_axis, row[KNOWN_AT])
        elif length(found) > FOUND_M2_S3:
            axis = unit(found)
        if axis != ZERO and abs(dot(axis, up)) < STEEPEST_AXIS:
            forward = _level(axis, up)
            put(motion, Motion.forward_m_s2, (dot(acc, forward), dot(acc, cross(up, forward)), dot(acc, up)))
            motion[Motion.turn_rad_s], motion[Motion.lean_rad] = row[Tilted.turn_rad_s], -np.arcsin(dot(axis, up))


@kernel
def _level(axis: Vector, up: Vector) -> Vector:
    return unit(across(axis, up))


@kernel
def _lead(means: Rows, acc: Vector, up: Vector, period_s: float) -> Vector:
    """The level acceleration that runs ahead of the upward one. Sway, at half the step rate, averages out of it."""
    for drift in (DRIFT, SLOWER_DRIFT):
        acc = minus(acc, follow(means[drift], acc, period_s / DRIFT_S))
    early = follow(means[EARLY], acc, period_s / LAG_S)
    late = follow(means[LATE], early, period_s / LAG_S)
    return minus(times(late, dot(early, up)), times(early, dot(late, up)))


@kernel
def _is_askew(doubt: Doubt, axis: Vector, found: Vector, up: Vector, movement_m2_s3: float) -> bool:
    """Hold a given axis against gravity and the walk."""
    is_steep = abs(dot(axis, up)) >= STEEPEST_AXIS
    doubt.steep_m2_s3 += movement_m2_s3 if is_steep else -movement_m2_s3
    doubt.counts.vertical_axis = doubt.steep_m2_s3 > FOUND_M2_S3
    return length(found) > SURE_M2_S3 and not is_steep and dot(_level(axis, up), _level(found, up)) < ASKEW
