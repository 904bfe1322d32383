"""Ctrl-C, and the other ways in which a command is told to stop."""

import signal
from collections.abc import Callable

from footfall.engine.signals import BREAK, STOPPING


def on_stop(handler: Callable[..., object]) -> None:
    """A shell that starts a job in the background leaves Ctrl-C ignored, so it is asked for by name."""
    for each in STOPPING:
        signal.signal(each, handler)


def take_break_for_ctrl_c() -> None:
    """By default Ctrl-Break ends a process on the spot, with its files half written."""
    for each in BREAK:
        signal.signal(each, signal.default_int_handler)


def watch_for_stop() -> Callable[[], bool]:
    """Ctrl-C only leaves a note, so that it never cuts short the tidying up of a device."""
    received: list[int] = []
    on_stop(lambda number, frame: received.append(number))
    return lambda: bool(received)
