"""Wire format, version 1: a topic frame, then a msgpack map that is a block of samples or a record."""

import math
from collections.abc import Iterator, Sized
from typing import Any, NamedTuple

import msgpack
import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.streams import FIRST_CHANNEL, KNOWN_AT, Rows, Schema, T

VERSION = 1
MAX_MESSAGE_BYTES = 64 * 2**20
MAX_VALUES = MAX_MESSAGE_BYTES // 8  # unpacked, a value of one byte can take fifty
MAX_ROWS = 2**20
MAX_CHANNELS = 4096
MAX_RATE_HZ = 50_000.0
MIN_RATE_HZ = 0.001
MAX_SEQ = 2**53  # the last whole number a float64 holds exactly
MAX_TIME_S = 1e11
STALE_AFTER_S = 0.5  # a result that is older when it is published is flagged
RECORDED_CLOCK = "recorded"  # the clock of files, which may be sent at any speed

_NUMBERS = (float, int)
_SMALL_BYTES = 2**16  # too few to hold too much
_CONTAINER_VALUES = 2  # what a list or a map counts as, beside its items

Record = dict[str, Any]


class Block(NamedTuple):
    """Samples from one sender. `seq` and `t` are those of the first row; with no rate there is one row.

    Blocks that name the same `clock` are taken to be stamped by one.
    """

    seq: int
    t: float
    rate_hz: float | None
    channels: list[str]
    data: Rows
    clock: str | None = None


def encode_block(block: Block) -> bytes:
    seq, t, rate_hz, channels, data, clock = block
    message = {"v": VERSION, "seq": seq, "t": t, "rate": rate_hz, "channels": channels, "data": data.tolist()}
    if clock is not None:
        message["clock"] = clock
    return bytes(msgpack.packb(message))


def decode_map(payload: bytes) -> Record:
    if len(payload) > MAX_MESSAGE_BYTES:
        raise FootfallError(f"a frame may have {MAX_MESSAGE_BYTES // 2**20} MiB. Send shorter blocks.")
    try:
        message = msgpack.unpackb(payload) if len(payload) <= _SMALL_BYTES else _unpack_counting(payload)
    except (ValueError, TypeError, MemoryError, msgpack.UnpackException) as error:
        if "max_array_len" in str(error):
            raise FootfallError(f"a list is cut short, or has over {MAX_ROWS:,} items.") from None
        raise FootfallError("the second frame is not msgpack.") from None
    if type(message) is not dict:
        raise FootfallError("the second frame is not a msgpack map.")
    if message.get("v") != VERSION:
        raise FootfallError(f"'v' must be {VERSION}, not {message.get('v')!r:.40}.")
    return message


def _unpack_counting(payload: bytes) -> Any:
    values = 0

    def count(container: Sized) -> Sized:
        nonlocal values
        values += _CONTAINER_VALUES + len(container)
        if values > MAX_VALUES:
            raise FootfallError(f"a message may hold {MAX_VALUES:,} values. Send shorter blocks.")
        return container

    return msgpack.unpackb(payload, list_hook=count, object_hook=count, max_array_len=MAX_ROWS, max_map_len=MAX_ROWS)


def decode_block(payload: bytes) -> Block:
    message: Any = decode_map(payload)
    seq, t, rate_hz, channels = message.get("seq"), message.get("t"), message.get("rate"), message.get("channels")
    if type(seq) is not int or not 0 <= seq < MAX_SEQ:
        raise FootfallError(f"'seq' must be a count from 0, not {seq!r:.40}.")
    if type(t) not in _NUMBERS or not abs(t) < MAX_TIME_S:
        raise FootfallError(f"'t' must be a time in seconds, not {t!r:.40}.")
    if rate_hz is not None and (type(rate_hz) not in _NUMBERS or not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ):
        raise FootfallError(f"'rate' must be from {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz, not {rate_hz!r:.40}.")
    if type(channels) is not list or not channels:
        raise FootfallError("'channels' must be a list of names.")
    if len(channels) > MAX_CHANNELS:
        raise FootfallError(f"'channels' may have {MAX_CHANNELS} names, not {len(channels)}.")
    data = _decode_data(message.get("data"), len(channels))
    if rate_hz is None and len(data) > 1:
        raise FootfallError("a block of several rows needs a 'rate'.")
    if (clock := message.get("clock")) is not None and type(clock) is not str:
        raise FootfallError(f"'clock' must be a name, not {clock!r:.40}.")
    return Block(seq, float(t), rate_hz and float(rate_hz), channels, data, clock)


def _decode_data(data: Any, width: int) -> Rows:
    if type(data) is bytes:
        if len(data) % (8 * width):
            raise FootfallError(f"{len(data)} bytes of 'data' are not whole rows of {width} float64 values.")
        if len(data) > 8 * width * MAX_ROWS:
            raise FootfallError(f"a block may have {MAX_ROWS:,} rows. Send shorter blocks.")
        return np.frombuffer(data, "<f8").reshape(-1, width).astype(np.float64)
    if type(data) is not list:
        raise FootfallError("'data' must be a list of rows, or binary.")
    for row in data:
        if type(row) is not list or len(row) != width:
            raise FootfallError(f"each row of 'data' must be a list of {width} values, one for each channel.")
        for value in row:
            if type(value) not in _NUMBERS and value is not None:
                raise FootfallError(f"'data' must hold numbers or nil, not {value!r:.40}.")
    return np.array(data, np.float64) if data else np.empty((0, width))


def to_records(schema: Schema, rows: Rows) -> Iterator[Record]:
    """Rows as flat maps: None for what is missing, words for labels, and `flag` only where there is one."""
    for row in rows.tolist():
        record = {"t": row[T], "known_at": row[KNOWN_AT]}
        for name, value in zip(schema.channels, row[FIRST_CHANNEL:], strict=True):
            if math.isfinite(value):
                record[name] = schema.labels[name][int(value)] if name in schema.labels else value
            elif name != "flag":
                record[name] = None
        yield record
