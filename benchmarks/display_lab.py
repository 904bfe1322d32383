"""Publishes what the `lab` graph gives for the simulated walker, in real time, to a display with one page open."""

import re
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from itertools import count
from threading import Event, Thread
from time import perf_counter, sleep, time

import msgpack
import numpy as np
import zmq
from playwright.sync_api import sync_playwright

from footfall import Walker, analyze
from footfall.engine.graph.loader import load_graph
from footfall.engine.transport import sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.study.measures import bundled_catalogue

LOOP_S, HEALTH_EVERY_S = 60.0, 0.2
# So that the browser reaches for nothing but the page.
OFFLINE = [
    "--disable-background-networking",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
INPUTS = ("force", "markers", "trunk_imu", "shoe_left", "shoe_right")
SETTINGS = {
    "belt_speed_m_s": 1.2,
    "sacrum_height_m": 1.0,
    "measure": "step.step_length_m",
    "relative": "none",
    "target": 0.67,
    "tolerance": 0.02,
}


def lab_messages():
    """(when it is known, topic, fields) of a minute's walk, in order, with one sample to a block."""
    walk = Walker(cadence_steps_min=108).on_treadmill(LOOP_S)
    tables = analyze("lab", *((topic, getattr(walk, topic)) for topic in INPUTS), settings=SETTINGS)
    health = {"input.force.rate_hz": 800.0, "input.force.lost": 0, "input.force.age_s": 0.0}
    messages = [(t, "health", {"t": t, "known_at": t} | health) for t in np.arange(0, LOOP_S, HEALTH_EVERY_S).tolist()]
    for topic, schema in load_graph("lab", SETTINGS).topic_schemas().items():
        table = tables[topic]
        for seq, row in enumerate(zip(*(np.asarray(column).tolist() for column in table.values()), strict=True)):
            fields = dict(zip(table, row, strict=True))
            if schema.rate_hz is not None:
                block = {"seq": seq, "rate": schema.rate_hz, "channels": schema.channels}
                block["data"] = [[fields[name] for name in schema.channels]]
                fields = {"t": fields["t"], "known_at": fields["known_at"]} | block
            messages.append((fields["known_at"], topic, fields))
    return sorted(messages, key=lambda message: message[0])


class Lab:
    """`published_s` has the time at which each `step` and `feedback` went out. A feedback's streak is its number."""

    def __init__(self, messages):
        self.inlet, self.outlet = sockets.bind(zmq.PULL, ANY_FREE_PORT), sockets.bind(zmq.PUB, ANY_FREE_PORT)
        self._graph = {"description": "", "settings": {}, "actions": [], "topics": {}, "recording": None}
        self._graph["measures"] = bundled_catalogue().as_message()
        self.published_s = {"step": [], "feedback": []}
        self.has_ended = Event()
        self._messages = messages

    def play(self):
        began_s = perf_counter()
        for later_s in count(0, LOOP_S):
            for known_at, topic, fields in self._messages:
                if (early_s := began_s + later_s + known_at - perf_counter()) > 0:
                    sleep(early_s)
                if self.has_ended.is_set():
                    return
                changes = {"t": fields["t"] + later_s, "known_at": known_at + later_s}
                if topic in self.published_s:
                    self.published_s[topic].append(time())
                if topic == "feedback":
                    changes["streak"] = len(self.published_s[topic])
                self._publish(topic, fields | changes)
                if topic == "health" and self.inlet.poll(0):  # the display asks only for the graph
                    self.inlet.recv_multipart()
                    self._publish("@graph", self._graph)

    def _publish(self, topic, fields):
        self.outlet.send_multipart((topic.encode(), msgpack.packb({"v": 1, "age_s": 0.0} | fields)))


@contextmanager
def lab_on_a_page(messages, view):
    """The lab, the page at the size of a wall screen, and the display's process."""
    with ExitStack() as stack:
        lab = Lab(messages)
        stack.callback(sockets.close, lab.inlet)
        stack.callback(sockets.close, lab.outlet)
        addresses = ["--from", sockets.address_of(lab.outlet), "--to", sockets.address_of(lab.inlet)]
        command = [sys.executable, "-m", "footfall", "display", *addresses, "--port", "0", "--no-browser"]
        process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        stack.callback(process.kill)
        url = re.search(r"http://\S+", process.stderr.readline())[0]
        chromium = stack.enter_context(sync_playwright()).chromium
        browser = chromium.launch(executable_path=shutil.which("chromium"), args=[*OFFLINE, "--disable-gpu"])
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.goto(f"{url}#{view}")
        page.wait_for_timeout(1000)  # for the page and the server to subscribe
        player = Thread(target=lab.play)
        player.start()
        stack.callback(player.join)
        stack.callback(lab.has_ended.set)
        page.locator("[data-state=live]").wait_for()
        yield lab, page, process
