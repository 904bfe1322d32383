"""How a kernel writes rows. An output buffer keeps the number of rows written in its first cell."""

import numpy as np

from footfall.engine.node.kernels import kernel
from footfall.engine.streams import KNOWN_AT, SEQ, Row, Rows, T


def new_output(capacity_rows: int, width: int) -> Rows:
    return np.zeros((capacity_rows + 1, width))


@kernel
def emit(output: Rows, t: float, known_at: float) -> Row:
    """Add a row with every channel missing, and return it to be filled in."""
    count = int(output[0, 0]) + 1
    if count >= len(output):
        raise IndexError("a kernel wrote more rows than it was given: raise `extra_rows` in its Plan")
    output[0, 0] = count
    row: Row = output[count]
    for column in range(len(row)):
        row[column] = np.nan
    row[T], row[KNOWN_AT] = t, known_at
    return row


@kernel
def emit_for(output: Rows, source: Row) -> Row:
    """Like `emit`, with the time and count of an input row."""
    row = emit(output, source[T], source[KNOWN_AT])
    row[SEQ] = source[SEQ]
    return row


@kernel
def emit_copy(output: Rows, source: Row) -> Row:
    """Like `emit`, starting from a copy of an input row."""
    row = emit(output, source[T], source[KNOWN_AT])
    copy_row(row, source)
    return row


@kernel
def copy_row(target: Row, source: Row) -> None:
    """Copy as many columns as both have. A slice assignment could allocate."""
    for column in range(min(len(target), len(source))):
        target[column] = source[column]
