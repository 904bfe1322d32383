"""Ctrl-C, and the other ways in which a command is told to stop."""

import signal
from collections.abc import Callable


def on_stop(handler: Callable[..., object]) -> None:
    """A shell that starts a job in the background leaves Ctrl-C ignored, so it is asked for by name."""
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), handler)


def watch_for_stop() -> Callable[[], bool]:
    """Ctrl-C only leaves a note, so that it never cuts short the tidying up of a device."""
    received: list[int] = []
    on_stop(lambda number, frame: received.append(number))
    return lambda: bool(received)
