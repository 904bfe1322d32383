"""Makes a failure to write to stdout an error of its own, which nothing takes for the fault of another file."""

import errno
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from footfall.engine.errors import FootfallError


class _UnwritableError(Exception):
    pass


class _Output(io.FileIO):
    """After a failure it takes all and writes nothing, so that no later flush fails again."""

    has_failed = False

    def write(self, data: Any, /) -> int:
        if self.has_failed:
            return len(data)
        try:
            return super().write(data)
        except OSError as error:
            self.has_failed = True
            if isinstance(error, BrokenPipeError):  # its reader has had enough, which is no fault
                raise
            if sys.platform == "win32" and error.errno == errno.EINVAL:  # the same, as Windows says it
                raise BrokenPipeError from None
            raise _UnwritableError((error.strerror or "it failed").lower()) from None


@contextmanager
def checked_stdout() -> Iterator[None]:
    """For the whole of a process. Raises FootfallError if what was printed could not be written."""
    own = sys.__stdout__
    if own is None or own is not sys.stdout or own.isatty():
        yield
        return
    buffer = io.BufferedWriter(_Output(own.fileno(), "w", closefd=False))
    sys.stdout = checked = io.TextIOWrapper(buffer, own.encoding, own.errors, line_buffering=own.write_through)
    try:
        try:
            yield
        finally:
            checked.flush()
    except _UnwritableError as error:
        raise FootfallError(f"cannot write to stdout: {error}. What was written there is incomplete.") from None
