"""The delay between two devices that saw one walk, from the body's vertical acceleration as each measures it."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from footfall.study.bench.bounce import Bounce, NoDelay
from footfall.study.statistics.variance import Values

GRID_HZ = 200
BAND_HZ = (0.7, 6.0)  # the steps and their first harmonics, which every device passes unchanged
EDGE_S = 1.0  # of the filter
FURTHEST_S = 2.0
SHORTEST_S, LONGEST_S = 5.0, 600.0
LEAST_CORRELATION = 0.7
RIVAL_MISFIT = 1.5  # a peak that leaves less than this times the best one's misfit may be the true one


class Lag(NamedTuple):
    seconds: float
    correlation: float
    is_sure: bool  # it cannot as well be whole steps more or less


def find_lag(first: Bounce, second: Bounce) -> Lag:
    """How much later `second` is. Raises NoDelay if the two do not show the same motion for long enough."""
    start_s, end_s = max(first.times_s[0], second.times_s[0]), min(first.times_s[-1], second.times_s[-1])
    if not end_s - start_s >= SHORTEST_S:
        raise NoDelay(f"they have {max(0, end_s - start_s):.1f} s in common, and it takes {SHORTEST_S:g} s of walking")
    grid_s = np.arange(start_s, min(end_s, start_s + LONGEST_S), 1 / GRID_HZ)
    one, other = (_acceleration(each, grid_s) for each in (first, second))
    reach = min(round(FURTHEST_S * GRID_HZ), len(one) // 4)
    middle = one[reach:-reach]
    energies = signal.correlate(other**2, np.ones(len(middle)), "valid") * (middle @ middle)
    if not energies.min() > 0:
        raise NoDelay("one of them shows no motion")
    correlations = signal.correlate(other, middle, "valid") / np.sqrt(energies)
    peaks = signal.find_peaks(correlations, LEAST_CORRELATION)[0]
    if not len(peaks):
        raise NoDelay(
            f"they do not show the same walk within {reach / GRID_HZ:.1f} s of each other: "
            f"no peak of their correlation reaches {LEAST_CORRELATION:g}"
        )
    before, at, after = (correlations[peaks + step] for step in (-1, 0, 1))
    between = (before - after) / (2 * (before - 2 * at + after))  # the top of a parabola through the three
    tops, lags_s = np.minimum(1, at - (before - after) * between / 4), (peaks + between - reach) / GRID_HZ
    rivals = np.flatnonzero(1 - tops <= RIVAL_MISFIT * (1 - tops.max()) + 1e-4)
    nearest = rivals[np.argmin(np.abs(lags_s[rivals]))]
    return Lag(float(lags_s[nearest]), float(tops[nearest]), is_sure=len(rivals) == 1)


def _acceleration(bounce: Bounce, grid_s: Values) -> Values:
    band = signal.butter(2, BAND_HZ, "bandpass", fs=GRID_HZ, output="sos")
    values = signal.sosfiltfilt(band, np.interp(grid_s, bounce.times_s, bounce.values - bounce.values[0]))
    edge = round(EDGE_S * GRID_HZ)
    return np.asarray(np.gradient(np.gradient(values)) if bounce.is_height else values)[edge:-edge]
