"""Gives a frame's markers the labels of Motive's marker sets."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from footfall.engine.errors import printable, suggest
from footfall.engine.streams import Rows
from footfall.sources.devices.device import Message, Warnings
from footfall.sources.devices.markers import Markers
from footfall.sources.devices.natnet.descriptions import Descriptions
from footfall.sources.devices.natnet.frames import UNLABELLED, Frame, seen_markers

EVERY_SET = "all"  # Motive repeats the other sets' markers in it
SAME_MARKER_M = 0.005  # less than any marker's width
UNNAMED_S, FEWEST_UNNAMED = 2.0, 3

Sets = dict[str, tuple[str, ...]]


class NamedMarkers:
    """A marker set's positions are in the order of its labels, but only the list of markers says which were seen."""

    def __init__(self, descriptions: Descriptions, subject: str | None, turn: Rows, warnings: Warnings) -> None:
        self._described, self._subject, self._turn, self._warnings = descriptions.labels, subject, turn, warnings
        owners = Counter(descriptions.model_ids.values())  # a skeleton and a rigid body may have the same id
        self._model_ids = {name: each for name, each in descriptions.model_ids.items() if owners[each] == 1}
        self._sets: Sets = {}
        self._markers = Markers([], turn)
        self._is_listing, self._unnamed_frames = False, 0

    def convert(self, frame: Frame, rate_hz: float) -> list[Message]:
        if (sets := self._sets_in(frame)) != self._sets:
            self._sets, self._markers = sets, Markers(_labels_of(sets), self._turn)
        if not sets:
            return []
        self._is_listing |= bool((frame.markers["flags"] & UNLABELLED == 0).any())
        seen = seen_markers(frame)
        labelled = seen[seen["flags"] & UNLABELLED == 0]
        positions_m = np.vstack([self._positions_m(name, frame, labelled) for name in sets])
        is_unnamed = len(seen) >= FEWEST_UNNAMED and not self._subject and np.isnan(positions_m).all()
        self._unnamed_frames = self._unnamed_frames + 1 if is_unnamed else 0
        if self._unnamed_frames > UNNAMED_S * rate_hz:
            self._warnings.tell(
                "Motive sees markers, but none that has a label. Switch on its streaming of labeled markers and asset "
                "markers, or give --unlabelled to send them by number."
            )
        return [self._markers.frame(frame.number, frame.t, rate_hz, positions_m)]

    def _sets_in(self, frame: Frame) -> Sets:
        sets = {name: labels for name, labels in self._described.items() if labels}
        for name, points_m in frame.sets_m.items():
            if name != EVERY_SET and len(points_m) != len(sets.get(name, ())):
                self._warnings.tell(f"Motive gives no labels for the markers of {name!r:.40}, so they go by number.")
                sets[name] = tuple(f"marker{number}" for number in range(1, len(points_m) + 1))
        sets = {name: labels for name, labels in sets.items() if labels and (name != EVERY_SET or len(sets) == 1)}
        if self._subject is None:
            return sets
        if self._subject not in sets:
            choices = printable(suggest(self._subject, sets))
            self._warnings.tell(f"--subject {self._subject}: Motive has no such asset, so no markers go. {choices}")
        return {name: labels for name, labels in sets.items() if name == self._subject}

    def _positions_m(self, name: str, frame: Frame, labelled: NDArray[Any]) -> Rows:
        positions_m = np.full((len(self._sets[name]), 3), np.nan, np.float32)
        in_set_m = frame.sets_m.get(name)
        if in_set_m is None or len(in_set_m) != len(positions_m):
            members = labelled["id"].astype(np.int64) - (self._model_ids.get(name, -1) << 16) - 1
            is_own = (members >= 0) & (members < len(positions_m))
            positions_m[members[is_own]] = labelled["position"][is_own]
        elif not self._is_listing:
            is_placed = in_set_m.any(axis=1)
            positions_m[is_placed] = in_set_m[is_placed]
            if is_placed.any():
                self._warnings.tell(
                    "Motive does not say which markers are hidden, so those that it fills in pass for seen. "
                    "Switch on its streaming of labeled markers."
                )
        elif len(labelled):
            distances_m = np.nan_to_num(np.abs(in_set_m[:, None] - labelled["position"]).max(axis=2), nan=np.inf)
            is_seen = distances_m.min(axis=1) < SAME_MARKER_M
            positions_m[is_seen] = labelled["position"][distances_m.argmin(axis=1)[is_seen]]
        return positions_m.astype(np.float64)


def _labels_of(sets: Sets) -> list[str]:
    """As in Motive's files, a set's name comes first, which matters only if there are several."""
    return [
        f"{name}:" * (len(sets) > 1) + (label.removeprefix(f"{name}:") or f"marker{number}")
        for name, labels in sets.items()
        for number, label in enumerate(labels, 1)
    ]
