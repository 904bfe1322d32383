import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.live import precompile

COUNT_COMPILED = """
import sys
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
engine = Engine(load_graph(sys.argv[1]), print)
engine.compile()
print([name for name, runner in engine.runners.items() if runner.plan.step.stats.cache_misses])
"""


def hand_out(graph, cores, monkeypatch, take):
    monkeypatch.setattr(precompile, "_cores", lambda: cores)
    monkeypatch.setattr(precompile.Supervisor, "start", lambda self, job: take(job.arguments))
    with precompile.compiling_ahead(Engine(load_graph(graph), print)):
        pass


@pytest.mark.parametrize(("cores", "helpers"), [(1, 0), (2, 1), (16, 3)])
def test_each_kind_of_node_but_the_first_goes_to_one_helper(cores, helpers, monkeypatch):
    shares = []
    hand_out("lab", cores, monkeypatch, lambda arguments: shares.append(pickle.loads(Path(arguments[1]).read_bytes())))
    kinds, nodes = [type(node) for share in shares for node, _ in share], load_graph("lab").nodes
    assert len(shares) == helpers
    assert len(kinds) == len(set(kinds))
    assert not helpers or set(kinds) == {type(placed.node) for placed in nodes} - {type(nodes[0].node)}


@pytest.mark.slow
def test_the_engine_finds_a_helpers_work_in_the_cache(tmp_path, monkeypatch):
    graph = tmp_path / "two.yaml"
    nodes = "{first: {type: bridge, input: x}, second: {type: lowpass, input: first, cutoff_hz: 5}}"
    graph.write_text(
        f"sources: {{x: {{topic: x, channels: [x_n], rate_hz: 100}}}}\nnodes: {nodes}\npublish: {{y: second}}"
    )
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}, "text": True}

    def run_helper(arguments):
        command = [sys.executable, "-m", "footfall.live.child", *arguments]
        with subprocess.Popen(command, stdin=subprocess.PIPE, **options) as helper:
            assert helper.wait(300) == 0

    hand_out(graph, 2, monkeypatch, run_helper)
    compiled = subprocess.check_output([sys.executable, "-c", COUNT_COMPILED, graph], timeout=300, **options)
    assert compiled.strip() == "['first']"
