"""A ring buffer: the latest items of a stream, which are numbered from 0 as they come.

An item is a number, a row or a State. A power of two is the quickest capacity.
"""

from typing import Any, NamedTuple

from footfall.node import Row, State, copy_row, kernel


class Cursor(State):
    count: int


class Ring(NamedTuple):
    """Read `items` directly only where their order does not matter."""

    items: Any
    cursor: Cursor


def new(items: Any) -> Ring:
    """An empty ring in this array. Until an item is written, it reads as what the array holds."""
    return Ring(items, Cursor())


@kernel
def count(ring: Ring) -> int:
    """How many items have come, which is the number of the next."""
    return ring.cursor.count


@kernel
def capacity(ring: Ring) -> int:
    return len(ring.items)


@kernel
def at(ring: Ring, number: int) -> Any:
    """The caller sees to it that this item is still held. A row or a State can be changed in place."""
    return ring.items[_slot(len(ring.items), number)]


@kernel
def newest(ring: Ring) -> Any:
    return at(ring, ring.cursor.count - 1)


@kernel
def advance(ring: Ring) -> Any:
    """Add an item in place of the oldest, and return it to be filled in. It still has the oldest's values."""
    ring.cursor.count += 1
    return newest(ring)


@kernel
def push(ring: Ring, value: float) -> None:
    ring.items[_slot(len(ring.items), ring.cursor.count)] = value
    ring.cursor.count += 1


@kernel
def push_row(ring: Ring, row: Row) -> None:
    copy_row(advance(ring), row)


@kernel
def restart(ring: Ring) -> None:
    """Number the next item 0. The old values stay until they are overwritten."""
    ring.cursor.count = 0


@kernel
def _slot(size: int, number: int) -> int:
    return number % size if size & (size - 1) else number & (size - 1)
