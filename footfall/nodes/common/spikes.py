"""Finds a spike as it begins, so that no good sample has to wait for the next."""

import numpy as np

from footfall.node import State, kernel

LONGEST_SPIKE_S = 0.012  # what lasts longer is the signal's new level
MARGIN = 3.0  # times the largest recent change
MEMORY_S = 3.0


class Spikes(State):
    """A value is a number, or a point as x + iy."""

    good: complex = complex(np.nan, np.nan)
    away_s: float
    largest_change: float


@kernel
def is_spike(spikes: Spikes, value: complex, least: float, period_s: float) -> bool:
    """Whether it lies further from the last good value than `least`, beyond what the signal has lately done."""
    change = abs(value - spikes.good)
    if change > least + MARGIN * spikes.largest_change and spikes.away_s < LONGEST_SPIKE_S:
        spikes.away_s += period_s
        return True
    is_new_level = spikes.away_s >= LONGEST_SPIKE_S
    kept = spikes.largest_change * max(0.0, 1 - period_s / MEMORY_S)
    spikes.largest_change = np.fmax(kept, change / MARGIN if is_new_level else change)
    spikes.good, spikes.away_s = value, 0.0
    return False
