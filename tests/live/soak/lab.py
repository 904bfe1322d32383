"""A whole lab on loopback, with a handle on each of its parts."""

import re
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from time import perf_counter, sleep
from urllib.request import ProxyHandler, build_opener

import msgpack
import psutil
import zmq

from tests.cli.support import FOOTFALL, FREE, LIMIT_S
from tests.live.soak.devices import Cameras, Treadmill

PATIENCE_S = 60
GRAPH = """\
adapters: {{cameras: {{device: optotrak, port: {port}}}}}
nodes: {{lab: {{graph: lab, publish: true}}}}
"""


class Lab:
    """The engine starts the cameras' adapter. The treadmill's is started by hand, and so outlives an engine."""

    def __init__(self, folder, stack):
        self.folder, self._stack, self.processes = folder, stack, set()
        self.received = {"health": [], "step": [], "@control": []}
        self._context = zmq.Context()
        stack.callback(self._context.destroy, linger=0)
        began_s = perf_counter()
        self.treadmill, self.cameras = Treadmill(began_s), Cameras(began_s)
        for device in (self.treadmill, self.cameras):
            device.switch_on()
            stack.callback(device.switch_off)
        stack.callback(self._kill_all)
        (folder / "lab.yaml").write_text(GRAPH.format(port=self.cameras.port))
        self.listen = self.publish = FREE
        self._subscriber = None

    def start(self, name, *arguments):
        """What it prints is added to the log of that name."""
        with (self.folder / f"{name}.log").open("a") as log:
            process = psutil.Popen(
                [*FOOTFALL, *map(str, arguments)], stdout=log, stderr=log, cwd=self.folder, stdin=subprocess.DEVNULL
            )
        self.processes.add(process)
        return process

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def start_engine(self, name):
        addresses = ["--listen", self.listen, "--publish", self.publish]
        self.engine = self.start(name, "run", "lab.yaml", *addresses, "--record", f"{name}.mcap")
        ready = self.wait_until(lambda: re.search(r"ready: .* (tcp:\S+), .* (tcp:\S+)\n", self.log(name)), LIMIT_S)
        self.listen, self.publish = ready.groups()
        self._subscriber = self._subscriber or self.subscribe(*self.received)

    def child(self, word):
        """The engine's child that has this word in its command."""

        def find():
            children = self.engine.children(recursive=True)
            self.processes.update(children)
            with suppress(psutil.Error):
                return next((child for child in children if word in child.cmdline()), None)

        return self.wait_until(find)

    def kill(self, process):
        process.kill()
        self.wait_until(lambda: not is_running(process))

    def subscribe(self, *topics):
        socket = self._socket(zmq.SUB, self.publish)
        for topic in topics:
            socket.subscribe(topic)
        return socket

    def sender(self):
        return self._socket(zmq.PUSH, self.listen)

    def _socket(self, kind, address):
        socket = self._context.socket(kind)
        socket.sndtimeo = socket.rcvtimeo = 1000 * PATIENCE_S
        socket.connect(address)
        self._stack.callback(socket.close, linger=0)
        return socket

    def wait_until(self, condition, patience_s=PATIENCE_S):
        give_up_at_s = perf_counter() + patience_s
        while not (found := condition()):
            assert perf_counter() < give_up_at_s, self._state()
            if self._subscriber:
                self._receive(wait_ms=50)
            else:
                sleep(0.05)
        return found

    def _receive(self, wait_ms):
        self._subscriber.poll(wait_ms)
        while self._subscriber.poll(0):
            topic, payload = self._subscriber.recv_multipart()
            self.received[topic.decode()].append(msgpack.unpackb(payload))

    def next(self, topic, condition=lambda message: True):
        """The first message from now on that meets a condition."""
        self._receive(wait_ms=0)
        messages, seen = self.received[topic], len(self.received[topic])
        return self.wait_until(lambda: next(filter(condition, messages[seen:]), None))

    def serves_the_page(self, name):
        with suppress(OSError, IndexError):
            url = re.findall(r"display: (http\S+)", self.log(name))[-1]
            with build_opener(ProxyHandler({})).open(url, timeout=PATIENCE_S) as page:
                return b"<html" in page.read()

    def _state(self):
        health = self.received["health"][-1] if self.received["health"] else {}
        counts = {key: value for key, value in health.items() if not key.startswith("node.") and value}
        logs = [path.read_text()[-2000:] for path in self.folder.glob("*.log")]
        return "\n".join([f"{counts} of {self.treadmill.samples} and {self.cameras.samples}", *logs])

    def _kill_all(self):
        for process in self.processes:
            with suppress(psutil.Error):
                process.kill()
                if isinstance(process, psutil.Popen):
                    process.wait()


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@contextmanager
def lab_in(folder):
    with ExitStack() as stack:
        yield Lab(folder, stack)
