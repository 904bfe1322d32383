"""What is known of one foot, and its recent path. A point or velocity on the floor is the complex number x + iy."""

from typing import NamedTuple

import numpy as np

from footfall.node import State, T, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring
from footfall.nodes.markers.records import point_column

LOST, STANCE, SWING, LANDING = range(4)
HEEL, TOE = 0, 1


class Path(NamedTuple):
    """One foot's part of the latest samples of both."""

    samples: Ring
    side: int


class Rest(State):
    """A run of samples in which the heel keeps one level velocity."""

    samples: int
    mean_m_s: complex
    longest: int  # in this stance
    whole_samples: int  # of the longest in the last whole stance, and its velocity
    whole_m_s: complex
    without_s: float
    leniency: float = 1.0


class Peak(State):
    """The highest a signal has been since the heel last rested, and when it then fell back."""

    highest: float
    previous: float
    fell_s: float = np.nan


class Foot(State):
    phase: int
    floor_m_s: complex = complex(np.nan, np.nan)
    has_felt_floor: bool
    resting_height_m: float = np.nan
    rest: Rest

    pointing: complex
    heel_travel_m: complex
    toe_travel_m: complex
    pitching: Peak
    rising: Peak
    left_s: float = np.nan  # when the toe, or a lone heel, was last slow

    fastest_m_s: float
    braked_s: float
    slow: int
    decide_s: float

    strike_s: float = np.nan
    off_s: float = np.nan
    swing_time_s: float = np.nan


@kernel
def time_s(path: Path, index: int) -> float:
    return float(ring.at(path.samples, index)[T])


@kernel
def place(path: Path, index: int, marker: int) -> complex:
    sample, column = ring.at(path.samples, index), _x_column(path.side, marker)
    return complex(sample[column], sample[column + 1])


@kernel
def height_m(path: Path, index: int, marker: int) -> float:
    return float(ring.at(path.samples, index)[_x_column(path.side, marker) + 2])


@kernel
def velocity_m_s(path: Path, index: int, marker: int) -> complex:
    return (place(path, index + 1, marker) - place(path, index - 1, marker)) / _span_s(path, index)


@kernel
def climb_m_s(path: Path, index: int, marker: int) -> float:
    return (height_m(path, index + 1, marker) - height_m(path, index - 1, marker)) / _span_s(path, index)


@kernel
def along(vector: complex, direction: complex) -> float:
    return (vector * direction.conjugate()).real / abs(direction)


@kernel
def _span_s(path: Path, index: int) -> float:
    return time_s(path, index + 1) - time_s(path, index - 1)


@kernel
def _x_column(side: int, marker: int) -> int:
    return point_column(2 * side + marker)
