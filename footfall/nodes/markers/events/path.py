"""A foot's recent path. A point or velocity on the floor is the complex number x + iy."""

from typing import NamedTuple

import numpy as np

from footfall.node import T, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring
from footfall.nodes.markers.records import point_column

HEEL, TOE = 0, 1
HISTORY_S = 0.6
SPAN_S = 0.03  # of a velocity: long enough for noisy cameras, and short beside a sprinter's stance


class Path(NamedTuple):
    """One foot's part of the latest samples of both."""

    samples: Ring
    side: int
    period_s: float


@kernel
def now_s(path: Path) -> float:
    return float(ring.newest(path.samples)[T])


@kernel
def position_m(path: Path, marker: int, ago_s: float) -> tuple[complex, float]:
    """Its place and its height, between samples if need be."""
    back, column = ago_s / path.period_s, point_column(2 * path.side + marker)
    index = ring.count(path.samples) - 1 - int(back)
    later, earlier, share = ring.at(path.samples, index), ring.at(path.samples, index - 1), back - int(back)
    x_m = later[column] + share * (earlier[column] - later[column])
    y_m = later[column + 1] + share * (earlier[column + 1] - later[column + 1])
    return complex(x_m, y_m), later[column + 2] + share * (earlier[column + 2] - later[column + 2])


@kernel
def velocity_m_s(path: Path, marker: int, ago_s: float, span_s: float) -> tuple[complex, float]:
    """Level and upward, over the span that ended that long ago."""
    place, height_m = position_m(path, marker, ago_s)
    place_before, height_before_m = position_m(path, marker, ago_s + span_s)
    return (place - place_before) * (1 / span_s), (height_m - height_before_m) / span_s


@kernel
def slower_m_s(heel_m_s: complex, toe_m_s: complex, floor_m_s: complex) -> float:
    """The speed over the floor of the part that moves least, which is the one that may be down."""
    return float(np.sqrt(np.fmin(squared(heel_m_s - floor_m_s), squared(toe_m_s - floor_m_s))))


@kernel
def along(vector: complex, direction: complex) -> float:
    """The dot product, which for a unit `direction` is the part along it."""
    return vector.real * direction.real + vector.imag * direction.imag


@kernel
def squared(vector: complex) -> float:
    return vector.real**2 + vector.imag**2
