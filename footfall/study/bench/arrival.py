"""What the times of arrival say of a sender's clock, and of the way from it."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from footfall.study.bench.result import Spread
from footfall.study.bench.runs import Run
from footfall.study.statistics.variance import Values

SHORTEST_S = 1.0
BUCKETS, FEWEST_BUCKETS = 24, 5
STEADY_SHARE = 0.05  # a pace less certain than this is not that of a clock
CAUGHT_UP_S = 0.05
TRACE_POINTS = 200


@dataclass(frozen=True)
class Pace:
    """The line under the quickest deliveries: a sample stamped `t` could have come at `at_s + slope * (t - at_t)`.

    The rows before `first_row` had been queued by the sender while nothing listened.
    """

    at_t: float
    at_s: float
    slope: float
    slope_margin: float
    first_row: int

    def due_s(self, stamps_t: Values) -> Values:
        return self.at_s + self.slope * (stamps_t - self.at_t)


def find_pace(run: Run) -> Pace | None:
    """None if the samples were not sent as time went by. Delays only ever add, so each span's least one is used."""
    at_t, at_s = run.series.times_s[0], run.arrived_s.min()
    stamps_t, arrived_s = run.series.times_s - at_t, run.arrived_s - at_s
    if not arrived_s.max() >= SHORTEST_S:
        return None
    numbers = np.minimum(BUCKETS * arrived_s // arrived_s.max(), BUCKETS - 1)
    buckets = [np.flatnonzero(numbers == number) for number in np.unique(numbers)]
    if len(buckets) < FEWEST_BUCKETS or len({stamps_t[rows[-1]] for rows in buckets}) < FEWEST_BUCKETS:
        return None
    slope = np.inf  # so that the first round takes each bucket's newest sample
    for _ in range(3):
        quickest = [rows[np.argmin(arrived_s[rows] / slope - stamps_t[rows])] for rows in buckets]
        slope, _, low, high = stats.theilslopes(arrived_s[quickest], stamps_t[quickest])
        if not slope > 0:
            return None
    if not high - low < 2 * STEADY_SHARE * slope:
        return None
    lags_s = arrived_s - slope * stamps_t
    # The first delivery that is on time ends the queue. What came with it may have been queued too.
    caught_up = np.argmax(lags_s < np.median(lags_s[quickest]) + CAUGHT_UP_S)
    first_row = np.searchsorted(stamps_t, stamps_t[caught_up] + CAUGHT_UP_S / slope) if caught_up else 0
    margin = max(high - slope, slope - low)
    return Pace(at_t, at_s + lags_s.min(), slope, margin, min(int(first_row), len(lags_s) - 1))


def lateness_ms(run: Run, pace: Pace) -> Values:
    """Of each sample, so that a block of eight counts as a burst of eight messages does."""
    return 1000 * np.maximum(0, run.arrived_s - pace.due_s(run.series.times_s))[pace.first_row :]


def burst_sizes(run: Run, pace: Pace) -> Values:
    """Samples that come less than half a period apart are one burst."""
    arrived_s = np.sort(run.arrived_s[pace.first_row :])
    ends = np.flatnonzero(np.diff(arrived_s) > 0.5 * pace.slope / (run.stamped_hz or np.inf))
    return np.diff([-1, *ends, len(arrived_s) - 1]).astype(float)


def worst_lateness_ms(run: Run, pace: Pace) -> list[tuple[float, float]]:
    late_ms, times_s = lateness_ms(run, pace), run.series.times_s[pace.first_row :]
    parts = np.array_split(np.arange(len(late_ms)), min(TRACE_POINTS, len(late_ms)))
    return [(round(times_s[rows[0]] - times_s[0], 3), round(late_ms[rows].max(), 3)) for rows in parts]


def spread(values: Values) -> Spread:
    median, p99, worst = np.percentile(values, [50, 99, 100], method="higher")
    return Spread(median=median, p99=p99, worst=worst)
