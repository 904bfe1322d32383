"""The stride loop of the point on the pelvis."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    PORT,
    Field,
    Inputs,
    Node,
    Notice,
    Plan,
    Row,
    Rows,
    State,
    T,
    copy_row,
    copy_state,
    emit,
    emit_copy,
    kernel,
    notices,
    ports,
    tell,
)
from footfall.nodes.common import ring
from footfall.nodes.common.notices import LINGER_S
from footfall.nodes.common.records import IRREGULAR, require
from footfall.nodes.common.stride_loop import ON, Loop, loop_schema
from footfall.nodes.common.vectors import Vector
from footfall.nodes.markers.heading import Heading, ground_velocity
from footfall.nodes.markers.history import (
    History,
    Span,
    cut,
    face,
    fit_stride,
    has_reached,
    is_whole,
    new_history,
    velocity_into_m_s,
)
from footfall.nodes.markers.records import (
    COURSE,
    CYCLE,
    POSE,
    SACRUM,
    SPINES,
    STAND,
    Course,
    Cycle,
    Stand,
    require_channels,
)

INPUTS, Port = ports("stands", "cycles", "poses")

# A loop closes only if the stride ends at the velocity it began with, which a start, stop or turn does not.
ENDS_S, UNCLOSED_M_S, UNCLOSED_SHARE = 0.25, 0.15, 0.2
STAND_MISMATCH_M = 0.1  # a stand this far from the height of walking was a seat, or somebody else
LOWEST_M, HIGHEST_M = 0.3, 1.5

NOTICES, Cause = notices(
    no_sacrum_height=Notice(
        "no quiet stand came before the walk, so BEQ is null. Give `sacrum_height_m`.", lasts_s=LINGER_S
    ),
    no_speed=Notice(
        "a stride's speed is unknown, so some measures are null. With no heel, give `belt_speed_m_s`.", lasts_s=LINGER_S
    ),
)


class Outputs(NamedTuple):
    loops: Rows
    spines: Rows
    courses: Rows


class Parameters(State):
    harmonics: int
    end_samples: int
    given_height_m: float


class Counts(State):
    occluded_strides: int
    no_sacrum_height: int
    no_speed: int


class Tracer(State):
    latest_stand_m: float = np.nan
    stand_m: float = np.nan
    heading: Heading
    counts: Counts


class StrideLoops(Node, type="stride_loops"):
    """Each cycle's stride loop, for the point on the pelvis.

    `spines` has that of the posterior iliac spines' midpoint, where those are seen, and `courses` each stride's
    direction and speed. All come with their cycle. A stride in which the pelvis was hidden is left out and counted,
    and one that starts, stops or turns is flagged `irregular`.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("stands",)
    outputs: ClassVar = Outputs._fields

    harmonics: int = Field(6, ge=2, le=20, description="How many harmonics of the stride a loop keeps.")
    sacrum_height_m: float | None = Field(
        None, ge=LOWEST_M, le=HIGHEST_M, description="The sacrum's height in standing. It overrides `stands`."
    )

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, cycles=CYCLE, **({"stands": STAND} if "stands" in inputs else {}))
        require_channels(inputs, poses=POSE)
        schema, poses = loop_schema(self.harmonics), inputs["poses"]
        height_m = self.sacrum_height_m or np.nan
        parameters = Parameters(harmonics=self.harmonics, end_samples=poses.samples_in(ENDS_S), given_height_m=height_m)
        tracer = Tracer()
        return Plan(
            _step,
            [schema, schema, COURSE],
            parameters=(parameters,),
            state=(new_history(poses), np.full(CYCLE.width, np.nan), tracer),
            counts=tracer.counts,
            named_outputs=Outputs,
            notices=NOTICES,
        )

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)


