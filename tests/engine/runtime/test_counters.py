"""What a node counts, and what the user is told of it."""

from typing import ClassVar

import numpy as np
import pytest

from footfall import FootfallError, analyze
from footfall.engine.graph.loader import load_graph
from footfall.engine.node.contract import OWN_TYPES
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import Block
from footfall.node import Node, Plan, State

GRAPH = "{sources: {x: {topic: x, channels: [x_m]}}, nodes: {it: {type: counter, input: x}}, publish: {out: it}}"


class Counts(State):
    negative: int
    huge: int


def count(rows, output, counts):
    for value in rows[:, -1]:
        counts.negative += value < 0
        counts.huge = value > 100


class Counter(Node):
    warnings: ClassVar = {"negative": "x is negative."}
    mistakes: ClassVar = {"huge": "x is in millimetres."}

    def plan(self, inputs):
        counts = Counts()
        return Plan(count, [inputs["input"]], (counts,), counts=counts)


@pytest.fixture
def graph(tmp_path, monkeypatch):
    monkeypatch.setitem(OWN_TYPES, "counter", Counter)
    (tmp_path / "counter.yaml").write_text(GRAPH)
    return tmp_path / "counter.yaml"


@pytest.fixture
def send(graph, caplog):
    """Sends one value to a running engine, and returns the counts and what was newly said of them."""
    engine = Engine(load_graph(graph), print)

    def send(seq, value):
        caplog.clear()
        engine.push("x", Block(seq, float(seq), 1.0, ["x_m"], np.array([[value]], float)))
        engine.run()
        engine.log_news()
        said = [message for message in caplog.messages if message.startswith("x is")]
        return engine.counts()["node.it.negative"], engine.counts()["node.it.huge"], *said

    return send


def test_a_warning_is_given_once_and_its_count_outlives_a_restart(send):
    assert [send(seq, value) for seq, value in ((0, 1), (1, -1), (2, -1), (0, -1))] == [
        (0, 0),
        (1, 0, "x is negative."),
        (2, 0),
        (3, 0),
    ]


def test_a_mistake_is_told_each_time_it_arises_and_a_restart_clears_it(send):
    told = (0, 1, "x is in millimetres.")
    sent = ((0, 500), (1, 500), (2, 1), (3, 500), (0, 1))
    assert [send(seq, value) for seq, value in sent] == [told, (0, 1), (0, 0), told, (0, 0)]


def test_a_file_fails_only_if_it_ends_with_a_mistake_standing(graph, caplog):
    with pytest.raises(FootfallError, match="x is in millimetres"):
        analyze(graph, {"time_s": [0, 1, 2], "x_m": [1, 1, 500]})
    analyze(graph, {"time_s": [0, 1, 2], "x_m": [500, -1, 1]})
    assert caplog.messages == ["x is negative."]


@pytest.mark.parametrize("section", ["warnings", "mistakes"])
def test_a_message_for_a_count_that_does_not_exist_is_refused(graph, monkeypatch, section):
    monkeypatch.setattr(Counter, section, {"negativ": "x is negative."})
    with pytest.raises(FootfallError, match=r"counter\.yaml:1: node 'it'.*'negativ'"):
        load_graph(graph)
