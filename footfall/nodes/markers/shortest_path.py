"""The point in the pelvis whose path is shortest.

A point's loop is that of the pelvis's origin plus its offset times those of the three axes. So its path length is a
sum of lengths of vectors that are linear in the offset. That is convex, and reweighted least squares finds its least.
"""

from typing import NamedTuple

import numpy as np

from footfall.node import Rows, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.stride_loop import trace, turns
from footfall.nodes.common.vectors import Vector, dot, length, plus, put, times, vector_at

# From the point on the pelvis: forward, to the left and up.
LOWEST_M, HIGHEST_M = (0.0, -0.1, -0.2), (0.2, 0.1, 0.1)
SAMPLES = 32
TURNS = turns(SAMPLES)
REWEIGHTINGS, SWEEPS = 8, 30
STILL_M_S = 1e-6


class Paths(NamedTuple):
    velocities: Ring  # of the origin and of the three axes, at each sample of each kept stride
    normal: Rows  # room for the normal equations


def new_paths(strides: int) -> Paths:
    return Paths(ring.new(np.zeros((strides * SAMPLES, 12))), np.zeros((3, 4)))


@kernel
def keep_stride(paths: Paths, parts: Rows, harmonics: int) -> None:
    """`parts` are the four loops."""
    for turn in TURNS:
        sample = ring.advance(paths.velocities)
        for part in range(4):
            put(sample, 3 * part, trace(parts[part], harmonics, turn, 1))


@kernel
def kept_strides(paths: Paths) -> int:
    return min(ring.count(paths.velocities), ring.capacity(paths.velocities)) // SAMPLES


@kernel
def forget_strides(paths: Paths) -> None:
    ring.restart(paths.velocities)
    paths.velocities.items[:] = 0.0  # which adds nothing to any sum


@kernel
def refine(offset: Vector, paths: Paths) -> Vector:
    """Improve an offset."""
    velocities, normal = paths.velocities.items, paths.normal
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
