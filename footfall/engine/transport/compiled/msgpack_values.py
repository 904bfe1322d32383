"""Kernels that read and write msgpack's numbers and lists. A reader returns the next position, or FAILED."""

import numpy as np
from numpy.typing import NDArray

from footfall.engine.node.kernels import kernel

Bytes = NDArray[np.uint8]

FAILED = -1
NIL, BIN_8, FLOAT_32, FLOAT_64, UINT_8, UINT_32, UINT_64, INT_8 = 0xC0, 0xC4, 0xCA, 0xCB, 0xCC, 0xCE, 0xCF, 0xD0
SHORT_LIST, LIST_16, LIST_32, SMALL_NEGATIVE = 0x90, 0xDC, 0xDD, 0xE0


@kernel
def read_unsigned(packed: Bytes, at: int, size: int) -> tuple[int, int]:
    """The bits of so many big-endian bytes."""
    bits = 0
    if at + size > len(packed):
        return bits, FAILED
    for index in range(at, at + size):
        bits = bits << 8 | packed[index]
    return bits, at + size


@kernel
def read_number(packed: Bytes, at: int) -> tuple[float, int]:
    """Nil is NaN."""
    mark = int(packed[at]) if 0 <= at < len(packed) else FAILED
    if mark == FLOAT_64:
        bits, end = read_unsigned(packed, at + 1, 8)
        return np.int64(bits).view(np.float64), end
    if mark == FLOAT_32:
        bits, end = read_unsigned(packed, at + 1, 4)
        return np.float64(np.uint32(bits).view(np.float32)), end
    if 0 <= mark < 0x80 or mark >= SMALL_NEGATIVE:
        return float(np.int8(mark)), at + 1
    if UINT_8 <= mark < INT_8 + 4:
        size = 1 << (mark & 3)
        bits, end = read_unsigned(packed, at + 1, size)
        spare = 64 - 8 * size
        return float(np.uint64(bits)) if mark < INT_8 else float(bits << spare >> spare), end
    return np.nan, at + 1 if mark == NIL else FAILED


@kernel
def read_list_length(packed: Bytes, at: int) -> tuple[int, int]:
    mark = int(packed[at]) if 0 <= at < len(packed) else FAILED
    if SHORT_LIST <= mark < SHORT_LIST + 16:
        return mark - SHORT_LIST, at + 1
    if LIST_16 <= mark <= LIST_32:
        return read_unsigned(packed, at + 1, 2 if mark == LIST_16 else 4)
    return 0, FAILED


@kernel
def read_binary_length(packed: Bytes, at: int) -> tuple[int, int]:
    mark = int(packed[at]) if 0 <= at < len(packed) else FAILED
    if BIN_8 <= mark < BIN_8 + 3:
        return read_unsigned(packed, at + 1, 1 << (mark - BIN_8))
    return 0, FAILED


@kernel
def write_marked(packed: Bytes, at: int, mark: int, bits: int, size: int) -> int:
    packed[at] = mark
    for index in range(size):
        packed[at + size - index] = bits >> 8 * index & 0xFF
    return at + 1 + size


@kernel
def write_float(packed: Bytes, at: int, value: float) -> int:
    return write_marked(packed, at, FLOAT_64, int(np.float64(value).view(np.int64)), 8)


@kernel
def write_count(packed: Bytes, at: int, count: int) -> int:
    """In 32 bits where they suffice: some readers make a special type of 64."""
    is_short = count < 2**32
    return write_marked(packed, at, UINT_32 if is_short else UINT_64, count, 4 if is_short else 8)


@kernel
def write_list_length(packed: Bytes, at: int, length: int) -> int:
    is_short = length < 16
    return write_marked(packed, at, SHORT_LIST + length if is_short else LIST_32, length, 0 if is_short else 4)
