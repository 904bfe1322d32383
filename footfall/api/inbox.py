"""Takes in what an engine publishes, in a thread of its own, so that each message's wait is known."""

import logging
import math
from collections import deque
from collections.abc import Collection
from contextlib import closing
from pathlib import Path
from threading import Condition, Event, Thread, current_thread
from time import perf_counter
from typing import NamedTuple

from footfall.engine.notices import is_notice
from footfall.engine.transport.requests import CONTROL_TOPIC, GRAPH_TOPIC
from footfall.engine.transport.subscriber import Backlog, Subscriber
from footfall.engine.transport.wire import STALE_AFTER_S, Record
from footfall.sinks.live_phases import is_phase_start
from footfall.sinks.standing_notices import FOLLOWED_TOPICS, StandingNotices, with_remedy

log = logging.getLogger("footfall")

WAIT_S = 0.02
MOST_STANDING = 1000


class Letter(NamedTuple):
    """One that `stands` is told only once and holds until the next, as a notice does, so it never grows stale."""

    topic: str
    message: Record
    came_at_s: float
    stands: bool

    @property
    def waited_s(self) -> float:
        return perf_counter() - self.came_at_s


class Inbox:
    """It keeps the last half second, and whatever stands. `skipped` counts the rest, which nobody took in time."""

    def __init__(self, address: str, topics: Collection[str], keys: Path | None) -> None:
        self.skipped = 0
        self.heard: set[str] = set()  # the topics that have come
        self.connected_at_s = -math.inf  # when the engine was last known to be there
        self.failure: Exception | None = None
        self._backlog = Backlog(perf_counter())
        self._subscriber = Subscriber(address, [*topics, *FOLLOWED_TOPICS] if topics else (), keys, is_quiet=True)
        self._topics = topics
        self._fresh, self._standing = deque[Letter](), deque[Letter](maxlen=MOST_STANDING)
        self._has_news, self._is_closing = Condition(), Event()
        self._thread = Thread(target=self._run, name="footfall.subscribe", daemon=True)
        self._thread.start()

    @property
    def is_refused(self) -> bool:
        return self._subscriber.is_refused

    @property
    def is_closed(self) -> bool:
        return self._is_closing.is_set()

    def take(self, wait_s: float) -> Letter | None:
        with self._has_news:
            if not (self._standing or self._fresh):
                self._has_news.wait(wait_s)
            self._sort_out()
            letters = self._standing or self._fresh
            return letters.popleft() if letters else None

    def close(self) -> None:
        self._is_closing.set()
        if current_thread() is not self._thread:  # the garbage collector may call from any
            self._thread.join(timeout=1)

    def _run(self) -> None:
        backlog, notices = self._backlog, StandingNotices()
        try:
            with closing(self._subscriber) as subscriber:
                while not self.is_closed:
                    for topic, message in subscriber.read(WAIT_S):
                        self.connected_at_s = now_s = perf_counter()
                        for notice in notices.take(topic, message):
                            if notice["active"]:
                                log.warning("%s", with_remedy(notice))
                        # Up to WAIT_S passed in waiting for it. Only more shows that this thread was held up.
                        self._add(topic, message, now_s - max(0.0, backlog.longest_wait_s(now_s) - WAIT_S))
                    if subscriber.is_drained:
                        backlog.note_none(perf_counter())
                    if subscriber.is_connected:
                        self.connected_at_s = perf_counter()
        except Exception as error:
            self.failure = error

    def _add(self, topic: str, message: Record, came_at_s: float) -> None:
        self.heard.add(topic)
        if self._topics and topic not in self._topics:
            return
        stands = topic in (CONTROL_TOPIC, GRAPH_TOPIC) or is_notice(topic, message) or is_phase_start(topic, message)
        with self._has_news:
            self._fresh.append(Letter(topic, message, came_at_s, stands))
            self._sort_out()
            self._has_news.notify()

    def _sort_out(self) -> None:
        while self._fresh and self._fresh[0].waited_s > STALE_AFTER_S:
            if (letter := self._fresh.popleft()).stands:
                self._standing.append(letter)
            else:
                self.skipped += 1
