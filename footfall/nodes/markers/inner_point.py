"""The loop of the least-moving point in the pelvis."""

from typing import ClassVar

import numpy as np

from footfall.node import (
    KNOWN_AT,
    PORT,
    Field,
    Inputs,
    Measure,
    Node,
    Plan,
    Row,
    Rows,
    State,
    T,
    emit,
    emit_copy,
    kernel,
    record,
)
from footfall.nodes.common.records import require
from footfall.nodes.common.stride_loop import FIRST_AMPLITUDE, IN, Loop, Turns, harmonics_of, turns
from footfall.nodes.common.vectors import Vector, dot, put, vector_at
from footfall.nodes.markers.history import Span, cut, face, fit_stride, is_whole, keep, new_history
from footfall.nodes.markers.records import AXES, COURSE, ORIGIN, POSE, REFERENCE, Course, require_channels
from footfall.nodes.markers.shortest_path import SAMPLES, keep_stride, new_velocities, refine

OFFSET, Offset = record(
    forward_m=Measure("Forward", "From the point on the pelvis."),
    left_m=Measure("Left", "From the point on the pelvis."),
    up_m=Measure("Up", "From the point on the pelvis."),
    strides=Measure("Strides", "How many it rests on."),
)
POSES, COURSES = 0, 1


class Inner(State):
    harmonics: int
    span: Span
    forward: complex
    reference: float = np.nan
    strides: int
    forward_m: float
    left_m: float
    up_m: float


class InnerPoint(Node, type="inner_point"):
    """Adds to each loop that of the fixed point in the pelvis whose path is shortest (Pierrynowski).

    Each unflagged stride refines the point. `offsets` says where it is from the point on the pelvis, in the walker's
    axes of the first such stride. There is no delay. A stride without the whole pose keeps its one loop.
    """

    inputs: ClassVar = ("poses", "courses", "loops")
    outputs: ClassVar = ("loops", "offsets")

    strides: int = Field(20, ge=1, le=200, description="How many of the latest strides place the point.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, courses=COURSE)
        require_channels(inputs, poses=POSE)
        loops = inputs["loops"]
        work = (np.zeros((4, loops.width)), np.zeros((3, 3)), np.zeros((3, 4)), turns(SAMPLES))
        state = (
            *new_history(inputs["poses"]),
            new_velocities(self.strides),
            *work,
            Inner(harmonics=harmonics_of(loops)),
        )
        return Plan(_step, [loops, OFFSET], state)


@kernel
def _step(
    rows: Rows,
    loops: Rows,
    offsets: Rows,
    history: Rows,
    samples: Rows,
    velocities: Rows,
    parts: Rows,
    basis: Rows,
    normal: Rows,
    stride: Turns,
    inner: Inner,
) -> None:
    for row in rows:
        if row[PORT] == POSES:
            keep(history, inner.span, row)
            continue
        if row[PORT] == COURSES:
            inner.forward = complex(row[Course.forward_x], row[Course.forward_y])
            continue
        emit_copy(loops, row)
        cut(history, inner.span, row[T] - row[Loop.stride_time_s], row[T])
        reference, is_steady = history[inner.span.last % len(history), REFERENCE], np.isnan(row[Loop.flag])
        if (
            not is_whole(history, inner.span, ORIGIN)
            or history[inner.span.first % len(history), REFERENCE] != reference
        ):
            continue
        is_first = reference != inner.reference
        if is_first and not is_steady:
            continue
        if is_first:
            inner.reference, inner.strides, velocities[:] = reference, 0, 0.0
        _trace_parts(parts, basis, is_first, row, history, samples, inner)
        if is_steady:
            keep_stride(velocities, inner.strides, parts, inner.harmonics, stride)
            inner.strides += 1
            inner.forward_m, inner.left_m, inner.up_m = refine(_offset(inner), velocities, normal)
            offset = emit(offsets, row[T], row[KNOWN_AT])
            put(offset, Offset.forward_m, _offset(inner))
            offset[Offset.strides] = min(inner.strides, len(velocities) // SAMPLES)
        _combine(emit_copy(loops, row), parts, _offset(inner))


@kernel
def _offset(inner: Inner) -> Vector:
    return inner.forward_m, inner.left_m, inner.up_m


@kernel
def _trace_parts(
    parts: Rows, basis: Rows, is_first: bool, loop: Row, history: Rows, samples: Rows, inner: Inner
) -> None:
    """The loops of the origin and of three axes that pointed forward, left and up in the first stride."""
    for part in range(4):
        parts[part, Loop.stride_time_s] = loop[Loop.stride_time_s]
        column = AXES + 3 * (part - 1) if part else ORIGIN
        _, mean = fit_stride(parts[part], inner.harmonics, history, inner.span, column, samples)
        face(parts[part], inner.harmonics, inner.forward)
        if is_first and part:
            level = complex(mean[0], mean[1]) * inner.forward.conjugate()
            basis[0, part - 1], basis[1, part - 1], basis[2, part - 1] = level.real, level.imag, mean[2]
    for column in range(FIRST_AMPLITUDE, parts.shape[1]):
        own = (parts[1, column], parts[2, column], parts[3, column])
        for axis in range(3):
            parts[1 + axis, column] = dot(vector_at(basis[axis], 0), own)


@kernel
def _combine(loop: Row, parts: Rows, offset: Vector) -> None:
    loop[Loop.point] = IN
    loop[Loop.height_m] += offset[2]
    for column in range(FIRST_AMPLITUDE, len(loop)):
        loop[column] = parts[0, column] + dot(offset, (parts[1, column], parts[2, column], parts[3, column]))
