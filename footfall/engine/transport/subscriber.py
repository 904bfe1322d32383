"""Reads what an engine publishes."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import zmq

from footfall.engine.errors import FootfallError
from footfall.engine.transport.connection import Connection
from footfall.engine.transport.wire import Record, decode_map

log = logging.getLogger("footfall")

LARGEST_BATCH = 10_000
_REFUSED = zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL | zmq.EVENT_HANDSHAKE_FAILED_AUTH


class Subscriber:
    def __init__(self, address: str, topics: Sequence[str] = (), keys: Path | None = None) -> None:
        self._connection = Connection(zmq.SUB, address, _REFUSED, keys)
        self._address, self._socket = address, self._connection.socket
        self._has_warned = False
        for topic in topics or [""]:
            self._socket.subscribe(topic)

    def read(self, wait_s: float) -> Iterator[tuple[str, Record]]:
        """Wait this long for a message, then give all that have queued up."""
        for taken in range(LARGEST_BATCH):
            if not self._socket.poll(0 if taken else round(1000 * wait_s)):
                self._look()
                return
            frames = self._socket.recv_multipart()
            with suppress(FootfallError):
                yield frames[0].decode(errors="replace"), decode_map(frames[-1])

    def close(self) -> None:
        self._connection.close()

    def _look(self) -> None:
        is_refused = any(event & _REFUSED for event in self._connection.events())
        if is_refused and not self._has_warned:
            self._has_warned = True
            log.warning("%s refuses this peer. Give both it and the engine the same --keys.", self._address)
