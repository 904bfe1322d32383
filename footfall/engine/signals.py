"""The signals that ask a process to stop, as far as this system has them."""

import signal
from collections.abc import Iterable

# Windows sends Ctrl-Break to every process of a console, even to those that are shielded from Ctrl-C.
BREAK = (signal.Signals["SIGBREAK"],) if hasattr(signal, "SIGBREAK") else ()
FROM_KEYBOARD = (signal.SIGINT, *BREAK)
STOPPING = (*FROM_KEYBOARD, signal.SIGTERM)


def ignore(signals: Iterable[signal.Signals]) -> None:
    """For a child process, which its parent ends when the time has come."""
    for each in signals:
        signal.signal(each, signal.SIG_IGN)
