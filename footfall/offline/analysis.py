"""The one way to run a graph over files, for every command and for Python."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from footfall.engine.errors import FootfallError
from footfall.engine.graph.loader import load_graph
from footfall.engine.graph.model import Graph
from footfall.engine.notices import NOTICE_TOPIC
from footfall.engine.runtime.scheduler import Engine, Listener
from footfall.engine.streams import Table
from footfall.engine.timeseries.time_series import LazyTimeSeries, TimeSeries
from footfall.engine.transport.requests import Request
from footfall.engine.transport.wire import Record
from footfall.offline.notices import FileNotices
from footfall.offline.playback import play
from footfall.offline.routing import assign_topics
from footfall.recording.format import is_recording
from footfall.recording.rerun import Rerun
from footfall.recording.samples import time_series_in
from footfall.sinks.notices import notice_table
from footfall.sinks.tables import Tables
from footfall.sources.files.trial import open_trial


@dataclass(frozen=True)
class AnalysisSpec:
    """Plain values, so that another process can take it. Each file comes with its topic, if that was given.

    `graph` is None for a recording's own.
    """

    graph: str | None
    files: Sequence[tuple[str | None, Path]]
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_of_a_recording(self) -> bool:
        return len(self.files) == 1 and not (self.files[0][0] or self.reading) and is_recording(self.files[0][1])


class Analysis:
    """It loads the graph, `open` reads the files, and `run` plays them. `to_tables` does both.

    `in_memory` is further inputs, beside the files. `requests` gets what a recording's operator did, and when.
    `notice_listeners` get each notice as it is raised or cleared, whether or not the graph publishes them.
    """

    def __init__(self, spec: AnalysisSpec, in_memory: Sequence[tuple[str | None, LazyTimeSeries]] = ()) -> None:
        self.spec, self._in_memory = spec, in_memory
        self.requests: list[tuple[float, Request]] = []
        self.notice_listeners: list[Callable[[Record], object]] = []
        self._reading_warnings: list[tuple[str, str]] = []  # each after its code
        self._inputs: Mapping[str, LazyTimeSeries] = {}
        self._rerun: Rerun | None = None
        if spec.is_of_a_recording and not in_memory:
            self._rerun = Rerun(spec.files[0][1], spec.graph, spec.settings)
            self.graph = self._rerun.graph
        elif spec.graph is None:
            path = spec.files[0][1]
            raise FootfallError(f"'{path}' is not a recording. Give one by itself, or a graph and then its files.")
        else:
            self.graph = load_graph(spec.graph, spec.settings)

    @property
    def is_of_a_recording(self) -> bool:
        return self._rerun is not None

    def open(self, listener: Listener, topics: Collection[str]) -> Engine:
        """An engine for these topics, which is not yet compiled."""
        if self._rerun:
            self.engine = self._rerun.new_engine(listener, topics)
            self._start_t = self._rerun.first_t()
            return self.engine
        given = [*open_trial(self.spec.files, self.spec.reading), *self._in_memory]
        self._inputs = assign_topics(
            self.graph.sources.values(), given, warn=lambda *warning: self._reading_warnings.append(warning)
        )
        self._start_t = min(float(each.times_s[0]) for each in self._inputs.values())
        self._end_t = max(float(each.times_s[-1]) for each in self._inputs.values())
        self.engine = Engine(self.graph, listener, topics)
        return self.engine

    def run(self, on_request: Callable[[Request, float], None] = lambda request, t: None) -> None:
        def note(request: Request, t: float) -> None:
            self.requests.append((t, request))
            on_request(request, t)

        warn = FileNotices(self.engine, self._start_t, self._pass_on, logs_mistakes=self.is_of_a_recording).warn
        if self._rerun:
            self._rerun.play(self.engine, note, warn)
            return
        for code, text in self._reading_warnings:
            warn(code, text)
        play(self.engine, self._inputs)
        for topic, inlet in self.engine.inlets.items():
            if lost := inlet.counts.lost:
                warn("file_samples_absent", f"{self._inputs[topic].name}: {lost} samples are absent, by its times.")

    def to_tables(
        self, topics: Iterable[str] | None = None, prepare: Callable[[Engine], None] = lambda engine: None
    ) -> dict[str, Table]:
        """`prepare` is given the engine before it runs, to compile it in the caller's way."""
        computed, has_notices = split_off_notices(self.graph, topics)
        schemas = self.graph.topic_schemas(computed)
        tables, notices = Tables(schemas), list[Record]()
        self.notice_listeners.append(notices.append)
        prepare(self.open(tables, schemas))
        self.run()
        return tables.finish() | ({NOTICE_TOPIC: notice_table(notices)} if has_notices else {})

    def share_done(self) -> float:
        """How far `run` has come. Another thread may ask."""
        if self._rerun:
            return self._rerun.file.share_read
        return (self.engine.newest_t - self._start_t) / (self._end_t - self._start_t or 1)

    def loaded_inputs(self) -> dict[str, TimeSeries]:
        """The samples that each input was given, all in memory."""
        if self._rerun:
            recorded = time_series_in(self._rerun.file)
            return {topic: series for topic, series in recorded.items() if topic in self.graph.sources}
        return {topic: series.loaded() for topic, series in self._inputs.items()}

    def _pass_on(self, notice: Record) -> None:
        for listener in self.notice_listeners:
            listener(notice)


def split_off_notices(graph: Graph, topics: Iterable[str] | None) -> tuple[list[str], bool]:
    """Of the topics asked for, by default all: those that are not the engine's `notice`, and whether that is asked."""
    if topics is None:
        return list(graph.topics), graph.publishes_notices
    asked = [topics] if isinstance(topics, str) else list(topics)
    others = [topic for topic in asked if topic != NOTICE_TOPIC or not graph.publishes_notices]
    return others, len(others) < len(asked)
