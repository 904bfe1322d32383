"""Pierrynowski's seven measures of walking effort."""

from typing import ClassVar

import numpy as np

from footfall.node import KNOWN_AT, Inputs, Measure, Node, Plan, Row, Rows, T, emit, kernel, record
from footfall.nodes.common.records import FLAG, NEEDS_SPEED
from footfall.nodes.common.stride_loop import POINT, UP, Loop, Turns, harmonics_of, trace, turns
from footfall.nodes.common.vectors import Vector, angle_rad, between, cross, dot, length, minus, plus, put, vector_at

HEIGHT = "a quiet stand before the walk or `sacrum_height_m`"
EFFORT, Effort = record(
    point=POINT,
    beq=Measure(
        "BEQ",
        "The pelvis's vertical range, over what the heel's stride predicts.",
        needs=f"a heel marker, and {HEIGHT}",
    ),
    beqp=Measure(
        "BEQp", "The pelvis's vertical range, over what its own stride predicts.", needs=f"a speed, and {HEIGHT}"
    ),
    plr=Measure("PLR", "The length of the pelvis's path, over the stride's.", **NEEDS_SPEED),
    alr=Measure("ALR", "All the pelvis's acceleration, over that along its path, both squared."),
    fsc=Measure("FSC", "How much the pelvis's loop bends. A circle gives 1."),
    fst=Measure("FST", "Falls as the pelvis's loop twists more."),
    fse=Measure("FSE", "How sharp the corners of the pelvis's loop are."),
    total_torsion_rad=Measure("Total torsion", "How much the loop twists out of a plane."),
    flag=FLAG,
)
SAMPLES_PER_HARMONIC = 64
ARCS = 100
# Columns of the traced loop, which has a row for each sample and ends with its first again.
POSITION, VELOCITY, ACCELERATION, ARC_M = 0, 3, 6, 9


class WalkingEffort(Node, type="effort"):
    """BEQ, BEQp, PLR, ALR, FSC, FST and FSE of each stride loop (Pierrynowski).

    They come with their loop, and take its flag. A measure is missing if the loop lacks what it needs: a speed for
    BEQp, PLR and ALR, the standing sacral height for both BEQs, and a heel for BEQ. The three Frenet-Serret measures
    need the shape alone, and depend on how many harmonics it has.
    """

    inputs: ClassVar = ("loops",)

    def plan(self, inputs: Inputs) -> Plan:
        harmonics = harmonics_of(inputs["loops"])
        samples = SAMPLES_PER_HARMONIC * harmonics
        path = np.empty((samples + 1, ARC_M + 1))
        return Plan(_step, [EFFORT], parameters=(harmonics, turns(samples)), state=(path,))


@kernel
def _step(rows: Rows, efforts: Rows, harmonics: int, stride: Turns, path: Rows) -> None:
    for loop in rows:
        _trace_path(path, loop, harmonics, stride)
        speed_m_s, height_m, bounce_m = loop[Loop.speed_m_s], loop[Loop.sacrum_height_m], _vertical_range_m(path)
        effort = emit(efforts, loop[T], loop[KNOWN_AT])
        effort[Effort.point], effort[Effort.flag] = loop[Loop.point], loop[Loop.flag]
        effort[Effort.beq] = bounce_m / _compass_bounce_m(height_m, loop[Loop.heel_stride_length_m])
        effort[Effort.beqp] = bounce_m / _compass_bounce_m(height_m, speed_m_s * loop[Loop.stride_time_s])
        effort[Effort.plr] = _path_length_ratio(path, speed_m_s)
        effort[Effort.alr] = _acceleration_ratio(path, speed_m_s)
        effort[Effort.fsc] = _total_curvature_rad(path) / (2 * np.pi)
        effort[Effort.total_torsion_rad] = torsion_rad = _total_torsion_rad(path)
        effort[Effort.fst] = (2 * np.pi - torsion_rad) / (4 * np.pi) + 1
        effort[Effort.fse] = 1 + _bending_energy(path)


