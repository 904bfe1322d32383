"""Tells a sensor that has stuck from one that repeats a value by chance, by rounding or because it is at rest."""

from typing import Any

import numpy as np

from footfall.node import Columns, Row, Rows, State, kernel

LAST, LAST_CHANGE, RESOLUTION = range(3)
UNLIKELY = 1e-6
MEMORY_SAMPLES = 1000
ROUGH_MEMORY_SAMPLES, NOISY_SHARE = 20, 0.3


class Repeats(State):
    """Of one sensor, whose channels repeat together."""

    run: int
    chance: float = 1.0  # that the sample after its last change would be the same again
    samples: int
    share: float  # of the recent samples, those that were repeats
    roughness: float  # of the recent changes, those that went against the one before


def new_past(width: int) -> Any:
    """For each column its last value, its last change, and the least change ever seen."""
    return np.repeat([[np.nan], [0.0], [np.inf]], width, axis=1)


@kernel
def is_stuck(repeats: Repeats, past: Rows, row: Row, columns: Columns, abrupt_change: float) -> bool:
    """A noisy signal never comes to rest. A clean one can, but not straight from an `abrupt_change`."""
    chance, largest, has_turned, is_same, has_value = 1.0, 0.0, False, True, False
    for column in columns:
        value, last = row[column], past[LAST, column]
        change, past[LAST, column] = value - last, value
        has_value |= not np.isnan(value)
        if abs(change) > 0:
            past[RESOLUTION, column] = min(past[RESOLUTION, column], abs(change))
            chance *= past[RESOLUTION, column] / abs(change)
            largest, has_turned = max(largest, abs(change)), has_turned or change * past[LAST_CHANGE, column] < 0
            past[LAST_CHANGE, column] = change
        is_same &= change == 0 or (np.isnan(value) and np.isnan(last))
    if is_same and has_value:
        repeats.run += 1
        is_unlikely = max(repeats.chance, repeats.share) ** repeats.run < UNLIKELY
        if repeats.run == 1 or not is_unlikely:  # so that a sender that always repeats itself becomes known for it
            _learn_share(repeats, 1.0)
        return is_unlikely
    repeats.roughness += (has_turned - repeats.roughness) / ROUGH_MEMORY_SAMPLES
    can_rest = largest < abrupt_change and repeats.roughness < NOISY_SHARE
    repeats.run, repeats.chance = 0, 1.0 if can_rest else chance
    _learn_share(repeats, 0.0)
    return False


@kernel
def _learn_share(repeats: Repeats, is_repeat: float) -> None:
    repeats.samples = min(repeats.samples + 1, MEMORY_SAMPLES)
    repeats.share += (is_repeat - repeats.share) / repeats.samples
