"""Sends requests to a running engine, and waits for its answers."""

import secrets
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

import zmq

from footfall.engine.errors import FootfallError
from footfall.engine.transport import sockets
from footfall.engine.transport.requests import CONTROL_TOPIC, GRAPH_TOPIC, Request, encode_request
from footfall.engine.transport.subscriber import Subscriber
from footfall.engine.transport.wire import Record

ASK_AGAIN_S, FINDING_S, ANSWER_S = 0.2, 5.0, 30.0


class ControlClient:
    """`describe` first. It shows that both addresses lead to one engine, so that no request waits for a later one."""

    def __init__(self, listen: str, publish: str, keys: Path | None = None) -> None:
        self._addresses = f"{listen} and {publish}"
        self._socket = sockets.connect(zmq.PUSH, listen, keys=keys)
        self._subscriber = Subscriber(publish, (CONTROL_TOPIC, GRAPH_TOPIC), keys)

    def describe(self) -> Record:
        request, is_answered = Request(secrets.token_hex(8), "describe", True), False
        for _ in range(round(FINDING_S / ASK_AGAIN_S)):
            self._send(request)  # an answer is lost until the subscription has reached the engine
            for topic, message in self._listen(ASK_AGAIN_S):
                if topic == GRAPH_TOPIC and is_answered:
                    return message
                is_answered = is_answered or message.get("id") == request.id
        raise FootfallError(f"no engine answers at {self._addresses}. Check --to and --from, and that it is ready.")

    def ask(self, key: str, value: Any, settings: dict[str, Any] | None = None) -> Record:
        """Raises FootfallError with the engine's reason if it refuses."""
        request = Request(secrets.token_hex(8), key, value, settings)
        self._send(request)
        for _, answer in self._listen(ANSWER_S):
            if answer.get("id") == request.id:
                if not answer["ok"]:
                    raise FootfallError(answer["error"])
                return answer
        raise FootfallError("the engine has stopped answering. `footfall set` shows whether it took the request.")

    def close(self) -> None:
        sockets.close(self._socket)
        self._subscriber.close()

    def _send(self, request: Request) -> None:
        sockets.offer(self._socket, CONTROL_TOPIC, encode_request(request))

    def _listen(self, span_s: float) -> Iterator[tuple[str, Record]]:
        end_s = perf_counter() + span_s
        while (left_s := end_s - perf_counter()) > 0:
            yield from self._subscriber.read(left_s)
