"""Time from sending one sample to receiving its `grf_live`, beside a relay that does nothing.

Both get the simulated walker at 800 Hz, a sample a message, in turns, so that they meet the same load.
"""

import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from time import perf_counter, sleep

import msgpack
import numpy as np
import zmq

from footfall import Walker

RATE_HZ, TURN_SAMPLES, TURNS = 800.0, 800, 12
CHANNELS = ["fz_n", "cop_x_m", "cop_y_m"]
FREE = "tcp://127.0.0.1:*"
RELAY = [sys.executable, str(Path(__file__).with_name("relay.py"))]
ENGINE = [sys.executable, "-m", "footfall", "run", "force", "--headless", "--listen", FREE, "--publish", FREE]


class Subject:
    def __init__(self, stack, command, topic):
        process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        stack.callback(process.terminate)
        listen, publish = re.findall(r"tcp://[\d.:]+", next(line for line in process.stderr if "ready" in line))
        context = zmq.Context.instance()
        self.push, self.sub = (stack.enter_context(context.socket(kind)) for kind in (zmq.PUSH, zmq.SUB))
        self.push.linger, self.sub.rcvtimeo = 0, 5000
        self.push.connect(listen)
        self.sub.connect(publish)
        self.sub.subscribe(topic)
        self.latencies_s = []

    def take_turn(self, payloads):
        began_s = perf_counter()
        for index, payload in enumerate(payloads):
            sleep(max(0.0, began_s + index / RATE_HZ - perf_counter()))
            sent_s = perf_counter()
            self.push.send_multipart((b"force", payload))
            self.sub.recv_multipart()
            self.latencies_s.append(perf_counter() - sent_s)


def main():
    force = Walker(rate_hz=RATE_HZ).on_treadmill(TURNS * TURN_SAMPLES / RATE_HZ).force
    rows = np.column_stack([force[name] for name in CHANNELS]).tolist()
    payloads = [
        msgpack.packb({"v": 1, "seq": seq, "t": seq / RATE_HZ, "rate": RATE_HZ, "channels": CHANNELS, "data": [row]})
        for seq, row in enumerate(rows)
    ]
    with ExitStack() as stack:
        subjects = {"relay": Subject(stack, RELAY, "force"), "footfall": Subject(stack, ENGINE, "grf_live")}
        sleep(0.5)  # a subscription takes a moment to reach the publisher
        for first in range(0, len(payloads), TURN_SAMPLES):
            for subject in subjects.values():
                subject.take_turn(payloads[first : first + TURN_SAMPLES])
    # The first turn warms up.
    figures_us = {
        name: 1e6 * np.percentile(each.latencies_s[TURN_SAMPLES:], [50, 99]) for name, each in subjects.items()
    }
    print(f"{'':10}{'median':>10}{'99th':>10}")
    for name, (median_us, worst_us) in figures_us.items():
        print(f"{name:10}{median_us:7.0f} us{worst_us:7.0f} us")
    print(f"{'ratio':10}" + "".join(f"{ratio:10.2f}" for ratio in figures_us["footfall"] / figures_us["relay"]))


if __name__ == "__main__":
    main()
