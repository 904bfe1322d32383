"""The one way to run a graph over files, for every command and for Python."""

import logging
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from footfall.engine.errors import FootfallError
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine, Listener
from footfall.engine.streams import Table
from footfall.engine.timeseries.time_series import LazyTimeSeries, TimeSeries
from footfall.engine.transport.requests import Request
from footfall.offline.playback import play
from footfall.offline.routing import assign_topics
from footfall.recording.format import is_recording
from footfall.recording.rerun import Rerun
from footfall.recording.samples import time_series_in
from footfall.sinks.tables import Tables
from footfall.sources.files.trial import open_trial

log = logging.getLogger("footfall")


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
    """

    def __init__(self, spec: AnalysisSpec, in_memory: Sequence[tuple[str | None, LazyTimeSeries]] = ()) -> None:
        self.spec, self._in_memory = spec, in_memory
        self.requests: list[tuple[float, Request]] = []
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
            return self.engine
        given = [*open_trial(self.spec.files, self.spec.reading), *self._in_memory]
        self._inputs = assign_topics(self.graph.sources.values(), given)
        self._start_t = min(float(each.times_s[0]) for each in self._inputs.values())
        self._end_t = max(float(each.times_s[-1]) for each in self._inputs.values())
        self.engine = Engine(self.graph, listener, topics)
        return self.engine

    def run(self, on_request: Callable[[Request, float], None] = lambda request, t: None) -> None:
        def note(request: Request, t: float) -> None:
            self.requests.append((t, request))
            on_request(request, t)

        if self._rerun:
            self._rerun.play(self.engine, note)
            return
        play(self.engine, self._inputs)
        for topic, inlet in self.engine.inlets.items():
            if inlet.counts.lost:
                log.warning("%s: %d samples are absent, by its times.", self._inputs[topic].name, inlet.counts.lost)

    def to_tables(
        self, topics: Iterable[str] | None = None, prepare: Callable[[Engine], None] = lambda engine: None
    ) -> dict[str, Table]:
        """`prepare` is given the engine before it runs, to compile it in the caller's way."""
        schemas = self.graph.topic_schemas(topics)
        tables = Tables(schemas)
        prepare(self.open(tables, schemas))
        self.run()
        return tables.finish()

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
