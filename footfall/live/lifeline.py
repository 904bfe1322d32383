"""Ends a child process when its standard input closes, so that it never outlives the engine."""

import os
from collections.abc import Callable
from threading import Thread
from time import sleep

GRACE_S, DEVICE_GRACE_S = 0.3, 3.0  # a device may have to be switched off


def when_orphaned(stop: Callable[[], object], grace_s: float) -> None:
    # On Windows, loading a compiled library blocks while a thread reads the standard input. So read a copy.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(lifeline, 1)
        stop()
        sleep(grace_s)
        os._exit(0)

    Thread(target=wait, daemon=True).start()
