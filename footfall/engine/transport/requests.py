"""The requests that an operator sends to a running engine."""

import math
import reprlib
from typing import Any, NamedTuple

import msgpack

from footfall.engine.errors import FootfallError
from footfall.engine.people import read_code
from footfall.engine.transport.wire import VERSION, Record, decode_map

CONTROL_TOPIC, GRAPH_TOPIC = "@control", "@graph"
OPERATOR_KEYS = ("set", "action", "mark", "protocol", "phase")  # the requests that are part of a trial
PHASE_COMMANDS = ("pause", "resume", "skip", "stop")
LARGEST_REQUEST_BYTES = 65_536
LARGEST_READ_BYTES = 2**20  # a request that is too large is still read for its id, up to this size
LONGEST_TEXT = 1000
DEEPEST_VALUE = 10

_PLAIN = "a finite number, text, true, false, nil, or a list or map of those"
_NEEDS = {
    "set": f"a map of settings, each {_PLAIN}",
    "action": "a name",
    "mark": f"text of 1 to {LONGEST_TEXT} characters",
    "record": "true or false",
    "describe": "true",
    "person": "a code, as text",
    "protocol": "a name, or a map with `phases`",
    "phase": f"one of {', '.join(PHASE_COMMANDS)}",
    "stop": "true",
}


class Request(NamedTuple):
    """`settings` are those that come with a person."""

    id: Any
    key: str
    value: Any
    settings: dict[str, Any] | None = None

    @property
    def fields(self) -> Record:
        return ({self.key: self.value} if self.key else {}) | ({"set": self.settings} if self.settings else {})


class BadRequest(FootfallError):
    """It has as much of the request as is safe to send back."""

    def __init__(self, cause: str, request_id: Any = None, key: str = "") -> None:
        super().__init__(cause)
        self.request = Request(request_id, key, None)


def encode_request(request: Request) -> bytes:
    try:
        return bytes(msgpack.packb({"v": VERSION, "id": request.id, **request.fields}, default=str))
    except UnicodeEncodeError:
        raise FootfallError(f"'{request.key}' has bytes that are not text. Set the terminal to UTF-8.") from None


def decode_request(payload: bytes) -> Request:
    too_large = f"a request may have {LARGEST_REQUEST_BYTES} bytes at most."
    if len(payload) > LARGEST_READ_BYTES:
        raise BadRequest(too_large)
    try:
        message = decode_map(payload)
    except FootfallError as error:
        raise BadRequest(str(error)) from None
    request = request_in(message)
    if len(payload) > LARGEST_REQUEST_BYTES:
        raise BadRequest(too_large, request.id, request.key)
    return request


def request_in(message: Record) -> Request:
    """The request that a message makes, or that it answers."""
    request_id, keys = message.get("id"), [key for key in _NEEDS if key in message]
    if not _is_plain(request_id, DEEPEST_VALUE):
        raise BadRequest(f"'id' must be {_PLAIN}, not {reprlib.repr(request_id):.40}.")
    settings = message.get("set") if "person" in keys else None
    if "person" in keys and "set" in keys:
        keys.remove("set")
        if settings not in (None, {}) and not _suits("set", settings):
            raise BadRequest(f"'set' must be {_NEEDS['set']}, not {reprlib.repr(settings):.60}.", request_id, "person")
    if len(keys) != 1:
        raise BadRequest(f"a request has exactly one of {', '.join(_NEEDS)}.", request_id)
    key, value = keys[0], message[keys[0]]
    if not _suits(key, value):
        raise BadRequest(f"'{key}' must be {_NEEDS[key]}, not {reprlib.repr(value):.60}.", request_id, key)
    return Request(request_id, key, read_code(value) if key == "person" else value, settings)


def operator_request(answer: Record) -> Request | None:
    """The part of a trial that an answer accepts, if it does."""
    request = request_in(answer) if answer.get("ok") else None
    return request if request and request.key in OPERATOR_KEYS else None


def as_record(request: Request, newest_t: float) -> Record:
    t = newest_t if newest_t > -math.inf else None
    return {"t": t, "known_at": t} | request.fields


def answer_to(request: Request, newest_t: float, error: str | None = None, setting: str | None = None) -> Record:
    """`setting` is the one that the error is about."""
    answer = as_record(request, newest_t) | {"id": request.id, "ok": error is None, "error": error}
    return answer | ({"setting": setting} if setting else {})


def _suits(key: str, value: Any) -> bool:
    if key == "set":
        return isinstance(value, dict) and bool(value) and _is_plain(value, DEEPEST_VALUE)
    if key == "protocol" and isinstance(value, dict):
        return _is_plain(value, DEEPEST_VALUE)
    if key in ("action", "mark", "person", "protocol"):
        return _is_text(value)
    if key == "phase":
        return value in PHASE_COMMANDS
    return value is True or (key == "record" and value is False)


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip()) and len(value) <= LONGEST_TEXT


def _is_plain(value: Any, depth: int) -> bool:
    if isinstance(value, dict):
        return all(isinstance(key, str) for key in value) and _is_plain(list(value.values()), depth)
    if isinstance(value, list):
        return depth > 0 and all(_is_plain(item, depth - 1) for item in value)
    return value is None or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
