"""The engine's ZeroMQ output."""

import os
from collections.abc import Callable

import msgpack
import zmq

from footfall.engine.notices import NOTICE_TOPIC
from footfall.engine.streams import KNOWN_AT, Rows, Schema
from footfall.engine.transport.compiled.block_encoder import BlockEncoder
from footfall.engine.transport.sockets import Socket
from footfall.engine.transport.wire import STALE_AFTER_S, VERSION, Record, to_records
from footfall.recording.recorder import Recorder

_MORE = int(zmq.SNDMORE)
_send = zmq.backend.Socket.send  # the public method only adds options that are not used here
# ZeroMQ's thread is often woken on this core, where it would wait until the rest of the graph has run.
_yield_core: Callable[[], None] = getattr(os, "sched_yield", lambda: None)


class Publisher:
    """A listener that publishes each result with its age. A subscriber that falls behind delays no other."""

    def __init__(self, socket: Socket, age_s: Callable[[float], float]) -> None:
        self._socket, self._age_s = socket, age_s
        self._pack = msgpack.Packer(default=str).pack
        self._packers: dict[str, BlockEncoder] = {}
        self.recorder: Recorder | None = None  # it is given the records; signals can be computed again

    def compile(self) -> None:
        BlockEncoder(Schema([], 1.0))

    def __call__(self, topic: str, schema: Schema, rows: Rows) -> None:
        if schema.rate_hz is None:
            self._send_records(topic, schema, rows)
            return
        packer = self._packers.get(topic)
        if packer is None or packer.schema is not schema:
            packer = self._packers[topic] = BlockEncoder(schema)
        first = 0
        while first < len(rows):
            age_s = self._age_s(rows.item(first, KNOWN_AT))  # a block is as old as its oldest row
            payload, first = packer.pack(rows, first, age_s)
            _send(self._socket, topic.encode(), _MORE)
            _send(self._socket, payload)
        _yield_core()

    def _send_records(self, topic: str, schema: Schema, rows: Rows) -> None:
        for record in to_records(schema, rows):
            record["age_s"] = age_s = self._age_s(record["known_at"])
            if age_s > STALE_AFTER_S:
                record.setdefault("flag", "stale")
            self.send(topic, record)

    def send_notice(self, notice: Record) -> None:
        """It is never stale: its cause stands until it is cleared."""
        notice["age_s"] = None if notice["t"] is None else self._age_s(notice["t"])
        self.send(NOTICE_TOPIC, notice)

    def send(self, topic: str, record: Record) -> None:
        record["v"] = VERSION
        payload = self._pack(record)
        _send(self._socket, topic.encode(), _MORE)
        _send(self._socket, payload)
        if self.recorder:
            self.recorder.add_published(topic, payload)
