"""Collects each stream's messages, from the network or from files."""

import gc
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from time import perf_counter
from typing import NamedTuple

import zmq

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.engine.transport.sockets import Socket, address_of
from footfall.engine.transport.wire import RECORDED_CLOCK, Block, decode_block
from footfall.recording.reader import RecordingReader
from footfall.recording.samples import blocks_in

PATIENCE_S = 15.0  # for the first message
MOST_BYTES = 10**9


class Message(NamedTuple):
    """In a recording, `shift_s` puts its stamps on the engine's timeline."""

    block: Block
    arrived_s: float = math.nan
    shift_s: float = 0.0


@dataclass
class Capture:
    """`rejections` has the cause of each message that could not be read."""

    streams: dict[str, list[Message]] = field(default_factory=dict)
    rejections: list[str] = field(default_factory=list)


@contextmanager
def undisturbed() -> Iterator[None]:
    """A search for garbage would stall this process, and count against what it is timing."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def listen(socket: Socket, seconds: float) -> Capture:
    """From the first message, until the time is up or Ctrl-C. Decoding waits, as it would delay the next arrival."""
    received: list[tuple[list[bytes], float]] = []
    socket.rcvtimeo, stop_at_s, size = 50, perf_counter() + max(seconds, PATIENCE_S), 0
    with suppress(KeyboardInterrupt), undisturbed():
        while perf_counter() < stop_at_s and size < MOST_BYTES:
            with suppress(zmq.Again):
                received.append((socket.recv_multipart(), perf_counter()))
                stop_at_s, size = received[0][1] + seconds, size + len(received[-1][0][-1])
    capture = Capture()
    for frames, arrived_s in received:
        try:
            block = _decode(frames)
        except FootfallError as error:
            capture.rejections.append(str(error))
        else:
            if len(block.data):
                capture.streams.setdefault(frames[0].decode(errors="replace"), []).append(Message(block, arrived_s))
    if not capture.streams:
        cause = (
            f"Its messages are malformed: {capture.rejections[0]}" if capture.rejections else "Is an adapter running?"
        )
        raise FootfallError(f"no samples came to {address_of(socket)}. {cause}")
    return capture


def _decode(frames: list[bytes]) -> Block:
    if len(frames) != 2:
        raise FootfallError(f"a message has two frames, a topic and a map, not {len(frames)}.")
    block = decode_block(frames[1])
    if not all(isinstance(name, str) for name in block.channels):
        raise FootfallError("'channels' must be a list of names.")
    return block


def of_time_series(inputs: Mapping[str, TimeSeries]) -> Capture:
    return Capture(
        {
            topic: [Message(block._replace(clock=RECORDED_CLOCK)) for block in each.blocks(0, len(each.seq))]
            for topic, each in inputs.items()
        }
    )


def of_recording(file: RecordingReader) -> Capture:
    """It says when the engine ran each block, which is not when the block arrived."""
    capture = Capture()
    for topic, block, shift_s in blocks_in(file, warn=True):
        capture.streams.setdefault(topic, []).append(Message(block, shift_s=shift_s))
    if not capture.streams:
        raise FootfallError(f"{file.path}: there are no samples.")
    return capture
