"""`footfall check` refuses the wiring that a run would, and lists every topic."""

import re

import pytest

from footfall import FootfallError
from footfall.cli.describe import check
from footfall.engine.graph.bundled import bundled_graphs
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from tests.engine.graph.test_sources import frame

GRAPH = """\
sources:
  cameras: {{topic: markers, channels: [a_x_m], matching: '.+_x_m', rate_hz: 100}}
  plate: {{topic: force, channels: [fz_n]}}
nodes: {{{nodes}}}
publish: {{{publish}}}
"""
SMOOTH = "smooth: {type: lowpass, input: cameras, cutoff_hz: 6}"
CHOSEN = "chosen: {type: scale, input: smooth, channels: {x_m: {from: a_x_m}}}"


def written(folder, nodes, publish):
    (folder / "own.yaml").write_text(GRAPH.format(nodes=nodes, publish=publish))
    return str(folder / "own.yaml")


@pytest.mark.parametrize(
    ("nodes", "publish", "refusal"),
    [
        ("", "raw: cameras", "own.yaml:5: .* cannot be published as 'raw'"),
        (SMOOTH, "raw: smooth", "own.yaml:5: .* cannot be published as 'raw'"),
        ("both: {type: join, input: plate, other: cameras}", "load: plate", "own.yaml:4: node 'both': .* be merged"),
    ],
)
def test_channels_that_depend_on_the_sender_are_refused_as_in_a_run(tmp_path, nodes, publish, refusal):
    graph = written(tmp_path, nodes, publish)
    with pytest.raises(FootfallError, match=refusal) as checked:
        check(graph)
    with pytest.raises(FootfallError) as run:
        Engine(load_graph(graph), print).check(*frame(0, a_x_m=1, b_x_m=2))
    assert str(run.value) == str(checked.value)


def test_channels_that_a_node_has_chosen_may_be_published(tmp_path, capsys):
    check(written(tmp_path, f"{SMOOTH}, {CHOSEN}", "heel: chosen"))
    assert "is valid" in capsys.readouterr().out


@pytest.mark.parametrize("graph", bundled_graphs())
def test_a_bundled_graph_is_valid_and_publishes_notices(graph, capsys):
    check(graph)
    assert re.search(r"^ +notice +code, active, text", capsys.readouterr().out, re.MULTILINE)


@pytest.mark.parametrize("topic", ["notice", "notices"])
def test_a_labs_own_topic_takes_the_place_of_notices(tmp_path, capsys, topic):
    check(written(tmp_path, "", f"{topic}: plate"))
    assert capsys.readouterr().out.partition("Topics")[2].split() == [topic, "fz_n"]
