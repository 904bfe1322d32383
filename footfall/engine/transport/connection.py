"""A client's socket that finds its engine again, even if the engine's computer vanished without closing it."""

import math
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import zmq
from zmq.utils.monitor import recv_monitor_message

from footfall.engine.transport import sockets

HEARTBEAT_MS, PATIENCE_MS = 1000, 5000
LOOK_EVERY_S = 0.1  # an adapter asks for every message
SAME_MOMENT_S = 0.3  # an engine that exits closes both connections within this
_UP, _DOWN = zmq.EVENT_HANDSHAKE_SUCCEEDED, zmq.EVENT_DISCONNECTED
_HEARTBEATS = {
    zmq.HEARTBEAT_IVL: HEARTBEAT_MS,
    zmq.HEARTBEAT_TIMEOUT: PATIENCE_MS,
    zmq.HANDSHAKE_IVL: PATIENCE_MS,
    zmq.CONNECT_TIMEOUT: PATIENCE_MS,
}


class Connection:
    """Call `events` now and then. When heartbeats stop, `socket` is cut off until they are back.

    They go over a second, idle connection. ZeroMQ reads none behind a full queue, so on `socket` itself they would cut
    off a peer that is only slow, and lose what was on its way. libzmq 4.3 may then even abort.
    """

    def __init__(self, kind: int, address: str, watch_events: int = 0, keys: Path | None = None) -> None:
        self.socket = sockets.connect(kind, address, watch_events | _UP | _DOWN, keys)
        self.is_up = False
        self._address = address
        self._idle = sockets.connect(kind, address, _UP | _DOWN, keys, _HEARTBEATS)
        self._monitor, self._idle_monitor = self.socket.get_monitor_socket(), self._idle.get_monitor_socket()
        self._is_beating = self._is_cut_off = False
        self._cut_off_at_s, self._look_at_s = math.inf, -math.inf

    def events(self, wait_ms: int = 0) -> list[int]:
        """What has happened to `socket` since the last call. `wait_ms` is how long to wait for it to come up."""
        events = list(_events_of(self._monitor, 0 if self.is_up else wait_ms))
        if events:
            self.is_up = events[-1] == _UP
        elif perf_counter() < self._look_at_s:
            return events
        self._look_at_s = perf_counter() + LOOK_EVERY_S
        for event in _events_of(self._idle_monitor):
            if self._is_beating and event == _DOWN:
                self._cut_off_at_s = perf_counter() + SAME_MOMENT_S
            self._is_beating = event == _UP
        if events or not self.is_up:  # ZeroMQ knows, and reconnects with its queue whole
            self._cut_off_at_s = math.inf
        if perf_counter() >= self._cut_off_at_s and not self.socket.poll(0):  # what has been received is read first
            self.socket.disconnect(self._address)
            self.is_up, self._is_cut_off = False, True
            events.append(_DOWN)
        if self._is_cut_off and self._is_beating:
            self.socket.connect(self._address)
            self._is_cut_off = False
        return events

    def close(self, linger_ms: int = 0) -> None:
        for socket, wait_ms in ((self._idle, 0), (self.socket, linger_ms)):
            if not socket.closed:
                socket.disable_monitor()
                sockets.close(socket, wait_ms)


def _events_of(monitor: sockets.Socket, wait_ms: int = 0) -> Iterator[int]:
    while monitor.poll(wait_ms):
        yield recv_monitor_message(monitor)["event"]
        wait_ms = 0
