"""Remembers the events of one kind that have been given, to tell whether a record is news."""

from typing import Any

import numpy as np

from footfall.node import Columns, State, kernel

KEPT = 32  # far more than any sensor lags by
SAME_EVENT_SHARE = 0.6  # of the time between events: over a half, so that no record falls between two
ROOM_SHARE = 1.5  # of it, from which there is room for another event
LONGEST_INTERVAL_S, USUAL_INTERVAL_S = 2.5, 0.7


class Series(State):
    """Its latest event, and until when a record waits for a better sensor."""

    count: int
    given_t: float = -np.inf
    given_by: int = -1
    given_side: float = np.nan
    interval_s: float = np.inf
    interval_before_s: float = np.inf
    held_until: float = np.inf


class Given(State):
    """An event. Its sensor vouches that there was no other since `alone_from_t`."""

    t: float = np.nan
    alone_from_t: float = np.nan
    sensor: int


@kernel
def same_within_s(series: Series, most_s: float) -> float:
    return min(most_s, SAME_EVENT_SHARE * min(series.interval_s, series.interval_before_s))


@kernel
def is_accounted_for(given: Any, ranks: Columns, sensor: int, t: float, within_s: float) -> bool:
    """Whether it has been given, or a better sensor has shown that there was none. One too old to tell has been."""
    is_too_old = True
    for event in given:
        is_too_old &= t < event.t
        if abs(t - event.t) <= (0.0 if event.sensor == sensor else within_s):
            return True
        if ranks[event.sensor] < ranks[sensor] and event.alone_from_t < t < event.t:
            return True
    return is_too_old


@kernel
def leaves_no_room(series: Series, sensor: int, t: float, side: float) -> bool:
    """Whether this event is the very next after the latest, by one sensor: soon enough, and of the other foot."""
    usual_s = max(series.interval_s, series.interval_before_s)
    usual_s = usual_s if usual_s < LONGEST_INTERVAL_S else USUAL_INTERVAL_S
    return sensor == series.given_by and side != series.given_side and t - series.given_t < ROOM_SHARE * usual_s


@kernel
def note_given(series: Series, given: Any, sensor: int, t: float, side: float) -> None:
    event, is_latest = given[series.count % len(given)], t > series.given_t
    event.t, event.sensor = t, sensor
    event.alone_from_t = series.given_t if is_latest and leaves_no_room(series, sensor, t, side) else t
    series.count += 1
    if is_latest:
        series.interval_before_s, series.interval_s = series.interval_s, t - series.given_t
        series.given_t, series.given_by, series.given_side = t, sensor, side
