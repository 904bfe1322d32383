"""Packs output blocks in a kernel. The keys that never change are packed once."""

import msgpack
import numpy as np

from footfall.engine.node.direct_call import bind
from footfall.engine.node.kernels import kernel
from footfall.engine.streams import FIRST_CHANNEL, KNOWN_AT, SEQ, Row, Rows, Schema, T
from footfall.engine.transport.compiled.msgpack_values import Bytes, write_count, write_float, write_list_length
from footfall.engine.transport.wire import STALE_AFTER_S, VERSION

MOST_NUMBERS = 2**16  # in one message
_MAP, _KEYS = 0x80, 8
_NUMBER_BYTES, _LIST_BYTES, _OTHER_BYTES = 9, 5, 128
_SEQ, _T, _KNOWN_AT, _AGE, _DATA, _STALE = (
    np.frombuffer(b"".join(map(msgpack.packb, words.split())), np.uint8)
    for words in ("seq", "t", "known_at", "age_s", "data", "flag stale")
)


class BlockEncoder:
    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        rate_hz = float(schema.require_rate_hz())  # a whole number would need another kernel
        head = msgpack.packb({"v": VERSION, "rate": rate_hz, "channels": schema.channels})
        most_rows = max(1, MOST_NUMBERS // schema.width)
        packed = np.empty(len(head) + _OTHER_BYTES + most_rows * (_LIST_BYTES + _NUMBER_BYTES * schema.width), np.uint8)
        packed[: len(head)] = np.frombuffer(head, np.uint8)
        self._packed = packed.data
        constants = packed, len(head), rate_hz, most_rows
        self._pack, self._constants = bind(_pack, (np.zeros((1, schema.width)), 0, 0.0), constants)

    def pack(self, rows: Rows, first: int, age_s: float) -> tuple[bytes, int]:
        """A message of the consecutive samples from this row on, and the row that follows them."""
        size, end = self._pack(rows, first, age_s, *self._constants)
        return self._packed[:size].tobytes(), end


@kernel
def _pack(
    rows: Rows, first: int, age_s: float, packed: Bytes, at: int, rate_hz: float, most_rows: int
) -> tuple[int, int]:
    end = first + 1
    while end < min(len(rows), first + most_rows) and _follows(rows[end - 1], rows[end], rate_hz):
        end += 1
    is_stale = age_s > STALE_AFTER_S
    packed[0] = _MAP + _KEYS + is_stale
    at = write_count(packed, _write(packed, at, _SEQ), int(rows[first, SEQ]) if rows[first, SEQ] >= 0 else 0)
    at = write_float(packed, _write(packed, at, _T), rows[first, T])
    at = write_float(packed, _write(packed, at, _KNOWN_AT), rows[end - 1, KNOWN_AT])
    at = write_float(packed, _write(packed, at, _AGE), age_s)
    at = write_list_length(packed, _write(packed, at, _DATA), end - first)
    for row in range(first, end):
        at = write_list_length(packed, at, rows.shape[1] - FIRST_CHANNEL)
        for column in range(FIRST_CHANNEL, rows.shape[1]):
            at = write_float(packed, at, rows[row, column])
    return _write(packed, at, _STALE) if is_stale else at, end


@kernel
def _follows(earlier: Row, later: Row, rate_hz: float) -> bool:
    return bool(later[SEQ] == earlier[SEQ] + 1 and abs((later[T] - earlier[T]) * rate_hz - 1) < 0.01)


@kernel
def _write(packed: Bytes, at: int, words: Bytes) -> int:
    for index in range(len(words)):
        packed[at + index] = words[index]
    return at + len(words)
