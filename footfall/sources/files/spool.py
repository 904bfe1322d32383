"""Keeps a table's numbers: in memory while they are few, and then in a temporary file."""

import weakref
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from tempfile import TemporaryFile, gettempdir
from typing import IO

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries import lazy_arrays
from footfall.engine.timeseries.lazy_arrays import LazyArray, Piece, Values

MOST_HELD_VALUES = 2**20
VALUE_BYTES = 8


class Spool:
    """The file has pages of rows, each laid out column by column, so that one column is read without the others."""

    def __init__(self, width: int) -> None:
        self.row_count = 0
        self._width, self._page_rows = width, lazy_arrays.PIECE_ROWS
        self._waiting = array("d")
        self._file: IO[bytes] | None = None

    def add(self, rows: Piece) -> None:
        self._waiting.frombytes(rows.astype(np.float64, copy=False).tobytes())
        self.row_count += len(rows)
        if self._file or len(self._waiting) > MOST_HELD_VALUES:
            while len(self._waiting) >= self._page_rows * self._width:
                self._write_page()

    def finish(self) -> list[Values]:
        """Its columns."""
        if self._file is None:
            return list(np.frombuffer(self._waiting).reshape(-1, self._width).T)
        self._waiting.frombytes(bytes(VALUE_BYTES * (self._page_rows * self._width - len(self._waiting))))
        self._write_page()
        return [LazyArray(self.row_count, partial(self._read, self._file, column)) for column in range(self._width)]

    def _write_page(self) -> None:
        count = self._page_rows * self._width
        page = memoryview(np.frombuffer(self._waiting[:count]).reshape(-1, self._width).T.tobytes())
        del self._waiting[:count]
        with _naming_the_folder():
            if self._file is None:
                self._file = TemporaryFile(buffering=0)  # noqa: SIM115 (it lives as long as its columns)
                weakref.finalize(self, self._file.close)
            while page:
                page = page[self._file.write(page) :]

    def _read(self, file: IO[bytes], column: int, start: int, stop: int) -> Piece:
        parts = []
        with _naming_the_folder():
            while start < stop:
                page, row = divmod(start, self._page_rows)
                count = min(stop - start, self._page_rows - row)
                file.seek(VALUE_BYTES * ((page * self._width + column) * self._page_rows + row))
                parts.append(file.read(VALUE_BYTES * count))
                start += count
        return np.frombuffer(b"".join(parts))


@contextmanager
def _naming_the_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FootfallError(
            f"a long file's numbers cannot be kept in {gettempdir()}: {(error.strerror or 'it failed').lower()}. "
            "Set TMPDIR to another folder."
        ) from None


def selected(column: Values, where: Values) -> Values:
    if not isinstance(column, LazyArray):
        return lazy_arrays.excerpt(column, where)
    spool = Spool(1)
    for piece in lazy_arrays.chosen(column, where):
        spool.add(piece)
    return spool.finish()[0]
