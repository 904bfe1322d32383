import asyncio
import json
import socket
import sys
from contextlib import asynccontextmanager
from threading import Event
from time import sleep
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import aiohttp
import msgpack
import pytest

from footfall.engine.transport.encryption import create_keys
from footfall.sinks.display import history, server
from footfall.sinks.display.access import token_for
from tests.cli.signals import send_signal
from tests.cli.support import footfall, free_address, started
from tests.sinks.display.support import PATIENCE_S, ScriptedEngine, display, serving, wait_for

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def status(url, **headers):
    try:
        with build_opener(ProxyHandler({})).open(Request(url, headers=headers), timeout=PATIENCE_S) as response:
            return response.status
    except HTTPError as error:
        return error.code


class Page:
    """What the page does on its WebSocket."""

    def __init__(self, socket):
        self.socket, self.records, self.samples = socket, [], []

    async def read_until(self, condition, pause_s=0.0):
        while True:
            await self.socket.send_str("next")
            frame = await self.socket.receive_json()
            self.records += frame["records"]
            self.samples += frame["signals"].get("count", {}).get("rows", [])
            if condition(frame):
                return frame
            await asyncio.sleep(pause_s)

    def of(self, topic):
        return [record for name, _, record in self.records if name == topic]

    async def refusal_of(self, text):
        await self.socket.send_str(text)
        return await self.socket.receive_json()


@asynccontextmanager
async def pages(url, count=1):
    async with asyncio.timeout(PATIENCE_S), aiohttp.ClientSession() as session:
        yield [Page(await session.ws_connect(f"{url}live")) for _ in range(count)]


def test_other_sites_are_refused_by_host_and_by_origin(url):
    own = url.removesuffix("/")
    assert status(url) == status(url, Host="localhost:9") == status(url, Host="[::1]:9") == 200
    assert status(url, Host="rebound.example") == status(url, Host="localhost.example:80") == 403
    assert status(f"{url}static/../server.py") == 404

    async def upgrade(origin):
        async with aiohttp.ClientSession() as session, session.get(f"{url}live", headers=UPGRADE | origin) as response:
            return response.status

    origins = [own, "http://other.example", "http://127.0.0.1:9", "null"]
    assert [asyncio.run(upgrade({"Origin": origin})) for origin in origins] == [101, 403, 403, 403]


def test_any_address_but_loopback_needs_the_printed_token(engine, monkeypatch, capsys):
    assert [token_for(host) for host in ("127.0.0.1", "localhost", "::1")] == [None] * 3
    assert len({token_for(host) for host in ("0.0.0.0", "", "::", "lab-pc")} - {None}) == 4

    monkeypatch.setattr(server, "token_for", lambda host: token_for("lab-pc"))  # the test stays on loopback
    with serving(engine) as url:
        link = capsys.readouterr().err.split()[-1]
        assert status(link) == status(link, Host="lab-pc:8765") == status(f"{url}static/main.js") == 200
        assert [status(wrong) for wrong in (url, f"{url}live", link[:-1], f"{url}?token=%C3%A9")] == [403] * 4
        assert status(link, Origin="http://other.example") == 403


def test_slow_and_stopped_pages_get_every_event_and_the_newest_signal(engine, url):
    samples, steps = 24_000, 1200  # half a minute of signal, and more events than one frame holds

    def has_all(page):
        return lambda frame: len(page.of("step")) == steps and page.samples[-1][1] == samples - 4

    async def scenario():
        async with pages(url, 3) as (quick, slow, stopped):
            await stopped.read_until(lambda frame: True)
            readers = asyncio.gather(quick.read_until(has_all(quick)), slow.read_until(has_all(slow), pause_s=0.05))
            for step in range(steps):
                rows = [[count] for count in range(20 * step, 20 * step + 20)]
                engine.publish("count", seq=20 * step, t=step / 40, rate=800.0, channels=["count"], data=rows)
                engine.publish("step", number=step)
                await asyncio.sleep(0)
            await readers
            await stopped.read_until(has_all(stopped))
        return quick, slow, stopped

    quick, slow, stopped = asyncio.run(scenario())
    for page in (quick, slow, stopped):
        assert [step["number"] for step in page.of("step")] == list(range(steps))
    assert [count for _, count in stopped.samples] == list(range(samples - 8 * 800, samples, 4))


def test_a_page_that_fell_behind_all_that_is_kept_starts_afresh():
    kept, bookmark = history.History(), history.Bookmark()
    kept.frame_after(bookmark, {})
    for times_s, is_afresh, given_s in (([0, 100], False, [0, 100]), ([200, 300, 400], True, [300, 400])):
        for received_s in times_s:
            kept.take("step", {}, received_s)
        frame = json.loads(kept.frame_after(bookmark, {}))
        assert (frame["afresh"], [received_s for _, received_s, _ in frame["records"]]) == (is_afresh, given_s)


