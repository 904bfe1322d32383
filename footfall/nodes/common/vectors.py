"""Three numbers as a tuple, which a kernel can make without allocating."""

import numpy as np

from footfall.node import Columns, Row, kernel

Vector = tuple[float, float, float]

ZERO = (0.0, 0.0, 0.0)
NOWHERE = (np.nan, np.nan, np.nan)


@kernel
def vector_at(row: Row, column: int) -> Vector:
    return row[column], row[column + 1], row[column + 2]


@kernel
def put(row: Row, column: int, vector: Vector) -> None:
    row[column], row[column + 1], row[column + 2] = vector


@kernel
def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@kernel
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel
def times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@kernel
def between(a: Vector, b: Vector, fraction: float) -> Vector:
    return plus(a, times(minus(b, a), fraction))


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def length(a: Vector) -> float:
    return float(np.sqrt(dot(a, a)))


@kernel
def angle_rad(a: Vector, b: Vector) -> float:
    """Unlike an arc cosine, it is exact for small angles."""
    return float(np.arctan2(length(cross(a, b)), dot(a, b)))


@kernel
def gather(row: Row, columns: Columns) -> Vector:
    """Missing if there are no columns."""
    return (row[columns[0]], row[columns[1]], row[columns[2]]) if len(columns) else NOWHERE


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
