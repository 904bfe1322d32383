"""Vicon's DataStream: keeps a client fetching frames, numbers them, and has each part convert its share."""

import logging
import math
import re
from collections.abc import Sequence
from contextlib import closing
from queue import Empty, SimpleQueue
from threading import Event, Thread
from time import perf_counter
from typing import Protocol

from footfall.engine.errors import FootfallError
from footfall.engine.transport.wire import MAX_RATE_HZ
from footfall.sources.devices.counting import Counter
from footfall.sources.devices.device import WAIT_S, Device, DeviceLostError, Message, Reading, Warnings
from footfall.sources.devices.vicon.client import Client
from footfall.sources.devices.vicon.library import load_functions

log = logging.getLogger("footfall")

SILENT_S = 3.0
STOPPING_S = 0.3
LASTING_S = 0.5  # the first frames may lack what has only just been asked for
LONGEST_LATENCY_S = 0.1

Results = SimpleQueue[list[Message] | Exception]


class Part(Protocol):
    switch: str  # the function that asks for its data
    problem: str  # what was wrong with the last frame, if anything

    def convert(self, client: Client, seq: int, rate_hz: float) -> list[Message]: ...


class FrameCount:
    """Follows Vicon's frame number. When that goes back, or the rate changes, the count starts again from 0.

    The engine would take a small step back for repeated samples, and join what follows to what came before.
    """

    def __init__(self) -> None:
        self.skipped = 0  # just before the newest frame
        self._counter, self._first = Counter(), 0
        self._last: tuple[int, float] | None = None

    def seq_of(self, frame_number: int, rate_hz: float) -> int | None:
        """None for the same frame again, as from a playback that is paused."""
        number, last = self._counter.unwrap(frame_number - 1), self._last
        self.skipped, self._last = 0, (number, rate_hz)
        if last == self._last:
            return None
        if last and (number < last[0] or rate_hz != last[1]):
            self._first = number
        elif last:
            self.skipped = number - last[0] - 1
        return number - self._first


class Vicon(Device):
    """The library's calls block, so a thread makes them."""

    patience_s = math.inf  # frames may rightly have no samples, so it watches for silence itself

    def __init__(self, host: str, port: int, library: str | None, parts: Sequence[Part]) -> None:
        if not re.fullmatch(r"[\w.-]+", host):  # the library gives a meaning to ':', ';' and '@'
            raise FootfallError(f"{host!r:.60} is not a computer's name or IPv4 address. A port goes in --port.")
        self._address = f"{host}:{port}"
        self.name = self.clock = f"Vicon at {self._address}"
        self._functions, self._parts = load_functions(library), parts
        self._count, self._warnings = FrameCount(), Warnings()
        self._problem_frames: dict[str, int] = {}
        self._thread: Thread | None = None

    def read(self) -> Reading:
        while self._thread and self._thread.is_alive():
            self._thread.join(WAIT_S)
            yield []
        results, connected, stop = Results(), Event(), Event()
        self._thread = Thread(target=self._work, args=(results, connected, stop), daemon=True)
        self._thread.start()
        try:
            yield from self._pass_on(results, connected)
        finally:
            stop.set()
            self._thread.join(STOPPING_S)

    def _pass_on(self, results: Results, connected: Event) -> Reading:
        silent_since_s = perf_counter()
        while True:
            try:
                result = results.get(timeout=WAIT_S)
            except Empty:
                if perf_counter() - silent_since_s > SILENT_S:
                    if connected.is_set():
                        raise DeviceLostError(f"no new frame for {SILENT_S:g} s, so it is paused or not live") from None
                    self._warnings.tell(f"{self.name}: no answer; still waiting.")
                yield []
                continue
            if isinstance(result, Exception):
                raise result
            yield result
            silent_since_s = perf_counter()

    def _work(self, results: Results, connected: Event, stop: Event) -> None:
        try:
            with closing(Client(self._functions)) as client:
                client.connect(self._address)
                for part in self._parts:
                    client.command(part.switch)
                client.stream()
                results.put([])
                connected.set()
                is_first = True
                while not stop.is_set():
                    if client.fetch_frame() and (messages := self._convert(client, is_first)) is not None:
                        results.put(messages)
                        is_first = False
        except Exception as error:  # raised again in the main thread
            results.put(error)

    def _convert(self, client: Client, is_first: bool) -> list[Message] | None:
        """None if the frame is not new."""
        if not 1 <= (rate_hz := client.rate_hz()) <= MAX_RATE_HZ:
            raise DeviceLostError(f"it gives its frame rate as {rate_hz:g} Hz")
        if (seq := self._count.seq_of(client.frame_number(), rate_hz)) is None:
            return None
        if self._count.skipped and not is_first:
            self._warnings.tell(f"{self.name}: frames were skipped. The engine counts them as lost.")
        messages = [message for part in self._parts for message in part.convert(client, seq, rate_hz)]
        problems = [part.problem for part in self._parts if part.problem]
        if client.latency_s() > LONGEST_LATENCY_S:
            problems.append(f"it takes over {LONGEST_LATENCY_S:g} s to process a frame, so feedback is that much late.")
        self._tell_lasting(problems, math.ceil(LASTING_S * rate_hz))
        return messages

    def _tell_lasting(self, problems: list[str], frames: int) -> None:
        self._problem_frames = {problem: self._problem_frames.get(problem, 0) + 1 for problem in problems}
        for problem, lasted in self._problem_frames.items():
            if lasted == frames:
                log.warning("%s: %s", self.name, problem)
