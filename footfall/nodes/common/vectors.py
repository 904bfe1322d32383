"""Three numbers as a tuple, which a kernel can make without allocating."""

import numpy as np

from footfall.engine.streams import Row
from footfall.node import kernel

Vector = tuple[float, float, float]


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
