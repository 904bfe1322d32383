"""What may be passed to feedback software, which knows nothing of flags or age."""

from collections.abc import Callable, Collection, Iterator
from time import perf_counter
from typing import NamedTuple

from footfall.engine.notices import NOTICE_FIELDS, is_notice
from footfall.engine.protocol.status import PHASE_TOPIC
from footfall.engine.transport.subscriber import Backlog, Subscriber
from footfall.engine.transport.wire import STALE_AFTER_S, Record
from footfall.sinks.jsonl import samples_of
from footfall.sinks.live_phases import is_phase_start

WAIT_S = 0.1
NAMING_FIELDS = ("side", "kind", "point", "cue")
_PHASE_WORDS = ("name", "protocol", "feedback", "state", "next")
_ENVELOPE = ("v", "age_s", "flag", "known_at")


class Result(NamedTuple):
    """A record, or a block's samples. `path` is such as ('footfall', 'step', 'left'), and each row starts with `t`."""

    path: tuple[str, ...]
    rate_hz: float | None
    rows: list[Record]
    present_t: float  # the stream's time when it was published


class Relay:
    """Holds back what is flagged, and what grew stale while this process was held up.

    With no `topics`, it gives the graph's records: no signal, and nothing that the engine says of itself, such as a
    notice. A notice that is asked for is never held back, as its cause stands until it is cleared. Nor is the start
    of a protocol's phase, which is told only once.
    """

    def __init__(self, subscriber: Subscriber, topics: Collection[str]) -> None:
        self.passed = self.held_back = 0
        self._subscriber, self._topics = subscriber, topics

    def results(self, should_stop: Callable[[], bool]) -> Iterator[Result]:
        backlog = Backlog(perf_counter())
        while not should_stop():
            for topic, message in self._subscriber.read(WAIT_S):
                if not self._is_wanted(topic, message):
                    continue
                stands = is_notice(topic, message) or is_phase_start(topic, message)
                if not stands and (message.get("flag") or backlog.longest_wait_s(perf_counter()) > STALE_AFTER_S):
                    self.held_back += 1
                else:
                    self.passed += 1
                    yield _as_result(topic, message)
            if self._subscriber.is_drained:
                backlog.note_none(perf_counter())

    def _is_wanted(self, topic: str, message: Record) -> bool:
        if any(isinstance(value, dict | list) for key, value in message.items() if key not in ("channels", "data")):
            return False  # only a flat record can be passed on
        if self._topics:
            return topic in self._topics
        is_of_the_engine = topic == "health" or topic.startswith("@") or is_notice(topic, message)
        return not is_of_the_engine and "data" not in message


def _as_result(topic: str, message: Record) -> Result:
    path = ("footfall", *topic.split("/"), *(message[name] for name in NAMING_FIELDS if message.get(name)))
    if is_notice(topic, message):
        # LSL carries no words, so the path tells the cause, and no word may pass for a number.
        path += (str(message.get("code")),)
        message = message | {name: message.get(name) or "" for name, kind in NOTICE_FIELDS.items() if kind is str}
    if topic == PHASE_TOPIC or is_phase_start(topic, message):
        # For LSL again: the one thing that feedback software must know of a phase is also a number.
        is_cueing = message.get("feedback") == "cue" and message.get("state") not in ("paused", "waiting")
        message = message | {name: message[name] or "" for name in _PHASE_WORDS if name in message}
        message["is_cueing"] = is_cueing
    rows = list(samples_of(message)) if "data" in message else [message]
    known_at = message.get("known_at") or rows[-1].get("t") or 0.0
    if "data" in message and known_at - rows[-1]["t"] < 0.5 / message["rate"]:
        known_at = message["t"]  # each row was known at once, and a block's age is that of its first
    fields = [{key: value for key, value in row.items() if key not in (*_ENVELOPE, *NAMING_FIELDS)} for row in rows]
    rate_hz = message["rate"] if "data" in message else None
    return Result(path, rate_hz, fields, known_at + (message.get("age_s") or 0.0))
