"""The loop of the least-moving point in the pelvis."""

from typing import ClassVar, NamedTuple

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
    ports,
    record,
)
from footfall.nodes.common import ring
from footfall.nodes.common.records import require
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.stride_loop import FIRST_AMPLITUDE, IN, Loop, harmonics_of
from footfall.nodes.common.vectors import Vector, dot, put, vector_at
from footfall.nodes.markers.history import History, Span, cut, face, fit_stride, is_whole, new_history
from footfall.nodes.markers.records import AXES, COURSE, ORIGIN, POSE, REFERENCE, Course, require_channels
from footfall.nodes.markers.shortest_path import Paths, forget_strides, keep_stride, kept_strides, new_paths, refine

OFFSET, Offset = record(
    forward_m=Measure("Forward", "From the point on the pelvis."),
    left_m=Measure("Left", "From the point on the pelvis."),
    up_m=Measure("Up", "From the point on the pelvis."),
    strides=Measure("Strides", "How many it rests on."),
)
INPUTS, Port = ports("poses", "courses", "loops")


class Inner(State):
    forward: complex
    reference: float = np.nan
    forward_m: float
    left_m: float
    up_m: float


class Search(NamedTuple):
    inner: Inner
    basis: Rows  # forward, left and up of the first stride, in the pelvis's own axes
    parts: Rows  # the latest stride's loops: of the origin, and of those three directions
    paths: Paths


class InnerPoint(Node, type="inner_point"):
    """Adds to each loop that of the fixed point in the pelvis whose path is shortest (Pierrynowski).

    Each unflagged stride refines the point. `offsets` says where it is from the point on the pelvis, in the walker's
    axes of the first such stride. There is no delay. A stride without the whole pose keeps its one loop.
    """

    inputs: ClassVar = INPUTS
    outputs: ClassVar = ("loops", "offsets")

    strides: int = Field(20, ge=1, le=200, description="How many of the latest strides place the point.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, courses=COURSE)
        require_channels(inputs, poses=POSE)
        loops = inputs["loops"]
        search = Search(Inner(), np.zeros((3, 3)), np.zeros((4, loops.width)), new_paths(self.strides))
        state = (new_history(inputs["poses"]), search)
        return Plan(_step, [loops, OFFSET], parameters=(harmonics_of(loops),), state=state)


@kernel
def _step(rows: Rows, loops: Rows, offsets: Rows, harmonics: int, history: History, search: Search) -> None:
    for row in rows:
        if row[PORT] == Port.poses:
            ring.push_row(history.samples, row)
        elif row[PORT] == Port.courses:
            search.inner.forward = complex(row[Course.forward_x], row[Course.forward_y])
        else:
            emit_copy(loops, row)
            _add_inner_loop(loops, offsets, row, harmonics, history, search)


@kernel
def _add_inner_loop(loops: Rows, offsets: Rows, outer: Row, harmonics: int, history: History, search: Search) -> None:
    inner, span = search.inner, cut(history.samples, outer[T] - outer[Loop.stride_time_s], outer[T])
    reference, is_steady = _reference_of(history.samples, span), np.isnan(outer[Loop.flag])
    is_first = reference != inner.reference
    if np.isnan(reference) or (is_first and not is_steady):
        return
    if is_first:
        inner.reference = reference
        forget_strides(search.paths)
    _trace_parts(search, is_first, outer, harmonics, history, span)
    if is_steady:
        keep_stride(search.paths, search.parts, harmonics)
        inner.forward_m, inner.left_m, inner.up_m = refine(_offset(inner), search.paths)
        offset = emit(offsets, outer[T], outer[KNOWN_AT])
        put(offset, Offset.forward_m, _offset(inner))
        offset[Offset.strides] = kept_strides(search.paths)
    _combine(emit_copy(loops, outer), search.parts, _offset(inner))


@kernel
def _reference_of(poses: Ring, span: Span) -> float:
    """NaN unless the stride has the whole pose, and one reference throughout."""
    first, last = ring.at(poses, span.first)[REFERENCE], ring.at(poses, span.last)[REFERENCE]
    return float(last) if first == last and is_whole(poses, span, ORIGIN) else np.nan


@kernel
def _offset(inner: Inner) -> Vector:
    return inner.forward_m, inner.left_m, inner.up_m


@kernel
def _trace_parts(search: Search, is_first: bool, loop: Row, harmonics: int, history: History, span: Span) -> None:
    """The loops of the origin and of three axes that pointed forward, left and up in the first stride."""
    inner, basis, parts = search.inner, search.basis, search.parts
    for part in range(4):
        parts[part, Loop.stride_time_s] = loop[Loop.stride_time_s]
        column = AXES + 3 * (part - 1) if part else ORIGIN
        _, mean = fit_stride(parts[part], harmonics, history, span, column)
        face(parts[part], harmonics, inner.forward)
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
