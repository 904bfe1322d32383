"""Publishes what the `lab` graph gives for the simulated walker, in real time, to a display with one page open."""

import sys
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from threading import Event, Thread
from time import monotonic, sleep, time

import numpy as np

from footfall import Walker, analyze
from footfall.engine.graph.loader import load_graph

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.sinks.display.support import ScriptedEngine, chromium, display

LOOP_S = 60.0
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
    messages = []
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
        self.engine = ScriptedEngine()
        self.engine.forces_n = None
        self.published_s = {"step": [], "feedback": []}
        self.has_ended = Event()
        self._messages = messages

    def play(self):
        began_s = monotonic()
        for later_s in count(0, LOOP_S):
            for known_at, topic, fields in self._messages:
                if (early_s := began_s + later_s + known_at - monotonic()) > 0:
                    sleep(early_s)
                if self.has_ended.is_set():
                    return
                changes = {"t": fields["t"] + later_s, "known_at": known_at + later_s}
                if topic in self.published_s:
                    self.published_s[topic].append(time())
                if topic == "feedback":
                    changes["streak"] = len(self.published_s[topic])
                self.engine.publish(topic, **fields | changes)


@contextmanager
def lab_on_a_page(messages, view):
    """The lab, the page at the size of a wall screen, and the display's process."""
    with ExitStack() as stack:
        lab = Lab(messages)
        engine = stack.enter_context(lab.engine)
        process, url = stack.enter_context(display(engine.publish_address, engine.listen, limit_s=3600))
        page = stack.enter_context(chromium()).new_page(viewport={"width": 1920, "height": 1080})
        page.goto(f"{url}#{view}")
        page.locator("[data-state=live]").wait_for()
        player = Thread(target=lab.play)
        player.start()
        stack.callback(player.join)
        stack.callback(lab.has_ended.set)
        yield lab, page, process
