"""The Sensor Logger app."""

import json
import re
from contextlib import closing
from http.client import HTTPConnection
from threading import Thread

import numpy as np

from tests.sources.devices.support import adapt

EPOCH_NS = 1_698_501_144_401_773_000
GRAVITY = np.array([1.0, 9.0, 3.0])


def batches(times_s, rows, is_ios=False, size=20, gyroscope_late_s=0.0, **fields):
    sign, entries = -1 if is_ios else 1, []
    for t, row in zip(times_s, rows, strict=True):
        vectors = {"accelerometer": sign * (row[:3] - GRAVITY), "gravity": sign * GRAVITY, "gyroscope": row[3:]}
        for name, vector in vectors.items():
            time_ns = EPOCH_NS + round(1e9 * (t + gyroscope_late_s * (name == "gyroscope")))
            entries.append({"name": name, "time": time_ns, "values": dict(zip("xyz", vector, strict=True))})
    other = {"name": "battery", "time": EPOCH_NS, "values": {"batteryState": "unplugged"}}
    return [
        {"messageId": number, "sessionId": "a", "deviceId": "mine", **fields}
        | {"payload": [other, *sorted(entries[start : start + 3 * size], key=lambda entry: entry["name"])]}
        for number, start in enumerate(range(0, len(entries), 3 * size))
    ]


def post(url, body):
    """The reply's status and text."""
    address, path = re.fullmatch(r"http://(127\.[\d.:]+)(/.*)", url).groups()
    with closing(HTTPConnection(address, timeout=60)) as connection:
        connection.request("POST", path, body if isinstance(body, bytes) else json.dumps(body))
        reply = connection.getresponse()
        return reply.status, reply.read().decode()


def with_phone(capsys, use, *options, samples=0):
    """What the adapter sends, and what `use` returns, while `use` is given the URL in a thread of its own."""
    outcome, threads = [], []

    def is_done(received):
        if not threads and (url := re.search(r"http://\S+", capsys.readouterr().err)):
            threads.append(Thread(target=lambda: outcome.append(use(url[0])), daemon=True))
            threads[0].start()
        return threads and not threads[0].is_alive() and received.count("trunk_imu") >= samples

    return adapt("phone", "--port", 0, *options, until=is_done), outcome[0]


def pushing(bodies):
    return lambda url: [post(url, body) for body in bodies]
