"""Arithmetic on rows of x, y and z, any of which may be missing."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from footfall.engine.timeseries import lazy_arrays
from footfall.engine.timeseries.lazy_arrays import Values, mapped, scaled, windowed
from footfall.engine.timeseries.time_series import SeriesInfo
from footfall.sources.files.options import Options
from footfall.sources.files.sheet import Array, Column, faults_in
from footfall.sources.files.units import FACTORS, Measure


@contextmanager
def missing_values_allowed() -> Iterator[None]:
    """A statistic of nothing is NaN, and no cause for a warning."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        yield


def gather(groups: Sequence[Sequence[Column]], like: Values) -> Values:
    """Rows, groups and axes. It has as many rows as `like`."""
    places = [(index, column.axis, column.values) for index, columns in enumerate(groups) for column in columns]
    width = len(groups)

    def read(start: int, stop: int) -> Array:
        vectors = np.full((stop - start, width, 3), np.nan)
        for index, axis, values in places:
            vectors[:, index, axis] = values[start:stop]
        vectors[np.isinf(vectors)] = np.nan
        return vectors

    return windowed(len(like), read, like)


def gather_in_si(
    groups: Sequence[Sequence[Column]],
    like: Values,
    measure: Measure,
    size_of: Callable[[Values], float],
    options: Options,
    about: SeriesInfo,
) -> Values:
    """The same, converted from the unit that the user, the file or the size of the numbers gives."""
    columns = [column for group in groups for column in group]
    vectors = gather(groups, like)
    if not columns:
        return vectors
    about.doubts += faults_in(columns)
    factors, chosen = FACTORS[measure.si], options.take(measure.option)
    units = sorted({column.unit for column in columns} - {""}, key=lambda unit: (unit in factors, unit))
    if len(units) > 1 and units[0] in factors and not chosen:
        to_first = np.ones((len(groups), 3))
        for index, group in enumerate(groups):
            for column in group:
                to_first[index, column.axis] *= factors[column.unit or units[0]] / factors[units[0]]
        vectors = scaled(vectors, to_first)
    return scaled(vectors, measure.factor(units[0] if units else "", chosen, size_of(vectors), about))


def turn(vectors: Values, rotation: Array) -> Values:
    """Multiplies by a matrix, without letting a missing axis spoil those that do not depend on it."""

    def turn_piece(piece: Array) -> Array:
        turned = np.zeros_like(piece)
        for row, column in zip(*np.nonzero(rotation), strict=True):
            turned[..., row] += rotation[row, column] * piece[..., column]
        return turned

    return mapped(turn_piece, vectors)


def extent(vectors: Array) -> Array:
    """How far each value ranges over the rows, apart from a few stray ones."""
    if not vectors.size:
        return np.full(vectors.shape[1:], np.nan)
    low, high = np.nanpercentile(vectors, (2, 98), axis=0)
    return np.asarray(high - low)


def span_means(values: Values, rows: int) -> Values:
    """The mean of each whole span of so many rows."""
    rows = max(1, min(rows, len(values)))
    at_once = max(1, lazy_arrays.PIECE_ROWS // rows)

    def read(start: int, stop: int) -> Array:
        parts = (values[first * rows : min(first + at_once, stop) * rows] for first in range(start, stop, at_once))
        return np.concatenate([np.nanmean(part.reshape(-1, rows, *part.shape[1:]), axis=1) for part in parts])

    return windowed(len(values) // rows, read, values)
