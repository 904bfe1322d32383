"""Senders with clocks of their own and a network between, all in simulated time."""

import math
from dataclasses import dataclass

import numpy as np

from footfall.engine.clock.timekeeper import Timekeeper
from footfall.engine.graph.loader import load_graph
from footfall.engine.live_notices import LiveNotices
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import Block
from footfall.sinks.tables import Tables

HOST_START_S = 7000.3  # what the engine's computer reads at true time 0


@dataclass
class Device:
    """Its clock reads `clock_s` at true time 0, and runs fast by `fast_ppm`. It sends `rows` samples a message."""

    topic: str
    rate_hz: float
    rows: int = 1
    clock_s: float = 0.0
    fast_ppm: float = 0.0
    latency_s: float = 0.0003
    jitter_s: float = 0.0005
    clock: str | None = None
    is_irregular: bool = False

    def telling_time(self, start_s, end_s):
        """Messages whose one channel is each sample's true time."""
        rate_hz = self.rate_hz * (1 + 1e-6 * self.fast_ppm)
        true_s = np.arange(math.ceil(start_s * rate_hz), math.ceil(end_s * rate_hz)) / rate_hz
        return self.sending({"time_s": true_s, f"{self.topic}_s": true_s})

    def sending(self, recording):
        """(true time of arrival, topic, block) for each message. A late one holds up those behind it, as in TCP."""
        true_s, channels = recording["time_s"], [name for name in recording if name != "time_s"]
        data = np.column_stack([recording[name] for name in channels])
        firsts = np.arange(0, len(true_s), self.rows)
        rng = np.random.default_rng(list(self.topic.encode()))
        delays_s = self.latency_s + rng.exponential(self.jitter_s, len(firsts))
        delays_s += (rng.random(len(firsts)) < 0.002) * 100 * self.jitter_s
        arrivals_s = np.maximum.accumulate(true_s[np.minimum(firsts + self.rows, len(true_s)) - 1] + delays_s)
        stamps_s = self.clock_s + true_s * (1 + 1e-6 * self.fast_ppm)
        rate_hz = None if self.is_irregular else float(self.rate_hz)
        return [
            (
                at_s,
                self.topic,
                Block(seq, stamps_s.item(seq), rate_hz, channels, data[seq : seq + self.rows], self.clock),
            )
            for seq, at_s in zip(firsts.tolist(), arrivals_s.tolist(), strict=True)
        ]


GRAPH = """
sources:
  plate: {topic: plate, channels: [plate_s]}
  cameras: {topic: cameras, channels: [cameras_s]}
  pulse: {topic: pulse, channels: [pulse_s], irregular: true}
nodes:
  both: {type: join, input: plate, other: cameras}
  pace: {type: derivative, input: cameras}
publish: {plate: plate, cameras: cameras, pulse: pulse, both: both, pace: pace}
"""
PLATE = Device("plate", 800, rows=16, clock_s=50)
CAMERAS = Device("cameras", 100, clock_s=1.7e9)
PULSE = Device("pulse", 0.9, clock_s=-300, is_irregular=True, jitter_s=0.005)


def like(device, **changes):
    return Device(**vars(device) | changes)


def rushed(device, from_s, stream_s, speed):
    """So many seconds of a stream, sent from a true time on at a multiple of real time."""
    return [(from_s + at_s / speed, *message) for at_s, *message in device.telling_time(0, stream_s)]


def refuse(topic, error):
    raise error


class Session:
    """A live run over these messages, sent `speed` times faster than real time."""

    def __init__(self, graph, messages, settings=None, speed=1.0):
        self.graph, self.turns, self.ages_s = load_graph(graph, settings), [], {}
        self.newest_t = []  # after each message, with the true time
        self._tables = Tables(self.graph.topic_schemas())
        self.notices = []  # each with the true time
        live_notices = LiveNotices()
        engine, self.timekeeper = (
            Engine(self.graph, self._listen),
            Timekeeper(self.graph.sources.values(), live_notices),
        )
        engine.notices.listeners.append(
            lambda notice: self.notices.append(((self.now_s - HOST_START_S) * speed, notice))
        )
        for at_s, topic, block in sorted(messages, key=lambda message: message[0]):
            self.now_s = HOST_START_S + at_s / speed
            self.timekeeper.note(topic, block, self.now_s)
            self.turns.append(self.timekeeper.next_turn(self.now_s))
            engine.take_turn(self.turns[-1], refuse)
            live_notices.deliver(engine.notices, self.now_s)
            self.newest_t.append((at_s, engine.newest_t))
        self.found, self.counts = self._tables.finish(), engine.counts()
        self.health = self.timekeeper.health(self.now_s) | self.counts

    def changes(self):
        return [(notice["code"], notice["active"]) for _, notice in self.notices]

    def _listen(self, topic, schema, rows):
        self._tables(topic, schema, rows)
        self.ages_s.setdefault(topic, []).append(self.timekeeper.age_s(rows[0, 1], self.now_s))
