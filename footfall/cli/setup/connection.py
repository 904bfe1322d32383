"""Runs one adapter as `footfall run` would, with a socket of our own in the engine's place."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread
from time import perf_counter, sleep
from typing import IO

import zmq

from footfall.cli.adapters.from_graph import adapter_job
from footfall.engine.errors import FootfallError
from footfall.engine.transport import sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.engine.transport.wire import decode_block
from footfall.study.bench.capture import Message

POLL_S = 0.05
RETRYING = "; trying again."  # how an adapter ends its word of an outage
RETRIES_SHARE = 0.1  # of the patience, which is left once the adapter has failed


class Connection:
    """Samples are taken all the time, or those from before a question would queue up and pass for its answer."""

    def __init__(self, process: subprocess.Popen[bytes], tell: Callable[[str], None]) -> None:
        self._process, self._tell = process, tell
        self._lines: SimpleQueue[str] = SimpleQueue()
        self._has_samples, self._has_failed, self.listened_until_s = False, False, 0.0
        self._kept: list[tuple[list[bytes], float]] | None = None

    def wait_for_samples(self, patience_s: float) -> bool:
        give_up_at_s = perf_counter() + patience_s
        while not self._has_samples and self._process.poll() is None and perf_counter() < give_up_at_s:
            sleep(POLL_S)
            self.pass_on_messages()
            if self._has_failed:
                give_up_at_s = min(give_up_at_s, perf_counter() + RETRIES_SHARE * patience_s)
        self.pass_on_messages()
        return self._has_samples

    def listen(self, seconds: float) -> dict[str, list[Message]]:
        """By topic; none if the adapter gave up meanwhile. Decoding waits, as it would delay the next arrival."""
        received: list[tuple[list[bytes], float]] = []
        self._kept, stop_at_s = received, perf_counter() + seconds
        while perf_counter() < stop_at_s and self._process.poll() is None:
            sleep(POLL_S)
            self.pass_on_messages()
        self._kept, self.listened_until_s = None, perf_counter()
        if self._process.poll() is not None:
            return {}
        streams: dict[str, list[Message]] = {}
        problems = set()
        for (topic, payload), arrived_s in list(received):
            try:
                if len((block := decode_block(payload)).data):
                    streams.setdefault(topic.decode(), []).append(Message(block, arrived_s))
            except FootfallError as error:
                problems.add(f"the engine would refuse a message: {error}")
        for problem in sorted(problems)[:3]:
            self._tell(problem)
        return streams

    def pass_on_messages(self) -> None:
        with suppress(Empty):
            while True:
                self._tell(line := self._lines.get_nowait())
                self._has_failed |= line.endswith(RETRYING)

    def take_messages(self, output: IO[bytes]) -> None:
        with output:
            for line in output:
                self._lines.put(line.decode(errors="replace").rstrip())

    def take_samples(self, inlet: sockets.Socket, is_over: Event) -> None:
        while not is_over.is_set():
            if inlet.poll(round(1000 * POLL_S)):
                frames, kept = inlet.recv_multipart(), self._kept
                self._has_samples = True
                if kept is not None and len(frames) == 2:
                    kept.append((frames, perf_counter()))


@contextmanager
def connected(arguments: list[str], tell: Callable[[str], None]) -> Iterator[Connection]:
    """`tell` is given each line that the adapter prints. However this ends, the adapter has ended too."""
    with ExitStack() as stack:
        inlet = sockets.bind(zmq.PULL, ANY_FREE_PORT)
        stack.callback(sockets.close, inlet)
        job = adapter_job(arguments[0], [*arguments, "--to", sockets.address_of(inlet)])
        # In a group of its own it does not get the terminal's Ctrl-C. Its standard input closes even if we are killed.
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", job.module, *job.arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        connection, is_over = Connection(process, tell), Event()
        stack.callback(connection.pass_on_messages)
        for thread in (
            Thread(target=connection.take_messages, args=(process.stdout,), daemon=True),
            Thread(target=connection.take_samples, args=(inlet, is_over), daemon=True),
        ):
            thread.start()
            stack.callback(thread.join, job.grace_s)
        stack.callback(is_over.set)
        stack.callback(_stop, process, job.grace_s)
        yield connection


def _stop(process: subprocess.Popen[bytes], grace_s: float) -> None:
    if process.stdin:
        process.stdin.close()
    try:
        process.wait(grace_s)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
