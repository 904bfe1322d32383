"""Sends blocks to the engine, as a device's adapter does."""

import logging
from pathlib import Path
from time import perf_counter

import zmq

from footfall.engine.errors import FootfallError
from footfall.engine.transport import sockets
from footfall.engine.transport.connection import Connection
from footfall.engine.transport.wire import Block, encode_block

log = logging.getLogger("footfall")

NOTICE_AFTER_S = 1.0
PATIENCE_S = 10.0
# ZeroMQ gives up after a plain refusal. A handshake that breaks off may be an engine that died, so it gets more tries.
_REFUSED = zmq.EVENT_HANDSHAKE_FAILED_AUTH | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
_BROKEN_OFF = zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
MOST_BROKEN_HANDSHAKES = 5


class Sender:
    """Queues while the engine is away. A file can wait, so a full queue holds the sender up and nothing is dropped."""

    def __init__(self, address: str, keys: Path | None = None) -> None:
        self._connection = Connection(zmq.PUSH, address, _REFUSED | _BROKEN_OFF, keys)
        self._address, self._socket = address, self._connection.socket
        self._broken_handshakes = 0
        self._check_at_s = perf_counter() + NOTICE_AFTER_S
        self._has_warned = False

    def send(self, topic: str, block: Block) -> None:
        self._look_now_and_then()
        payload = encode_block(block)
        while not sockets.offer(self._socket, topic, payload):
            if not self._socket.poll(100, zmq.POLLOUT):
                self._notice_absence()

    def offer(self, topic: str, payload: bytes) -> bool:
        """Send an encoded block only if an engine can take it now. A live device cannot wait."""
        self._look_now_and_then()
        return self._has_engine() and sockets.offer(self._socket, topic, payload)

    def finish(self) -> None:
        """Wait until all that was sent has left. Raises FootfallError if no engine takes it."""
        give_up_at_s = perf_counter() + PATIENCE_S
        while not self._has_engine(wait_ms=100):
            if perf_counter() > give_up_at_s:
                raise FootfallError(f"no engine listens at {self._address}. Start one with `footfall run`.")
        self.close(linger_ms=-1)

    def close(self, linger_ms: int = 0) -> None:
        self._connection.close(linger_ms)

    def _has_engine(self, wait_ms: int = 0) -> bool:
        for event in self._connection.events(wait_ms):
            has_succeeded = event == zmq.EVENT_HANDSHAKE_SUCCEEDED
            self._broken_handshakes = 0 if has_succeeded else self._broken_handshakes + (event == _BROKEN_OFF)
            if event & _REFUSED or self._broken_handshakes >= MOST_BROKEN_HANDSHAKES:
                raise FootfallError(f"{self._address} refuses this peer. Give both it and the engine the same --keys.")
        return self._connection.is_up

    def _look_now_and_then(self) -> None:
        if perf_counter() > self._check_at_s:
            self._check_at_s = perf_counter() + NOTICE_AFTER_S
            self._notice_absence()

    def _notice_absence(self) -> None:
        is_absent = not self._has_engine()
        if is_absent and not self._has_warned:
            log.warning("no engine at %s; samples are queued until there is one.", self._address)
        self._has_warned = is_absent
