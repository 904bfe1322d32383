"""The point in the pelvis whose path is shortest.

A point's loop is that of the pelvis's origin plus its offset times those of the three axes. So its path length is a
sum of lengths of vectors that are linear in the offset. That is convex, and reweighted least squares finds its least.
"""

import numpy as np
from numpy.typing import NDArray

from footfall.node import Rows, kernel
from footfall.nodes.common.stride_loop import Turns, trace
from footfall.nodes.common.vectors import Vector, dot, length, plus, put, times, vector_at

# From the point on the pelvis: forward, to the left and up.
LOWEST_M, HIGHEST_M = (0.0, -0.1, -0.2), (0.2, 0.1, 0.1)
SAMPLES = 32
REWEIGHTINGS, SWEEPS = 8, 30
STILL_M_S = 1e-6

# For each sample of each kept stride, the velocities of the origin and of the three axes.
Velocities = NDArray[np.float64]


def new_velocities(strides: int) -> Velocities:
    return np.zeros((strides * SAMPLES, 12))


@kernel
def keep_stride(velocities: Velocities, number: int, parts: Rows, harmonics: int, stride: Turns) -> None:
    """`parts` are the four loops."""
    first = number * SAMPLES % len(velocities)
    for index, turn in enumerate(stride):
        for part in range(4):
            put(velocities[first + index], 3 * part, trace(parts[part], harmonics, turn, 1))


@kernel
def refine(offset: Vector, velocities: Velocities, normal: Rows) -> Vector:
    """Improve an offset. `normal` is room for three rows of four."""
    for _ in range(REWEIGHTINGS):
        normal[:] = 0.0
        for sample in velocities:
            weight = 1 / max(STILL_M_S, length(_velocity(sample, offset)))
            for axis in range(3):
                own = vector_at(sample, 3 + 3 * axis)
                for part in range(4):
                    normal[axis, part] += weight * dot(own, vector_at(sample, 3 * part))
        offset = _solve_within_bounds(normal, offset)
    return offset


@kernel
def _velocity(sample: Rows, offset: Vector) -> Vector:
    velocity = vector_at(sample, 0)
    for axis in range(3):
        velocity = plus(velocity, times(vector_at(sample, 3 + 3 * axis), offset[axis]))
    return velocity


@kernel
def _solve_within_bounds(normal: Rows, offset: Vector) -> Vector:
    for _ in range(SWEEPS):
        offset = (_best_along(normal, offset, 0), offset[1], offset[2])
        offset = (offset[0], _best_along(normal, offset, 1), offset[2])
        offset = (offset[0], offset[1], _best_along(normal, offset, 2))
    return offset


@kernel
def _best_along(normal: Rows, offset: Vector, axis: int) -> float:
    slope, bend = normal[axis, 0] + dot(vector_at(normal[axis], 1), offset), normal[axis, 1 + axis]
    best_m = offset[axis] - slope / bend if bend > 0 else offset[axis]
    return float(min(HIGHEST_M[axis], max(LOWEST_M[axis], best_m)))
