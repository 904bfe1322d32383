"""What is missing from a stream's channels, and what they read at rest."""

import re

import numpy as np
from numpy.typing import NDArray
from scipy import signal, stats

from footfall.engine.runtime.inlet import LARGEST_VALUE
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.study.bench.result import AtRest, Missing
from footfall.study.statistics.icc import UPPER_TAIL
from footfall.study.statistics.variance import Values

MAINS_HZ = (50.0, 60.0)
HUM_WIDTH_HZ, FLOOR_WIDTH_HZ = 2.0, 8.0  # either way; the first is the main lobe of a one-second Hann window
PLAIN_HUM = 3.0  # times the floor
FEWEST_AT_REST = 10

_COORDINATE = re.compile(r"(.+)_[xyz]_[cm]?m")


def is_centre_of_pressure(name: str) -> bool:
    return re.search(r"(^|_)cop_[xyz]_", name) is not None


def is_present(values: Values) -> NDArray[np.bool_]:
    return np.abs(values) < LARGEST_VALUE


def find_missing(series: TimeSeries, rate_hz: float | None) -> dict[str, Missing]:
    """By marker or channel, for those with any. An empty plate has no centre of pressure, and rightly so."""
    absent: dict[str, NDArray[np.bool_]] = {}
    for name, values in zip(series.channels, series.data.T, strict=True):
        if not is_centre_of_pressure(name):
            owner = match[1] if (match := _COORDINATE.fullmatch(name)) else name
            absent[owner] = absent.get(owner, False) | ~is_present(values)
    found = {}
    for owner, is_absent in absent.items():
        if is_absent.any():
            starts, ends = np.flatnonzero(np.diff(is_absent, prepend=False, append=False)).reshape(-1, 2).T
            longest = (series.seq[ends - 1] - series.seq[starts]).max() + 1
            found[owner] = Missing(pct=100 * is_absent.mean(), longest_s=longest / rate_hz if rate_hz else None)
    return found


def measure_rest(series: TimeSeries, rows: NDArray[np.bool_], rate_hz: float) -> dict[str, AtRest]:
    found = {}
    for name, values in zip(series.channels, series.data.T, strict=True):
        if (is_used := rows & is_present(values)).sum() >= FEWEST_AT_REST:
            counts = series.seq[is_used]
            found[name] = _at_rest(counts - counts[0], values[is_used], rate_hz)
    return found


def _at_rest(counts: NDArray[np.int64], values: Values, rate_hz: float) -> AtRest:
    minutes = counts / rate_hz / 60
    line = stats.linregress(minutes, values)
    residuals = values - line.intercept - line.slope * minutes
    noise = residuals.std(ddof=2)
    # Filtered noise has fewer independent samples than it seems, which the means of longer parts allow for.
    part_means = [part.mean() for part in np.array_split(residuals, FEWEST_AT_REST)]
    error = np.std(part_means, ddof=2) / np.sqrt(FEWEST_AT_REST) / minutes.std()
    hum, hum_hz = _hum(counts, residuals, rate_hz)
    margin = stats.t.ppf(UPPER_TAIL, FEWEST_AT_REST - 2) * error
    return AtRest(noise=noise, drift_per_min=line.slope, drift_margin_per_min=margin, hum=hum, hum_hz=hum_hz)


def _hum(counts: NDArray[np.int64], residuals: Values, rate_hz: float) -> tuple[float | None, float | None]:
    """The stronger of the mains' two frequencies. It is 0 if neither stands out, and None if it cannot be seen."""
    if rate_hz < 2 * (max(MAINS_HZ) + FLOOR_WIDTH_HZ) or not rate_hz <= counts[-1] < 2 * len(counts):
        return None, None
    even = np.zeros(counts[-1] + 1)
    even[counts] = residuals
    frequencies_hz, density = signal.welch(even, rate_hz, nperseg=round(rate_hz))
    found: list[tuple[float, float | None]] = [(0.0, None)]
    for mains_hz in MAINS_HZ:
        apart_hz = np.abs(frequencies_hz - mains_hz)
        band = density[apart_hz < HUM_WIDTH_HZ + 0.5]
        floor = np.median(density[(apart_hz >= HUM_WIDTH_HZ + 0.5) & (apart_hz < FLOOR_WIDTH_HZ)])
        if band.mean() > PLAIN_HUM * floor:
            power = (band - floor).sum() * frequencies_hz[1]
            found.append((np.sqrt(power) * len(even) / len(counts), mains_hz))  # the zeros in gaps thinned it
    return max(found, key=lambda each: each[0])