@kernel
def _step(
    rows: Rows, outputs: Outputs, board: Rows, parameters: Parameters, history: History, cycle: Row, tracer: Tracer
) -> None:
    for row in rows:
        if row[PORT] == Port.stands:
            tracer.latest_stand_m = row[Stand.sacrum_height_m]
        elif row[PORT] == Port.cycles:
            copy_row(cycle, row)
        else:
            ring.push_row(history.samples, row)
        if not has_reached(history.samples, cycle[T]):
            continue
        span = cut(history.samples, cycle[T] - cycle[Cycle.cycle_time_s], cycle[T])
        if is_whole(history.samples, span, SACRUM):
            loop, course = emit(outputs.loops, cycle[T], row[KNOWN_AT]), emit(outputs.courses, cycle[T], row[KNOWN_AT])
            forward = _trace_sacrum(loop, cycle, history, span, parameters, tracer)
            _tell_what_is_missing(board, loop, cycle, tracer.counts)
            _trace_spines(emit_copy(outputs.spines, loop), cycle, history, span, parameters.harmonics, forward)
            course[Course.forward_x], course[Course.forward_y] = forward.real, forward.imag
            course[Course.stride_time_s], course[Course.speed_m_s] = loop[Loop.stride_time_s], loop[Loop.speed_m_s]
            course[Course.floor_m], course[Course.flag] = cycle[Cycle.floor_m], loop[Loop.flag]
        else:
            tracer.counts.occluded_strides += 1
        cycle[T] = np.nan


@kernel
def _trace_sacrum(
    loop: Row, cycle: Row, history: History, span: Span, parameters: Parameters, tracer: Tracer
) -> complex:
    """Returns the direction of travel."""
    travel, mean = fit_stride(loop, parameters.harmonics, history, span, SACRUM)
    forward, speed_m_s = ground_velocity(tracer.heading, cycle, travel, loop)
    face(loop, parameters.harmonics, forward)
    loop[Loop.point], loop[Loop.stride_time_s], loop[Loop.speed_m_s] = ON, cycle[Cycle.cycle_time_s], speed_m_s
    loop[Loop.heel_stride_length_m], loop[Loop.flag] = cycle[Cycle.heel_stride_length_m], cycle[Cycle.flag]
    loop[Loop.height_m] = _above_floor_m(mean, cycle)
    loop[Loop.sacrum_height_m] = _standing_height_m(tracer, parameters.given_height_m, loop[Loop.height_m])
    start, end = (
        velocity_into_m_s(history.samples, span.first, parameters.end_samples, SACRUM),
        velocity_into_m_s(history.samples, span.last, parameters.end_samples, SACRUM),
    )
    if np.isnan(loop[Loop.flag]) and abs(end - start) > max(UNCLOSED_M_S, UNCLOSED_SHARE * speed_m_s):
        loop[Loop.flag] = IRREGULAR
    return forward


@kernel
def _tell_what_is_missing(board: Rows, loop: Row, cycle: Row, counts: Counts) -> None:
    if np.isnan(cycle[Cycle.belt_speed_m_s]) and np.isnan(loop[Loop.speed_m_s]):
        counts.no_speed += 1
        tell(board, Cause.no_speed, loop[KNOWN_AT])
    if np.isnan(loop[Loop.sacrum_height_m]):
        counts.no_sacrum_height += 1
        tell(board, Cause.no_sacrum_height, loop[KNOWN_AT])


@kernel
def _above_floor_m(place: Vector, cycle: Row) -> float:
    height_m = place[2] - float(cycle[Cycle.floor_m])
    return height_m if LOWEST_M < height_m < HIGHEST_M else np.nan


@kernel
def _standing_height_m(tracer: Tracer, given_m: float, walking_m: float) -> float:
    if not np.isnan(given_m):
        return given_m
    if abs(tracer.latest_stand_m - walking_m) < STAND_MISMATCH_M:
        tracer.stand_m = tracer.latest_stand_m
    return tracer.stand_m if abs(tracer.stand_m - walking_m) < STAND_MISMATCH_M else np.nan


@kernel
def _trace_spines(loop: Row, cycle: Row, history: History, span: Span, harmonics: int, forward: complex) -> None:
    if is_whole(history.samples, span, SPINES):
        _, mean = fit_stride(loop, harmonics, history, span, SPINES)
        face(loop, harmonics, forward)
        loop[Loop.height_m] = _above_floor_m(mean, cycle)
