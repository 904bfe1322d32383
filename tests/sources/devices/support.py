"""Runs `footfall adapter` in this process, against a socket that stands for the engine."""

import json
from time import perf_counter
from unittest.mock import patch

import numpy as np
import zmq
from numpy.testing import assert_allclose
from typer.main import get_command

from footfall.cli.adapters.commands import adapter
from footfall.engine.transport.wire import decode_block

LIMIT_S = 60


class Received(dict):
    """The blocks of each topic."""

    def __init__(self):
        self.messages, self._counts = [], {}

    def add(self, topic, block):
        self.messages.append((topic, block))
        self.setdefault(topic, []).append(block)
        self._counts[topic] = self.count(topic) + len(block.data)

    def count(self, topic):
        return self._counts.get(topic, 0)

    def table(self, topic):
        blocks = self[topic]
        table = dict(zip(blocks[0].channels, np.vstack([block.data for block in blocks]).T, strict=True))
        rows = [(block, index) for block in blocks for index in range(len(block.data))]
        table["seq"] = np.array([block.seq + index for block, index in rows])
        return table | {"time_s": np.array([block.t + index / (block.rate_hz or 1) for block, index in rows])}


def adapt(*arguments, until=lambda received: False, **samples):
    """What the adapter sends until a condition holds, or until each topic named has so many samples."""
    received, give_up_at_s = Received(), perf_counter() + LIMIT_S

    def should_stop():
        while inlet.poll(0):
            topic, payload = inlet.recv_multipart()
            received.add(topic.decode(), decode_block(payload))
        assert perf_counter() < give_up_at_s, {topic: received.count(topic) for topic in received}
        return until(received) or (samples and all(received.count(topic) >= samples[topic] for topic in samples))

    with zmq.Context() as context, context.socket(zmq.PULL) as inlet:
        address = f"tcp://127.0.0.1:{inlet.bind_to_random_port('tcp://127.0.0.1')}"
        with patch("footfall.cli.adapters.running.watch_for_stop", lambda: should_stop):
            get_command(adapter).main([*map(str, arguments), "--to", address], standalone_mode=False)
    return received


def columns(table, *names):
    return np.column_stack([table[name] for name in names or table if name != "time_s"])


def write_plates(folder, **plates):
    (path := folder / "plates.yaml").write_text(json.dumps({"plates": plates}, default=np.ndarray.tolist))
    return path


def assert_same_samples(found, expected, atol):
    for name, values in expected.items():
        assert_allclose(found[name], values, rtol=0, atol=atol, err_msg=name)
