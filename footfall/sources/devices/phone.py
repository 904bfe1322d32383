"""A phone, through the HTTP push of the Sensor Logger app."""

import asyncio
import errno
import hmac
import math
import re
import secrets
import socket
from collections.abc import Callable
from contextlib import closing, suppress

from aiohttp import web
from pydantic import ValidationError

from footfall.engine.errors import FootfallError
from footfall.sources.devices.device import WAIT_S, Device, Message, Reading, Warnings
from footfall.sources.devices.sensor_logger import Batch, Session, describe

SECRET_LETTERS, SECRET_LENGTH = "abcdefghjkmnpqrstuvwxyz23456789", 12  # to be typed on a phone, so none look alike
LARGEST_BODY_BYTES = 2**23
SHOWN_ON_THE_PHONE = 499  # the app displays the text of a reply with this status


class Phone(Device):
    """Takes samples from the first phone that knows the secret. `announce` is given the address to type into it."""

    name = "phone"
    patience_s = math.inf  # the phone does the connecting

    def __init__(
        self, host: str, port: int, secret: str | None, topic: str, is_negated: bool, announce: Callable[[str], None]
    ) -> None:
        if secret is not None and not re.fullmatch(r"[A-Za-z0-9_-]{10,}", secret):
            raise FootfallError("--secret should be ten or more letters, digits, - or _.")
        self._secret = secret or "".join(secrets.choice(SECRET_LETTERS) for _ in range(SECRET_LENGTH))
        self._host, self._port, self._announce = host, port, announce
        self._topic, self._is_negated = topic, is_negated
        self._phone: str | None = None
        self._session_names: list[str] = []
        self._warnings = Warnings()

    def read(self) -> Reading:
        self._messages: list[Message] = []
        self._has_news = asyncio.Event()
        app = web.Application(client_max_size=LARGEST_BODY_BYTES)
        app.router.add_post("/{secret}", self._handle)
        server = web.AppRunner(app, access_log=None, shutdown_timeout=WAIT_S)
        with self._listen() as listener, closing(asyncio.new_event_loop()) as loop:
            loop.run_until_complete(server.setup())
            try:
                loop.run_until_complete(web.SockSite(server, listener).start())
                self._announce(f"http://{self._host}:{listener.getsockname()[1]}/{self._secret}")
                while True:
                    yield loop.run_until_complete(self._wait())
            finally:
                loop.run_until_complete(server.cleanup())

    def _listen(self) -> socket.socket:
        try:
            return socket.create_server((self._host, self._port))
        except OSError as error:
            cause = (error.strerror or "it failed").partition(" (")[0].lower()
            cause = "address already in use" if error.errno == errno.EADDRINUSE else cause  # Windows' words are obscure
            raise FootfallError(f"cannot listen on {self._host}, port {self._port}: {cause}.") from None

    async def _wait(self) -> list[Message]:
        with suppress(TimeoutError):
            async with asyncio.timeout(WAIT_S):
                await self._has_news.wait()
        self._has_news.clear()
        messages, self._messages = self._messages, []
        return messages

    async def _handle(self, request: web.Request) -> web.Response:
        if not hmac.compare_digest(request.match_info["secret"].encode(errors="replace"), self._secret.encode()):
            raise web.HTTPNotFound
        try:
            complaint = self._take(Batch.model_validate_json(await request.read()))
        except ConnectionError:  # the network dropped out in mid-batch
            raise web.HTTPBadRequest from None
        except ValidationError as error:
            self.corrupt += 1
            complaint = describe(error)
        if complaint is None:
            return web.Response()
        self._warnings.tell(f"{self.name}: {complaint}")
        return web.Response(status=SHOWN_ON_THE_PHONE, text=complaint)

    def _take(self, batch: Batch) -> str | None:
        """What the user should be told, if anything."""
        readings = batch.readings()
        if batch.session not in self._session_names:
            if not readings:  # the app's test button
                return None
            if self._phone not in (None, batch.phone):
                return "another phone is using this address. Start an adapter for each."
            self._phone = batch.phone
            self._session_names.append(batch.session)
            self._session = Session(self._is_negated, batch.number)
        elif batch.session != self._session_names[-1]:  # late, from a recording that is over
            return None
        self._messages += [(self._topic, block) for block in self._session.add(batch.number, readings)]
        self._has_news.set()
        return f"switch on {' and '.join(unheard)} in Sensor Logger." if (unheard := self._session.unheard) else None
