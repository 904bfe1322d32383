"""The command itself, with a sender on loopback and a real engine."""

import json

import numpy as np
import pytest
from pytest import approx

from footfall import FootfallError, Walker
from footfall.study.bench import capture
from tests.cli.support import FOOTFALL, FREE, LIMIT_S, started, wait_until_ready
from tests.study.faulty_sender import messages_of, send
from tests.study.support import invoke, printed_json

pytestmark = pytest.mark.slow

SLOW_NODE = '''
from footfall.node import Node, Plan, emit_copy
from time import sleep


class Slow(Node, type="bench_slow"):
    """Takes twice as long as its samples last."""

    def plan(self, inputs):
        return Plan(step, [inputs["input"]], ())


def step(rows, output):
    sleep(len(rows) / 100)
    for row in rows:
        emit_copy(output, row)
'''
SLOW_GRAPH = """
sources: {plate: {topic: force, channels: [fz_n]}}
nodes: {slow: {type: bench_slow, input: plate}}
publish: {out: slow}
"""


def test_a_senders_faults_come_back():
    force = Walker().on_treadmill(7).force
    force["spare_n"] = np.random.default_rng(0).normal(0, 3, len(force["time_s"]))
    streams = {
        "force": messages_of(force, 800, rows=4, burst=2, lose_every=100, fast_ppm=100),
        "mat": messages_of(force, 800, rows=8, delay_s=0.02, clock_s=5e4),
    }
    with started(*FOOTFALL, "bench", "--listen", FREE, "--seconds", 8, "--rest", 7, "--json") as process:
        send(*wait_until_ready(process), streams)
        result = json.loads(process.communicate(timeout=LIMIT_S)[0])
    found = result["streams"]["force"]
    assert (found["samples"], found["lost"], result["streams"]["mat"]["lost"]) == (5544, 56, 0)
    # A busy computer blurs the arrivals, and the margin says by how much.
    assert found["clock_drift_ppm"] == approx(100, abs=20 + 2 * found["clock_drift_margin_ppm"])
    assert found["burst_samples"]["median"] == 8
    assert found["rest"]["spare_n"]["noise"] == approx(3, rel=0.03)
    assert result["delays"][0]["delay_ms"] == approx(20, abs=2)
    assert (process.returncode, result["passed"]) == (1, False)


def test_silence_is_an_error(monkeypatch):
    monkeypatch.setattr(capture, "PATIENCE_S", 0)
    with pytest.raises(FootfallError, match="no samples came"):
        invoke("bench", "--listen", FREE, "--seconds", 0.1)


def test_the_computer_is_timed_on_a_real_engine():
    lenient = ["--limit", "latency_ms=5000", "--limit", "load_pct=200"]
    found = printed_json("bench", "--graph", "force", "--simulate", "force=200", "--seconds", 2.5, *lenient)["computer"]
    assert (found["samples"], found["untaken"], found["rates_hz"]) == (500, 0, {"force": 200})
    assert found["results"] > 0
    assert 0 < found["latency_ms"]["median"] <= found["latency_ms"]["worst"]


def test_a_graph_that_is_too_slow_fails(tmp_path):
    (tmp_path / "slow.py").write_text(SLOW_NODE)
    (tmp_path / "slow.yaml").write_text(SLOW_GRAPH)
    options = ["--graph", tmp_path / "slow.yaml", "--nodes", tmp_path / "slow.py", "--simulate", "force=200"]
    checks = printed_json("bench", *options, "--seconds", 2.1, status=1)["checks"]
    assert "untaken" in [check["name"] for check in checks if not check["passed"]]
