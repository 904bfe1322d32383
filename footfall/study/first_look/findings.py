"""What is said of one topic."""

from dataclasses import dataclass, field

import numpy as np

from footfall.engine.streams import Row, Rows
from footfall.engine.timeseries.time_series import TimeSeries

LAST_S = 1.5  # whoever pressed the key may have spent the time before it in getting to their place


@dataclass
class Findings:
    """`doubts` are what would make results wrong. Only `summary` is free of anything about the person.

    `up` and `facing` are the person's, as the nearest of the engine's axes; None where the samples do not show them.
    """

    summary: str = ""
    facts: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    up: Row | None = None
    facing: Row | None = None
    are_sides_swapped: bool = False


def last_rows(series: TimeSeries) -> Rows:
    return np.asarray(series.data[series.times_s > series.times_s[-1] - LAST_S])


def mean_of_known(rows: Rows) -> Row:
    """Of each column, and NaN for one with no value."""
    is_known = np.isfinite(rows)
    counts = is_known.sum(axis=0)
    return np.asarray(np.where(is_known, rows, 0).sum(axis=0) / np.where(counts, counts, np.nan))


def last_means(series: TimeSeries) -> dict[str, float]:
    return dict(zip(series.channels, mean_of_known(last_rows(series)).tolist(), strict=True))


def listed(names: list[str], most: int = 12) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
