"""An operator at an engine, in this process or over loopback."""

import json
from contextlib import contextmanager
from time import perf_counter

import msgpack
import zmq

from footfall import Walker
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.timeseries.time_series import Playhead, TimeSeries
from footfall.engine.transport.wire import encode_block
from footfall.sinks.tables import Tables
from tests.cli.support import FOOTFALL, FREE, started, wait_until_ready

WALK = Walker(speed_m_s=1.2).on_treadmill(20)


def playhead_of(inputs):
    return Playhead({topic: TimeSeries.from_columns(topic, columns) for topic, columns in inputs.items()})


class Bench:
    """An engine with no sockets, fed up to a time."""

    def __init__(self, graph, settings=None, **inputs):
        loaded = load_graph(graph, settings)
        self._tables, self._playhead = Tables(loaded.topic_schemas()), playhead_of(inputs)
        self.engine = Engine(loaded, self._tables)

    def to(self, t):
        while (next_t := self._playhead.next_t) is not None and next_t <= t:
            for topic, block in self._playhead.advance_to(min(t, next_t + 0.1)):
                self.engine.push(topic, block)
            self.engine.run()
        return self.engine

    def finish(self):
        self.to(float("inf"))
        return self._tables.finish()


class Operator:
    """Samples and requests share one socket, so each request falls between two known samples."""

    def __init__(self, process, context, inputs):
        self.process, self._playhead, self.received = process, playhead_of(inputs), {}
        self.listen, self.publish = wait_until_ready(process)
        self.push, self._sub = context.socket(zmq.PUSH), context.socket(zmq.SUB)
        self.push.sndhwm = self._sub.rcvhwm = 100_000
        self.push.connect(self.listen)
        self._sub.connect(self.publish)
        self._sub.subscribe("")
        self._asked = 0
        while not self._sub.poll(50):
            assert process.poll() is None
            self.send({"describe": True})

    def send(self, request):
        self.push.send_multipart((b"@control", msgpack.packb({"v": 1, **request})))

    def send_to(self, t, block_s=0.02):
        while (next_t := self._playhead.next_t) is not None and next_t <= t:
            for topic, block in self._playhead.advance_to(min(t, next_t + block_s)):
                self.push.send_multipart((topic.encode(), encode_block(block)))

    def ask(self, **request):
        self._asked += 1
        self.send({"id": str(self._asked), **request})
        return self.wait_for("@control", lambda answer: answer["id"] == str(self._asked))

    def describe(self):
        self.ask(describe=True)
        return self.wait_for("@graph")

    def wait_for(self, wanted, condition=lambda message: True):
        give_up_at_s = perf_counter() + 60
        while perf_counter() < give_up_at_s:
            if self._sub.poll(100):
                topic, payload = self._sub.recv_multipart()
                message = msgpack.unpackb(payload)
                self.received.setdefault(topic.decode(), []).append(message)
                if topic.decode() == wanted and condition(message):
                    return message
        raise TimeoutError(self.received.get(wanted, [])[-1:])

    def stop(self):
        """The engine's exit status, and its messages since it was ready."""
        self.send({"stop": True})
        return self.process.wait(), self.process.stderr.read()


@contextmanager
def operating(*arguments, inputs=None, **options):
    command = [*FOOTFALL, "run", *arguments, "--headless", "--listen", FREE, "--publish", FREE]
    context = zmq.Context()
    try:
        with started(*command, **options) as process:
            yield Operator(process, context, inputs or {"force": WALK.force})
    finally:
        context.destroy(linger=0)


def as_results(records):
    """Without what only a live engine, or only a line of JSON, has."""
    return [
        {name: value for name, value in record.items() if name not in ("v", "age_s", "topic") and value != "stale"}
        for record in records
    ]


def by_topic(json_lines):
    topics = {}
    for record in map(json.loads, json_lines.splitlines()):
        topics.setdefault(record["topic"], []).append(record)
    return topics
