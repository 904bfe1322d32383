"""Smooths a plate's force and centre of pressure, at a cost for each sample that does not depend on the rate.

Each window is a ring of slots. Those filled in this lap hold samples, and the others hold the sum from there to the end
of the last lap. Nothing is ever subtracted, so a wild or missing value leaves no trace once it has passed.
"""

from typing import Any, TypeAlias

from footfall.node import Schema, State, kernel, states
from footfall.nodes.force.history import History, at, centre_of_pressure

MAINS_HZ = (50, 60)

Load: TypeAlias = tuple[float, float, complex]
Smoother: TypeAlias = Any  # a row for each window: its head, its slots, and one that stays empty


class Slot(State):
    force_n: float
    located_n: float
    moment: complex
    # A window's head holds the sum of this lap, and these.
    length: int
    filled: int


def smoothing_span(schema: Schema) -> int:
    """How many samples go into a smoothed one."""
    return 1 + sum(length - 1 for length in _window_lengths(schema))


def new_smoother(schema: Schema) -> Smoother:
    lengths = _window_lengths(schema)
    smoother = states(Slot, len(lengths) * (max(lengths) + 2)).reshape(len(lengths), -1)
    smoother["length"][:, 0] = lengths
    return smoother


def _window_lengths(schema: Schema) -> list[int]:
    """A mean over one period of 50 Hz, then of 60 Hz: no hum, no overshoot, and one delay (18 ms) for all."""
    lengths = [schema.samples_in(1 / hum_hz) for hum_hz in MAINS_HZ]
    return [*lengths, 2] if sum(lengths) % 2 else lengths  # the delay must be a whole number of samples


@kernel
def smooth(history: History, newest: int, centre: int, smoother: Smoother) -> None:
    """Smooth force and moment up to the newest sample, then divide: the centre of pressure itself is never filtered."""
    sample = at(history, newest)
    load, count = (sample.force_n, sample.located_n, sample.moment), 1
    for window in range(len(smoother)):
        load = _slide(smoother, window, load)
        count *= smoother[window, 0].length
    force_n, located_n, moment = load
    sample = at(history, centre)
    sample.smooth_n, sample.cop = force_n / count, centre_of_pressure(moment, located_n, count)


@kernel
def _slide(smoother: Smoother, window: int, load: Load) -> Load:
    """Take a load into a window, and return the window's sum."""
    head = smoother[window, 0]
    if head.filled == head.length:
        for index in range(head.length - 1, 1, -1):
            _put(smoother[window, index], _plus(smoother[window, index], _load_in(smoother[window, index + 1])))
        head.filled = 0
    lap = _plus(head, load) if head.filled else load
    head.filled += 1
    _put(head, lap)
    _put(smoother[window, head.filled], load)
    return _plus(smoother[window, head.filled + 1], lap)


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
