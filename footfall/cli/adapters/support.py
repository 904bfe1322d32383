"""What the commands under `footfall adapter` share."""

import signal
from collections.abc import Callable
from importlib import import_module

from footfall.engine.errors import FootfallError


def need(module: str, package: str) -> None:
    try:
        import_module(module)
    except ImportError:
        raise FootfallError(f"this adapter needs a library. Run: pip install {package}") from None
    except RuntimeError as error:  # how pylsl says that it came without its C library
        raise FootfallError(f"{module} cannot start: {str(error).strip().splitlines()[0]} Install liblsl.") from None


def watch_for_stop() -> Callable[[], bool]:
    """Ctrl-C only leaves a note, so that it never cuts short the tidying up of a device."""
    received: list[int] = []
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, frame: received.append(number))
    return lambda: bool(received)
