"""The display's two ways to an engine: what it publishes, and the commands that it takes."""

import asyncio
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import perf_counter, sleep

import msgpack
import zmq

from footfall.engine.errors import FootfallError
from footfall.engine.transport import sockets
from footfall.engine.transport.connection import Connection
from footfall.engine.transport.requests import CONTROL_TOPIC
from footfall.engine.transport.wire import VERSION, Record, decode_map
from footfall.sinks.display.history import History

GATHER_S, WAIT_MS = 0.002, 50
LARGEST_BATCH = 500
HELD_UP_S = 0.25
REFILL_S = 0.1  # an empty queue proves nothing until ZeroMQ has had time to fill it from the network
CONNECT_MS = 1000


class Link:
    """Fills `history`, and sets the event `news` when a record comes. With no `listen_address` it only watches."""

    def __init__(self, publish_address: str, listen_address: str | None, keys: Path | None) -> None:
        if listen_address is not None:
            sockets.close(sockets.connect(zmq.PUSH, listen_address, keys=keys))  # a wrong address shows now
        self._listen_address, self._keys = listen_address, keys
        self._connection = Connection(zmq.SUB, publish_address, keys=keys)
        self._socket = self._connection.socket
        self._socket.subscribe("")
        self._greeting_id = f"display-{secrets.token_hex(4)}"
        self._greeting: asyncio.Task[None] | None = None
        self.history, self.news = History(), asyncio.Event()
        self._has_engine = False
        self._can_control = False  # only once the engine that we hear has answered, so that no other is commanded

    def state(self) -> Record:
        only_watches = self._listen_address is None
        return {"has_engine": self._has_engine, "can_control": self._can_control, "only_watches": only_watches}

    def close(self) -> None:
        self._connection.close()

    async def follow(self, should_stop: Callable[[], bool]) -> None:
        """What queued up while this process was behind may have come at any time since, so it gets the earliest."""
        looked_s = received_s = behind_until_s = perf_counter()
        while not should_stop():
            await asyncio.to_thread(self._wait)
            now_s = perf_counter()
            if now_s - looked_s > HELD_UP_S:
                behind_until_s = now_s + REFILL_S
            looked_s = now_s
            if now_s >= behind_until_s:
                received_s = now_s
            self._notice_engine()
            if not self._drain(received_s):
                behind_until_s = perf_counter() + REFILL_S

    def _wait(self) -> None:
        """In a thread, because the event loop of Windows cannot watch a ZeroMQ socket."""
        sleep(GATHER_S)
        self._socket.poll(WAIT_MS)

    def _notice_engine(self) -> None:
        for event in self._connection.events():
            self._has_engine = event == zmq.EVENT_HANDSHAKE_SUCCEEDED
            self._can_control = False
            if self._has_engine:
                self.history.begin_afresh()

    def _drain(self, received_s: float) -> bool:
        """Whether that emptied the queue."""
        for _ in range(LARGEST_BATCH):
            try:
                frames = self._socket.recv_multipart(zmq.NOBLOCK)
            except zmq.Again:
                return True
            if self.history.wants(topic := frames[0].decode(errors="replace")):
                with suppress(FootfallError, ArithmeticError, LookupError, TypeError, ValueError):  # not an engine's
                    self._take(topic, decode_map(frames[-1]), received_s)
        return False

    def _take(self, topic: str, message: Record, received_s: float) -> None:
        self.history.take(topic, message, received_s)
        if "data" in message:
            return
        self.news.set()
        self.news.clear()
        if topic == CONTROL_TOPIC and message.get("id") == self._greeting_id:
            self._can_control = True
        elif topic == "health" and not self._can_control and (self._greeting is None or self._greeting.done()):
            self._greeting = asyncio.create_task(self._greet())

    async def _greet(self) -> None:
        with suppress(FootfallError):
            await asyncio.to_thread(self._push, {"id": self._greeting_id, "describe": True})

    async def command(self, request: Record) -> None:
        if not self._can_control:
            raise FootfallError("No engine takes commands now, so nothing was changed.")
        await asyncio.to_thread(self._push, request)

    def _push(self, request: Record) -> None:
        """Each command has a connection of its own, so that none can wait in a queue for a later engine."""
        if self._listen_address is None:
            raise FootfallError("This display only watches.")
        payload = msgpack.packb(request | {"v": VERSION})
        socket = sockets.connect(zmq.PUSH, self._listen_address, zmq.EVENT_HANDSHAKE_SUCCEEDED, self._keys)
        try:
            if not socket.get_monitor_socket().poll(CONNECT_MS):
                raise FootfallError(f"No engine listens at {self._listen_address}, so nothing was changed.")
            socket.send_multipart((CONTROL_TOPIC.encode(), payload))
        finally:
            socket.disable_monitor()
            sockets.close(socket, linger_ms=200)
