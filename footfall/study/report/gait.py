"""A walk's summary, and its left side against its right."""

from collections import Counter
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from footfall.study.layout import Grid, figure, fixed
from footfall.study.measures import SIDES, Series
from footfall.study.report.drawing import GREY, dots, draw, legend_above
from footfall.study.report.page import Html, section, table
from footfall.study.report.words import BUNDLED_WORDS, Words
from footfall.study.statistics.variance import Values

PLOTTED = ("step_time_s", "step_length_m", "contact_time_s", "peak_force_bw")


def summary(inputs: list[Series], words: Words = BUNDLED_WORDS) -> Html:
    rows = [
        [_title(series), words.spoken(series.name, measure), str(len(values)), *_statistics(values)]
        for series in inputs
        for measure in series.measures
        if len(values := series.values(measure))
    ]
    note = "Of the records with no flag. The middle half runs from the first quartile to the third. BW is body weights."
    header = ["topic", "measure", "n", "mean", "median", "SD", "middle half"]
    return section("Summary", table(Grid("", header, rows, note, labels=2)))


def _title(series: Series) -> str:
    sources = Counter(filter(None, series.words("source")[series.is_clean]))
    return series.name + (f" ({', '.join(source for source, _ in sources.most_common())})" if sources else "")


def _sd(values: Values) -> float | None:
    return float(values.std(ddof=1)) if len(values) > 1 else None


def _scale(values: Values) -> float:
    """A size whose three digits show both the values and their spread."""
    size = float(np.abs(values).mean())
    return min(size, max(10 * (_sd(values) or size), size / 100))


def _statistics(values: Values) -> list[str]:
    show = partial(figure, like=_scale(values))
    low, median, high = np.percentile(values, [25, 50, 75])
    return [show(values.mean()), show(median), show(_sd(values)), f"{show(low)} to {show(high)}"]


def left_and_right(inputs: list[Series], words: Words) -> Html:
    rows, panels = [], []
    for series in inputs:
        for measure in series.measures:
            left, right = (series.values(measure, side) for side in SIDES)
            if len(left) and len(right):
                show = partial(figure, like=_scale(np.concatenate([left, right])))
                cells = [f"{show(values.mean())} ({show(_sd(values))})" for values in (left, right)]
                title = words.spoken(series.name, measure)
                rows.append([series.name, title, *cells, fixed(_symmetry_pct(left.mean(), right.mean()), 1)])
                panels += [partial(_over_time, title, series, measure)] if measure in PLOTTED else []
    note = "Mean (SD). Symmetry is 100 (left - right) over their mean."
    return section(
        "Left against right",
        draw(panels, "Each record in turn. Grey crosses are flagged, and count nowhere.", height_in=2.2),
        table(Grid("", ["topic", "measure", "left", "right", "symmetry, %"], rows, note, labels=2)),
    )


def _symmetry_pct(left: float, right: float) -> float | None:
    return 200 * (left - right) / (left + right) if left > 0 and right > 0 else None


def _over_time(title: str, series: Series, measure: str, axes: Axes) -> None:
    times_s, values = series.table["t"], series.table[measure]
    for side in SIDES:
        rows = series.is_usable(measure, side)
        axes.plot(times_s[rows], values[rows], **dots(side))
    axes.plot(times_s[~series.is_clean], values[~series.is_clean], "x", color=GREY, markersize=4)
    axes.set(title=title, xlabel="time, s")
    legend_above(axes)
