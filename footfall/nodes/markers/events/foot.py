"""What is known of one foot, and its recent path. A point or velocity on the floor is the complex number x + iy."""

import numpy as np

from footfall.node import Row, Rows, State, T, kernel

LOST, STANCE, SWING, LANDING = range(4)
HEEL, TOE = 0, 3  # columns, from the foot's first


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
    side: int
    column: int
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
def sample(path: Rows, index: int) -> Row:
    row: Row = path[index % len(path)]
    return row


@kernel
def place(path: Rows, index: int, column: int) -> complex:
    return complex(sample(path, index)[column], sample(path, index)[column + 1])


@kernel
def velocity_m_s(path: Rows, index: int, column: int) -> complex:
    return (place(path, index + 1, column) - place(path, index - 1, column)) / _span_s(path, index)


@kernel
def climb_m_s(path: Rows, index: int, column: int) -> float:
    return float(sample(path, index + 1)[column + 2] - sample(path, index - 1)[column + 2]) / _span_s(path, index)


@kernel
def along(vector: complex, direction: complex) -> float:
    return (vector * direction.conjugate()).real / abs(direction)


@kernel
def _span_s(path: Rows, index: int) -> float:
    return float(sample(path, index + 1)[T] - sample(path, index - 1)[T])
