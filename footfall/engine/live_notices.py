"""Takes what only a live engine can know, from any thread, to the board of notices."""

import math
from collections.abc import Hashable
from dataclasses import replace
from threading import Lock

from footfall.engine.notices import LIVE, NoticeBoard, Posting


class LiveNotices:
    """Any thread may `post` and `clear`. The engine's own thread has to `deliver`.

    A posting's `lasts_s` runs on our clock, since the timeline stands still when no samples come.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._waiting: dict[tuple[str, Hashable], Posting | None] = {}  # in order, and each wording once
        self._ends_s: dict[str, float] = {}

    def post(self, posting: Posting) -> None:
        self._add((posting.code, posting.form or posting.text), posting)

    def clear(self, code: str) -> None:
        self._add((code, None), None)

    def deliver(self, board: NoticeBoard, now_s: float) -> None:
        with self._lock:
            waiting, self._waiting = self._waiting, {}
        for (code, _), posting in waiting.items():
            self._ends_s[code] = now_s + posting.lasts_s if posting else now_s
            if posting:
                board.post(replace(posting, origin=LIVE, owner=LIVE, lasts_s=math.inf))
        for code in [code for code, end_s in self._ends_s.items() if end_s <= now_s]:
            del self._ends_s[code]
            board.clear(code, LIVE)

    def _add(self, key: tuple[str, Hashable], posting: Posting | None) -> None:
        with self._lock:
            self._waiting.pop(key, None)
            self._waiting[key] = posting
