"""The engine's ZeroMQ input."""

import logging
import math
from collections.abc import Callable
from time import monotonic

import zmq

from footfall.engine.clock.timekeeper import Timekeeper
from footfall.engine.errors import FootfallError
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.compiled import libzmq
from footfall.engine.transport.compiled.receiver import CompiledReceiver
from footfall.engine.transport.requests import CONTROL_TOPIC
from footfall.engine.transport.sockets import Socket
from footfall.engine.transport.wire import MAX_MESSAGE_BYTES, Block, decode_block

log = logging.getLogger("footfall")

WAIT_MS = 100  # how soon the caller gets its turn back when nothing comes
LARGEST_BATCH = 20_000
RELEARN_AFTER_S = 1.0  # a sender whose form keeps changing is not worth learning
FREE_COMPLAINTS, COMPLAIN_EVERY_S = 5, 10.0
# PyZMQ's constants are enums, whose arithmetic is slow.
_EVENTS, _READABLE, _MORE = int(zmq.EVENTS), int(zmq.POLLIN), int(zmq.RCVMORE)

Message = tuple[list[bytes], float]  # its frames, and when it arrived


class Receiver:
    """Hands messages to the timekeeper. One that is malformed, or does not fit the engine, is counted and dropped.

    A request goes to `on_request`, in its place among the blocks. A sound block that is dropped goes to `on_misfit`.
    """

    def __init__(
        self,
        socket: Socket,
        engine: Engine,
        timekeeper: Timekeeper,
        on_request: Callable[[bytes], None],
        on_misfit: Callable[[str, Block], None],
    ) -> None:
        socket.rcvtimeo = WAIT_MS
        self.rejected = 0
        self._socket, self._engine, self._timekeeper = socket, engine, timekeeper
        self._on_request, self._on_misfit = on_request, on_misfit
        self._get: Callable[[int], int] = socket.get  # type: ignore[assignment]
        self._compiled: CompiledReceiver | None = None
        self._learnt_at_s: dict[str, float] = {}
        self._complaints: set[str] = set()
        self._complained_at_s = -math.inf

    def compile(self) -> None:
        if libzmq.link():
            self._compiled = CompiledReceiver(self._socket)

    def take_in(self) -> None:
        """Wait briefly for a message, and deliver it with all that have queued up."""
        if self._compiled is None:
            self.deliver(self.receive())
            return
        blocks, frames = self._compiled.take()
        arrived_s = monotonic()
        for topic, block in blocks:
            self._note(topic, block, arrived_s)
        if frames:
            self.deliver(self._with_queued(self._completed(frames)))

    def receive(self) -> list[Message]:
        """Wait briefly for a message, then take all that have queued up. It needs no kernel."""
        try:
            first = self._socket.recv()
        except zmq.Again:
            return []
        return self._with_queued(self._completed([first]))

    def _with_queued(self, first: Message) -> list[Message]:
        messages, size_bytes = [first], 0
        while self._get(_EVENTS) & _READABLE and len(messages) < LARGEST_BATCH and size_bytes < MAX_MESSAGE_BYTES:
            messages.append(self._completed([self._socket.recv()]))
            size_bytes += len(messages[-1][0][-1])
        return messages

    def _completed(self, frames: list[bytes]) -> Message:
        while self._get(_MORE):
            frames.append(self._socket.recv())
        return frames, monotonic()

    def deliver(self, messages: list[Message]) -> None:
        for frames, arrived_s in messages:
            topic = frames[0].decode(errors="replace")
            try:
                if len(frames) != 2:
                    raise FootfallError(f"a message has two frames, a topic and a map, not {len(frames)}.")
                if topic == CONTROL_TOPIC:
                    self._on_request(frames[1])
                    continue
                block = decode_block(frames[1])
            except FootfallError as error:
                self.reject(topic, error)
                continue
            if self._note(topic, block, arrived_s) and self._compiled and self._may_learn(topic, arrived_s):
                self._compiled.learn(topic, frames[1], block)

    def _note(self, topic: str, block: Block, arrived_s: float) -> bool:
        """Returns whether the block fits the engine."""
        try:
            self._engine.check(topic, block)
        except FootfallError as error:
            self.reject(topic, error)
            self._on_misfit(topic, block)
            return False
        if len(block.data):
            self._timekeeper.note(topic, block, arrived_s)
        return True

    def _may_learn(self, topic: str, now_s: float) -> bool:
        is_due = now_s - self._learnt_at_s.get(topic, -math.inf) >= RELEARN_AFTER_S
        if is_due:
            self._learnt_at_s[topic] = now_s
        return is_due

    def reject(self, topic: str, error: FootfallError) -> None:
        reason, now_s = str(error), monotonic()
        self.rejected += 1
        if topic in self._engine.inlets:
            self._engine.inlets[topic].counts.rejected += 1
        is_news = reason not in self._complaints and len(self._complaints) < FREE_COMPLAINTS
        if is_news:
            self._complaints.add(reason)
        if is_news or now_s - self._complained_at_s > COMPLAIN_EVERY_S:
            self._complained_at_s = now_s
            log.warning("dropped a message on %.40r (%d so far): %.400s", topic, self.rejected, reason)
