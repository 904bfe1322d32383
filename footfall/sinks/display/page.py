"""One open page's WebSocket. It gets a frame only when it asks for the next, so no queue builds up behind it."""

import asyncio
import json
from contextlib import suppress
from time import perf_counter

from aiohttp import WSMsgType, web
from pydantic import ValidationError

from footfall.engine.errors import FootfallError
from footfall.engine.transport.wire import Record
from footfall.sinks.display.history import Bookmark, View
from footfall.sinks.display.link import Link

FRAME_S = 1 / 60
LARGEST_COMMAND_BYTES = 65_536
VIEW = "view "  # and then a `View` as JSON
COMMANDS = ("set", "action", "mark", "record", "person", "protocol", "phase")
SHAPES = [{"id", name} for name in COMMANDS] + [{"id", "person", "set"}]


async def serve_page(request: web.Request, link: Link) -> web.WebSocketResponse:
    socket = web.WebSocketResponse(compress=False, heartbeat=30, max_msg_size=LARGEST_COMMAND_BYTES, timeout=0.1)
    await socket.prepare(request)
    has_asked, bookmark = asyncio.Event(), Bookmark()
    sending = asyncio.create_task(_send_frames(socket, link, bookmark, has_asked))
    try:
        async for message in socket:
            if message.data == "next":
                has_asked.set()
            elif message.type is WSMsgType.TEXT and message.data.startswith(VIEW):
                await _show(socket, link, bookmark, message.data.removeprefix(VIEW))
            elif message.type is WSMsgType.TEXT:
                await _pass_on(socket, link, message.data)
    finally:
        sending.cancel()
        link.history.show(bookmark, View())
    return socket


async def _show(socket: web.WebSocketResponse, link: Link, bookmark: Bookmark, text: str) -> None:
    try:
        link.history.show(bookmark, View.model_validate_json(text))
    except ValidationError as error:
        with suppress(ConnectionError):
            await socket.send_json({"refused": None, "error": f"That is no view: {error.errors()[0]['msg']}."})


async def _send_frames(socket: web.WebSocketResponse, link: Link, bookmark: Bookmark, has_asked: asyncio.Event) -> None:
    with suppress(ConnectionError):
        while await has_asked.wait():
            has_asked.clear()
            if not link.history.has_records_after(bookmark):
                with suppress(TimeoutError):
                    async with asyncio.timeout(FRAME_S):
                        await link.news.wait()
            await socket.send_str(link.history.frame_after(bookmark, link.state() | {"now_s": perf_counter()}))


async def _pass_on(socket: web.WebSocketResponse, link: Link, text: str) -> None:
    request: Record = {}
    try:
        request = _read_command(text)
        await link.command(request)
    except (FootfallError, OverflowError, ValueError) as error:  # the last two from what msgpack cannot hold
        with suppress(ConnectionError):
            await socket.send_json({"refused": request.get("id"), "error": str(error)})


def _read_command(text: str) -> Record:
    with suppress(ValueError, RecursionError):
        request = json.loads(text)
        if isinstance(request, dict) and set(request) in SHAPES:
            return request
    raise FootfallError(f"A command is a JSON object of an id and one of: {', '.join(COMMANDS)}.")
