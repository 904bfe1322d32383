"""Connections to a device's own program."""

import socket
from collections.abc import Iterator
from contextlib import suppress
from struct import Struct
from time import perf_counter

from footfall.engine.errors import FootfallError
from footfall.sources.devices.device import WAIT_S, CorruptPacketError, DeviceLostError

CONNECT_S = 0.5
LARGEST_PACKET_BYTES = 2**22


class Listening:
    """A connection with no way to send."""

    def __init__(self, host: str, port: int) -> None:
        try:
            self._socket = socket.create_connection((host, port), CONNECT_S)
        except UnicodeError:
            raise FootfallError(f"{host!r} is not a computer's name or address.") from None
        self._socket.settimeout(WAIT_S)

    def receive(self) -> bytes:
        """What has come, or nothing after a short wait."""
        try:
            data = self._socket.recv(2**16)
        except TimeoutError:
            return b""
        if not data:
            raise DeviceLostError("it closed the connection")
        return data

    def close(self) -> None:
        self._socket.close()


class Conversation(Listening):
    """Packets whose `header` is their size, itself included, and their type."""

    def __init__(self, host: str, port: int, header: Struct) -> None:
        super().__init__(host, port)
        self._header = header
        self._received = bytearray()

    def send(self, data: bytes) -> None:
        self._socket.sendall(data)

    def send_text(self, kind: int, text: str) -> None:
        body = text.encode("ascii") + b"\0"
        self.send(self._header.pack(self._header.size + len(body), kind) + body)

    def close(self) -> None:
        """Closing with bytes unread resets the connection, which can cost the peer our last command. So wait for it."""
        with suppress(OSError, DeviceLostError):
            self._socket.shutdown(socket.SHUT_WR)
            give_up_at_s = perf_counter() + WAIT_S
            while perf_counter() < give_up_at_s:
                self.receive()
        super().close()

    def packets(self) -> Iterator[tuple[int, bytes]]:
        """Wait briefly, then give the type and body of each packet that is whole."""
        yield from self._whole_packets()  # those that an earlier caller did not stay for
        self._received += self.receive()
        yield from self._whole_packets()

    def _whole_packets(self) -> Iterator[tuple[int, bytes]]:
        while len(self._received) >= self._header.size:
            size, kind = self._header.unpack_from(self._received)
            if not self._header.size <= size <= LARGEST_PACKET_BYTES:
                raise CorruptPacketError(f"a packet claims to be {size} bytes long")
            if len(self._received) < size:
                return
            body = bytes(self._received[self._header.size : size])
            del self._received[:size]
            yield kind, body


def text_of(body: bytes) -> str:
    return body.rstrip(b"\0").decode(errors="replace")[:200]
