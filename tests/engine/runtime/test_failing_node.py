import msgpack
import numpy as np
import pytest

from footfall import FootfallError, analyze
from footfall.engine.node.registry import import_file
from footfall.engine.runtime.runner import Edge, Runner
from footfall.node import Node, Plan, Schema, emit
from tests.cli.signals import send_signal
from tests.cli.support import engine

NODE = """
from footfall.node import Node, Plan, emit_copy, kernel

class Brittle(Node, type="brittle"):
    def plan(self, inputs):
        return Plan(step, [inputs["input"]], (inputs["input"].column("x_n"),))

@kernel
def step(rows, output, column):
    for row in rows:
        emit_copy(output, row)
        if row[column] < 0:
            raise ValueError("a negative force")
"""
GRAPH = """
sources: {plate: {topic: force, channels: [x_n], rate_hz: 100}}
nodes:
  weak: {type: brittle, input: plate}
  after: {type: lowpass, input: weak, cutoff_hz: 10}
  beside: {type: lowpass, input: plate, cutoff_hz: 10}
publish: {after: after, beside: beside}
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("brittle")
    (folder / "brittle.py").write_text(NODE)
    (folder / "graph.yaml").write_text(GRAPH)
    return folder / "graph.yaml", folder / "brittle.py"


@pytest.mark.slow
def test_live_it_stops_only_its_branch_and_says_so_until_the_sender_restarts(files):
    with engine(files[0], "--nodes", files[1], "--headless") as (process, _, _, client):

        def send(seq, values, total):
            block = {
                "v": 1,
                "seq": seq,
                "t": seq / 100,
                "rate": 100,
                "channels": ["x_n"],
                "data": [[x] for x in values],
            }
            client.push.send_multipart([b"force", msgpack.packb(block)])
            return client.health_when(lambda health: health["input.force.samples"] == total)

        def rows_of(topic):
            return sum(len(block["data"]) for block in client.received[topic])

        assert send(0, [1] * 10, total=10)["problem"] is None
        send(10, [1, -1], total=12)
        health = send(12, [1] * 8, total=20)
        assert health["node.weak.failure"] == "ValueError: a negative force"
        assert "the node 'weak' failed" in health["problem"]
        assert "node.beside.failure" not in health
        assert (rows_of("after"), rows_of("beside")) == (10, 20)

        assert send(0, [1] * 5, total=25)["problem"] is None
        assert (rows_of("after"), rows_of("beside")) == (15, 25)
        send_signal(process)
        told = [line.partition(":")[0] for line in process.stderr if "a negative force" in line]
        assert told == ["warning", "cleared"]


def test_on_a_file_it_is_an_error_that_names_the_node(files):
    import_file(files[1])
    with pytest.raises(FootfallError, match=r"the node 'weak' failed.*a negative force"):
        analyze(files[0], {"time_s": np.arange(300) / 100, "x_n": 150.0 - np.arange(300)})


@pytest.mark.parametrize("index", [-1, 2])
def test_a_label_with_no_word_is_a_failure(index):
    def step(rows, output):
        for row in rows:
            emit(output, row[0], row[1])[3] = index

    edge = Edge(lambda horizons: 0.0)
    runner = Runner(Node(), {"input": edge}, {"input": Schema(["x_n"])}, wait_s=0.25)
    runner.start(Plan(step, [Schema(["side"], labels={"side": ["left", "right"]})]))
    runner.compile()
    edge.rows = np.zeros((1, 4))
    runner.run(0.0, {})
    assert "labelled channel" in runner.failure
    assert runner.outputs[0].rows is None
