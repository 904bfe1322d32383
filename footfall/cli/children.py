"""Work that must not share the engine's interpreter. A child ends when its input closes, so it never outlives us."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread

GRACE_S = 0.3


@contextmanager
def child(job: str, address: str) -> Iterator[None]:
    # In a group of its own it does not get the terminal's Ctrl-C, and prints no traceback for it.
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, job, address],
        stdin=subprocess.PIPE,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    try:
        yield
    finally:
        try:
            process.communicate(timeout=GRACE_S)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _work(job: str, address: str) -> None:
    orphaned = Event()

    def wait_for_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        orphaned.set()
        if job == "walker":  # it has nothing to tidy up
            os._exit(0)

    # On Windows, loading a compiled library blocks while another thread reads the input. So import first.
    if job == "walker":
        from footfall.sources.walker.stream import walk_for_ever

        Thread(target=wait_for_parent, daemon=True).start()
        walk_for_ever(address)
    else:
        from footfall.sinks.terminal import show

        Thread(target=wait_for_parent, daemon=True).start()
        with suppress(BrokenPipeError):
            show(address, orphaned.is_set)
            sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    _work(*sys.argv[1:])
