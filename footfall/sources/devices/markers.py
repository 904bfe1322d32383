"""A camera system's marker positions, as the engine's channels."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import Block
from footfall.sources.devices.device import CorruptPacketError, Message

FARTHEST = 1e15  # NDI's library puts a hidden marker at -3.7e28


class Markers:
    """`to_engine` turns and scales a point. A marker with no label is called by its number."""

    def __init__(self, labels: Sequence[str], to_engine: Rows) -> None:
        labels = [label.strip() or f"marker{number}" for number, label in enumerate(labels, 1)]
        for label in labels:
            if labels.count(label) > 1:
                raise FootfallError(f"two markers are labelled {label!r:.40}. Give each its own label.")
        self.channels = [f"{label}_{axis}_m" for label in labels for axis in "xyz"]
        self._to_engine = to_engine

    def convert(self, positions: ArrayLike) -> Rows:
        """One row for each frame of x, y, z in turn. A marker that lacks a coordinate is hidden."""
        with np.errstate(invalid="ignore"):  # a NaN with all its bits set may be a signalling one
            points = np.array(positions, np.float64).reshape(-1, 3)
        points[~(np.abs(points) < FARTHEST).all(axis=1)] = np.nan
        return (points @ self._to_engine).reshape(-1, len(self.channels))

    def frame(self, number: int, t: float, rate_hz: float, positions: Rows) -> Message:
        if positions.size != len(self.channels):
            raise CorruptPacketError(f"{len(positions)} markers came for {len(self.channels) // 3} labels")
        return "markers", Block(number, t, rate_hz, self.channels, self.convert(positions))