@kernel
def _trace_path(path: Rows, loop: Row, harmonics: int, stride: Turns) -> None:
    for index in range(len(path)):
        for order in range(3):
            put(path[index], 3 * order, trace(loop, harmonics, stride[index % len(stride)], order))
    path[0, ARC_M] = 0.0
    for index in range(1, len(path)):
        chord = minus(vector_at(path[index], POSITION), vector_at(path[index - 1], POSITION))
        path[index, ARC_M] = path[index - 1, ARC_M] + length(chord)


@kernel
def _vertical_range_m(path: Rows) -> float:
    lowest_m = highest_m = path[0, POSITION + UP]
    for sample in path:
        lowest_m, highest_m = min(lowest_m, sample[POSITION + UP]), max(highest_m, sample[POSITION + UP])
    return float(highest_m - lowest_m)


@kernel
def _compass_bounce_m(height_m: float, stride_length_m: float) -> float:
    """Half the rise of someone who vaults over rigid legs."""
    return float(height_m - np.sqrt(height_m**2 - (stride_length_m / 4) ** 2)) / 2


@kernel
def _ground_velocity(sample: Row, speed_m_s: float) -> Vector:
    return plus(vector_at(sample, VELOCITY), (speed_m_s, 0.0, 0.0))


@kernel
def _path_length_ratio(path: Rows, speed_m_s: float) -> float:
    total_m_s = 0.0
    for sample in path[1:]:
        total_m_s += length(_ground_velocity(sample, speed_m_s))
    return total_m_s / (len(path) - 1) / speed_m_s


@kernel
def _acceleration_ratio(path: Rows, speed_m_s: float) -> float:
    resultant = tangential = 0.0
    for sample in path[1:]:
        velocity, acceleration = _ground_velocity(sample, speed_m_s), vector_at(sample, ACCELERATION)
        resultant += dot(acceleration, acceleration)
        tangential += dot(acceleration, velocity) ** 2 / dot(velocity, velocity)
    return resultant / tangential


@kernel
def _total_curvature_rad(path: Rows) -> float:
    """How far the tangent turns. Summing angles catches a sharp bend between two samples, as summing κ would not."""
    total_rad = 0.0
    for index in range(1, len(path)):
        total_rad += angle_rad(vector_at(path[index - 1], VELOCITY), vector_at(path[index], VELOCITY))
    return total_rad


@kernel
def _total_torsion_rad(path: Rows) -> float:
    """How far the binormal turns. Where a flat loop changes its sense of bending it flips, which is no twist."""
    total_rad = 0.0
    for index in range(1, len(path)):
        twist_rad = angle_rad(_binormal(path[index - 1]), _binormal(path[index]))
        total_rad += 0.0 if twist_rad > np.pi - 1e-6 else twist_rad
    return total_rad


@kernel
def _binormal(sample: Row) -> Vector:
    return cross(vector_at(sample, VELOCITY), vector_at(sample, ACCELERATION))


@kernel
def _bending_energy(path: Rows) -> float:
    """The sum of the squared turning angles of the loop cut into equal arcs."""
    energy, index = 0.0, 1
    corner = vector_at(path[0], POSITION)
    first_chord = chord = (0.0, 0.0, 0.0)
    for arc in range(1, ARCS + 1):
        arc_m = path[-1, ARC_M] * arc / ARCS
        while index < len(path) - 1 and path[index, ARC_M] < arc_m:
            index += 1
        before, after = path[index - 1], path[index]
        fraction = (arc_m - before[ARC_M]) / (after[ARC_M] - before[ARC_M])
        next_corner = between(vector_at(before, POSITION), vector_at(after, POSITION), fraction)
        next_chord = minus(next_corner, corner)
        if arc == 1:
            first_chord = next_chord
        else:
            energy += angle_rad(chord, next_chord) ** 2
        corner, chord = next_corner, next_chord
    return energy + angle_rad(chord, first_chord) ** 2
