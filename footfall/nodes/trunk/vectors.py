"""What tilt and heading need of vectors, beyond the arithmetic in `effort.vectors`."""

import numpy as np

from footfall.engine.streams import Columns, Row
from footfall.node import kernel
from footfall.nodes.common.vectors import Vector, between, cross, dot, length, minus, plus, put, times, vector_at

ZERO = (0.0, 0.0, 0.0)


@kernel
def gather(row: Row, columns: Columns) -> Vector:
    """Missing if there are no columns."""
    return (row[columns[0]], row[columns[1]], row[columns[2]]) if len(columns) else (np.nan, np.nan, np.nan)


@kernel
def kept(values: Row) -> Vector:
    """The vector that an array of three keeps between samples."""
    return vector_at(values, 0)


@kernel
def follow(mean: Row, vector: Vector, share: float) -> Vector:
    """Move a running mean this share of the way to a new value, and return it."""
    put(mean, 0, between(kept(mean), vector, min(share, 1.0)))
    return kept(mean)


@kernel
def unit(a: Vector) -> Vector:
    return times(a, 1 / length(a))


@kernel
def across(a: Vector, axis: Vector) -> Vector:
    """The part of a vector at right angles to a unit axis."""
    return minus(a, times(axis, dot(a, axis)))


@kernel
def rotated(a: Vector, axis: Vector, cosine: float, sine: float) -> Vector:
    """Rodrigues' formula, about a unit axis."""
    return plus(a, plus(times(across(a, axis), cosine - 1), times(cross(axis, a), sine)))
