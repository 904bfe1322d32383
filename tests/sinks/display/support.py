"""A scripted engine, the display as a user starts it, and a browser. All traffic is on loopback."""

import re
import shutil
import subprocess
from contextlib import contextmanager
from functools import cache
from threading import Event, Lock, Thread, Timer
from time import perf_counter, sleep

import msgpack
import zmq

from footfall.engine.graph.loader import load_graph
from footfall.engine.notices import NoticeBoard
from footfall.engine.transport import sockets
from footfall.live.measures import published_measures
from footfall.sinks.display.server import serve
from tests.cli.support import FOOTFALL, FREE, LIMIT_S, free_address

PATIENCE_S = 30
CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-first-run",
    "--no-proxy-server",
]


def wait_for(condition):
    give_up_at_s = perf_counter() + PATIENCE_S
    while not (found := condition()):
        assert perf_counter() < give_up_at_s, "the condition was never met"
        sleep(0.01)
    return found


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[*OFFLINE, "--disable-gpu"])


@contextmanager
def display(publish, listen=None, limit_s=LIMIT_S, options=()):
    """The command's process and its URL."""
    addresses = ["--from", publish, *(["--to", listen] if listen else [])]
    command = [*FOOTFALL, "display", *addresses, "--port", "0", "--no-browser", *map(str, options)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        watchdog = Timer(limit_s, process.kill)
        watchdog.start()
        try:
            yield process, re.search(r"http://\S+", process.stderr.readline())[0]
        finally:
            watchdog.cancel()
            process.kill()


@contextmanager
def serving(engine, port=None, meanwhile=lambda: None, **files):
    """The URL of a server in this process, which is quicker to start. `meanwhile` is called in its loop."""
    port, has_ended = port or int(free_address().rpartition(":")[2]), Event()
    is_running = Event()

    def should_stop():
        is_running.set()
        meanwhile()
        return has_ended.is_set()

    arguments = (engine.publish_address, engine.listen, port, should_stop, engine.keys)
    thread = Thread(target=serve, args=arguments, kwargs=files)
    thread.start()
    try:
        assert is_running.wait(PATIENCE_S)
        yield f"http://127.0.0.1:{port}/"
    finally:
        has_ended.set()
        thread.join()


@cache
def measures_of(graph):
    """What an engine that runs this graph sends in `@graph`."""
    loaded = load_graph(graph)
    return published_measures(loaded.topic_schemas(), loaded.schemas.values()).as_message()


def feedback(side, value, result, **others):
    """A step that was judged against a band of 0.6 to 0.7 m."""
    fields = {"measure": "step.step_length_m", "phase": "training", "low": 0.6, "high": 0.7, "cue": "show"}
    return "feedback", fields | {
        "side": side,
        "value": value,
        "result": result,
        "streak": 3,
        "success_pct": 75,
    } | others


def curves(side, strides=12, **signals):
    """A stride's record of signals at every 2 % of the cycle. The running mean is 1 lower."""
    fields = {"side": side, "stance_pct": 60.0, "strides": strides, "flag": None}
    for name, values in signals.items():
        quantity, bar, unit = name.partition("_")
        for point, value in enumerate(values):
            field = f"{quantity}_{2 * point}{bar}{unit}"
            fields[field], fields[f"mean_{field}"] = (None, None) if value is None else (float(value), float(value - 1))
    return fields


@contextmanager
def frozen(page):
    """Stops the page's scripts. Gives a function that evaluates an expression meanwhile."""
    debugger, pauses = page.context.new_cdp_session(page), []

    def evaluate(expression):
        return debugger.send("Runtime.evaluate", {"expression": expression})["result"]["value"]

    debugger.on("Debugger.paused", lambda event: pauses.append(event))
    debugger.send("Debugger.enable")
    debugger.send("Debugger.pause")
    wait_for(lambda: page.wait_for_timeout(0) or pauses)
    yield evaluate
    debugger.send("Debugger.resume")


def settings(**values):
    return {name: {"value": value, "help": ""} for name, value in values.items()}


def personal(**values):
    return {name: setting | {"personal": True} for name, setting in settings(**values).items()}


def sent(engine, count):
    """The engine's requests without their envelopes, once there are that many."""
    wait_for(lambda: len(engine.requests) >= count)
    return [{key: value for key, value in each.items() if key not in ("v", "id")} for each in engine.requests]


def button(page, label):
    return page.get_by_role("button", name=label, exact=True)


def describe(engine, **graph):
    engine.graph |= graph
    engine.publish("@graph", **engine.graph)


def panel(page, title):
    return page.get_by_role("region", name=title, exact=True)


def tile(page, title):
    return page.get_by_role("group", name=title, exact=True).locator("p")


class ScriptedEngine:
    """Publishes what it is told to and, by itself, `health` and a steady `grf_live`. It accepts requests."""

    def __init__(self, listen=FREE, publish=FREE, keys=None):
        self.keys = keys
        self._inlet, self._outlet = sockets.bind(zmq.PULL, listen, keys=keys), sockets.bind(zmq.PUB, publish, keys=keys)
        self.listen, self.publish_address = sockets.address_of(self._inlet), sockets.address_of(self._outlet)
        self.graph = {"description": "A script.", "settings": {}, "actions": [], "topics": {}, "recording": None}
        self.graph["measures"] = measures_of("lab")
        self.forces_n = [400.0, 300.0]  # None for a graph with no signal
        self.has_samples = True
        self.health = {}
        self.repeated = []  # (topic, fields), five times a second, since a loaded machine may make any one stale
        self.requests = []
        self.refusal = None  # or the fields of the answer to a request with the key `refused_key`
        self.refused_key = "set"
        self._board, self._board_lock = NoticeBoard(), Lock()
        self._board.listeners.append(lambda notice: self.publish("notice", **notice))
        self.is_watched = Event()  # a display asks for the graph once it hears the engine
        self._began_s = self._sampled_s = perf_counter()
        self._lock, self._has_ended = Lock(), Event()
        self._thread = Thread(target=self._run)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._has_ended.set()
        self._thread.join()
        sockets.close(self._inlet)
        sockets.close(self._outlet)

    def publish(self, topic, **fields):
        now_t = perf_counter() - self._began_s
        self.send(topic.encode(), msgpack.packb({"v": 1, "t": now_t, "known_at": now_t, "age_s": 0.0} | fields))

    def post(self, *postings):
        with self._board_lock:
            for posting in postings:
                self._board.post(posting)

    def clear(self, *postings):
        with self._board_lock:
            for posting in postings:
                self._board.clear(posting.code)

    def send(self, *frames):
        with self._lock:
            self._outlet.send_multipart(frames)

    def _run(self):
        seq = 0
        while not self._has_ended.wait(0.02):
            seq += 1
            if self.has_samples:
                self._sampled_s = perf_counter()
                if self.forces_n:
                    self.publish("grf_live", seq=seq, rate=50.0, channels=["left_n", "right_n"], data=[self.forces_n])
            if seq % 10 == 0:
                state = {"rate_hz": 50.0 * self.has_samples, "lost": 0, "age_s": perf_counter() - self._sampled_s}
                inputs = {f"input.force.{name}": value for name, value in state.items()}
                with self._board_lock:
                    self.publish("health", **inputs | self.health | self._board.health())
                for topic, fields in self.repeated:
                    self.publish(topic, **fields)
            while self._inlet.poll(0):
                self._answer(msgpack.unpackb(self._inlet.recv_multipart()[1]))

    def _answer(self, request):
        if self.refusal and self.refused_key in request:
            self.publish("@control", **request, ok=False, **self.refusal)
            return
        if "record" in request:
            self.graph["recording"] = "walk.mcap" if request["record"] else None
        if "person" in request:
            self._begin_person(request["person"])
        for name, value in request.get("set", {}).items():
            self.graph["settings"][name]["value"] = value
        self.publish("@control", **request, ok=True, error=None)
        self.publish("@graph", **self.graph)
        if "describe" in request:
            self.is_watched.set()
        else:
            self.requests.append(request)

    def _begin_person(self, code):
        self.graph |= {"person": code, "visit": self.graph["visit"] + 1, "recording": None, "last_visit": None}
        for setting in self.graph["settings"].values():
            if setting.get("personal"):
                setting["value"] = None
