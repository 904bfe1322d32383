"""Each group has a SciPy filter as its yardstick. Read the ratios in brackets, not the times."""

import numpy as np
import pytest
from scipy import signal

from footfall import Walker
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import Block

RATE_HZ = 800.0
CHANNELS = ["fz_n", "cop_x_m", "cop_y_m"]
LOWPASS = """
sources: {plate: {topic: force, channels: [fz_n, cop_x_m, cop_y_m], rate_hz: 800}}
nodes: {smooth: {type: lowpass, input: plate, cutoff_hz: 25, order: 4}}
publish: {smooth: smooth}
"""

pytestmark = pytest.mark.parametrize("rows", [1, 800], ids=["one sample", "one second"])


@pytest.fixture
def blocks(benchmark, rows):
    """An endless walk, a block at a time."""
    benchmark.group = f"blocks of {rows}"
    force = Walker(cadence_steps_min=108).on_treadmill(60).force
    data = np.column_stack([force[name] for name in CHANNELS])
    starts = range(0, 2**50, rows)
    return (Block(seq, seq / RATE_HZ, RATE_HZ, CHANNELS, data[seq % len(data) :][:rows]) for seq in starts)


def measure(benchmark, graph, blocks):
    engine = Engine(load_graph(graph), lambda topic, schema, rows: None)
    engine.compile()

    def take_block():
        engine.push("force", next(blocks))
        engine.run()

    take_block()
    benchmark(take_block)


def test_force_graph(benchmark, blocks):
    measure(benchmark, "force", blocks)


def test_lowpass_graph(benchmark, blocks, tmp_path):
    (tmp_path / "lowpass.yaml").write_text(LOWPASS)
    measure(benchmark, tmp_path / "lowpass.yaml", blocks)


def test_scipy_lowpass(benchmark, blocks):
    sections = signal.butter(4, 25, fs=RATE_HZ, output="sos")
    memory = np.zeros((len(sections), 2, len(CHANNELS)))

    def take_block():
        _, memory[:] = signal.sosfilt(sections, next(blocks).data, axis=0, zi=memory)

    benchmark(take_block)
