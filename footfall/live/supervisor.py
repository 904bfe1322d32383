"""Supervises child processes: the work that must not share the engine's interpreter."""

import re
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Lock, Thread
from time import perf_counter

from footfall.engine.errors import USER_MISTAKE
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import Posting
from footfall.live import child
from footfall.live.lifeline import GRACE_S

FIRST_RETRY_S, LONGEST_RETRY_S = 0.5, 30.0
RECOVERED_AFTER_S = 5.0


@dataclass(frozen=True)
class Job:
    """`python -m module arguments`, run in `folder`. It is killed `grace_s` after it was told to end."""

    name: str
    arguments: Sequence[str]
    folder: Path | None = None
    module: str = child.__name__
    grace_s: float = GRACE_S
    is_essential: bool = False  # the user is told even if it ends with no error

    @property
    def code(self) -> str:
        """Of the notice that it has failed, such as `adapter_cameras_failed`."""
        return "_".join([*re.findall(r"\w+", self.name.removeprefix("the ")), "failed"])


class Supervisor:
    """Starts jobs, starts again those that crash, and stops them all when it is closed. With no `notices`, quietly."""

    def __init__(self, notices: LiveNotices | None = None) -> None:
        self._notices = notices or LiveNotices()
        self.running: dict[str, tuple[subprocess.Popen[bytes], Job]] = {}
        self._closing, self._lock = Event(), Lock()

    def start(self, job: Job) -> None:
        Thread(target=self._watch, args=(job,), daemon=True).start()

    def close(self) -> None:
        with self._lock:
            self._closing.set()
        began_s = perf_counter()
        for process, _ in self.running.values():
            _close_input(process)
        for process, job in self.running.values():
            try:
                process.wait(began_s + job.grace_s - perf_counter())
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def _watch(self, job: Job) -> None:
        retry_s, has_failed = FIRST_RETRY_S, False
        while process := self._spawn(job):
            began_s = perf_counter()
            if has_failed:
                self._clear_if_it_lasts(job, process)
            status = process.wait()
            if self._closing.is_set():
                return
            _close_input(process)
            if status in (0, USER_MISTAKE):
                if status or job.is_essential:
                    self._tell(
                        job, "has stopped, and is not started again; mend what the terminal names, and run again"
                    )
                else:
                    self._notices.clear(job.code)
                return
            retry_s = FIRST_RETRY_S if perf_counter() - began_s > LONGEST_RETRY_S else retry_s
            self._tell(job, f"failed with status {status}, and is started again; if this recurs, see the terminal")
            has_failed = True
            self._closing.wait(retry_s)
            retry_s = min(2 * retry_s, LONGEST_RETRY_S)

    def _clear_if_it_lasts(self, job: Job, process: subprocess.Popen[bytes]) -> None:
        try:
            process.wait(RECOVERED_AFTER_S)
        except subprocess.TimeoutExpired:
            self._notices.clear(job.code)

    def _tell(self, job: Job, what: str) -> None:
        self._notices.post(Posting(job.code, f"{job.name} {what}."))

    def _spawn(self, job: Job) -> subprocess.Popen[bytes] | None:
        with self._lock:
            if self._closing.is_set():
                return None
            try:
                # In a group of its own it does not get the terminal's Ctrl-C, and prints no traceback for it.
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", job.module, *job.arguments],
                    stdin=subprocess.PIPE,
                    cwd=job.folder,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            except (OSError, ValueError) as error:
                self._tell(job, f"cannot be started: {error}; mend that, and run again")
                return None
            self.running[job.name] = process, job
            return process


def _close_input(process: subprocess.Popen[bytes]) -> None:
    if process.stdin:
        process.stdin.close()
