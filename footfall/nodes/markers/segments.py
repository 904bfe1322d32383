"""The whole body's energy, from a model of twelve segments."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import KNOWN_AT, PORT, Field, Inputs, Node, Plan, Row, Rows, T, emit, kernel, ports
from footfall.nodes.common import ring
from footfall.nodes.common.energy import WHOLE_BODY, WholeBody, efficiency_index
from footfall.nodes.common.records import GRAVITY_M_S2, require
from footfall.nodes.common.stride_loop import UP, Loop, loop_schema, trace, turns
from footfall.nodes.common.vectors import Vector, between, cross, dot, minus, plus, put, times, vector_at
from footfall.nodes.markers.history import History, cut, face, fit_stride, is_whole, new_history
from footfall.nodes.markers.labels import BODY, SIDES
from footfall.nodes.markers.records import BODY_MARKERS, COURSE, Course, point_column, require_channels

INPUTS, Port = ports("body", "courses")

SAMPLES = 100
TURNS = turns(SAMPLES)
POINTS = (*BODY, "hips", "shoulders")
HIPS, SHOULDERS = POINTS.index("hips"), POINTS.index("shoulders")
LEFT_HIP, RIGHT_HIP, LEFT_SHOULDER, RIGHT_SHOULDER = (
    POINTS.index(f"{joint}_{side}") for joint in ("hip", "shoulder") for side in SIDES
)
# Winter's table: the near and far end, the share of body mass, and as shares of the length, the centre of mass from
# the near end and the radius of gyration about it. He gives no radius for the trunk, so it is that of a uniform rod.
_LIMBS = (
    ("ankle", "toe", 0.0145, 0.5, 0.475),
    ("knee", "ankle", 0.0465, 0.433, 0.302),
    ("hip", "knee", 0.1, 0.433, 0.323),
    ("shoulder", "elbow", 0.028, 0.436, 0.322),
    ("elbow", "wrist", 0.022, 0.682, 0.468),
)
_NAMED_SEGMENTS = (
    *((f"{near}_{side}", f"{far}_{side}", *shares) for side in SIDES for near, far, *shares in _LIMBS),
    ("hips", "shoulders", 0.497, 0.5, 0.289),
    ("shoulders", "head", 0.081, 1.0, 0.495),
)
SEGMENTS = np.array([(POINTS.index(near), POINTS.index(far), *shares) for near, far, *shares in _NAMED_SEGMENTS])
NEAR, FAR, MASS, CENTRE, GYRATION = range(5)
POSITION, VELOCITY = 0, 3
POTENTIAL, KINETIC, TOTAL = 0, 1, 2


class Body(NamedTuple):
    """Each joint's loop and mean place over one stride, and all the points at one moment of it."""

    loops: Rows
    means: Rows
    points: Rows


class SegmentEnergy(Node, type="segment_energy"):
    """GEEI and ETASEG of each stride (Gider, Matjačič and Bajd), from twelve segments with Winter's proportions.

    Each joint's path is a stride loop, so the two depend on `harmonics`. A segment is a rod, which turns but does not
    spin. A record comes with its stride's course, unless a joint was hidden in that stride.
    """

    inputs: ClassVar = INPUTS

    harmonics: int = Field(6, ge=2, le=20, description="How many harmonics of the stride a joint's path keeps.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, courses=COURSE)
        require_channels(inputs, body=BODY_MARKERS)
        loops = np.zeros((len(BODY), loop_schema(self.harmonics).width))
        body = Body(loops, np.zeros((len(BODY), 3)), np.zeros((len(POINTS), 6)))
        state = (new_history(inputs["body"]), body, np.zeros((3, SAMPLES)))
        return Plan(_step, [WHOLE_BODY], parameters=(self.harmonics,), state=state)


@kernel
def _step(rows: Rows, results: Rows, harmonics: int, history: History, body: Body, energies: Rows) -> None:
    for row in rows:
        if row[PORT] == Port.body:
            ring.push_row(history.samples, row)
        elif _fit_joints(body, row, harmonics, history):
            for index, turn in enumerate(TURNS):
                _pose_joints(body, row[Course.speed_m_s], harmonics, turn)
                energies[POTENTIAL, index], energies[KINETIC, index], energies[TOTAL, index] = _energies(body.points)
            stride_length_m = row[Course.speed_m_s] * row[Course.stride_time_s]
            result = emit(results, row[T], row[KNOWN_AT])
            result[WholeBody.geei] = efficiency_index(energies[POTENTIAL], energies[KINETIC], -row[Course.floor_m])
            result[WholeBody.etaseg_j_kg_m] = _work_j_kg(energies[TOTAL]) / stride_length_m


@kernel
def _fit_joints(body: Body, course: Row, harmonics: int, history: History) -> bool:
    forward = complex(course[Course.forward_x], course[Course.forward_y])
    span = cut(history.samples, course[T] - course[Course.stride_time_s], course[T])
    for joint, loop in enumerate(body.loops):
        if not is_whole(history.samples, span, point_column(joint)):
            return False
        loop[Loop.stride_time_s] = course[Course.stride_time_s]
        _, mean = fit_stride(loop, harmonics, history, span, point_column(joint))
        face(loop, harmonics, forward)
        level = complex(mean[0], mean[1]) * forward.conjugate()
        put(body.means[joint], 0, (level.real, level.imag, mean[2]))
    return True


@kernel
def _pose_joints(body: Body, speed_m_s: float, harmonics: int, turn: complex) -> None:
    loops, means, points = body
    for joint in range(len(loops)):
        put(points[joint], POSITION, plus(vector_at(means[joint], 0), trace(loops[joint], harmonics, turn, 0)))
        put(points[joint], VELOCITY, plus((speed_m_s, 0.0, 0.0), trace(loops[joint], harmonics, turn, 1)))
    for column in range(points.shape[1]):
        points[HIPS, column] = (points[LEFT_HIP, column] + points[RIGHT_HIP, column]) / 2
        points[SHOULDERS, column] = (points[LEFT_SHOULDER, column] + points[RIGHT_SHOULDER, column]) / 2


@kernel
def _energies(points: Rows) -> Vector:
    """In J/kg: the centre of mass's potential and horizontal kinetic energy, and the sum of the segments'."""
    potential, motion, velocity = 0.0, 0.0, (0.0, 0.0, 0.0)
    for segment in SEGMENTS:
        near, far = points[int(segment[NEAR])], points[int(segment[FAR])]
        centre = between(vector_at(near, POSITION), vector_at(far, POSITION), segment[CENTRE])
        centre_velocity = between(vector_at(near, VELOCITY), vector_at(far, VELOCITY), segment[CENTRE])
        rod = minus(vector_at(far, POSITION), vector_at(near, POSITION))
        turning = cross(rod, minus(vector_at(far, VELOCITY), vector_at(near, VELOCITY)))
        spin = segment[GYRATION] ** 2 * dot(turning, turning) / dot(rod, rod)
        potential += segment[MASS] * GRAVITY_M_S2 * centre[UP]
        motion += segment[MASS] * (dot(centre_velocity, centre_velocity) + spin) / 2
        velocity = plus(velocity, times(centre_velocity, segment[MASS]))
    return potential, (velocity[0] ** 2 + velocity[1] ** 2) / 2, potential + motion


@kernel
def _work_j_kg(total: Row) -> float:
    work_j_kg = 0.0
    for index in range(len(total)):
        work_j_kg += abs(total[index] - total[index - 1])
    return work_j_kg
