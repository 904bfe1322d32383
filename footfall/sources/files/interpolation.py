"""Brings rows with uneven stamps onto other times."""

from bisect import bisect_left, bisect_right

import numpy as np

from footfall.engine.timeseries.lazy_arrays import Piece, Values, mapped, mean, rows_where, steps_of, windowed
from footfall.engine.timeseries.timestamps import usual_step

LONGEST_BRIDGED_PERIODS = 3.5


def _longest_bridged_s(stamps_s: Values) -> float:
    return LONGEST_BRIDGED_PERIODS * usual_step(stamps_s, percentile=75)


def even_grid(stamps_s: Values) -> tuple[float, Values]:
    """The mean rate of stamps that never repeat, and the counts at that rate which lie in no gap."""
    steps_s, longest_s = steps_of(stamps_s), _longest_bridged_s(stamps_s)
    rate_hz = float(f"{1 / mean(steps_s, mapped(lambda step: step <= longest_s, steps_s)):.4g}")
    gaps = list(rows_where(mapped(lambda step: step > longest_s, steps_s)))
    starts_s = np.array([stamps_s[row + 1] for row in (-1, *gaps)]) - stamps_s[0]
    ends_s = np.array([stamps_s[row] for row in (*gaps, -1)]) - stamps_s[0]
    firsts, lasts = np.ceil(starts_s * rate_hz).astype(np.int64), np.floor(ends_s * rate_hz).astype(np.int64)
    rows_through = np.cumsum(lasts + 1 - firsts)
    skipped = lasts + 1 - rows_through

    def read(start: int, stop: int) -> Piece:
        rows = np.arange(start, stop)
        return np.asarray(rows + skipped[np.searchsorted(rows_through, rows, "right")])

    return rate_hz, windowed(int(rows_through[-1]), read, stamps_s)


def interpolate(stamps_s: Values, values: Values, times_s: Values) -> Values:
    """Straight lines between rows, but nothing across a gap or beyond the ends."""
    longest_s = _longest_bridged_s(stamps_s)

    def read(start: int, stop: int) -> Piece:
        wanted_s = times_s[start:stop]
        before_s = stamps_s[max(0, bisect_right(stamps_s, wanted_s[0]) - 1)]
        around = slice(bisect_left(stamps_s, before_s), bisect_right(stamps_s, wanted_s[-1]) + 1)
        return _between_rows(stamps_s[around], values[around], wanted_s, longest_s)

    return windowed(len(times_s), read, stamps_s, values, times_s)


def _between_rows(stamps_s: Piece, values: Piece, times_s: Piece, longest_s: float) -> Piece:
    stamps_s, rows = np.unique(stamps_s, return_index=True)
    flat = values[rows].reshape(len(rows), -1)
    result = np.column_stack([np.interp(times_s, stamps_s, column, np.nan, np.nan) for column in flat.T])
    if len(steps_s := np.diff(stamps_s)):
        before = np.clip(np.searchsorted(stamps_s, times_s, "right") - 1, 0, len(steps_s) - 1)
        result[(steps_s[before] > longest_s) & ~np.isin(times_s, stamps_s)] = np.nan
    return result.reshape(len(times_s), *values.shape[1:])
