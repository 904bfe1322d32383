"""When a plate is empty or stood on, and what follows from that: its zero, and which foot it is under."""

from array import array
from itertools import pairwise

import numpy as np

from footfall.engine.timeseries.lazy_arrays import Values, excerpt, filtered, largest, mapped, row_numbers, rows_where
from footfall.sources.files.sheet import Array

SMOOTH_S = 0.04
SHORTEST_EMPTY_S = 0.05
DRIFT_SPAN_S = 4.0
EMPTY_BAND_N = 20.0  # above the least reading nearby
LARGEST_DRIFT_N = 40.0
STOOD_ON_N = 60.0
SHORTEST_CONTACT_S = 0.08
LEAST_VOTES, LEAST_AGREEMENT = 3, 0.8


def above(values: Values, limit: float) -> Values:
    return mapped(lambda each: each > limit, values)


def stretches(mask: Values, least_rows: float) -> list[tuple[int, int]]:
    edges = rows_where(filtered(lambda each: np.diff(each, prepend=False), mask, 1))
    return [(start, stop) for start in edges if (stop := next(edges, len(mask))) - start >= least_rows]


def within(spans: list[tuple[int, int]], like: Values) -> Values:
    """A mask of stretches."""
    edges = np.ravel(spans)
    return mapped(lambda rows: np.searchsorted(edges, rows, "right") % 2 == 1, row_numbers(like))


def smoothed(load_n: Values, rate_hz: float) -> Values:
    rows = min(len(load_n), 1 + 2 * round(SMOOTH_S * rate_hz / 2))

    def smooth(piece: Array) -> Array:
        padded = np.pad(piece, (rows // 2, (rows - 1) // 2), mode="reflect")
        return np.convolve(padded, np.full(rows, 1 / rows), "valid")

    return filtered(smooth, load_n, rows)


def empty_stretches(load_n: Values, rate_hz: float) -> list[tuple[int, int]]:
    """Where the load stays at its least, unless that is too much to be an offset."""
    from scipy.ndimage import minimum_filter1d

    smooth_n = smoothed(load_n, rate_hz)
    least_n, span_rows = np.nanpercentile(excerpt(smooth_n), 1), 1 + round(DRIFT_SPAN_S * rate_hz)
    if not least_n < max(STOOD_ON_N, 0.2 * largest(smooth_n)):
        return []

    def is_empty(piece_n: Array) -> Array:
        nearby_n = minimum_filter1d(np.fmax(np.nan_to_num(piece_n, nan=np.inf), least_n), span_rows)
        return np.asarray((piece_n < nearby_n + EMPTY_BAND_N) & (nearby_n < least_n + LARGEST_DRIFT_N))

    return stretches(filtered(is_empty, smooth_n, span_rows // 2), max(3, SHORTEST_EMPTY_S * rate_hz))


def zeroed(values: Values, empties: list[tuple[int, int]], rate_hz: float) -> Values:
    """Less what each column reads with no load: the median of the middle of each empty stretch, and lines between."""
    points = array("d")
    for start, stop in empties:
        margin, count = min((stop - start) // 4, round(0.1 * rate_hz)), 1 + (stop - start) // (1 + int(rate_hz))
        size, longer = divmod(stop - start - 2 * margin, count)
        for first, last in pairwise(start + margin + part * size + min(part, longer) for part in range(count + 1)):
            points.extend([(first + last - 1) / 2, *np.nan_to_num(np.nanmedian(values[first:last], axis=0))])
    if not points:
        return values
    at_rows, *readings = np.frombuffer(points).reshape(-1, 1 + len(values[0])).T.copy()
    return mapped(
        lambda piece, rows: piece - np.column_stack([np.interp(rows, at_rows, each) for each in readings]),
        values,
        row_numbers(values),
    )


def left_of_two(loads_n: list[Values], cops_m: list[Values], rate_hz: float) -> int | None:
    """Which of two plates is under the left foot, or None unless nearly all steps agree. Takes the engine's axes.

    A foot lands ahead of where the other pushes off, on a treadmill too, which shows the way the person faces.
    """
    contacts = []
    for plate, (load_n, cop_m) in enumerate(zip(loads_n, cops_m, strict=True)):
        smooth_n = smoothed(load_n, rate_hz)
        is_firm = above(smooth_n, max(STOOD_ON_N, 0.25 * largest(smooth_n)))
        for start, stop in stretches(is_firm, max(4, SHORTEST_CONTACT_S * rate_hz)):
            early, *_, late = (np.nanmedian(part) for part in np.array_split(cop_m[start:stop, 0], 4))
            contacts.append((start, stop, plate, early, late, np.nanmedian(cop_m[start:stop, 1])))
    votes = [
        plate if (early_x - late_x) * (y - other_y) > 0 else other
        for (_, _, other, _, late_x, other_y), (_, _, plate, early_x, _, y) in pairwise(sorted(contacts))
        if plate != other and abs(y - other_y) > 0.02
    ]
    for plate in (0, 1):
        if votes.count(plate) >= max(LEAST_VOTES, LEAST_AGREEMENT * len(votes)):
            return plate
    return None
