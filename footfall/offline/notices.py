"""Tells of an analysis's files on its engine's board, and passes on all that is posted there."""

import logging
from collections.abc import Callable

from footfall.engine.errors import printable
from footfall.engine.notices import Posting
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import Record
from footfall.sinks.notices import FILE

log = logging.getLogger("footfall")


class FileNotices:
    """`start_t` is the time of the first sample, which is given to whatever was posted before it.

    With `logs_mistakes` a mistake is a warning, as it is live. Otherwise it is left to be the run's error.
    """

    def __init__(self, engine: Engine, start_t: float, listener: Callable[[Record], None], logs_mistakes: bool) -> None:
        self._engine, self._start_t, self._listener = engine, start_t, listener
        self._logs_mistakes = logs_mistakes
        self._logged: set[str] = set()
        engine.notices.is_of_a_file = True
        engine.notices.listeners.append(self._pass_on)

    def warn(self, code: str, text: str) -> None:
        """It is of a file as a whole, so it stands from the first sample, however late it is known."""
        self._engine.notices.post(Posting(code, printable(text), origin=FILE, owner=text), self._start_t)

    def _pass_on(self, notice: Record) -> None:
        if notice["t"] is None:
            notice["t"] = notice["known_at"] = self._start_t
        if notice["origin"] == FILE:
            notice["known_at"] = max(self._start_t, self._engine.newest_t)
        text = notice["text"]
        if self._logs_mistakes and text not in self._logged and text in self._engine.notices.mistakes():
            self._logged.add(text)
            log.warning("%s", text)
        self._listener(notice)
