"""The last seconds of one plate, raw and smoothed. A point on the floor is the complex number x + iy.

Samples are numbered from the start of the stream, and `at(history, index)` finds one in the ring.
"""

from typing import Any, TypeAlias

import numpy as np

from footfall.node import NO_COLUMN, SEQ, FootfallError, Row, Schema, State, T, kernel, states
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring

HISTORY_S = 8.0
LEAST_LOAD_N = 20.0
LOWEST_RATE_HZ = 100.0


class Sample(State):
    t: float
    seq: float
    force_n: float
    shear_n: float
    located_n: float  # the force where its centre of pressure is known, else 0
    moment: complex  # located_n times the centre of pressure
    smooth_n: float
    cop: complex  # smoothed
    own_n: float  # the share of force_n under the foot that landed last
    side: float  # of that foot


class PlateColumns(State):
    force: int
    cop_x: int
    cop_y: int
    shear: int


History: TypeAlias = Ring  # of Samples


def plate_columns(schema: Schema, prefix: str = "", shear: int = NO_COLUMN) -> PlateColumns:
    force, cop_x, cop_y = (schema.column(prefix + channel) for channel in ("fz_n", "cop_x_m", "cop_y_m"))
    return PlateColumns(force=force, cop_x=cop_x, cop_y=cop_y, shear=shear)


def new_samples(schema: Schema) -> Any:
    """The items of a History. A node keeps the cursor in its own State, which saves an argument on each call."""
    if schema.require_rate_hz() < LOWEST_RATE_HZ:
        raise FootfallError(
            f"foot events need force at {LOWEST_RATE_HZ:g} Hz or more, and this is {schema.rate_hz:g} Hz. "
            "Is the time in seconds?"
        )
    return states(Sample, 2 ** schema.samples_in(HISTORY_S).bit_length())


@kernel
def at(history: History, index: int) -> Sample:
    sample: Sample = ring.at(history, index)
    return sample


@kernel
def newest_index(history: History) -> int:
    return ring.count(history) - 1


@kernel
def store(history: History, row: Row, columns: PlateColumns) -> Sample:
    force_n, cop = row[columns.force], complex(row[columns.cop_x], row[columns.cop_y])
    sample: Sample = ring.advance(history)
    sample.t, sample.seq, sample.force_n = row[T], row[SEQ], force_n
    sample.shear_n = np.nan if columns.shear == NO_COLUMN else row[columns.shear]
    sample.located_n = 0.0 if np.isnan(cop) else force_n
    sample.moment = 0j if np.isnan(cop) else force_n * cop
    return sample


@kernel
def mean_force_n(history: History, first: int, last: int) -> float:
    total_n = 0.0
    for index in range(first, last + 1):
        total_n += at(history, index).force_n
    return total_n / (last - first + 1)


@kernel
def mean_cop(history: History, first: int, last: int) -> complex:
    """The force-weighted centre of pressure over these samples."""
    located_n, moment = 0.0, 0j
    for index in range(first, last + 1):
        located_n += at(history, index).located_n
        moment += at(history, index).moment
    return centre_of_pressure(moment, located_n, last - first + 1)


@kernel
def centre_of_pressure(moment: complex, located_n: float, samples: int) -> complex:
    return moment * (1 / located_n) if located_n > LEAST_LOAD_N * samples else complex(np.nan, np.nan)


@kernel
def crossing_time_s(history: History, index: int, before_n: float, after_n: float, level_n: float) -> float:
    """When a force that goes from `before_n` at this sample to `after_n` at the next passes a level."""
    fraction = (level_n - before_n) / (after_n - before_n)
    fraction = min(1.0, fraction) if fraction > 0 else 0.0
    return at(history, index).t + fraction * (at(history, index + 1).t - at(history, index).t)


@kernel
def last_crossing(history: History, oldest: int, half_width: int, level_n: float, is_rising: bool) -> tuple[int, float]:
    """The sample after, and the time of, the latest crossing of a level by the force's centred mean."""
    index = newest_index(history) - half_width
    after_n = before_n = mean_force_n(history, index - half_width, index + half_width)
    while index > oldest + half_width:
        index -= 1
        after_n, before_n = before_n, mean_force_n(history, index - half_width, index + half_width)
        if (before_n <= level_n) == is_rising:
            break
    return index + 1, crossing_time_s(history, index, before_n, after_n, level_n)


@kernel
def samples(duration_s: float, rate_hz: float) -> int:
    return max(1, int(duration_s * rate_hz + 0.5))
