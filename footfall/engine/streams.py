"""A stream is rows of float64 and a schema that names their columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.measures import Measure
from footfall.engine.units import split_unit

Rows = NDArray[np.float64]
Row = NDArray[np.float64]
Columns = NDArray[np.int64]
Table = dict[str, NDArray[Any]]

# Every row starts with when it happened, when it could be known and, for a sample, the sender's count.
T, KNOWN_AT, SEQ = 0, 1, 2
FIRST_CHANNEL = 3
# A node with several inputs finds in the last column which of them a row came from.
PORT = -1
NO_COLUMN = -1  # stands for a channel that a stream does not have

RESERVED_NAMES = ("t", "known_at", "v", "topic", "age_s")


@dataclass(frozen=True)
class Schema:
    """A stream's channel names, and its rate, which is None for events and other irregular records.

    A channel listed in `labels` holds an index into its words, and is published as the word.
    `measures` tell people what the channels are. They play no part in whether two schemas are equal.
    """

    channels: Sequence[str]
    rate_hz: float | None = None
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    measures: Mapping[str, Measure] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "channels", tuple(self.channels))
        measures = {name: each for name, each in self.measures.items() if name in self.channels}
        object.__setattr__(self, "measures", measures)
        for index, name in enumerate(self.channels):
            if name in RESERVED_NAMES:
                raise FootfallError(f"a channel cannot be called '{name}': every record has a field of that name.")
            if name in self.channels[:index]:
                raise FootfallError(f"two channels are called '{name}'.")

    @property
    def width(self) -> int:
        return FIRST_CHANNEL + len(self.channels)

    def column(self, name: str) -> int:
        """Where a channel is in a row."""
        if name not in self.channels:
            raise FootfallError(describe_missing(name, self.channels))
        return FIRST_CHANNEL + self.channels.index(name)

    def columns(self, names: Iterable[str] | None = None) -> Columns:
        """Where these channels are in a row; by default, all that hold numbers."""
        if names is None:
            names = [name for name in self.channels if name not in self.labels]
        return np.array([self.column(name) for name in names], dtype=np.int64)

    def with_channels(self, channels: Iterable[str]) -> "Schema":
        """Other channels at the same rate. Those that keep their names keep their measures."""
        return replace(self, channels=tuple(channels), labels={})

    def require_rate_hz(self) -> float:
        if self.rate_hz is None:
            raise FootfallError("it needs evenly spaced samples, but its input is irregular.")
        return self.rate_hz

    def samples_in(self, duration_s: float) -> int:
        """The whole number of samples, at least one, nearest to a duration."""
        return max(1, round(duration_s * self.require_rate_hz()))


def optional_column(schema: Schema | None, name: str) -> int:
    return schema.column(name) if schema and name in schema.channels else NO_COLUMN


def describe_missing(name: str, present: Sequence[str]) -> str:
    """Why a channel was not found, naming a wrong unit if that is the cause."""
    quantity, unit = split_unit(name)
    for other in present:
        if split_unit(other)[0] == quantity:
            return (
                f"'{name}' is needed, in {unit or 'no unit'}, but the input has '{other}', "
                f"in {split_unit(other)[1] or 'no unit'}. Convert it with a 'scale' node."
            )
    return f"the input has no channel '{name}'. {suggest(name, present)}"
