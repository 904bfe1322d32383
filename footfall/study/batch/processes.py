"""Does jobs on this computer's cores. Unlike in a standard pool, a worker that crashes costs only its own trial."""

import multiprocessing
import os
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from threading import Thread

from footfall.engine import signals
from footfall.study.batch.work import Done, Job, work


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, its_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(its_end,), daemon=True)
        self._process.start()
        its_end.close()

    def give(self, job: Job) -> None:
        self.job = job
        with suppress(OSError):  # if it has died, that shows when its answer is read
            self.pipe.send(job)

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def in_processes(jobs: Sequence[Job], count: int) -> Generator[tuple[Job, Done], None, None]:
    waiting, busy = deque(jobs), list[_Worker]()
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                busy.append(_Worker())
                busy[-1].give(waiting.popleft())
            ready = wait([worker.pipe for worker in busy], timeout=0.5)  # on Windows, Ctrl-C cannot end a wait
            for worker in [worker for worker in busy if worker.pipe in ready]:
                job, is_alive = worker.job, True
                try:
                    done = worker.pipe.recv()
                except (EOFError, OSError):
                    done, is_alive = Done(error="its process crashed, or ran out of memory."), False
                if waiting and is_alive:
                    worker.give(waiting.popleft())
                else:
                    worker.end()
                    busy.remove(worker)
                yield job, done
    finally:
        for worker in busy:
            worker.end()


def _serve(pipe: Connection) -> None:
    signals.ignore(signals.FROM_KEYBOARD)
    Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
