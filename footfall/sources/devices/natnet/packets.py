"""NatNet's datagrams, and a reader that never goes past the end of one."""

import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from footfall.sources.devices.device import CorruptPacketError

CONNECT, SERVER_INFO, QUESTION, ANSWER, DESCRIBE, DESCRIPTIONS = range(6)
FRAME, DISCONNECT, KEEP_ALIVE = 7, 9, 10
NAME_BYTES = 256
WITH_SIZES = (4, 1)  # from this version on, each part states its length
_HEADER = struct.Struct("<HH")

Version = tuple[int, int]


class Cursor:
    def __init__(self, data: bytes) -> None:
        self._data, self._place = data, 0

    @property
    def left(self) -> int:
        return len(self._data) - self._place

    def take(self, size: int) -> bytes:
        if size > self.left:
            raise CorruptPacketError("a packet is cut short")
        self._place += size
        return self._data[self._place - size : self._place]

    def unpack(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", self.take(struct.calcsize(f"<{layout}")))

    def number(self) -> int:
        return int.from_bytes(self.take(4), "little")

    def array(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        return np.frombuffer(self.take(count * np.dtype(dtype).itemsize), dtype)

    def text(self) -> str:
        if (end := self._data.find(0, self._place)) < 0:
            raise CorruptPacketError("a name has no end")
        return self.take(end + 1 - self._place)[:-1].decode(errors="replace")

    def texts(self) -> tuple[str, ...]:
        return tuple(self.text() for _ in range(self.number()))

    def part(self, version: Version) -> "Cursor":
        """The part that begins here. One that states its length need not be read to its end."""
        return Cursor(self.take(self.number())) if version >= WITH_SIZES else self

    def finish(self) -> None:
        if self.left:
            raise CorruptPacketError("a packet is longer than its contents")


class ServerInfo(NamedTuple):
    version: Version
    data_port: int | None
    is_multicast: bool


def pack(kind: int, payload: bytes = b"") -> bytes:
    return _HEADER.pack(kind, len(payload)) + payload


def unpack(datagram: bytes) -> tuple[int, bytes]:
    cursor = Cursor(datagram)
    kind, size = cursor.unpack("HH")
    return kind, cursor.take(size)


def greeting() -> bytes:
    """The zeros in place of versions and options ask for everything, in the server's own version."""
    return b"footfall".ljust(NAME_BYTES + 13, b"\0")


def read_server_info(payload: bytes) -> ServerInfo:
    cursor = Cursor(payload)
    version = cursor.unpack(f"{NAME_BYTES}x4xBB2x")
    data_port, is_multicast = cursor.unpack("8xH?") if cursor.left else (None, False)
    return ServerInfo((version[0], version[1]), data_port, is_multicast)