@pytest.mark.parametrize(("known_at", "sampled_s"), [(0.3, 9.95), (0.5, 9.65)], ids=["known at once", "known later"])
def test_a_signal_is_as_old_as_its_newest_sample(known_at, sampled_s):
    kept = history.Signal(["x"], 100.0)
    kept.take({"seq": 0, "t": 0.0, "known_at": known_at, "age_s": 0.35, "data": [[0]] * 31}, received_s=10.0)
    assert kept.since(0)["sampled_s"] == pytest.approx(sampled_s)


@pytest.mark.slow
def test_what_queued_up_while_the_server_was_held_up_is_not_passed_as_new(engine):
    should_stall = Event()

    def stall_once():
        if should_stall.is_set():
            should_stall.clear()
            engine.publish("step")
            sleep(0.7)

    async def age_s(url):
        async with pages(url) as (page,):
            await page.read_until(lambda frame: frame["can_control"])
            should_stall.set()
            frame = await page.read_until(lambda frame: page.of("step"))
            return frame["now_s"] - next(received_s for topic, received_s, _ in page.records if topic == "step")

    with serving(engine, meanwhile=stall_once) as url:
        assert asyncio.run(age_s(url)) >= 0.7


def test_malformed_messages_and_commands_stop_nothing(engine, url):
    engine.send(b"step", b"\xc1")
    engine.send(b"\xff")
    for rate, data in ((0, [[1]]), (None, [[1]]), (100, 5), (-5, [[1]])):
        engine.publish("count", seq=0, rate=rate, channels=["count"], data=data)
    engine.send(b"step", msgpack.packb({"v": 1, "length_m": float("nan"), "raw": b"\x00", b"key": 1}))

    async def scenario():
        async with pages(url) as (page,):
            await page.read_until(lambda frame: page.of("step") and frame["can_control"])
            assert page.of("step")[0]["length_m"] is None
            for text in ("{", "[]", '{"id": "a", "quit": true}', f'{{"id": "a", "set": {{"x": {10**30}}}}}'):
                assert (await page.refusal_of(text))["error"]
            await page.socket.send_json({"id": "b", "mark": "fine"})
            await page.read_until(lambda frame: any(answer["id"] == "b" for answer in page.of("@control")))

    asyncio.run(scenario())
    assert wait_for(lambda: engine.requests) == [{"v": 1, "id": "b", "mark": "fine"}]


@pytest.mark.slow
def test_a_command_never_waits_for_a_later_engine():
    first = ScriptedEngine()

    async def scenario(url):
        async with pages(url) as (page,):
            with first:
                await page.read_until(lambda frame: frame["can_control"])
            # It is sent at once, whether or not the server has yet seen the engine go.
            assert "nothing was changed" in (await page.refusal_of('{"id": "a", "action": "zero"}'))["error"]
            await page.read_until(lambda frame: not frame["has_engine"])
            with ScriptedEngine(first.listen, first.publish_address) as second:
                await page.read_until(lambda frame: frame["can_control"])
                await page.socket.send_json({"id": "b", "action": "stand"})
                assert [request["id"] for request in wait_for(lambda: second.requests)] == ["b"]

    with serving(first) as url:
        asyncio.run(scenario(url))


def test_an_engine_other_than_the_one_shown_takes_no_command(engine):
    async def scenario(url):
        async with pages(url) as (page,):
            await page.read_until(lambda frame: other.is_watched.is_set())
            return await page.refusal_of('{"id": "a", "action": "zero"}')

    with ScriptedEngine() as other:
        engine.listen = other.listen
        with serving(engine) as url:
            assert asyncio.run(scenario(url))["refused"] == "a"
        assert not other.requests


def test_with_keys_it_hears_and_reaches_an_engine_that_has_them(tmp_path):
    create_keys(tmp_path / "keys")
    with ScriptedEngine(keys=tmp_path / "keys") as engine, serving(engine):
        assert engine.is_watched.wait(PATIENCE_S)


@pytest.mark.slow
def test_a_taken_port_is_named_and_the_usual_one_is_given_up(monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = footfall("display", "--from", free_address(), "--port", port, "--no-browser")
        assert result.returncode == 2
        assert result.stderr.startswith(f"error: the display's port {port} is taken.")

        monkeypatch.setattr(server, "USUAL_PORT", port)
        server.serve(free_address(), None, None, should_stop=lambda: True)
        assert int(capsys.readouterr().err.rpartition(":")[2].strip("/\n")) != port


@pytest.mark.slow
def test_with_no_listen_address_it_only_watches_and_ctrl_c_ends_it_quietly(engine):
    async def scenario(process, url):
        async with pages(url) as (page,):
            assert (await page.read_until(lambda frame: page.of("health")))["only_watches"]
            send_signal(process)
            return await asyncio.to_thread(process.wait)

    with display(engine.publish_address) as (process, url):
        assert asyncio.run(scenario(process, url)) == 0
        assert process.stderr.read() == ""


@pytest.mark.slow
def test_it_starts_without_numba():
    code = "import sys, footfall.cli.main, footfall.sinks.display.server; print('numba' in sys.modules)"
    with started(sys.executable, "-c", code) as process:
        assert process.stdout.read() == "False\n"
