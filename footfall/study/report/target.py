"""How much of a session with feedback was on target."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from footfall.study.layout import Grid, fixed
from footfall.study.measures import SIDES, Series, rows_of
from footfall.study.report.drawing import COLOURS, dots, draw, legend_above
from footfall.study.report.page import Html, section, table
from footfall.study.report.words import BUNDLED_WORDS, Words
from footfall.study.statistics.variance import Values

RESULTS = ("hit", "below", "above")
FIELDS = ("measure", "side", "value", "low", "high", "result")
PAUSE = 2.0  # times the usual interval between records


def time_on_target(feedback: Series | None, words: Words = BUNDLED_WORDS) -> Html:
    if feedback is None or not set(FIELDS) <= set(feedback.table):
        return Html("")
    rows, panels = [], []
    for measure in dict.fromkeys(feedback.words("measure")):
        judged = Series(str(measure), rows_of(feedback.table, feedback.words("measure") == measure))
        by_side = {
            side: Series(judged.name, rows_of(judged.table, judged.words("side") == side))
            for side in (*SIDES, None)
            if side in judged.words("side")
        }
        rows += [row for side, series in by_side.items() if (row := _row(series, side))]
        topic, _, name = judged.name.rpartition(".")
        panels.append(partial(_over_time, words.spoken(topic, name), by_side))
    header = ["measure", "side", "records", "on target, %", "below, %", "above, %", "time on target, s", "of, s"]
    note = "Of the records after the baseline. Each stands for the time since the last of its side, less any pause."
    caption = "Each value as it was judged. Shading is each side's target band, which begins after the baseline."
    return section("Time on target", table(Grid("", header, rows, note, 2)), draw(panels, caption, across=1))


def _durations_s(times_s: Values) -> Values:
    intervals_s = np.diff(times_s, prepend=-np.inf)
    usual_s = np.median(intervals_s[1:]) if len(times_s) > 1 else np.nan
    return np.where(intervals_s > PAUSE * usual_s, usual_s, intervals_s)


def _row(series: Series, side: str | None) -> list[str]:
    has_result = [series.words("result") == result for result in RESULTS]
    if not (is_judged := np.any(has_result, 0)).any():
        return []
    durations_s = _durations_s(series.table["t"])
    shares = [fixed(100 * rows.sum() / is_judged.sum(), 0) for rows in has_result]
    times = [fixed(durations_s[rows].sum(), 0) for rows in (has_result[0], is_judged)]
    return [series.name, side or "both", str(is_judged.sum()), *shares, *times]


def _over_time(title: str, by_side: dict[str | None, Series], axes: Axes) -> None:
    shown = np.concatenate([series.table[name] for series in by_side.values() for name in ("value", "low", "high")])
    least, most = np.nanmin(shown), np.nanmax(shown)
    margin = 0.15 * (most - least) or 1
    for side, series in by_side.items():
        low, high = series.table["low"], series.table["high"]
        ends = np.nan_to_num(low, nan=least - margin), np.nan_to_num(high, nan=most + margin)
        has_band = list(np.isfinite(low) | np.isfinite(high))
        axes.fill_between(series.table["t"], *ends, has_band, step="pre", color=COLOURS[side], alpha=0.12, linewidth=0)
        axes.plot(series.table["t"], series.table["value"], **dots(side))
    axes.set(title=title, xlabel="time, s", ylim=(least - margin, most + margin))
    legend_above(axes)
