"""The live engine: ZeroMQ in, a graph, ZeroMQ out."""

import gc
import math
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter, sleep

from footfall.engine.clock.long_turns import cut_up, is_short
from footfall.engine.clock.mapping import Turn
from footfall.engine.clock.timekeeper import Timekeeper
from footfall.engine.graph.model import HEALTH_TOPIC, Graph
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import NOTICE_TOPIC
from footfall.engine.runtime.inlet import LONGEST_FILL_S
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.sockets import QUEUED_AT_INPUT, QUEUED_MESSAGES, Socket
from footfall.engine.transport.wire import Block, Record
from footfall.live.control_server import ControlServer
from footfall.live.publisher import Publisher
from footfall.live.receiver import Message, Receiver, size_bytes

HEALTH_EVERY_S, LOOK_EVERY_S = 1.0, 0.25
MOST_BACKLOG_BYTES, MOST_CATCH_UP_BYTES = 256 * 2**20, 64 * 2**20
HOLD_WAIT_MS = 10  # the start is delayed by up to this much
# A sender's queue is still emptying while a pause this long brings this much stream time.
CATCH_UP_PAUSE_S, CATCH_UP_STREAM_S, LONGEST_CATCH_UP_S = 0.005, 0.25, 15.0


class LiveEngine:
    """`notices` takes those of other threads: of the sockets' peers, and of child processes."""

    def __init__(
        self,
        graph: Graph,
        listen: Socket,
        publish: Socket,
        notices: LiveNotices | None = None,
        data: Path | None = None,
    ) -> None:
        self._notices = notices = notices or LiveNotices()
        self._timekeeper = timekeeper = Timekeeper(graph.sources.values(), notices)
        self._publisher = Publisher(publish, lambda t: timekeeper.age_s(t, perf_counter()), notices)
        self.engine = Engine(graph, self._publisher)
        if graph.publishes_notices:
            self.engine.notices.listeners.append(partial(self._publisher.send_timed, NOTICE_TOPIC))
        self.controls = ControlServer(self.engine, self._publisher, data)
        self.recordings = self.controls.recordings
        self._receiver = Receiver(listen, self.engine, timekeeper, self._queue_request, self._record_misfit, notices)
        self._listen = listen
        self._requests: list[tuple[Turn, bytes]] = []  # each after the samples that came before it
        self._backlog: deque[Message] = deque()
        self._backlog_bytes = 0
        self._reported_s = self._looked_s = self._time_moved_s = perf_counter()
        self._looked_t = -math.inf
        self._reported_samples = dict.fromkeys(self.engine.inlets, 0)

    def compile(self, announce: Callable[[str], None] = lambda name: None) -> None:
        self.engine.compile(announce)
        self._publisher.compile()
        self._receiver.compile()

    def hold_samples(self) -> None:
        """Keep what arrives while the kernels compile. Its time of arrival shows later how stale it has become."""
        if len(self._backlog) < QUEUED_MESSAGES and self._backlog_bytes < MOST_BACKLOG_BYTES:
            messages = self._receiver.receive() if self._listen.poll(HOLD_WAIT_MS) else []
            self._backlog += messages
            self._backlog_bytes += sum(map(size_bytes, messages))
        else:
            sleep(CATCH_UP_PAUSE_S)  # the rest waits with its senders
        self._notices.deliver(self.engine.notices, perf_counter())

    def serve(self, should_stop: Callable[[], bool]) -> None:
        receiver, timekeeper, recordings = self._receiver, self._timekeeper, self.recordings
        gc.freeze()  # one search for garbage among the compiler's objects would stall every result for 0.2 s
        self._report_health()
        receiver.deliver(self._backlog.popleft() for _ in range(len(self._backlog)))
        while not should_stop() and not self._newest_times():
            self._answer_requests()
            self._look_if_due()
            recordings.tend()
            receiver.deliver(receiver.receive())
        self._catch_up(should_stop)
        while True:  # what has been received is run, and so recorded, before a stop
            if self._requests:
                self._answer_requests()
            if turn := timekeeper.next_turn(perf_counter()):
                self._take_turn(turn)
            if should_stop():
                self._notices.deliver(self.engine.notices, perf_counter())
                return
            self._look_if_due()
            if recordings.open:
                recordings.tend()
            receiver.take_in()

    def _take_turn(self, turn: Turn) -> None:
        if is_short(turn):
            self._run(turn)
            return
        mappings = {topic: inlet.mapping for topic, inlet in self.engine.inlets.items()}
        for part in cut_up(turn, mappings, LONGEST_FILL_S):
            self._run(part)

    def _run(self, turn: Turn) -> None:
        if recorder := self.recordings.recorder:
            recorder.add_turn(turn)
        self.engine.take_turn(turn, self._receiver.reject)

    def _queue_request(self, payload: bytes) -> None:
        self._requests.append((self._timekeeper.next_turn(perf_counter()), payload))

    def _answer_requests(self) -> None:
        for turn, payload in self._requests:
            self._take_turn(turn)
            self.controls.answer(payload)
        self._requests.clear()

    def _record_misfit(self, topic: str, block: Block) -> None:
        if recorder := self.recordings.recorder:
            recorder.add_dropped(topic, block)

    def _newest_times(self) -> dict[str, float]:
        return {topic: timing.newest_t for topic, timing in self._timekeeper.timings.items() if timing.sequence}

    def _catch_up(self, should_stop: Callable[[], bool]) -> None:
        """Take all that senders queued while no engine ran. Only their newest samples tell how old the rest are."""
        give_up_at_s, taken, taken_bytes = perf_counter() + LONGEST_CATCH_UP_S, 0, 0
        before: dict[str, float] = {}
        messages: list[Message] = []
        while taken < QUEUED_MESSAGES and taken_bytes < MOST_CATCH_UP_BYTES:
            if should_stop() or perf_counter() > give_up_at_s:
                return
            newest = self._newest_times()
            is_settled = all(t - before.get(topic, -math.inf) <= CATCH_UP_STREAM_S for topic, t in newest.items())
            if is_settled and len(messages) < QUEUED_AT_INPUT:
                return
            before = newest
            sleep(CATCH_UP_PAUSE_S)
            self._receiver.deliver(messages := self._receiver.receive())
            taken, taken_bytes = taken + len(messages), taken_bytes + sum(map(size_bytes, messages))

    def _look_if_due(self) -> None:
        now_s = perf_counter()
        if now_s - self._looked_s < LOOK_EVERY_S:
            return
        self._looked_s = now_s
        self._publisher.staleness.look(now_s, self._timekeeper.late_inputs)
        self._notices.deliver(self.engine.notices, now_s)
        self.controls.look()
        if now_s - self._reported_s >= HEALTH_EVERY_S - LOOK_EVERY_S / 2:
            self._expire_in_silence(now_s)
            self._report_health()

    def _expire_in_silence(self, now_s: float) -> None:
        """The graph's notices last for a span of the timeline, which stands still when no samples come."""
        if (newest_t := self.engine.newest_t) != self._looked_t:
            self._looked_t, self._time_moved_s = newest_t, now_s
        else:
            self.engine.notices.expire(newest_t + now_s - self._time_moved_s)

    def _report_health(self) -> None:
        self.engine.log_news()
        now_s, newest_t = perf_counter(), self.engine.newest_t
        t = newest_t if newest_t > -math.inf else None
        age_s = None if t is None else self._timekeeper.age_s(t, now_s)
        health: Record = {"t": t, "known_at": t, "age_s": age_s, "rejected": self._receiver.rejected}
        health["unpublished"] = self._publisher.unpublished
        for topic, inlet in self.engine.inlets.items():
            arrived = inlet.counts.samples - self._reported_samples[topic]
            health[f"input.{topic}.rate_hz"] = arrived / (now_s - self._reported_s) if arrived else 0.0
            self._reported_samples[topic] = inlet.counts.samples
        health |= {f"node.{name}.busy_s": runner.busy_s for name, runner in self.engine.runners.items()}
        health |= {f"node.{name}.failure": each.failure for name, each in self.engine.runners.items() if each.failure}
        health["problem"] = "\n".join(self.engine.failures()) or None
        health |= self.recordings.health(now_s) | self.engine.notices.health()
        self._publisher.send(HEALTH_TOPIC, health | self._timekeeper.health(now_s) | self.engine.counts())
        self.controls.repeat_phase()
        self._reported_s = now_s
