"""Looks after a live engine's recordings: it begins and ends them, and tells of their troubles."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import perf_counter

import msgpack

from footfall.engine.errors import FootfallError, printable
from footfall.engine.notices import LIVE, NOTICE_TOPIC, Posting
from footfall.engine.protocol.status import PHASE_TOPIC
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.runtime.snapshot import snapshot
from footfall.engine.transport.requests import CONTROL_TOPIC, Request, answer_to
from footfall.engine.transport.wire import VERSION, Record
from footfall.live.publisher import Publisher
from footfall.recording.format import GraphText, Start
from footfall.recording.recorder import Recorder, create, create_time_stamped
from footfall.recording.visits import create_visit

log = logging.getLogger("footfall")

UNASKED = Request(None, "record", False)
BEHIND, FAILED = "recording_behind", "recording_failed"  # the codes of its notices


@dataclass
class _OpenRecording:
    """One recording. A request to begin or end it is answered once the disk has done so."""

    recorder: Recorder
    person: str | None
    begin_request: Request | None
    end_request: Request | None = None
    trouble: str | None = None


class Recordings:
    """`recorder` takes what happens now. `open` also has the recordings that are still being saved.

    With `data`, a person's recordings are visits in that folder. `describe` is called whenever one begins or ends.
    """

    def __init__(self, engine: Engine, publisher: Publisher, data: Path | None, describe: Callable[[], None]) -> None:
        self.recorder: Recorder | None = None
        self.open: list[_OpenRecording] = []
        self._engine, self._publisher, self._data, self._describe = engine, publisher, data, describe
        self._folder = Path.cwd()
        self._failed: list[Recorder] = []
        self._problem: str | None = None  # of the latest recording, which has failed
        self._saved: _OpenRecording | None = None

    @property
    def name(self) -> str | None:
        """Of the file that is being recorded."""
        return printable(self.recorder.path.name) if self.recorder and self.recorder.path else None

    def places(self) -> Record:
        """Where files are kept, as fields of `@graph`."""
        saved = self._saved
        return {
            "data": self._data and printable(str(self._data)),
            "saved": saved and self._full_name(saved),
            "saved_person": saved and saved.person,
        }

    def record_to(self, path: Path) -> None:
        """Begin a recording, and wait until the disk has taken its start."""
        recorder = self._begin(lambda: create(path), None)
        while not recorder.has_saved:
            recorder.pass_on(perf_counter())
            if recorder.has_ended.wait(0.01):
                raise FootfallError(recorder.failure)
            if cause := recorder.disk_error:
                raise FootfallError(f"{path}: {cause}.")

    def tend(self) -> None:
        now_s = perf_counter()
        for recording in self.open.copy():
            if recording.recorder.pass_on(now_s):
                self._follow(recording, now_s)

    def health(self, now_s: float) -> Record:
        behind_s = max((recording.recorder.behind_s(now_s) for recording in self.open), default=None)
        problem = next((recording.trouble for recording in self.open if recording.trouble), self._problem)
        return {"recording.behind_s": behind_s, "recording.problem": problem}

    def close(self) -> None:
        """Raises FootfallError if any recording of this run was not saved whole."""
        recorders = [recording.recorder for recording in self.open]
        for recorder in recorders:
            recorder.close()
        if failures := [each.failure for each in (*self._failed, *recorders) if each.failure and each.path]:
            raise FootfallError("\n".join(failures))

    def switch(self, request: Request) -> None:
        if request.value == (self.recorder is not None):
            raise FootfallError("a recording is already running." if request.value else "no recording is running.")
        if self.recorder:
            self.end(request)
        elif self._data and self._engine.person:
            self._begin(partial(create_visit, self._data, self._engine.person), request)
        else:
            self._begin(create_time_stamped, request)

    def end(self, request: Request | None = None) -> None:
        if self.recorder:
            self.open[-1].end_request = request
            self.recorder.stop(perf_counter())
            self._record_with(None)

    def _begin(self, make_file: Callable[[], Path], request: Request | None) -> Recorder:
        engine, graph = self._engine, self._engine.graph
        start = Start(
            graphs={
                key: GraphText(name=printable(each.path.name), text=each.text) for key, each in graph.documents.items()
            },
            files=graph.files,
            settings=graph.given,
            is_bundled=graph.is_bundled,
            own_types=sorted(graph.own_types),
            is_mid_run=any(inlet.sequence for inlet in engine.inlets.values()),
            person=engine.person,
            state=None if engine.is_new and engine.protocol is None else snapshot(engine),
        )
        recorder = Recorder(make_file, start)
        recorder.add_turn([(topic, inlet.mapping._replace(kind="slew")) for topic, inlet in engine.inlets.items()])
        self.open.append(_OpenRecording(recorder, engine.person, request))
        self._problem = None
        engine.notices.clear(FAILED)
        for notice in engine.notices.standing() if graph.publishes_notices else ():  # subscribers have had these
            recorder.add_published(NOTICE_TOPIC, msgpack.packb(notice | {"age_s": None, "v": VERSION}))
        if engine.protocol:
            recorder.add_published(PHASE_TOPIC, msgpack.packb(engine.protocol.status() | {"age_s": None, "v": VERSION}))
        self._record_with(recorder)
        return recorder

    def _record_with(self, recorder: Recorder | None) -> None:
        self.recorder = self._publisher.recorder = recorder

    def _follow(self, recording: _OpenRecording, now_s: float) -> None:
        recorder, has_ended = recording.recorder, recording.recorder.has_ended.is_set()
        if recording.begin_request and recorder.path:
            self._reply(recording.begin_request)
            recording.begin_request = None
            self._describe()
        if recorder is self.recorder and (has_ended or not recorder.is_taking):
            self._record_with(None)
            self._describe()
        trouble = recorder.failure or recorder.trouble(now_s)
        if trouble != recording.trouble:
            recording.trouble = trouble
            self._tell_of(recording)
        if has_ended:
            self._finish(recording)
        elif trouble and recording.end_request:
            self._reply(recording.end_request, trouble)
            recording.end_request = None
            self._describe()

    def _tell_of(self, recording: _OpenRecording) -> None:
        """A failure stands until the next recording begins."""
        recorder, board = recording.recorder, self._engine.notices
        if recorder.failure:
            board.clear(BEHIND, recorder)
            board.post(Posting(FAILED, recorder.failure, origin=LIVE))
        elif recording.trouble:
            board.post(Posting(BEHIND, recording.trouble, origin=LIVE, owner=recorder))
        else:
            board.clear(BEHIND, recorder)
            log.warning("%s: the disk has caught up, and nothing was lost.", recorder.path)  # a clear is not logged

    def _finish(self, recording: _OpenRecording) -> None:
        failure = recording.recorder.failure
        self.open.remove(recording)
        self._engine.notices.clear(BEHIND, recording.recorder)
        waiting = [request for request in (recording.begin_request, recording.end_request) if request]
        if failure:
            self._failed.append(recording.recorder)
            self._problem, waiting = failure, waiting or [UNASKED]
        else:
            self._saved = recording
        for request in waiting:
            self._reply(request, failure, None if failure else self._full_name(recording))
        self._describe()

    def _full_name(self, recording: _OpenRecording) -> str | None:
        path = recording.recorder.path
        return printable(str(self._folder / path)) if path else None

    def _reply(self, request: Request, error: str | None = None, saved: str | None = None) -> None:
        answer = answer_to(request, self._engine.newest_t, error)
        self._publisher.send(CONTROL_TOPIC, answer, unrecorded={"saved": saved} if saved else None)
