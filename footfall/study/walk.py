"""One analysed walk, with all that came of it: samples, results, notices and the operator's requests."""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from threading import get_ident
from typing import Any

import numpy as np

from footfall.engine.clock.sample_clock import REPEAT_SPAN_S
from footfall.engine.graph.model import Graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.streams import Table
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.engine.transport.requests import Request
from footfall.engine.transport.wire import Record
from footfall.offline.analysis import Analysis, AnalysisSpec
from footfall.sinks.notices import Cause, NoticeHistory

log = logging.getLogger("footfall")


@dataclass(frozen=True)
class Walk:
    """`events` is what the operator did while it was recorded, and when: minus infinity before the first sample.

    `logged` has the warnings that are no notice, such as those on the graph's file.
    """

    spec: AnalysisSpec
    graph: Graph
    inputs: dict[str, TimeSeries]
    tables: dict[str, Table]
    counts: Record
    causes: list[Cause]
    logged: list[str]
    events: list[tuple[float, Request]]

    @property
    def warnings(self) -> list[str]:
        return [*(cause.with_times() for cause in self.causes), *self.logged]

    @property
    def graph_name(self) -> str:
        return self.spec.graph or self.graph.documents[""].path.stem

    @property
    def settings(self) -> dict[str, Any]:
        """Those that it began with, but for defaults."""
        early = [event.value for t, event in self.events if event.key == "set" and t == -math.inf]
        return {name: value for values in (self.graph.given, *early) for name, value in values.items()}

    @property
    def changes(self) -> list[str]:
        """The settings that were changed once samples had come."""
        return [name for t, event in self.events if event.key == "set" and t > -math.inf for name in event.value]

    @property
    def has_one_timeline(self) -> bool:
        """It has not, if time began again in a recording."""
        return all((np.diff(each.times_s) > -REPEAT_SPAN_S).all() for each in self.inputs.values())

    def span_s(self, topic: str) -> tuple[float, float]:
        """From the first sample to the last, of the sensors behind a topic."""
        sampled = {name: each for name, each in self.inputs.items() if not self.graph.sources[name].irregular}
        behind = [each for name, each in sampled.items() if self.graph.topics[topic].node in self.graph.fed_by(name)]
        times_s = [each.times_s for each in behind or self.inputs.values()]
        return min(float(each[0]) for each in times_s), max(float(each[-1]) for each in times_s)


def analyse(
    spec: AnalysisSpec, topics: Sequence[str] | None = None, prepare: Callable[[Engine], None] = Engine.compile
) -> Walk:
    history, told = NoticeHistory(), set[str]()
    with _collected_warnings() as warnings:
        analysis = Analysis(spec)
        analysis.notice_listeners += [history, lambda notice: told.add(notice["text"])]
        tables = analysis.to_tables(analysis.graph.topics if topics is None else topics, prepare)
        inputs = analysis.loaded_inputs()
    logged = [text for text in dict.fromkeys(warnings) if text not in told]
    counts = analysis.engine.counts()
    return Walk(spec, analysis.graph, inputs, tables, counts, history.causes, logged, analysis.requests)


@contextmanager
def _collected_warnings() -> Iterator[list[str]]:
    warnings: list[str] = []
    thread = get_ident()

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.thread == thread:  # a cluster's worker analyses several walks at once
                warnings.append(record.getMessage())

    log.addHandler(collector := Collector())
    try:
        yield warnings
    finally:
        log.removeHandler(collector)
