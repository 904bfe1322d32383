"""A running engine's results, as they come."""

import logging
import math
from numbers import Real
from os import PathLike
from pathlib import Path
from time import perf_counter, sleep
from typing import Self
from weakref import finalize

import numpy as np

from footfall.api.inbox import Inbox, Letter
from footfall.engine.errors import FootfallError
from footfall.engine.notices import NOTICE_TOPIC
from footfall.engine.protocol.status import PHASE_TOPIC, PROTOCOL_TOPIC
from footfall.engine.transport.addresses import DEFAULT_PUBLISH
from footfall.engine.transport.requests import CONTROL_TOPIC, GRAPH_TOPIC
from footfall.engine.transport.wire import STALE_AFTER_S, Record

log = logging.getLogger("footfall")

FINDING_S, QUIET_S = 5.0, 10.0
LOOK_EVERY_S = 0.05  # on Windows, Ctrl-C does not end a wait
_OF_THE_ENGINE = ("health", NOTICE_TOPIC, PROTOCOL_TOPIC, PHASE_TOPIC, CONTROL_TOPIC, GRAPH_TOPIC)


def subscribe(
    *topics: str,
    address: str = DEFAULT_PUBLISH,
    keys: str | PathLike[str] | None = None,
    timeout: float | None = None,
    seconds: float | None = None,
) -> "Subscription":
    """Iterate over what a running engine publishes on these topics, by default on all.

    A message is a dict with its `topic`, `t`, `age_s`, `flag` and fields. In a signal's, `t` and the channels are
    arrays. Use none whose `flag` is set. What waited over 0.5 s for a slow loop is skipped, and counted in `.skipped`.
    `keys` is the folder from `footfall keys`. The loop ends after `seconds`, or at `.close()` or the end of a `with`.
    Raises TimeoutError when no message has come for `timeout` seconds, and FootfallError when no engine is there.
    """
    for topic in topics:
        if not isinstance(topic, str) or not topic or "://" in topic:
            raise FootfallError(f"{topic!r} is not a topic. Write subscribe('step', 'stance', address='tcp://...').")
    for name, value in (("timeout", timeout), ("seconds", seconds)):
        if value is not None and not (isinstance(value, Real) and value >= 0):
            raise FootfallError(f"{name} must be a number of seconds, or None, not {value!r}.")
    inbox = Inbox(str(address), topics, None if keys is None else Path(keys))
    try:
        _find_engine(inbox, address)
    except BaseException:
        inbox.close()
        raise
    return Subscription(_Reader(inbox, address, topics, timeout, seconds))


def _find_engine(inbox: Inbox, address: str) -> None:
    give_up_at_s = perf_counter() + FINDING_S
    while inbox.connected_at_s == -math.inf:
        if inbox.is_refused:
            raise FootfallError(
                f"{address} refuses this peer. Check that the engine publishes there, and give `keys` the folder of "
                "its --keys, or none if it has none."
            )
        if perf_counter() > give_up_at_s:
            raise FootfallError(
                f"no engine publishes at {address}. Start one with `footfall run`, or give its `address`."
            )
        sleep(LOOK_EVERY_S / 5)


class Subscription:
    """An iterator that can go on after an error or Ctrl-C. It closes by itself once nothing refers to it."""

    def __init__(self, reader: "_Reader") -> None:
        self._reader = reader
        finalize(self, reader.inbox.close)

    @property
    def skipped(self) -> int:
        return self._reader.inbox.skipped

    def close(self) -> None:
        self._reader.inbox.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Record:
        reader = self._reader
        del self  # a notebook keeps the last traceback, whose frames must not keep the connection open
        return reader.next()


class _Reader:
    def __init__(
        self, inbox: Inbox, address: str, topics: tuple[str, ...], timeout_s: float | None, seconds: float | None
    ) -> None:
        self.inbox, self._address, self._topics = inbox, address, topics
        self._timeout_s = math.inf if timeout_s is None else timeout_s
        self._end_at_s = perf_counter() + (math.inf if seconds is None else seconds)
        self._check_topics_at_s = perf_counter() + QUIET_S
        self._has_told_of_skips = False

    def next(self) -> Record:
        inbox, give_up_at_s = self.inbox, perf_counter() + self._timeout_s
        lost_at_s = perf_counter() + FINDING_S  # counted from here, as this whole process may have been suspended
        while not inbox.is_closed and perf_counter() < self._end_at_s:
            letter = inbox.take(max(0.0, min(LOOK_EVERY_S, give_up_at_s - perf_counter())))
            self._warn()
            if letter:
                return _opened(letter)
            if inbox.failure:
                raise inbox.failure
            if perf_counter() >= give_up_at_s:
                raise TimeoutError(f"nothing came from {self._address} in {self._timeout_s:g} s.")
            if perf_counter() > max(lost_at_s, inbox.connected_at_s + FINDING_S):
                raise FootfallError(f"the engine at {self._address} has gone.")
        inbox.close()
        raise StopIteration

    def _warn(self) -> None:
        if self.inbox.skipped and not self._has_told_of_skips:
            self._has_told_of_skips = True
            log.warning("messages that waited over %g s to be read are skipped. `.skipped` counts them.", STALE_AFTER_S)
        if perf_counter() > self._check_topics_at_s:
            self._check_topics_at_s = math.inf
            for topic in self._topics:
                if topic not in self.inbox.heard and topic not in _OF_THE_ENGINE:
                    log.warning("nothing has come on %r yet. `footfall check GRAPH` lists a graph's topics.", topic)


def _opened(letter: Letter) -> Record:
    topic, message = letter.topic, letter.message
    is_block = isinstance(message.get("data"), list) and "channels" in message
    fields = _as_arrays(message) if is_block else {key: value for key, value in message.items() if key != "v"}
    age_s, flag = message.get("age_s"), message.get("flag") or fields.get("flag")
    if age_s is not None:
        age_s += letter.waited_s
        if age_s > STALE_AFTER_S and not letter.stands and topic != PHASE_TOPIC:
            flag = flag or "stale"
    return {"topic": topic, **fields, "age_s": age_s, "flag": flag}


def _as_arrays(block: Record) -> Record:
    data = np.array(block["data"], float).reshape(-1, len(block["channels"]))
    data[np.isinf(data)] = np.nan
    fields: Record = {"t": block["t"] + np.arange(len(data)) / block["rate"], "known_at": block.get("known_at")}
    fields |= dict(zip(block["channels"], data.T, strict=True))
    if "flag" in fields:  # a lab's own signal may have one for each row, as a number whose word is not sent
        fields["flag"] = "flagged" if np.isfinite(fields["flag"]).any() else None
    return fields
