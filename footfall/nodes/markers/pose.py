"""The pelvis as a rigid body."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import PORT, Inputs, Node, Plan, Row, Rows, State, T, emit_for, kernel, ports
from footfall.nodes.common.vectors import between, length, minus, plus, put, times, vector_at
from footfall.nodes.markers.records import (
    AXES,
    MARKERS,
    ORIGIN,
    PELVIS_POINTS,
    POSE,
    REFERENCE,
    SACRUM,
    SPINES,
    point_column,
    require_channels,
)
from footfall.nodes.markers.rigid import fit_pose, new_workspace, to_lab, to_own

INPUTS, Port = ports("reference", "markers")

SACRAL, LEFT_SPINE, RIGHT_SPINE = 0, 1, 2
SLID_M, WITHHELD_S = 0.03, 0.15  # a gap too long to fill, so that the stride which it bent is left out
LARGEST_SLIP_M = 0.04  # skin and clothes move less; a marker this far from its place is another one, or a reflection
LONGEST_MISFIT_S = 1.0  # then the markers have been moved, or the reference was wrong
NONE = -1


class Points(NamedTuple):
    """The pelvis's markers."""

    shape: Rows  # in its own axes, in the reference pose
    last_whole: Rows  # in its own axes, when last all in view
    seen: Rows  # in the lab, now


class Fit(NamedTuple):
    """The origin and three axes, and room to work them out."""

    pose: Rows
    work: Rows


class Counts(State):
    misplaced_frames: int


class Pelvis(State):
    reference_s: float = -1.0
    withheld_s: float
    misfit_s: float
    has_shape: bool
    counts: Counts


class PelvisPose(Node, type="pelvis_pose"):
    """The pelvis's position and axes from three or more markers, and the point on it.

    That point is the `sacrum`, or else the markers' centroid. The reference pose is the latest `reference`, or the
    first frame. There is no delay. A marker that is hidden, or 4 cm out of place, is placed from the others. With
    fewer than three there is no pose, but a sacral marker in view still gives its point.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("reference",)

    def plan(self, inputs: Inputs) -> Plan:
        require_channels(inputs, **dict.fromkeys(inputs, MARKERS))
        markers, pelvis = inputs["markers"], Pelvis()
        period_s = 1 / markers.require_rate_hz()
        state = (Points(*np.full((3, PELVIS_POINTS, 3), np.nan)), Fit(np.empty((4, 3)), new_workspace()), pelvis)
        return Plan(_step, [markers.with_channels(POSE)], parameters=(period_s,), state=state, counts=pelvis.counts)


@kernel
def _step(rows: Rows, poses: Rows, period_s: float, points: Points, fit: Fit, pelvis: Pelvis) -> None:
    (shape, last_whole, seen), (pose, work) = points, fit
    for row in rows:
        for index in range(PELVIS_POINTS):
            put(seen[index], 0, vector_at(row, point_column(index)))
        is_outdated = row[PORT] == Port.reference or pelvis.misfit_s > LONGEST_MISFIT_S
        pelvis.has_shape = pelvis.has_shape or fit_pose(pose, shape, shape, work)
        if _count(seen) >= 3 and (is_outdated or not pelvis.has_shape):
            _take_reference(shape, last_whole, seen)
            pelvis.reference_s, pelvis.misfit_s, pelvis.has_shape = row[T], 0.0, False
        if row[PORT] == Port.reference:
            continue
        result = emit_for(poses, row)
        result[REFERENCE] = pelvis.reference_s
        has_pose = _follow(fit, points, pelvis, period_s)
        pelvis.withheld_s -= period_s
        if pelvis.withheld_s > 0:
            continue
        if has_pose:
            put(result, ORIGIN, vector_at(pose[0], 0))
            for axis in range(3):
                put(result, AXES + 3 * axis, vector_at(pose[1 + axis], 0))
        _write_points(result, seen, has_sacrum=not np.isnan(seen[SACRAL, 0]) or not np.isnan(shape[SACRAL, 0]))


@kernel
def _count(points: Rows) -> int:
    count = 0
    for point in points:
        count += not np.isnan(point[0])
    return count


@kernel
def _take_reference(shape: Rows, last_whole: Rows, seen: Rows) -> None:
    """The pelvis's own axes are the lab's at this moment, and its origin the point on it."""
    origin = vector_at(seen[SACRAL], 0)
    if np.isnan(origin[0]):
        origin = (0.0, 0.0, 0.0)
        for point in seen:
            origin = origin if np.isnan(point[0]) else plus(origin, times(vector_at(point, 0), 1 / _count(seen)))
    for index in range(PELVIS_POINTS):
        put(shape[index], 0, minus(vector_at(seen[index], 0), origin))
        put(last_whole[index], 0, vector_at(shape[index], 0))


@kernel
def _follow(fit: Fit, points: Points, pelvis: Pelvis, period_s: float) -> bool:
    """Fit the pose, and put the hidden markers into `seen`."""
    (shape, last_whole, seen), (pose, work) = points, fit
    if _had_slid(shape, last_whole, seen):
        for index in range(PELVIS_POINTS):
            put(last_whole[index], 0, vector_at(shape[index], 0))
        pelvis.withheld_s = WITHHELD_S
    if not fit_pose(pose, last_whole, seen, work):
        return False
    worst = _worst_slip(pose, last_whole, seen)
    if worst != NONE:
        pelvis.counts.misplaced_frames += 1
        seen[worst] = np.nan
        if not fit_pose(pose, last_whole, seen, work) or _worst_slip(pose, last_whole, seen) != NONE:
            pelvis.misfit_s += period_s
            seen[:] = np.nan
            return False
    pelvis.misfit_s = 0.0
    is_whole = True
    for index in range(PELVIS_POINTS):
        if np.isnan(seen[index, 0]) and not np.isnan(shape[index, 0]):
            # Fitting the rest to the reference instead would make the pose jump by what the skin has moved.
            put(seen[index], 0, to_lab(pose, vector_at(last_whole[index], 0)))
            is_whole = False
    fit_pose(pose, shape, seen, work)
    for index in range(PELVIS_POINTS):
        is_new = np.isnan(shape[index, 0])
        if is_whole or is_new:
            put(last_whole[index], 0, to_own(pose, vector_at(seen[index], 0)))
        if is_new:
            put(shape[index], 0, vector_at(last_whole[index], 0))
    return True


@kernel
def _had_slid(shape: Rows, last_whole: Rows, seen: Rows) -> bool:
    """Whether a hidden marker was last seen far from its place, as one is that falls off."""
    for index in range(PELVIS_POINTS):
        if (
            np.isnan(seen[index, 0])
            and length(minus(vector_at(last_whole[index], 0), vector_at(shape[index], 0))) > SLID_M
        ):
            return True
    return False


@kernel
def _worst_slip(pose: Rows, shape: Rows, seen: Rows) -> int:
    """The marker furthest from its place, if it is too far."""
    worst, worst_m = NONE, LARGEST_SLIP_M
    for index in range(PELVIS_POINTS):
        slip_m = length(minus(to_lab(pose, vector_at(shape[index], 0)), vector_at(seen[index], 0)))
        if slip_m > worst_m:
            worst, worst_m = index, slip_m
    return worst


@kernel
def _write_points(result: Row, seen: Rows, has_sacrum: bool) -> None:
    put(result, SACRUM, vector_at(seen[SACRAL], 0) if has_sacrum else vector_at(result, ORIGIN))
    put(result, SPINES, between(vector_at(seen[LEFT_SPINE], 0), vector_at(seen[RIGHT_SPINE], 0), 0.5))
