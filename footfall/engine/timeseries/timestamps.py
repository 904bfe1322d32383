"""Recovers a rate and a sample counter from time stamps, which may be rounded and have gaps."""

import numpy as np

from footfall.engine.timeseries.lazy_arrays import (
    Values,
    excerpt,
    filtered,
    largest,
    least,
    mapped,
    mean,
    row_numbers,
    rows_where,
    steps_of,
    sums_before,
    total,
)


def first_disorder(sequence: Values) -> int | None:
    """The first row whose stamp is missing or goes back."""
    with np.errstate(invalid="ignore"):
        is_fault = filtered(lambda each: ~np.isfinite(each) | (np.diff(each, prepend=-np.inf) < 0), sequence, 1)
    return next(rows_where(is_fault), None)


def usual_step(sequence: Values, percentile: float = 50) -> float:
    """Of the steps forward. It is 0 if there is none."""
    steps = steps_of(sequence)
    forward = excerpt(steps, mapped(lambda each: each > 0, steps))
    return float(np.percentile(forward, percentile)) if len(forward) else 0.0


def find_sampling(stamps_s: Values) -> tuple[float | None, Values]:
    """The rate, or None if no even spacing explains the stamps, and each row's count."""
    if len(stamps_s) and (usual_s := usual_step(stamps_s)):
        intervals_s = steps_of(stamps_s)
        has_repeats = not least(intervals_s) > 0
        # Rounding can double an interval (800 Hz in whole milliseconds), so first take only longer ones for gaps.
        for gap_from in (2.5, 1.5):
            seq = _count(intervals_s, gap_from * usual_s)
            period_s, spread_s = _fit(seq, stamps_s)
            # One lost sample left uncounted spreads the stamps by a whole period. Stamps that repeat are coarser.
            allowed_s = 0.9 * period_s if not has_repeats or usual_s < 1.05 * period_s else 1.05 * usual_s
            if spread_s < allowed_s:
                return _roundest_rate_hz(1 / period_s, spread_s, stamps_s[-1] - stamps_s[0]), seq
    return None, row_numbers(stamps_s)


def _count(intervals_s: Values, gap_from_s: float) -> Values:
    period_s = mean(intervals_s, mapped(lambda each: each <= gap_from_s, intervals_s))
    return sums_before(mapped(lambda each: np.where(each > gap_from_s, np.rint(each / period_s), 1), intervals_s))


def _fit(seq: Values, stamps_s: Values) -> tuple[float, float]:
    """The period of the best line through the stamps, and their range about it."""
    middle, first_s = total(mapped(lambda each: each.astype(float), seq)) / len(seq), stamps_s[0]
    counts, elapsed_s = mapped(lambda each: each - middle, seq), mapped(lambda each: each - first_s, stamps_s)
    period_s = total(mapped(np.multiply, counts, elapsed_s)) / total(mapped(np.square, counts))
    residuals_s = mapped(lambda count, each_s: each_s - period_s * count, counts, elapsed_s)
    return period_s, largest(residuals_s) - least(residuals_s)


def _roundest_rate_hz(rate_hz: float, spread_s: float, duration_s: float) -> float:
    """The rate with fewest digits that the stamps cannot tell from the fitted one."""
    for digits in range(9):
        rounded = round(rate_hz, digits)
        if rounded and abs(rate_hz / rounded - 1) * duration_s <= spread_s + 1e-9:
            return rounded
    return rate_hz
