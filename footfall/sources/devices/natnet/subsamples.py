"""Joins the samples that plates and other devices take during each frame, on the frames' clock."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import MAX_RATE_HZ, Block
from footfall.sources.devices.device import Warnings
from footfall.sources.devices.natnet.descriptions import Descriptions
from footfall.sources.devices.natnet.frames import Frame

AGREEING_FRAMES = 3  # so many in a row show how many samples make a whole frame


class Source(NamedTuple):
    is_plate: bool
    id: int
    channels: list[str]


def sources_in(descriptions: Descriptions) -> list[Source]:
    """The plates' channels are force1 and on, in the order of their ids. Other devices' are analog1 and on."""
    sources = []
    of_plates = {each: plate.channels for each, plate in descriptions.plates.items()}
    for stem, described in (("force", of_plates), ("analog", descriptions.device_channels)):
        first = 1
        for each, names in sorted(described.items()):
            sources.append(Source(stem == "force", each, [f"{stem}{first + n}" for n in range(len(names))]))
            first += len(names)
    return sources


def sources_with(channels: Collection[str], descriptions: Descriptions) -> list[Source]:
    sources = sources_in(descriptions)
    known = [channel for source in sources for channel in source.channels]
    for channel in channels if known else ():
        if channel not in known:
            raise FootfallError(f"Motive has no channel '{channel}'. {suggest(channel, known)}")
    return [source for source in sources if any(channel in channels for channel in source.channels)]


class Subsamples:
    """Motive may send a frame before all its samples are in. Nothing says which those are, so none of them is used."""

    def __init__(self, sources: list[Source], warnings: Warnings) -> None:
        self._sources, self._warnings = sources, warnings
        self._channels = [channel for source in sources for channel in source.channels]
        self._per_frame = 0
        self._others: list[Frame] = []  # the newest frames, if they agree on another count

    def blocks(self, frame: Frame, rate_hz: float) -> list[Block]:
        count = self._count(frame)
        is_agreed = bool(self._others) and self._count(self._others[0]) == count
        if self._others and not is_agreed and self._per_frame:
            self._tell_of_a_gap()
        self._others = [*self._others, frame] if is_agreed else [frame]
        if not 0 < count * rate_hz <= MAX_RATE_HZ:
            self._others = []
            self._warnings.tell("Motive sends frames with no force in them. Check that its plates are on and in sync.")
        if not self._others or (count != self._per_frame and len(self._others) < AGREEING_FRAMES):
            return []
        frames, self._others, self._per_frame = self._others, [], count
        return [
            Block(each.number * count, each.t, rate_hz * count, self._channels, self._rows(each)) for each in frames
        ]

    def _count(self, frame: Frame) -> int:
        return max((len(samples) for source in self._sources for samples in _samples_of(source, frame)), default=0)

    def _rows(self, frame: Frame) -> Rows:
        columns: list[object] = []
        for source in self._sources:
            channels = _samples_of(source, frame)
            if len(channels) == len(source.channels) and all(len(each) == self._per_frame for each in channels):
                columns += channels
            else:
                self._tell_of_a_gap()
                columns += [np.full(self._per_frame, np.nan)] * len(source.channels)
        return np.array(columns, np.float64).T

    def _tell_of_a_gap(self) -> None:
        self._warnings.tell(
            "a frame lacks some of a plate's samples, so its force is missing. If that goes on, check in Motive that "
            "all plates are on, in sync, and at one multiple of the cameras' rate."
        )


def _samples_of(source: Source, frame: Frame) -> list[np.ndarray]:
    return (frame.plates if source.is_plate else frame.devices).get(source.id, [])
