"""Answers the operator's requests to a live engine, and describes it."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.graph.bundled import bundled_protocols
from footfall.engine.graph.given import SettingError
from footfall.engine.protocol.model import Protocol, load_protocol, protocol_in
from footfall.engine.protocol.status import PHASE_TOPIC, PROTOCOL_TOPIC, protocol_record
from footfall.engine.runtime.new_person import begin_person, personal_settings
from footfall.engine.runtime.protocol_run import start_protocol, steer
from footfall.engine.runtime.reconfigure import act, actions_of, change_settings
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.requests import (
    CONTROL_TOPIC,
    GRAPH_TOPIC,
    BadRequest,
    Request,
    answer_to,
    decode_request,
)
from footfall.engine.transport.wire import Record
from footfall.live.measures import published_measures
from footfall.live.publisher import Publisher
from footfall.live.recordings import Recordings
from footfall.live.returning import LastVisit

MOST_PROTOCOLS_OFFERED = 50


class ControlServer:
    def __init__(self, engine: Engine, publisher: Publisher, data: Path | None = None) -> None:
        self.recordings = Recordings(engine, publisher, data, self._describe)
        self._engine, self._publisher, self._data = engine, publisher, data
        self._protocols = {name: load_protocol(name) for name in bundled_protocols()}
        self.stop_requests: list[Request] = []
        self._visit = 0
        self._last_visit: LastVisit | None = None
        self._is_looking_up = False
        self._described_settings: dict[str, Any] = engine.graph.given
        engine.phase_listeners.append(self._tell_phase)

    def answer(self, payload: bytes) -> None:
        try:
            request = decode_request(payload)
        except BadRequest as error:
            self._reply(error.request, str(error))
            return
        try:
            self.take(request)
        except FootfallError as error:
            self._reply(request, str(error), error.setting if isinstance(error, SettingError) else None)

    def take(self, request: Request) -> None:
        """Raises FootfallError if it is refused."""
        if request.key == "record":
            self.recordings.switch(request)
            return
        if request.key == "stop":
            self.stop_requests.append(request)
            return
        if request.key == "set":
            change_settings(self._engine, request.value)
            request = request._replace(value=self._as_read(request.value))
        elif request.key == "action":
            act(self._engine, request.value)
        elif request.key == "person":
            self._begin_person(request.value, request.settings or {})
            request = request._replace(settings=self._as_read(request.settings or {}))
        elif request.key == "protocol":  # a recording must hold it whole, as a name may come to mean another
            request = request._replace(value=self._start_protocol(request.value).as_message())
        elif request.key == "phase":
            steer(self._engine, request.value)
        self._reply(request)
        self._describe()

    def answer_stops(self, error: BaseException | None) -> None:
        """Call it last, so that the answer tells whether all was saved."""
        for request in self.stop_requests:
            self._reply(request, f"the engine has stopped, but not cleanly. {error}".strip() if error else None)

    def look(self) -> None:
        """Call it every moment or so."""
        if self._is_looking_up and self._last_visit and self._last_visit.is_done.is_set():
            self._describe()

    def repeat_phase(self) -> None:
        """For a display that has joined late, and to keep its countdown true."""
        if self._engine.protocol:
            self._publisher.send_timed(PHASE_TOPIC, self._engine.protocol.status())

    def _as_read(self, values: Record) -> Record:
        """Reports take settings from the recorded answer, so it has 1.2 where "1,2" was asked for."""
        return {name: self._engine.graph.given[name] for name in values}

    def _begin_person(self, code: str, values: dict[str, Any]) -> None:
        begin_person(self._engine, code, values, on_accepted=self.recordings.end)
        self._visit += 1
        self._last_visit = LastVisit(self._data, code) if self._data else None

    def _start_protocol(self, given: str | Record) -> Protocol:
        """One that was sent whole is offered by its name from then on, for the next person."""
        if isinstance(given, str) and given not in self._protocols:
            raise FootfallError(f"the engine knows no protocol {given!r:.60}. {suggest(given[:60], self._protocols)}")
        protocol = self._protocols[given] if isinstance(given, str) else protocol_in(given)
        start_protocol(self._engine, protocol)
        if protocol.name in self._protocols or len(self._protocols) < MOST_PROTOCOLS_OFFERED:
            self._protocols[protocol.name] = protocol
        return protocol

    def _tell_phase(self, status: Record) -> None:
        if status["has_begun"] and self._engine.graph.publishes_protocol:
            self._publisher.send_timed(PROTOCOL_TOPIC, protocol_record(status))
        self._publisher.send_timed(PHASE_TOPIC, status)
        if status["has_begun"] and self._engine.graph.given != self._described_settings:
            self._describe()

    def _reply(self, request: Request, error: str | None = None, setting: str | None = None) -> None:
        self._publisher.send(CONTROL_TOPIC, answer_to(request, self._engine.newest_t, error, setting))

    def _describe(self) -> None:
        engine, graph = self._engine, self._engine.graph
        schemas = {topic: engine.schemas[stream] for topic, stream in graph.topics.items()}
        personal, last_visit = personal_settings(graph), self._last_visit
        self._is_looking_up = last_visit is not None and not last_visit.is_done.is_set()
        self._described_settings = graph.given
        description = {
            "description": graph.description,
            "settings": {
                name: {"value": graph.given.get(name, each.default), "help": each.help, "personal": name in personal}
                for name, each in graph.settings.items()
            },
            "actions": actions_of(engine),
            "topics": {
                topic: {"rate_hz": schema.rate_hz, "fields": schema.channels, "labels": dict(schema.labels)}
                for topic, schema in schemas.items()
            },
            "recording": self.recordings.name,
            "measures": published_measures(schemas, engine.schemas.values()).as_message(),
            "person": engine.person,
            "visit": self._visit,
            "last_visit": last_visit and last_visit.offer and _fitted(last_visit.offer, graph.settings.keys()),
            "is_looking_up": self._is_looking_up,
            "protocols": [protocol.summary() for protocol in self._protocols.values()],
        }
        self._publisher.send(GRAPH_TOPIC, description, unrecorded=self.recordings.places())


def _fitted(offer: Record, settings: Collection[str]) -> Record:
    """The last visit may have been with another graph."""
    fitted = {
        key: {name: each for name, each in offer[key].items() if name in settings} for key in ("settings", "training")
    }
    return offer | fitted | ({} if "given_baseline" in settings else {"baseline": None})
