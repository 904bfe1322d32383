"""Sends a recording's samples to an engine again."""

import logging
from time import perf_counter, sleep

from footfall.engine.clock.mapping import ClockMapping
from footfall.engine.errors import FootfallError
from footfall.engine.transport.requests import CONTROL_TOPIC, Request, encode_request, operator_request
from footfall.engine.transport.sender import PATIENCE_S, Sender
from footfall.engine.transport.wire import Block
from footfall.recording.format import Published
from footfall.recording.reader import RecordingReader

log = logging.getLogger("footfall")

LONGEST_PAUSE_S = 5.0


class _Pace:
    """Keeps to the recording's timeline, but goes straight on where that is broken."""

    def __init__(self, speed: float) -> None:
        self._speed, self._due_s = speed, perf_counter()
        self.reached_t: float | None = None

    def wait_for(self, t: float) -> None:
        if self.reached_t is None:
            self.reached_t = t
        elif t > self.reached_t:
            self._due_s += min(t - self.reached_t, LONGEST_PAUSE_S) / self._speed
            self.reached_t = t
            sleep(max(0.0, self._due_s - perf_counter()))


def replay_recording(sender: Sender, file: RecordingReader, speed: float, with_controls: bool) -> None:
    """Each block is stamped with its time on the recording's timeline, so its clocks need not be found again."""
    pace, mappings, left_out = _Pace(speed), dict[str, ClockMapping](), 0

    def ask(request: Request) -> None:
        nonlocal left_out
        if with_controls:
            _send_request(sender, request._replace(id="replay"))
        else:
            left_out += 1

    if settings := file.start.settings:
        # Some hold only together. Then one by one, so that one which this engine refuses does not cost the rest.
        for values in (settings, *({key: value} for key, value in settings.items() if len(settings) > 1)):
            ask(Request(None, "set", values))
    for event in file.events():
        if isinstance(event, Published):
            if event.topic == CONTROL_TOPIC and (request := operator_request(event.record)):
                ask(request)
            continue
        for topic, given in event:
            if isinstance(given, ClockMapping):
                mappings[topic] = given
                pace.reached_t = None if given.kind == "origin" else pace.reached_t
                continue
            block = given._replace(t=mappings.get(topic, ClockMapping()).at(given.t))
            if topic in mappings:
                pace.wait_for(_last_t(block))
            sender.send(topic, block)
    if left_out:
        log.warning("%s: its settings, actions and marks were not sent. Add --controls to send them.", file.path)


def _send_request(sender: Sender, request: Request) -> None:
    give_up_at_s = perf_counter() + PATIENCE_S
    while not sender.offer(CONTROL_TOPIC, encode_request(request)):
        if perf_counter() > give_up_at_s:
            raise FootfallError("no engine takes the recording's requests. Start one with `footfall run`.")
        sleep(0.01)


def _last_t(block: Block) -> float:
    return block.t + (len(block.data) - 1) / (block.rate_hz or 1.0)
