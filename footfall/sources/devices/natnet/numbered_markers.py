"""Markers with no labels, by the ids under which Motive follows them."""

import numpy as np

from footfall.engine.streams import Rows
from footfall.sources.devices.device import Message, Warnings
from footfall.sources.devices.markers import Markers
from footfall.sources.devices.natnet.frames import Frame, seen_markers

LASTING_S = 0.5  # a reflection that is gone sooner gets no channel


class NumberedMarkers:
    """A marker that was hidden may return under a new id, and to guess which it was could swap two landmarks.

    So a channel never changes its marker. A new id brings new channels, in which the engine finds the landmarks anew.
    """

    def __init__(self, turn: Rows, warnings: Warnings) -> None:
        self._turn, self._warnings = turn, warnings
        self._rows: dict[int, int] = {}
        self._frames_seen: dict[int, int] = {}  # of each id that has no channel
        self._markers = Markers([], turn)

    def convert(self, frame: Frame, rate_hz: float) -> list[Message]:
        seen = seen_markers(frame)
        ids: list[int] = seen["id"].tolist()
        self._frames_seen = {each: self._frames_seen.get(each, 0) + 1 for each in ids if each not in self._rows}
        if self._frames_seen and (not self._rows or max(self._frames_seen.values()) > LASTING_S * rate_hz):
            self._renumber(ids)
        if not self._rows:
            return []
        rows = np.array([self._rows.get(each, -1) for each in ids], np.int64)
        positions_m = np.full((len(self._rows), 3), np.nan)
        positions_m[rows[rows >= 0]] = seen["position"][rows >= 0]
        return [self._markers.frame(frame.number, frame.t, rate_hz, positions_m)]

    def _renumber(self, ids: list[int]) -> None:
        if self._rows:
            self._warnings.tell(
                "an unlabelled marker has come, or returned under a new number. Each time, the markers' measures "
                "start again. Labelling the markers in Motive prevents it."
            )
        self._rows, self._frames_seen = {each: row for row, each in enumerate(sorted(set(ids)))}, {}
        self._markers = Markers([f"marker{each}" for each in self._rows], self._turn)
