"""Straight lines through the centre of pressure, and shares along the way between two feet."""

from footfall.node import State, kernel
from footfall.nodes.force.history import History, at

FIT_POINTS = 24  # the path is smooth, so more would add time and no accuracy
FOOT_SWAY_M = 0.025  # one foot can move its centre of pressure this far sideways


class Line(State):
    """One foot's own centre of pressure, moving steadily. Time is counted in samples."""

    index: float
    point: complex
    per_sample: complex


@kernel
def fit(line: Line, history: History, first: int, last: int) -> None:
    """Least squares through the smoothed centre of pressure."""
    stride = max(1, (last - first) // FIT_POINTS)
    first += (last - first) % stride
    line.index = (first + last) / 2
    origin = at(history, last).cop
    total, lean, spread, count = 0j, 0j, 0.0, 0
    for index in range(first, last + 1, stride):
        offset = at(history, index).cop - origin
        total += offset
        lean += offset * (index - line.index)
        spread += (index - line.index) ** 2
        count += 1
    line.point, line.per_sample = origin + total * (1 / count), lean * (1 / spread)


@kernel
def point_at(line: Line, index: float) -> complex:
    return line.point + line.per_sample * (index - line.index)


@kernel
def copy_line(target: Line, source: Line) -> None:
    target.index, target.point, target.per_sample = source.index, source.point, source.per_sample


@kernel
def blend(line: Line, other: Line, kept: complex) -> None:
    """Keep this share of a line along each axis, and take the rest from another."""
    point = point_at(other, line.index)
    line.point = point + per_axis(kept, line.point - point)
    line.per_sample = other.per_sample + per_axis(kept, line.per_sample - other.per_sample)


@kernel
def per_axis(a: complex, b: complex) -> complex:
    """The product of the x parts, and that of the y parts."""
    return complex(a.real * b.real, a.imag * b.imag)


@kernel
def dot(a: complex, b: complex, weights: complex) -> float:
    """With each axis stretched by its weight."""
    return weights.real**2 * a.real * b.real + weights.imag**2 * a.imag * b.imag


@kernel
def length(a: complex, weights: complex) -> float:
    return float(dot(a, a, weights) ** 0.5)


@kernel
def share_along(offset: complex, jump: complex, weights: complex) -> float:
    """How much of the jump from one foot to the other an offset from the first foot covers."""
    return dot(offset, jump, weights) / dot(jump, jump, weights)


@kernel
def clamp(share: float) -> float:
    """To between 0 and 1. NaN stays NaN."""
    return 0.0 if share < 0 else 1.0 if share > 1 else share
