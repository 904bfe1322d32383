"""The engine's side of a recording. It never waits: threads and the writer's process do that."""

import json
import math
import subprocess
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from itertools import count
from pathlib import Path
from platform import python_version
from queue import SimpleQueue
from threading import Event, Thread
from time import perf_counter, strftime, time_ns

import msgpack

from footfall.engine.clock.mapping import Turn
from footfall.engine.errors import FootfallError, printable
from footfall.engine.text_files import naming
from footfall.engine.transport.wire import Block
from footfall.recording import writer
from footfall.recording.format import (
    CLOCK,
    DROPPED,
    END,
    FORMAT_VERSION,
    INPUT,
    OUTPUT,
    PROFILE,
    START,
    Start,
    as_entry,
)
from footfall.recording.methods import methods_digest

# A batch is what a cut can cost. It is short on our clock, and on the senders' for the sake of a quick replay.
BATCH_S, BATCH_STREAM_S = 0.2, 0.4
STALLED_AFTER_S = 3.0
MOST_UNSAVED_BYTES = 500 * 2**20
OVERFLOW = "the recording was ended early, as the disk had fallen too far behind."
PACKAGES = ("footfall", "numba", "numpy", "scipy")


def create(path: Path) -> Path:
    with naming(path):
        try:
            path.open("xb").close()
        except FileExistsError:
            raise FootfallError(f"{path} exists, and a recording never replaces a file. Choose another name.") from None
    return path


def create_time_stamped(folder: Path = Path(), prefix: str = "footfall-") -> Path:
    stem = prefix + strftime("%Y-%m-%d-%H%M%S")
    names = (folder / (f"{stem}-{number}.mcap" if number > 1 else f"{stem}.mcap") for number in count(1))
    return create(next(path for path in names if not path.exists()))


