"""Runs a graph over a recording, turn for turn as the live engine did."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from footfall.engine.clock.mapping import ClockMapping, Turn
from footfall.engine.errors import FootfallError
from footfall.engine.graph.loader import declared_settings, load_graph, restore_graph
from footfall.engine.graph.model import Graph
from footfall.engine.graph.yaml_document import Document, file_key
from footfall.engine.node import registry
from footfall.engine.runtime.reconfigure import act, change_settings
from footfall.engine.runtime.scheduler import Engine, Listener
from footfall.engine.streams import Rows, Schema
from footfall.engine.transport.requests import CONTROL_TOPIC, Request, operator_request
from footfall.engine.transport.wire import Record, to_records
from footfall.recording.format import Published, Start
from footfall.recording.reader import RecordingReader

log = logging.getLogger("footfall")

REASONS_TOLD = 5


class Rerun:
    """With no `graph` it uses the recording's own. `settings` hold throughout, whatever the recording did with them."""

    def __init__(self, path: Path, graph: str | Path | None, settings: Mapping[str, Any]) -> None:
        self.file = RecordingReader(path)
        self.graph = _open_graph(self.file.start, graph, settings)
        self._changeable = self.graph.settings.keys() - settings.keys()
        self._is_as_recorded = graph is None and not settings
        self._refusals: Counter[str] = Counter()

    def new_engine(self, listener: Listener, topics: Collection[str]) -> Engine:
        self._check = _Check(listener, topics)
        return Engine(self.graph, self._check if self._is_as_recorded else listener, topics)

    def play(self, engine: Engine, on_request: Callable[[Request, float], None]) -> None:
        """`on_request` is told each change, action and mark that is taken again, and its time."""
        for event in self.file.events():
            if not isinstance(event, Published):
                self._check.next_turn()
                engine.take_turn(_for_inputs(event, engine.inlets), self._refuse)
            elif event.topic == CONTROL_TOPIC:
                if request := self._repeat(engine, operator_request(event.record)):
                    on_request(request, engine.newest_t)
            elif self._is_as_recorded:
                self._check.compare(event)
        self._report(engine)

    def _repeat(self, engine: Engine, request: Request | None) -> Request | None:
        if request is None:
            return None
        try:
            if request.key == "set":
                values = {name: value for name, value in request.value.items() if name in self._changeable}
                if not values:
                    return None
                change_settings(engine, values)
                return request._replace(value=values)
            if request.key == "action":
                act(engine, request.value)
        except FootfallError as error:
            log.warning("%s: the %s at t = %.3f s is left out: %s", self.file.path, request.key, engine.newest_t, error)
            return None
        return request

    def _refuse(self, topic: str, error: FootfallError) -> None:
        reason = f"'{topic}': {error}"
        self._refusals[reason if reason in self._refusals or len(self._refusals) < REASONS_TOLD else "others."] += 1

    def _report(self, engine: Engine) -> None:
        path = self.file.path
        if not any(inlet.counts.samples for inlet in engine.inlets.values()):
            cause = next(iter(self._refusals), f"{', '.join(engine.inlets)}, it has none.")
            raise FootfallError(f"{path}: it has no samples that the graph can take. For {cause}")
        for topic, inlet in engine.inlets.items():
            if inlet.counts.lost:
                log.warning("%s: %d samples of '%s' never reached the engine.", path, inlet.counts.lost, topic)
        for reason, count in self._refusals.items():
            log.warning("%s: %d messages are dropped, for %s", path, count, reason)
        if self.file.start.is_mid_run:
            log.warning("%s: it was begun in mid-run, so what the engine had learned before is not in it.", path)
        if self._check.differing:
            log.warning(
                "%s: the results differ from those that footfall %s published live, first at t = %.3f s and last at "
                "%.3f s. `footfall watch --from %s` prints those.",
                *(path, self.file.versions.get("footfall"), *self._check.differing, path),
            )
        engine.log_news()


class _Check:
    """A listener that holds each turn's records against those that the live engine published after it."""

    def __init__(self, listener: Listener, topics: Collection[str]) -> None:
        self.differing: tuple[float, float] | None = None  # the first time, and the last
        self._listener, self._topics = listener, topics
        self._computed: list[Published] = []

    def __call__(self, topic: str, schema: Schema, rows: Rows) -> None:
        if schema.rate_hz is None:
            self._computed += [Published(topic, record) for record in to_records(schema, rows)]
        self._listener(topic, schema, rows)

    def compare(self, live: Published) -> None:
        if live.topic in self._topics:
            own = next((index for index, each in enumerate(self._computed) if each.topic == live.topic), None)
            if own is None or not _agrees(self._computed.pop(own).record, live.record):
                self._note(live.record)

    def next_turn(self) -> None:
        while self._computed:
            self._note(self._computed.pop().record)

    def _note(self, record: Record) -> None:
        self.differing = (self.differing[0] if self.differing else record["t"], record["t"])


def _agrees(computed: Record, live: Record) -> bool:
    """Another processor may round otherwise. Only a live record has an age, and can be stale."""
    live = {name: value for name, value in live.items() if name not in ("v", "age_s") and value != "stale"}
    return all(
        math.isclose(computed[name], value, rel_tol=1e-9, abs_tol=1e-9)
        if isinstance(value, float) and isinstance(computed.get(name), float)
        else computed.get(name) == value
        for name, value in ({"flag": None} | live).items()
    )


def _open_graph(start: Start, name: str | Path | None, settings: Mapping[str, Any]) -> Graph:
    """A file that the user names now comes from the disk. Any other comes from the recording."""
    named = {file_key(value) for value in settings.values() if isinstance(value, str | Path)}
    files = {key: text for key, text in start.files.items() if key not in named}
    if name is None:
        for lacking in sorted(set(start.own_types).difference(registry.own_names())):
            raise FootfallError(f"it was recorded with your own node type {lacking!r:.60}. Give its file with --nodes.")
        documents = {prefix: Document(Path(each.name), each.text) for prefix, each in start.graphs.items()}
        return restore_graph(documents, start.settings | dict(settings), files, named, start.is_bundled)
    declared = declared_settings(name)
    recorded = {key: value for key, value in start.settings.items() if key in declared}
    return load_graph(name, recorded | dict(settings), files)


def _for_inputs(turn: Turn, inputs: Collection[str]) -> Turn:
    """Another graph may lack an input. A new timeline still concerns it, and any of its inputs can say so."""
    return [
        (topic if topic in inputs else next(iter(inputs)), given)
        for topic, given in turn
        if topic in inputs or (isinstance(given, ClockMapping) and given.kind == "origin")
    ]
