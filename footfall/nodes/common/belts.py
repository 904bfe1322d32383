"""How far each treadmill belt has travelled."""

import numpy as np

from footfall.node import NO_COLUMN, FootfallError, Row, Schema, State, T, kernel, optional_column

STATED = ("stated_m_s", "fresh_s")  # the fields of a Belt that come from parameters


class Belt(State):
    """One belt's odometer. Its speed is the latest reading while that is fresh, and otherwise the stated one."""

    stated_m_s: float
    fresh_s: float
    own_column: int
    shared_column: int
    reading_m_s: float = np.nan
    read_at_s: float = -np.inf
    travel_m: float = 0.0
    counted_to_s: float = np.nan
    unknown_until_s: float = -np.inf


class Belts(State):
    left: Belt
    right: Belt


def new_belts(readings: Schema | None, left_m_s: float | None, right_m_s: float | None, fresh_s: float) -> Belts:
    def belt(side: str, stated_m_s: float | None) -> Belt:
        own, shared = optional_column(readings, f"{side}_speed_m_s"), optional_column(readings, "speed_m_s")
        if readings and own == shared == NO_COLUMN:
            raise FootfallError("the input 'belt' needs 'speed_m_s', or 'left_speed_m_s' and 'right_speed_m_s'.")
        stated_m_s = np.nan if stated_m_s is None else stated_m_s
        return Belt(stated_m_s=stated_m_s, fresh_s=fresh_s, own_column=own, shared_column=shared)

    return Belts(left=belt("left", left_m_s), right=belt("right", right_m_s))


@kernel
def read(belt: Belt, row: Row) -> None:
    speed_m_s = np.nan if belt.own_column == NO_COLUMN else row[belt.own_column]
    if np.isnan(speed_m_s) and belt.shared_column != NO_COLUMN:
        speed_m_s = row[belt.shared_column]
    if not np.isnan(speed_m_s):
        _count_to(belt, row[T])
        belt.reading_m_s, belt.read_at_s = abs(speed_m_s), row[T]


@kernel
def speed_at(belt: Belt, t: float) -> float:
    return belt.reading_m_s if abs(t - belt.read_at_s) <= belt.fresh_s else belt.stated_m_s


@kernel
def travel_at(belt: Belt, t: float, now_s: float) -> float:
    """The odometer at a recent time, counted back at the present speed; NaN if that is unknown."""
    _count_to(belt, now_s)
    return belt.travel_m - speed_at(belt, now_s) * (belt.counted_to_s - t)


@kernel
def _count_to(belt: Belt, t: float) -> None:
    if t > belt.counted_to_s:
        fresh_until_s = min(t, max(belt.counted_to_s, belt.read_at_s + belt.fresh_s))
        if fresh_until_s > belt.counted_to_s:
            belt.travel_m += belt.reading_m_s * (fresh_until_s - belt.counted_to_s)
        if fresh_until_s < t and np.isnan(belt.stated_m_s):
            belt.unknown_until_s = t
        elif fresh_until_s < t:
            belt.travel_m += belt.stated_m_s * (t - fresh_until_s)
    if not t < belt.counted_to_s:  # a late reading must not have the same span counted twice
        belt.counted_to_s = t
