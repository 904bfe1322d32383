"""Starts a contender, sends it messages over loopback, and times what comes back."""

import os
import re
import select
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from threading import Thread
from time import perf_counter, sleep
from typing import NamedTuple, Self

import msgpack
import numpy as np
import psutil
import zmq

from footfall import Walker
from footfall.engine.streams import Table
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.engine.transport.wire import encode_block

CONTENDERS = Path(__file__).with_name("contenders")
RELAY = [sys.executable, str(CONTENDERS / "relay.py")]
PATIENCE_S = 30
LAB_SETTINGS = {"belt_speed_m_s": 1.2, "sacrum_height_m": 1.0}
_MORE, _EVENTS, _READABLE = int(zmq.SNDMORE), int(zmq.EVENTS), int(zmq.POLLIN)


class Message(NamedTuple):
    t: float
    topic: bytes
    payload: bytes


def engine(graph: str | Path, *options: str) -> list[str]:
    ports = ["--listen", "tcp://127.0.0.1:*", "--publish", "tcp://127.0.0.1:*"]
    return [sys.executable, "-m", "footfall", "run", str(graph), *ports, *options]


def middle(values: Sequence[float], digits: int = 2) -> str:
    """The median of several rounds, and their range."""
    return "{1:.{0}f} ({2:.{0}f} to {3:.{0}f})".format(digits, *np.percentile(values, [50, 0, 100]))


def lab_walk(walker: Walker, seconds: float) -> dict[str, Table]:
    trial = walker.on_treadmill(seconds)
    return {topic: getattr(trial, topic) for topic in ("force", "markers", "trunk_imu", "shoe_left", "shoe_right")}


def messages_of(tables: dict[str, Table]) -> list[Message]:
    """Tables by topic, one sample to a message."""
    messages = []
    for topic, table in tables.items():
        recording = TimeSeries.from_columns(topic, table)
        for first in range(len(recording.data)):
            messages += [
                Message(block.t, topic.encode(), encode_block(block)) for block in recording.blocks(first, first + 1)
            ]
    return sorted(messages, key=lambda message: message.t)


class Contender:
    """A process that takes `force` and gives back each of its samples on `topic`."""

    def __init__(self, command: Sequence[str], topic: str) -> None:
        self.launched_s = perf_counter()
        self.said: list[str] = []
        self.sent_s: list[float] = []  # when each force sample left
        self._replies: list[tuple[float, bytes]] = []
        paths = os.pathsep.join(filter(None, [str(CONTENDERS), os.environ.get("PYTHONPATH")]))
        self.process = psutil.Popen(
            command,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": paths},
        )
        for line in self.process.stderr:
            self.said.append(line)
            if line.startswith("ready"):
                break
        else:
            raise RuntimeError(f"{command} did not start:\n{''.join(self.said)}")
        Thread(target=self._listen, daemon=True).start()
        listen, self.publish_address = re.findall(r"tcp://[\d.:]+", line)
        self._context = zmq.Context()
        self._context.sndhwm = self._context.rcvhwm = 0
        self._push, self._sub = self._context.socket(zmq.PUSH), self.subscribe(topic)
        self._push.connect(listen)
        sleep(0.02)  # a subscription takes a moment to reach the publisher

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._context.destroy(linger=0)
        children = self.process.children(recursive=True)
        self.process.terminate()
        with suppress(psutil.TimeoutExpired):
            self.process.wait(5)
        for process in (self.process, *children):
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def line_of(self, start: str) -> str:
        """Wait until it has said something that begins so."""
        for _ in range(10 * PATIENCE_S):
            for line in self.said:
                if line.startswith(start):
                    return line
            sleep(0.1)
        raise RuntimeError(f"{self.process.args} never said {start!r}")

    def subscribe(self, *topics: str) -> zmq.Socket:
        socket = self._context.socket(zmq.SUB)
        socket.rcvtimeo = 1000 * PATIENCE_S
        for topic in topics:
            socket.subscribe(topic)
        socket.connect(self.publish_address)
        return socket

    def cpu_s(self) -> float:
        return sum(sum(each.cpu_times()[:2]) for each in (self.process, *self.process.children(recursive=True)))

    def send_in_time(self, messages: Sequence[Message]) -> None:
        """Each leaves when it is due, whether or not the one before has come back."""
        began_s, watched = perf_counter() - messages[0].t, [self._sub.FD]
        for t, topic, payload in messages:
            while True:
                while self._sub.get(_EVENTS) & _READABLE:
                    self._receive()
                if (early_s := began_s + t - perf_counter()) <= 0:
                    break
                select.select(watched, [], [], early_s)  # ZeroMQ's own poll waits in whole milliseconds
            if topic == b"force":
                self.sent_s.append(perf_counter())
            self.send(topic, payload)
        self.wait_for(len(self.sent_s))

    def queue_up(self, messages: Sequence[Message]) -> float:
        """Send all while it is paused, since Python sends more slowly than it may take. Returns when it went on."""
        processes = self.process, *self.process.children(recursive=True)
        for process in processes:
            process.suspend()
        for _, topic, payload in messages:
            self.send(topic, payload)
        began_s = perf_counter()
        for process in processes:
            process.resume()
        return began_s

    def send(self, topic: bytes, payload: bytes) -> None:
        self._push.send(topic, _MORE)
        self._push.send(payload)

    def forget_replies(self) -> None:
        del self._replies[:-1]

    def wait_for(self, samples: int) -> float:
        """When the last of so many samples came back. Only the newest reply is decoded, to spare the processor."""
        while True:
            if self._replies:
                received_s, payload = self._replies[-1]
                if _samples_through(payload) >= samples:
                    return received_s
            self._receive()
            while self._sub.get(_EVENTS) & _READABLE:
                self._receive()

    def results(self) -> tuple[np.ndarray, np.ndarray]:
        """The rows that came back, and when each did."""
        blocks = [(received_s, msgpack.unpackb(payload)["data"]) for received_s, payload in self._replies]
        rows = np.array([row for _, data in blocks for row in data], dtype=float)
        return rows, np.array([received_s for received_s, data in blocks for _ in data])

    def latencies_s(self) -> np.ndarray:
        return self.results()[1][: len(self.sent_s)] - self.sent_s

    def _listen(self) -> None:
        for line in self.process.stderr:
            self.said.append(line)

    def _receive(self) -> None:
        try:
            self._sub.recv()
        except zmq.Again:
            raise RuntimeError(f"{self.process.args} fell silent. It said:\n{''.join(self.said)}") from None
        payload = self._sub.recv()
        self._replies.append((perf_counter(), payload))


def _samples_through(payload: bytes) -> int:
    unpacker, count = msgpack.Unpacker(max_buffer_size=len(payload)), 0
    unpacker.feed(payload)
    for _ in range(unpacker.read_map_header()):
        key = unpacker.unpack()
        if key == "data":
            return count + unpacker.read_array_header()
        value = unpacker.unpack()
        count += value if key == "seq" else 0
    return count
