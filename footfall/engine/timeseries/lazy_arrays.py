"""Rows too many to hold, which are worked out a piece at a time.

Each function takes arrays too, and then does its work at once.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

PIECE_ROWS = 4096
EXCERPT_VALUES = 2**20
EXCERPT_RUN_ROWS = 250

Piece: TypeAlias = NDArray[Any]


class LazyArray:
    """`[row]` and `[start:stop]` give numbers, which must not be changed. `[:, column]` gives another series."""

    def __init__(self, length: int, read: Callable[[int, int], Piece]) -> None:
        self._length, self._read = length, read
        # Many series may be made from this one, and each then asks for the same rows.
        self._held_from, self._held = 0, np.empty(0)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int | slice | tuple[Any, ...]) -> Any:
        if isinstance(index, tuple) and index[0] == slice(None):
            return mapped(lambda piece: piece[index], self)
        if isinstance(index, tuple):
            return self[index[0]][:, *index[1:]]
        rows = range(self._length)[index]
        if isinstance(rows, int):
            return self._between(rows, rows + 1)[0]
        return self._between(rows.start, rows.stop)[:: rows.step] if rows else self._between(0, 1)[:0]

    def _between(self, start: int, stop: int) -> Piece:
        if start < self._held_from or stop > self._held_from + len(self._held):
            with np.errstate(all="ignore"):
                self._held_from, self._held = start, self._read(start, stop)
        return self._held[start - self._held_from : stop - self._held_from]


Values: TypeAlias = Piece | LazyArray


def windowed(length: int, read: Callable[[int, int], Piece], *sources: Values) -> Values:
    """Rows that `read(start, stop)` makes from the sources."""
    is_long = length and any(isinstance(source, LazyArray) for source in sources)
    return LazyArray(length, read) if is_long else read(0, length)


def mapped(function: Callable[..., Piece], *sources: Values) -> Values:
    """Each row from the same row of the sources. The function may be called later, and must not change them."""
    return windowed(len(sources[0]), lambda start, stop: function(*(each[start:stop] for each in sources)), *sources)


def filtered(function: Callable[[Piece], Piece], values: Values, reach: int) -> Values:
    """Each row from those within `reach` of it."""

    def read(start: int, stop: int) -> Piece:
        first = max(0, start - reach)
        return function(values[first : stop + reach])[start - first : stop - first]

    return windowed(len(values), read, values)


def scaled(values: Values, factor: float | Piece) -> Values:
    return mapped(lambda piece: piece * factor, values)


def side_by_side(*columns: Values) -> Values:
    return mapped(lambda *each: np.column_stack(each), *columns)


def row_numbers(values: Values) -> Values:
    return windowed(len(values), np.arange, values)


def steps_of(values: Values) -> Values:
    return windowed(len(values) - 1, lambda start, stop: np.diff(values[start : stop + 1]), values)


def sums_before(counts: Values) -> Values:
    """0, and then the running sum."""
    before_piece = np.cumsum([0, *(piece.sum(dtype=np.int64) for piece in pieces(counts))])

    def read(start: int, stop: int) -> Piece:
        piece, skipped = divmod(start, PIECE_ROWS)
        sums = np.cumsum(np.append(before_piece[piece], counts[start - skipped : stop - 1]), dtype=np.int64)
        return sums[skipped:]

    return windowed(len(counts) + 1, read, counts)


def pieces(values: Values) -> Iterator[Piece]:
    if isinstance(values, LazyArray):
        yield from (values[start : start + PIECE_ROWS] for start in range(0, len(values), PIECE_ROWS))
    else:
        yield values


def whole(values: Values) -> Piece:
    return np.concatenate(list(pieces(values))) if isinstance(values, LazyArray) else values


def total(values: Values) -> float:
    return float(sum(piece.sum() for piece in pieces(values)))


def mean(values: Values, where: Values) -> float:
    return float(sum(piece.sum() for piece in chosen(values, where)) / np.float64(total(where)))


def largest(values: Values) -> float:
    """NaN if all are missing."""
    return float(np.fmax.reduce([np.fmax.reduce(piece.ravel(), initial=np.nan) for piece in pieces(values)]))


def least(values: Values) -> float:
    return -largest(mapped(np.negative, values))


def has_values(values: Values) -> bool:
    return not all(np.isnan(piece).all() for piece in pieces(values))


def are_equal(first: Values, second: Values) -> bool:
    return not total(mapped(lambda a, b: (a != b) & ~(np.isnan(a) & np.isnan(b)), first, second))


def rows_where(mask: Values) -> Iterator[int]:
    for number, piece in enumerate(pieces(mask)):
        yield from map(int, number * PIECE_ROWS + np.flatnonzero(piece))


def chosen(values: Values, where: Values) -> Iterator[Piece]:
    """The rows that a mask picks, in pieces."""
    if not isinstance(values, LazyArray):
        yield values[whole(where)]
        return
    for number, piece in enumerate(pieces(values)):
        yield piece[where[number * PIECE_ROWS : (number + 1) * PIECE_ROWS]]


def excerpt(values: Values, where: Values | None = None, every: int = 1) -> Piece:
    """The rows that a mask picks, or one in every so many.

    If a series has too many of them, it gives runs of them that are spread evenly over its length.
    """
    if every > 1:
        where = mapped(lambda rows: rows % every == 0, row_numbers(values))
    if not isinstance(values, LazyArray):
        return values if where is None else values[whole(where)]
    held: list[tuple[int, Piece]] = []  # each with the number of its run
    rows_seen, spacing, size = 0, 1, 0
    for piece in pieces(values) if where is None else chosen(values, where):
        nothing = piece[:0]
        for start in range(-(rows_seen % EXCERPT_RUN_ROWS), len(piece), EXCERPT_RUN_ROWS) if len(piece) else ():
            if (run := (rows_seen + start) // EXCERPT_RUN_ROWS) % spacing == 0:
                held.append((run, piece[max(start, 0) : start + EXCERPT_RUN_ROWS].copy()))
                size += held[-1][1].size
        rows_seen += len(piece)
        while size > EXCERPT_VALUES and held[-1][0]:
            spacing *= 2
            held = [(run, rows) for run, rows in held if run % spacing == 0]
            size = sum(rows.size for _, rows in held)
    return np.concatenate([nothing, *(rows for _, rows in held)])
