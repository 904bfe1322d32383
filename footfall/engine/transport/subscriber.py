"""Reads what an engine publishes."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import zmq

from footfall.engine.errors import FootfallError
from footfall.engine.transport import sockets
from footfall.engine.transport.wire import Record, decode_map

log = logging.getLogger("footfall")

LARGEST_BATCH = 10_000
_REFUSED = zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL | zmq.EVENT_HANDSHAKE_FAILED_AUTH


class Subscriber:
    def __init__(self, address: str, topics: Sequence[str] = (), keys: Path | None = None) -> None:
        self._socket = sockets.connect(zmq.SUB, address, _REFUSED, keys)
        self._address, self._refusals = address, self._socket.get_monitor_socket()
        for topic in topics or [""]:
            self._socket.subscribe(topic)

    def read(self, wait_s: float) -> Iterator[tuple[str, Record]]:
        """Wait this long for a message, then give all that have queued up."""
        for taken in range(LARGEST_BATCH):
            if not self._socket.poll(0 if taken else round(1000 * wait_s)):
                self._notice_refusal()
                return
            frames = self._socket.recv_multipart()
            with suppress(FootfallError):
                yield frames[0].decode(errors="replace"), decode_map(frames[-1])

    def close(self) -> None:
        self._socket.disable_monitor()
        self._refusals.close()
        sockets.close(self._socket)

    def _notice_refusal(self) -> None:
        if not self._refusals.closed and self._refusals.poll(0):
            log.warning("%s refuses this peer. Give both it and the engine the same --keys.", self._address)
            self._socket.disable_monitor()
            self._refusals.close()
