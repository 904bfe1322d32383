"""The markers of the Vicon subject who walks."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from footfall.engine.errors import suggest
from footfall.engine.streams import Rows
from footfall.sources.devices.device import CorruptPacketError, Message
from footfall.sources.devices.markers import Markers
from footfall.sources.devices.vicon.client import MOST_OF_ANYTHING, Client, as_text

PROP_SHARE = 0.5  # a subject with under this share of the largest one's markers is a prop, such as a treadmill
HANDOVER_S = 1.0  # longer than any gap that the engine bridges, so that no step joins two people


class ViconMarkers:
    """Subjects and their markers are looked up in every frame, as Vicon gives no sign when they change."""

    switch = "EnableMarkerData"

    def __init__(self, wanted: Sequence[str], turn: Rows, announce: Callable[[str], None]) -> None:
        self.problem = ""
        self._wanted, self._to_engine, self._announce = list(dict.fromkeys(wanted)), turn / 1000, announce
        self._subjects: list[bytes] = []
        self._names: list[tuple[bytes, bytes]] = []
        self._markers = Markers([], self._to_engine)
        self._frames_to_hide = 0

    def convert(self, client: Client, seq: int, rate_hz: float) -> list[Message]:
        counts = {subject: count for subject, count in client.subjects().items() if count}
        subjects, self.problem = self._named(counts) if self._wanted else self._walker(counts)
        if not subjects:
            return []
        names = [(subject, marker) for subject in subjects for marker in client.marker_names(subject, counts[subject])]
        if names != self._names:
            self._follow(subjects, names, rate_hz)
        positions_mm = np.array([client.position_mm(*name) for name in names])
        if self._frames_to_hide:
            self._frames_to_hide -= 1
            positions_mm[:] = np.nan
        return [self._markers.frame(seq, seq / rate_hz, rate_hz, positions_mm)]

    def _named(self, counts: Mapping[bytes, int]) -> tuple[list[bytes], str]:
        present = {as_text(subject): subject for subject in counts}
        for name in self._wanted:
            if name not in present:
                hint = suggest(name, present) if present else ""
                return [], f"it has no subject {name!r}, so no markers are sent. {hint}".strip()
        return [present[name] for name in self._wanted], ""

    def _walker(self, counts: Mapping[bytes, int]) -> tuple[list[bytes], str]:
        """The one person, or among several the one who was followed before."""
        people = [subject for subject, count in counts.items() if count >= PROP_SHARE * max(counts.values())]
        if len(people) < 2:
            return people, "" if people else "it has no subject, so no markers are sent."
        kept = [subject for subject in people if subject in self._subjects]
        outcome = f"{as_text(kept[0])!r} is still followed" if kept else "no markers are sent"
        listed = ", ".join(repr(as_text(subject)) for subject in people)
        return kept, f"it has the subjects {listed}, and {outcome}. Untick the others there, or give --subject NAME."

    def _follow(self, subjects: list[bytes], names: list[tuple[bytes, bytes]], rate_hz: float) -> None:
        if len(names) > MOST_OF_ANYTHING:
            raise CorruptPacketError(f"a frame claims {len(names)} markers")
        labels = [as_text(subject + b":" + marker if len(subjects) > 1 else marker) for subject, marker in names]
        self._markers = Markers(labels, self._to_engine)
        if self._subjects and subjects != self._subjects:
            self._frames_to_hide = round(HANDOVER_S * rate_hz)
        self._subjects, self._names = subjects, names
        self._announce(f"Vicon: following {len(names)} markers of {', '.join(repr(as_text(s)) for s in subjects)}.")