class Recorder:
    """`add` what happens, in order, and `pass_on` when there is time.

    `path` is set once the file is made. Once `has_ended` is set, `failure` says whether anything was lost.
    """

    def __init__(self, make_file: Callable[[], Path], start: Start) -> None:
        self.path: Path | None = None
        self.failure: str | None = None
        self.has_saved, self.has_ended = False, Event()
        self.is_taking, self.disk_error = True, ""
        self._pack = msgpack.Packer(default=str).pack
        self._added: list[Turn | tuple[str, bytes]] = [(START, self._pack(start.model_dump()))]
        self._batch: list[bytes] = []
        self._first_t: dict[str, float] = {}
        self._time_ns, self._due_s = 0, -math.inf
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._unsaved: deque[tuple[float, int]] = deque()  # when each batch left, and how many bytes had before it
        self._sent_bytes = 0
        self._process: subprocess.Popen[bytes] | None = None
        Thread(target=self._run_writer, args=(make_file,), daemon=True).start()

    def add_turn(self, turn: Turn) -> None:
        self._added.append(turn)

    def add_published(self, topic: str, payload: bytes) -> None:
        self._added.append((OUTPUT + topic, payload))

    def add_dropped(self, topic: str, block: Block) -> None:
        self._added.append((DROPPED, self._pack(as_entry(topic, block) | {"topic": topic})))

    def pass_on(self, now_s: float) -> bool:
        """Returns whether it was time for a batch, which is also a time to look at how the writer is doing."""
        self._append_added(now_s)
        if now_s < self._due_s:
            return False
        self._due_s = now_s + BATCH_S
        self._send_batch(now_s)
        if self.is_taking and self._sent_bytes - self._oldest_unsaved(now_s)[1] > MOST_UNSAVED_BYTES:
            self.failure = f"{self._name}: {OVERFLOW}"
            self.stop(now_s)
        return True

    def stop(self, now_s: float) -> None:
        if self.is_taking:
            self.is_taking = False
            self._added.append((END, self._pack({"error": self.failure and OVERFLOW})))
            self._append_added(now_s)
            self._send_batch(now_s)
            self._outbox.put(b"")

    def close(self) -> None:
        """Wait until all is saved, or the writer has given up on the disk."""
        self.stop(perf_counter())
        self._outbox.put(None)
        unsaved = None
        while unsaved != (unsaved := len(self._unsaved)):
            if self.has_ended.wait(writer.PATIENCE_S + 1):
                return
        self.failure = self._describe_loss()
        if self._process:
            self._process.kill()

    def behind_s(self, now_s: float) -> float:
        return max(0.0, now_s - self._oldest_unsaved(now_s)[0])

    def trouble(self, now_s: float) -> str | None:
        """Why the file is behind. Nothing is lost yet."""
        cause = self.disk_error or ("the disk does not answer" if self.behind_s(now_s) > STALLED_AFTER_S else None)
        return cause and f"{self._name}: {cause}. The recording waits in memory: mend that before you stop the engine."

    @property
    def _name(self) -> str:
        return printable(str(self.path or "the new file"))  # a disk can stall before it is made

    def _append_added(self, now_s: float) -> None:
        for added in self._added:
            self._time_ns = max(time_ns(), self._time_ns + 1)  # the entries of one turn, and no others, share a time
            if isinstance(added, tuple):
                self._append(*added)
            else:
                self._append_turn(added, now_s)
        self._added.clear()

    def _append(self, channel: str, payload: bytes) -> None:
        self._batch.append(self._pack((channel, self._time_ns, payload)))

    def _append_turn(self, turn: Turn, now_s: float) -> None:
        for topic, given in turn:
            if isinstance(given, Block):
                self._end_long_batch(topic, given.t, now_s)
            self._append(INPUT + topic if isinstance(given, Block) else CLOCK, self._pack(as_entry(topic, given)))

    def _end_long_batch(self, topic: str, t: float, now_s: float) -> None:
        if abs(t - self._first_t.setdefault(topic, t)) > BATCH_STREAM_S:
            self._send_batch(now_s)
            self._first_t[topic] = t

    def _send_batch(self, now_s: float) -> None:
        if batch := b"".join(self._batch):
            self._unsaved.append((now_s, self._sent_bytes))
            self._sent_bytes += len(batch)
            self._outbox.put(batch)
        self._batch, self._first_t = [], {}

    def _oldest_unsaved(self, now_s: float) -> tuple[float, int]:
        try:
            return self._unsaved[0]
        except IndexError:
            return now_s, self._sent_bytes

    def _describe_loss(self) -> str:
        try:
            lost = f"its last {self._unsaved[-1][0] - self._unsaved[0][0] + BATCH_S:.1f} s may be lost"
        except IndexError:
            lost = "it lacks its index, but no sample"
        return f"{self._name}: the recording failed, and {lost}: {self.disk_error or 'its writer has stopped'}."

    def _run_writer(self, make_file: Callable[[], Path]) -> None:
        try:
            with naming("the new file"):
                path = make_file()
            with naming("the recording's writer"):
                self._process = process = _start_writer(path)
            self.path = path
        except FootfallError as error:
            self.failure = str(error)
        else:
            Thread(target=self._feed, args=(process,), daemon=True).start()
            self._follow(process)
        self._outbox.put(None)
        self.has_ended.set()

    def _feed(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin
        with suppress(OSError), process.stdin as pipe:
            while (batch := self._outbox.get()) is not None:
                pipe.write(writer.LENGTH.pack(len(batch)) + batch)
                pipe.flush()

    def _follow(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        with process.stdout as reports:
            for line in reports:
                self.disk_error = line.decode(errors="replace").strip()
                if not self.disk_error:
                    self._unsaved.popleft()
                    self.has_saved = True
        if process.wait():
            self.failure = self._describe_loss()


def _start_writer(path: Path) -> subprocess.Popen[bytes]:
    """With a session or a hidden console of its own, it gets no key of the terminal's, and outlives its window."""
    versions = {"format": str(FORMAT_VERSION), "python": python_version()} | {name: version(name) for name in PACKAGES}
    versions["methods"] = methods_digest()
    return subprocess.Popen(
        [sys.executable, "-P", "-m", writer.__name__, str(path), PROFILE, json.dumps(versions)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
