"""Smooths a plate's force and centre of pressure, at a cost for each sample that does not depend on the rate.

Each window is a ring of slots. Those filled in this lap hold samples, and the others hold the sum from there to the end
of the last lap. Nothing is ever subtracted, so a wild or missing value leaves no trace once it has passed.
"""

from typing import Any, NamedTuple, TypeAlias

from footfall.node import Schema, State, kernel, states
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Cursor, Ring
from footfall.nodes.force.history import Sample, centre_of_pressure

MOST_WINDOWS = 3

Load: TypeAlias = tuple[float, float, complex]


class Windows(State):
    """A mean over one period of 50 Hz, then of 60 Hz: no hum, no overshoot, and one delay (18 ms) for all."""

    hum_50_samples: int
    hum_60_samples: int
    padding_samples: int  # a last mean over two, if that makes the delay a whole number of samples; else 0
    span_samples: int  # how many samples go into a smoothed one


class Slot(State):
    force_n: float
    located_n: float
    moment: complex


class Lap(State):
    total: Slot
    cursor: Cursor


class Smoother(NamedTuple):
    """For each window, its lap so far and a row of slots. The slot after a window's last stays empty."""

    laps: Any
    slots: Any


def smoothing_windows(schema: Schema) -> Windows:
    hum_50, hum_60 = schema.samples_in(1 / 50), schema.samples_in(1 / 60)
    is_odd = (hum_50 + hum_60) % 2
    return Windows(
        hum_50_samples=hum_50,
        hum_60_samples=hum_60,
        padding_samples=2 if is_odd else 0,
        span_samples=hum_50 + hum_60 - 1 + is_odd,
    )


def new_smoother(windows: Windows) -> Smoother:
    capacity = 2 ** int(windows.hum_50_samples).bit_length()
    return Smoother(states(Lap, MOST_WINDOWS), states(Slot, MOST_WINDOWS * capacity).reshape(-1, capacity))


@kernel
def smooth(windows: Windows, smoother: Smoother, newest: Sample, centre: Sample) -> None:
    """Smooth force and moment up to the newest sample, then divide: the centre of pressure itself is never filtered."""
    load, count = (newest.force_n, newest.located_n, newest.moment), 1
    for window, length in enumerate((windows.hum_50_samples, windows.hum_60_samples, windows.padding_samples)):
        if length:
            load = _slide(smoother, window, length, load)
            count *= length
    force_n, located_n, moment = load
    centre.smooth_n, centre.cop = force_n / count, centre_of_pressure(moment, located_n, count)


@kernel
def _slide(smoother: Smoother, window: int, length: int, load: Load) -> Load:
    """Take a load into a window, and return the window's sum."""
    lap = smoother.laps[window]
    slots = Ring(smoother.slots[window], lap.cursor)
    if ring.count(slots) == length:
        for index in range(length - 2, 0, -1):
            slot = ring.at(slots, index)
            _put(slot, _plus(slot, _load_in(ring.at(slots, index + 1))))
        ring.restart(slots)
    total = _plus(lap.total, load) if ring.count(slots) else load
    _put(lap.total, total)
    _put(ring.advance(slots), load)
    return _plus(ring.at(slots, ring.count(slots)), total)


@kernel
def _load_in(slot: Slot) -> Load:
    return slot.force_n, slot.located_n, slot.moment


@kernel
def _put(slot: Slot, load: Load) -> None:
    slot.force_n, slot.located_n, slot.moment = load


@kernel
def _plus(slot: Slot, load: Load) -> Load:
    force_n, located_n, moment = load
    return slot.force_n + force_n, slot.located_n + located_n, slot.moment + moment
