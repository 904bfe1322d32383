"""The last few seconds of some points, from which a stride is cut by its times."""

import numpy as np

from footfall.node import Row, Rows, Schema, State, T, copy_row, kernel
from footfall.nodes.common.stride_loop import cosine_column, fit_loop
from footfall.nodes.common.vectors import Vector, between, minus, put
from footfall.nodes.markers.records import LONGEST_STRIDE_S

KEPT_S = 2 * LONGEST_STRIDE_S  # the heel's rule knows a boundary most of a stride after it
SAMPLES = 128


class Span(State):
    """`first` and `last` are the samples at or before the stride's two ends."""

    taken: int
    start_s: float
    end_s: float
    first: int
    last: int


def new_history(schema: Schema) -> tuple[Rows, Rows]:
    """The samples, and room for one stride of one point."""
    return np.full((schema.samples_in(KEPT_S) + 4, schema.width), np.nan), np.empty((SAMPLES, 3))


@kernel
def keep(history: Rows, span: Span, row: Row) -> None:
    copy_row(history[span.taken % len(history)], row)
    span.taken += 1


@kernel
def has_reached(history: Rows, span: Span, t: float) -> bool:
    """Whether there are enough samples after a time to interpolate at it."""
    return bool(history[(span.taken - 2) % len(history), T] > t)


@kernel
def cut(history: Rows, span: Span, start_s: float, end_s: float) -> None:
    span.start_s, span.end_s = start_s, end_s
    span.last = _at_or_before(history, span, span.taken - 1, end_s)
    span.first = _at_or_before(history, span, span.last, start_s)


@kernel
def _at_or_before(history: Rows, span: Span, index: int, t: float) -> int:
    while index > span.taken - len(history) and history[index % len(history), T] > t:
        index -= 1
    return index


@kernel
def is_whole(history: Rows, span: Span, column: int) -> bool:
    total = 0.0
    for index in range(span.first - 1, span.last + 3):
        total += history[index % len(history), column]
    return span.taken - len(history) < span.first - 1 and span.last + 2 < span.taken and not np.isnan(total)


@kernel
def point_at(history: Rows, index: int, t: float, column: int) -> Vector:
    """A cubic through the four samples around `t`, which follows sample `index`. A line would dull a 50 Hz stride."""
    x = y = z = 0.0
    for own in range(index - 1, index + 3):
        row, weight = history[own % len(history)], 1.0
        for other in range(index - 1, index + 3):
            if other != own:
                other_t = history[other % len(history), T]
                weight *= (t - other_t) / (row[T] - other_t)
        x, y, z = x + weight * row[column], y + weight * row[column + 1], z + weight * row[column + 2]
    return x, y, z


@kernel
def fit_stride(
    loop: Row, harmonics: int, history: Rows, span: Span, column: int, samples: Rows
) -> tuple[Vector, Vector]:
    """Set a loop's amplitudes, in the lab's axes. Returns how far the point went, and its mean place."""
    start, end = point_at(history, span.first, span.start_s, column), point_at(history, span.last, span.end_s, column)
    index, mean = span.first, (0.0, 0.0, 0.0)
    for number in range(len(samples)):
        fraction = number / len(samples)
        t = span.start_s + fraction * (span.end_s - span.start_s)
        while index < span.last and history[(index + 1) % len(history), T] <= t:
            index += 1
        point = point_at(history, index, t, column)
        put(samples[number], 0, minus(point, between(start, end, fraction)))
        mean = between(mean, point, 1 / (number + 1))
    fit_loop(loop, harmonics, samples)
    return minus(end, start), mean


@kernel
def face(loop: Row, harmonics: int, forward: complex) -> None:
    """Turn a loop from the lab's axes to the walker's. `forward` has length 1."""
    for harmonic in range(1, harmonics + 1):
        for column in (cosine_column(harmonic, 0), cosine_column(harmonic, 0) + 1):
            turned = complex(loop[column], loop[column + 2]) * forward.conjugate()
            loop[column], loop[column + 2] = turned.real, turned.imag


@kernel
def velocity_into_m_s(history: Rows, index: int, samples: int, column: int) -> complex:
    """The mean horizontal velocity over the samples up to this one."""
    earlier, later = history[(index - samples) % len(history)], history[index % len(history)]
    travel = complex(later[column] - earlier[column], later[column + 1] - earlier[column + 1])
    return travel * (1 / float(later[T] - earlier[T]))
