"""Holds a live device's samples while the engine is away."""

import logging
from collections import deque
from time import perf_counter
from typing import NamedTuple

from footfall.engine.transport.sender import Sender
from footfall.engine.transport.wire import encode_block
from footfall.sources.devices.device import Message

log = logging.getLogger("footfall")

QUEUED_S = 120.0
LARGEST_BURST = 5000  # messages; between bursts the device is read, and a stop is noticed


class Queued(NamedTuple):
    since_s: float
    samples: int
    topic: str
    payload: bytes


class Backlog:
    """Keeps the newest QUEUED_S, so that what the engine gets on its return runs unbroken up to the present."""

    def __init__(self, sender: Sender) -> None:
        self.sent = self.overflowed = 0
        self._sender = sender
        self._queue: deque[Queued] = deque()
        self._is_overflowing = False

    @property
    def waiting(self) -> int:
        return sum(queued.samples for queued in self._queue)

    def forward(self, messages: list[Message]) -> None:
        now_s, queue = perf_counter(), self._queue
        queue.extend(Queued(now_s, len(block.data), topic, encode_block(block)) for topic, block in messages)
        while queue and now_s - queue[0].since_s > QUEUED_S:
            self.overflowed += queue.popleft().samples
            if not self._is_overflowing:
                self._is_overflowing = True
                log.warning("the engine has been away for %g s; the oldest samples are being dropped.", QUEUED_S)
        for _ in range(min(len(queue), len(messages) + LARGEST_BURST)):
            if not self._sender.offer(queue[0].topic, queue[0].payload):
                return
            self.sent += queue.popleft().samples
            if self._is_overflowing:
                self._is_overflowing = False
                log.warning("the engine is back; %d samples have been dropped so far.", self.overflowed)
