"""The report on one walk."""

import json
import math
from collections import Counter

import numpy as np

from footfall.engine.streams import Table
from footfall.sinks.guesses import LEFT_OUT, names_a_guess
from footfall.study.bench.signals import find_missing
from footfall.study.layout import Grid, figure
from footfall.study.measures import Series, catalogue_of, gait_topics, series_in
from footfall.study.report.energy import oscillation
from footfall.study.report.force import force_curves
from footfall.study.report.gait import left_and_right, summary
from footfall.study.report.page import Html, callout, page, paragraphs, section, table
from footfall.study.report.target import time_on_target
from footfall.study.report.words import Words
from footfall.study.walk import Walk

MOST_MISSING_NAMED = 4
MOST_SPANS_NAMED = 40


def walk_page(walk: Walk) -> str:
    gait = [series for topic in gait_topics(walk.graph) for series in series_in(topic, walk.tables[topic])]
    measured = [series for series in gait if not names_a_guess(series.name)]
    force = _table(walk, "grf_final") if walk.has_one_timeline else None
    words = Words(catalogue_of(walk.graph))
    shown = [(series.name, name) for series in measured for name in series.measures if len(series.values(name))]
    parts = {
        "left against right": left_and_right(measured, words),
        "force curves": force_curves(force, _series(walk, "force/stance", "stance")),
        "oscillation": oscillation(_series(walk, "loop"), _series(walk, "oep")),
        "time on target": time_on_target(_series(walk, "feedback"), words),
    }
    absent = [name for name, part in parts.items() if not part]
    remarks = [f"This recording and graph give nothing for: {', '.join(absent)}."] if absent else []
    return page(
        "Walk",
        ", ".join(path.name for _, path in walk.spec.files),
        [
            _warnings(walk),
            summary(measured, words) or callout(["No steps were found."], is_bad=True),
            paragraphs([LEFT_OUT] if len(measured) < len(gait) else []),
            *parts.values(),
            section("Data quality", table(_inputs(walk)), table(_flags(measured)), paragraphs(remarks)),
            _settings(walk),
            words.meanings(shown),
        ],
    )


def _warnings(walk: Walk) -> Html:
    lines = [cause.in_full(MOST_SPANS_NAMED) for cause in walk.causes] + walk.logged
    if changed := ", ".join(dict.fromkeys(walk.changes)):
        lines.append(f"Settings changed in mid-walk: {changed}. The figures are of the whole walk.")
    return callout(["Warnings", *lines] if lines else [], is_bad=True)


def _topic(walk: Walk, *names: str) -> str | None:
    """The first of these topics that has rows; failing that, the first sensor's of that name."""
    prefixed = [topic for topic in walk.tables if topic.rpartition("/")[2] in names]
    return next((topic for topic in (*names, *prefixed) if len(walk.tables.get(topic, {}).get("t", ()))), None)


def _table(walk: Walk, name: str) -> Table | None:
    return walk.tables[topic] if (topic := _topic(walk, name)) else None


def _series(walk: Walk, *names: str) -> Series | None:
    """Of loops, those of the point on the pelvis."""
    return next(series_in(topic, walk.tables[topic]), None) if (topic := _topic(walk, *names)) else None


def _inputs(walk: Walk) -> Grid:
    rows = []
    for topic, recording in walk.inputs.items():
        missing = sorted(find_missing(recording, None).items(), key=lambda each: -each[1].pct)
        named = [f"{name} {each.pct:.2g} %" for name, each in missing[:MOST_MISSING_NAMED]]
        named += [f"{len(missing) - len(named)} more"] if len(missing) > len(named) else []
        rows.append(
            [
                topic,
                ", ".join(named) or "none",
                figure(recording.rate_hz, 4),
                f"{np.ptp(recording.times_s):.1f}",
                *(str(walk.counts[f"input.{topic}.{name}"]) for name in ("samples", "lost", "repeated", "restarts")),
            ]
        )
    header = ["input", "missing values", "rate, Hz", "length, s", "samples", "lost", "repeated", "restarts"]
    return Grid("", header, rows, labels=2)


def _flags(gait: list[Series]) -> Grid:
    rows = []
    for series in filter(len, gait):
        flags = Counter(filter(None, series.words("flag")))
        rows.append(
            [series.name, ", ".join(f"{count} {flag}" for flag, count in flags.items()) or "none", str(len(series))]
        )
    return Grid("", ["topic", "flagged", "records"], rows, labels=2)


def _settings(walk: Walk) -> Html:
    given = walk.settings
    values = {name: given.get(name, setting.default) for name, setting in walk.graph.settings.items()}
    rows = [["graph", walk.graph_name, ""]]
    rows += [
        [name, _typed(value), "given" if name in given else "default"]
        for name, value in values.items()
        if value is not None
    ]
    rows += [[key, value, "--read"] for key, value in walk.spec.reading.items()]
    unset = [name for name, value in values.items() if value is None]
    events = [[f"{t:.1f}", event.key, _typed(event.value)] for t, event in walk.events if t > -math.inf]
    read_as = [
        [topic, each.name, "; ".join(filter(None, [each.about.format, *each.about.notes]))]
        for topic, each in walk.inputs.items()
    ]
    return section(
        "Settings used",
        table(Grid("", ["setting", "value", "from"], rows, f"Not set: {', '.join(unset)}." if unset else "", 3)),
        table(Grid("While it was recorded", ["time, s", "what", "was"], events, labels=3)),
        table(Grid("", ["input", "file", "read as"], read_as, labels=3)),
    )


def _typed(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
