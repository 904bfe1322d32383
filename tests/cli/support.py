"""Runs the command as a user does. All traffic is on loopback, and every wait has a limit."""

import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from threading import Timer
from time import perf_counter

import msgpack
import zmq

FOOTFALL = [sys.executable, "-m", "footfall"]
LIMIT_S = 900  # a first compile of `lab` takes over five minutes on a third of a core
FREE = "tcp://127.0.0.1:*"


def footfall(*arguments):
    return subprocess.run([*FOOTFALL, *map(str, arguments)], capture_output=True, text=True, timeout=LIMIT_S)


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return f"tcp://127.0.0.1:{server.getsockname()[1]}"


@contextmanager
def started(*command, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(list(map(str, command)), **pipes, **options) as process:
        watchdog = Timer(LIMIT_S, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def wait_until_ready(process):
    """The addresses on which the engine listens and publishes."""
    return re.findall(r"tcp://[\d.:]+", next(line for line in process.stderr if "ready" in line))


class Client:
    """A sender and a subscriber to all topics."""

    def __init__(self, listen, publish):
        self._context = zmq.Context()
        self.push, self._sub = self._context.socket(zmq.PUSH), self._context.socket(zmq.SUB)
        self.push.sndhwm = self._sub.rcvhwm = 100_000
        self.push.connect(listen)
        self._sub.connect(publish)
        self._sub.subscribe("")
        self.received = {}

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._context.destroy(linger=0)

    def health_when(self, condition=lambda health: True):
        """Collect messages up to the first `health` that meets a condition."""
        give_up_at_s = perf_counter() + 60
        while perf_counter() < give_up_at_s:
            if self._sub.poll(100):
                topic, payload = self._sub.recv_multipart()
                message = msgpack.unpackb(payload)
                self.received.setdefault(topic.decode(), []).append(message)
                if topic == b"health" and condition(message):
                    return message
        raise TimeoutError(self.received.get("health", [])[-1:])


@contextmanager
def engine(*arguments):
    """A running engine, its address, and a client that is known to be subscribed."""
    with started(*FOOTFALL, "run", *arguments, "--listen", FREE, "--publish", FREE) as process:
        listen, publish = wait_until_ready(process)
        with Client(listen, publish) as client:
            client.health_when()
            yield process, listen, publish, client
