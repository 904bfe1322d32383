"""The engine's ZeroMQ input."""

import math
from collections.abc import Callable, Iterable
from time import perf_counter

import zmq

from footfall.engine.clock.timekeeper import Timekeeper
from footfall.engine.errors import FootfallError
from footfall.engine.graph.model import PlanError
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import EVENT_LASTS_S, Posting
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.compiled import libzmq
from footfall.engine.transport.compiled.receiver import CompiledReceiver
from footfall.engine.transport.requests import CONTROL_TOPIC
from footfall.engine.transport.sockets import QUEUED_AT_INPUT, Socket
from footfall.engine.transport.wire import Block, decode_block

WAIT_MS = 100  # how soon the caller gets its turn back when nothing comes
LARGEST_BATCH, LARGEST_BATCH_BYTES = 20_000, 8 * 2**20
# ZeroMQ refills a full queue from the network. A backlog is over when that brings nothing, or thrice only a few.
REFILL_WAIT_MS, FEW_MESSAGES, THIN_REFILLS, LONGEST_REFILLING_S = 2, QUEUED_AT_INPUT // 4, 3, 0.05
RELEARN_AFTER_S = 1.0  # a sender whose form keeps changing is not worth learning
FREE_COMPLAINTS, COMPLAIN_EVERY_S = 5, 10.0
# PyZMQ's constants are enums, whose arithmetic is slow.
_EVENTS, _READABLE, _MORE = int(zmq.EVENTS), int(zmq.POLLIN), int(zmq.RCVMORE)

Message = tuple[list[bytes], float]  # its frames, and when it arrived


def size_bytes(message: Message) -> int:
    return sum(map(len, message[0]))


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
        notices: LiveNotices | None = None,
    ) -> None:
        socket.rcvtimeo = WAIT_MS
        self.rejected = 0
        self._socket, self._engine, self._timekeeper = socket, engine, timekeeper
        self._on_request, self._on_misfit = on_request, on_misfit
        self._get: Callable[[int], int] = socket.get  # type: ignore[assignment]
        self._compiled: CompiledReceiver | None = None
        self._learnt_at_s: dict[str, float] = {}
        self._complaints: set[str] = set()
        self._notices = notices or LiveNotices()
        self._told: dict[str, tuple[Posting, float]] = {}  # by code, with when it was worded

    def compile(self) -> None:
        if libzmq.link():
            self._compiled = CompiledReceiver(self._socket)

    def take_in(self) -> None:
        """Wait briefly for a message, and deliver it with all that have queued up."""
        if self._take_queued() >= QUEUED_AT_INPUT:
            self._follow_refills(self._take_queued)

    def _follow_refills(self, take: Callable[[], int]) -> None:
        """A backlog is taken at once, or an input whose samples are still in the network would be given up on."""
        thin_refills, stop_at_s = 0, perf_counter() + LONGEST_REFILLING_S
        while thin_refills < THIN_REFILLS and perf_counter() < stop_at_s:
            if not (self._get(_EVENTS) & _READABLE or self._socket.poll(REFILL_WAIT_MS)):  # the first is quicker
                return
            thin_refills = thin_refills + 1 if take() < FEW_MESSAGES else 0

    def _take_queued(self) -> int:
        """Returns how many messages it delivered."""
        if self._compiled is None:
            self.deliver(messages := self._receive_queued())
            return len(messages)
        blocks, taken, frames = self._compiled.take()
        arrived_s = perf_counter()
        for topic, block in blocks:
            self._note(topic, block, arrived_s)
        if frames:
            self.deliver(messages := self._with_queued(self._completed(frames)))
            taken += len(messages)
        return taken

    def receive(self) -> list[Message]:
        """Wait briefly for a message, then take all that have queued up. It needs no kernel."""
        messages: list[Message] = []

        def take() -> int:
            messages.extend(queued := self._receive_queued())
            return len(queued)

        if take() >= QUEUED_AT_INPUT:
            self._follow_refills(take)
        return messages

    def _receive_queued(self) -> list[Message]:
        try:
            first = self._socket.recv()
        except zmq.Again:
            return []
        return self._with_queued(self._completed([first]))

    def _with_queued(self, first: Message) -> list[Message]:
        messages, batch_bytes = [first], size_bytes(first)
        while self._get(_EVENTS) & _READABLE and len(messages) < LARGEST_BATCH and batch_bytes < LARGEST_BATCH_BYTES:
            messages.append(self._completed([self._socket.recv()]))
            batch_bytes += size_bytes(messages[-1])
        return messages

    def _completed(self, frames: list[bytes]) -> Message:
        while self._get(_MORE):
            frames.append(self._socket.recv())
        return frames, perf_counter()

    def deliver(self, messages: Iterable[Message]) -> None:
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
        reason, now_s = str(error), perf_counter()
        self.rejected += 1
        code, brief = "messages_dropped", None
        if topic in self._engine.inlets:
            self._engine.inlets[topic].counts.rejected += 1
            code, brief = f"{topic}_messages_dropped", "A sensor's data cannot be read"
        is_news = reason not in self._complaints and len(self._complaints) < FREE_COMPLAINTS
        if is_news:
            self._complaints.add(reason)
        if is_news or code not in self._told or now_s - self._told[code][1] > COMPLAIN_EVERY_S:
            is_of_graph = isinstance(error, PlanError) and error.place.if_own
            fault = "which the graph cannot take" if is_of_graph else "whose sender needs mending"
            text = f"dropped a message on {topic[:40]!r}, {fault}: {reason:.400}"
            self._told[code] = Posting(code, text, brief=brief, lasts_s=EVENT_LASTS_S), now_s
        self._notices.post(self._told[code][0])
