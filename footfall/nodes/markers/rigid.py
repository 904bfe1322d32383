"""The rotation and shift that best carry one set of points onto another."""

import numpy as np

from footfall.node import Rows, kernel
from footfall.nodes.common.vectors import Vector, cross, dot, length, minus, plus, put, times, vector_at

LEAST_SPREAD_M = 0.005  # points nearer than this to one line cannot show a turn about it
MOST_SWEEPS = 20


def new_workspace() -> Rows:
    return np.empty((6, 3))


@kernel
def fit_pose(pose: Rows, shape: Rows, seen: Rows, work: Rows) -> bool:
    """Set `pose` to the origin and three axes of the body whose own points `shape` are now `seen`.

    This is the least-squares fit by singular value decomposition. Points missing from either set are left out, and
    it fails if those left are fewer than three or in line.
    """
    own_middle, seen_middle = _middle(shape, seen), _middle(seen, shape)
    left, right = work[:3], work[3:]  # the rows become singular vectors, those of `left` scaled by their values
    work[:] = 0.0
    for axis in range(3):
        right[axis, axis] = 1.0
        for index in range(len(shape)):
            if _is_pair(shape, seen, index):
                pull = times(minus(vector_at(seen[index], 0), seen_middle), shape[index, axis] - own_middle[axis])
                put(left[axis], 0, plus(vector_at(left[axis], 0), pull))
    _make_orthogonal(left, right)
    first, second = _two_longest(left)
    u1, u2, v1, v2 = (
        vector_at(left[first], 0),
        vector_at(left[second], 0),
        vector_at(right[first], 0),
        vector_at(right[second], 0),
    )
    if not length(u2) > LEAST_SPREAD_M**2:
        return False
    u1, u2 = times(u1, 1 / length(u1)), times(u2, 1 / length(u2))
    # Taking the third pair from the other two rules out a reflection, and suits flat sets such as three points.
    u3, v3 = cross(u1, u2), cross(v1, v2)
    for axis in range(3):
        put(pose[1 + axis], 0, plus(plus(times(u1, v1[axis]), times(u2, v2[axis])), times(u3, v3[axis])))
    put(pose[0], 0, seen_middle)
    put(pose[0], 0, to_lab(pose, times(own_middle, -1.0)))
    return True


@kernel
def to_lab(pose: Rows, own: Vector) -> Vector:
    point = vector_at(pose[0], 0)
    for axis in range(3):
        point = plus(point, times(vector_at(pose[1 + axis], 0), own[axis]))
    return point


@kernel
def to_own(pose: Rows, point: Vector) -> Vector:
    reach = minus(point, vector_at(pose[0], 0))
    return dot(reach, vector_at(pose[1], 0)), dot(reach, vector_at(pose[2], 0)), dot(reach, vector_at(pose[3], 0))


@kernel
def _is_pair(points: Rows, others: Rows, index: int) -> bool:
    return not np.isnan(points[index, 0] + others[index, 0])


@kernel
def _middle(points: Rows, others: Rows) -> Vector:
    total, count = (0.0, 0.0, 0.0), 0.0
    for index in range(len(points)):
        if _is_pair(points, others, index):
            total, count = plus(total, vector_at(points[index], 0)), count + 1
    return times(total, 1 / count)


@kernel
def _make_orthogonal(left: Rows, right: Rows) -> None:
    """Jacobi's method. LAPACK would allocate, and takes longer to call than this takes to run."""
    for _ in range(MOST_SWEEPS):
        is_done = True
        for first, second in ((0, 1), (0, 2), (1, 2)):
            a, b = vector_at(left[first], 0), vector_at(left[second], 0)
            if abs(dot(a, b)) > 1e-14 * (dot(a, a) + dot(b, b)):
                cosine, sine = _half_angle(dot(a, a) - dot(b, b), 2 * dot(a, b))
                _turn_rows(left, first, second, cosine, sine)
                _turn_rows(right, first, second, cosine, sine)
                is_done = False
        if is_done:
            return


@kernel
def _half_angle(x: float, y: float) -> tuple[float, float]:
    """The cosine and sine of half the direction of (x, y), in a fraction of the time that trigonometry takes."""
    radius = np.sqrt(x * x + y * y)
    larger = np.sqrt((1 + abs(x) / radius) / 2)
    smaller = y / (2 * radius * larger)
    return (larger, smaller) if x >= 0 else (smaller, larger)


@kernel
def _turn_rows(matrix: Rows, first: int, second: int, cosine: float, sine: float) -> None:
    for column in range(3):
        a, b = matrix[first, column], matrix[second, column]
        matrix[first, column], matrix[second, column] = cosine * a + sine * b, cosine * b - sine * a


@kernel
def _two_longest(matrix: Rows) -> tuple[int, int]:
    shortest = 0
    for index in (1, 2):
        if length(vector_at(matrix[index], 0)) < length(vector_at(matrix[shortest], 0)):
            shortest = index
    first, second = (shortest + 1) % 3, (shortest + 2) % 3
    is_in_order = length(vector_at(matrix[first], 0)) >= length(vector_at(matrix[second], 0))
    return (first, second) if is_in_order else (second, first)
