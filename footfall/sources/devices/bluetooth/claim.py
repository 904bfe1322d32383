"""Keeps two adapters off one sensor. A computer shares its connections, so both shoes could be the same foot."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import gettempdir

from footfall.engine.errors import FootfallError


@contextmanager
def claimed(address: str) -> Iterator[None]:
    """SQLite's lock is the one that is the same on every system, and it ends with a process that is killed."""
    path = Path(gettempdir(), f"footfall-{re.sub(r'[^0-9a-z]', '', address.lower())}.lock")
    with ExitStack() as stack:
        try:
            lock = stack.enter_context(closing(sqlite3.connect(path, timeout=0.1)))
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:  # another user's file is no reason to refuse
                raise FootfallError(f"another adapter is reading {address}. Give each its own sensor.") from None
        yield
