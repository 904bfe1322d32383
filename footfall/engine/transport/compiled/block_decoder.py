"""Decodes blocks in a kernel. A sender's messages differ only in `seq`, `t` and `data`, so the rest is compared.

The rest comes from a message that `wire.decode_block` has accepted, which is also left to judge all that differs.
"""

from typing import Any

import msgpack
import numpy as np
from numpy.typing import NDArray

from footfall.engine.node.kernels import kernel
from footfall.engine.node.state import State, states
from footfall.engine.streams import Row
from footfall.engine.transport.compiled.msgpack_values import (
    FAILED,
    FLOAT_32,
    FLOAT_64,
    Bytes,
    read_binary_length,
    read_list_length,
    read_number,
)
from footfall.engine.transport.wire import MAX_SEQ, MAX_TIME_S, Block

# A pattern is a message's bytes, with these in place of the three values.
_SEQ, _T, _DATA = -1, -2, -3
_VARYING = {"seq": _SEQ, "t": _T, "data": _DATA}
Pattern = NDArray[np.int16]


class MessageTemplate(State):
    """Where a topic and its pattern lie in an array of all, and what the latest message held."""

    topic_at: int
    pattern_at: int
    end_at: int
    width: int
    rate_hz: float
    seq: int
    t: float
    rows: int


def pattern_of(payload: bytes) -> list[int] | None:
    """None for a message that has one of the three keys twice."""
    unpacker = msgpack.Unpacker(max_buffer_size=len(payload))
    unpacker.feed(payload)
    pattern: list[int] = []
    copied = 0
    for _ in range(unpacker.read_map_header()):
        key, value_at = unpacker.unpack(), unpacker.tell()
        unpacker.skip()
        if key in _VARYING:
            if _VARYING[key] in pattern:
                return None
            pattern += [*payload[copied:value_at], _VARYING[key]]
            copied = unpacker.tell()
    return [*pattern, *payload[copied:]]


def lay_out(examples: list[tuple[bytes, list[int], Block]]) -> tuple[Any, Pattern]:
    """The templates of these topics, patterns and blocks, and the one array that they point into."""
    templates = states(MessageTemplate, len(examples))
    patterns: list[int] = []
    for index, (topic, pattern, block) in enumerate(examples):
        topic_at = len(patterns)
        patterns += [*topic, *pattern]
        templates[index] = MessageTemplate(
            topic_at=topic_at,
            pattern_at=topic_at + len(topic),
            end_at=len(patterns),
            width=len(block.channels),
            rate_hz=block.rate_hz,
        )
    return templates, np.array(patterns, np.int16)


@kernel
def has_topic(template: MessageTemplate, patterns: Pattern, topic: Bytes) -> bool:
    if len(topic) != template.pattern_at - template.topic_at:
        return False
    differences = 0
    for index in range(len(topic)):
        differences += topic[index] != patterns[template.topic_at + index]
    return differences == 0


@kernel
def decode(template: MessageTemplate, patterns: Pattern, payload: Bytes, numbers: Row) -> bool:
    """Put the rows in `numbers` and the stamps in `template`. False if the message does not fit, or is too long."""
    at, seq, t, rows = 0, 0.0, 0.0, 0
    for index in range(template.pattern_at, template.end_at):
        expected = patterns[index]
        if not 0 <= at < len(payload):
            return False
        if expected >= 0:
            at = at + 1 if payload[at] == expected else FAILED
        elif expected == _DATA:
            rows, at = _read_data(payload, at, template.width, numbers)
        elif expected == _T:
            t, at = read_number(payload, at)
        elif FLOAT_32 <= payload[at] <= FLOAT_64:
            return False
        else:
            seq, at = read_number(payload, at)
    if at != len(payload) or rows == 0 or not 0 <= seq < MAX_SEQ or not abs(t) < MAX_TIME_S:
        return False
    template.seq, template.t, template.rows = int(seq), t, rows
    return True


@kernel
def _read_data(payload: Bytes, start: int, width: int, numbers: Row) -> tuple[int, int]:
    rows, at = read_list_length(payload, start)
    if at == FAILED:
        return _read_binary(payload, start, width, numbers)
    if rows * width > len(numbers):
        return 0, FAILED
    for row in range(rows):
        length, at = read_list_length(payload, at)
        if length != width:
            return 0, FAILED
        for column in range(width):
            numbers[row * width + column], at = read_number(payload, at)
    return rows, at


@kernel
def _read_binary(payload: Bytes, start: int, width: int, numbers: Row) -> tuple[int, int]:
    size, at = read_binary_length(payload, start)
    if at == FAILED or size % (8 * width) or at + size > len(payload) or size // 8 > len(numbers):
        return 0, FAILED
    for index in range(size // 8):
        bits = 0
        for byte in range(8):
            bits |= payload[at + 8 * index + byte] << 8 * byte
        numbers[index] = np.int64(bits).view(np.float64)
    return size // (8 * width), at + size
