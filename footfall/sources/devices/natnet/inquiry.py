"""Asks Motive what its frames do not say, and keeps the connection alive. It sends no command."""

import struct
from time import perf_counter

from footfall.sources.devices.natnet.descriptions import Descriptions, read_descriptions
from footfall.sources.devices.natnet.frames import Frame
from footfall.sources.devices.natnet.link import Link
from footfall.sources.devices.natnet.order import FASTEST_HZ, SLOWEST_HZ
from footfall.sources.devices.natnet.packets import DESCRIBE, KEEP_ALIVE, QUESTION, Version

KEEP_ALIVE_S = 1.0
REPEAT_S = 0.2  # a question or its answer may be lost
REFRESH_S = 5.0  # no flag tells of a new rate, up axis or plate's place
EAGER_QUESTIONS = 3
UP_AXES = {1: "y", 2: "z"}


class Inquiry:
    def __init__(self, link: Link, version: Version) -> None:
        self.descriptions = Descriptions({}, {}, {}, {})
        self.is_described = False  # whether those can be trusted for the newest frames
        self.rate_hz: float | None = None
        self.up: str | None = None
        self._link, self._version = link, version
        self._asked_at_s = self._kept_alive_at_s = -float("inf")
        self._times_asked = 0
        self._forms: set[object] = set()

    def keep_asking(self) -> None:
        now_s = perf_counter()
        if now_s - self._kept_alive_at_s >= KEEP_ALIVE_S:
            self._kept_alive_at_s = now_s
            self._link.send(KEEP_ALIVE)
        is_eager = not self.is_described or (self._times_asked < EAGER_QUESTIONS and not (self.rate_hz and self.up))
        if now_s - self._asked_at_s >= (REPEAT_S if is_eager else REFRESH_S):
            self._asked_at_s, self._times_asked = now_s, self._times_asked + 1
            self._link.send(QUESTION, b"FrameRate\0")
            self._link.send(QUESTION, b"UpAxis\0")
            self._link.send(DESCRIBE)

    def take_answer(self, payload: bytes) -> None:
        """An answer does not name its question, but no rate has the bits of an axis."""
        if len(payload) == 4:
            self.up = UP_AXES.get(int.from_bytes(payload, "little"), self.up)
            if SLOWEST_HZ <= (rate_hz := struct.unpack("<f", payload)[0]) <= FASTEST_HZ:
                self.rate_hz = float(f"{rate_hz:.7g}")  # the digits that a float32 holds

    def take_descriptions(self, payload: bytes) -> None:
        if (descriptions := read_descriptions(payload, self._version)) != self.descriptions:
            self.descriptions = descriptions
        self.is_described = True

    def check(self, frame: Frame) -> None:
        """The frame that flags a change may be lost, so a new form counts as one too."""
        form = tuple((name, len(points)) for name, points in frame.sets_m.items()), (*frame.plates,), (*frame.devices,)
        if frame.have_models_changed:
            self._forms.clear()
        if self.is_described and (frame.have_models_changed or (self._forms and form not in self._forms)):
            self.is_described, self._asked_at_s = False, -float("inf")
        self._forms.add(form)
