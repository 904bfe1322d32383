"""A lab's own node types, beside the bundled ones."""

from importlib.metadata import EntryPoint
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

from footfall import FootfallError, analyze
from footfall.engine.graph.loader import load_graph
from footfall.engine.node import registry
from footfall.engine.node.contract import OWN_TYPES
from footfall.engine.runtime.reconfigure import act, change_settings
from footfall.node import Node
from tests.cli.support import footfall
from tests.live.support import WALK, Bench, by_topic, operating
from tests.support import assert_tables_match

# The bundled `force` graph has a node of this type, and the bundled part one of the type `feedback`.
OWN_NODES = """
from footfall.node import Node, Plan, emit_copy, kernel

class Negate(Node, type="zero"):
    def plan(self, inputs):
        return Plan(step, [inputs["input"]], parameters=(inputs["input"].column("mass_kg"),))

class Other(Negate, type="feedback"):
    pass

@kernel
def step(rows, output, column):
    for row in rows:
        emit_copy(output, row)[column] = -row[column]
"""
GRAPH = """
include: [feedback]
nodes:
  gait: {graph: force, publish: true}
  own: {type: zero, input: gait.body_mass}
  feedback: {step: gait.step}
publish: {negated: own}
"""


@pytest.fixture(autouse=True)
def forgotten_afterwards():
    with patch.dict(OWN_TYPES):
        yield


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "negate.py").write_text(OWN_NODES)
    (folder / "lab.yaml").write_text(GRAPH)  # the name of a bundled graph
    return folder


@pytest.mark.slow
def test_it_wins_in_the_labs_graph_and_bundled_graphs_keep_theirs(folder):
    before = analyze("force", WALK.force)
    registry.import_file(folder / "negate.py")
    found = analyze(folder / "lab.yaml", WALK.force)
    assert len(found["negated"]["t"])
    assert list(found["negated"]["mass_kg"]) == list(-before["body_mass"]["mass_kg"])
    assert_tables_match(found["step"], before["step"])
    assert_tables_match(analyze("force", WALK.force)["step"], before["step"])
    assert load_graph(folder / "lab.yaml").own_types == {"zero"}


def test_a_bundled_graph_keeps_its_types_through_a_change(folder):
    registry.import_file(folder / "negate.py")
    engine = Bench("force", force=WALK.force).to(5)
    change_settings(engine, {"belt_speed_m_s": 1.0})
    assert engine.graph.own_types == set()


@pytest.mark.slow
@pytest.mark.parametrize(("graph", "topic"), [("lab.yaml", "negated"), ("force", "body_mass")])
def test_a_recording_is_run_again_with_the_types_that_made_it(folder, tmp_path, graph, topic):
    path, nodes = tmp_path / "walk.mcap", ("--nodes", str(folder / "negate.py"))
    with operating(graph, *nodes, "--record", str(path), cwd=folder) as operator:
        operator.send_to(10.0)
        operator.describe()
        assert operator.stop() == (0, "")
    again = footfall("analyze", path, *nodes, "--jsonl", "--topic", topic)
    masses = [[each["mass_kg"] for each in found[topic]] for found in (by_topic(again.stdout), operator.received)]
    assert masses[0] == masses[1] != []
    if graph == "lab.yaml":
        assert "your own node type 'zero'. Give its file with --nodes" in footfall("analyze", path).stderr


class Installed(Node):
    pass


def test_an_installed_packages_type_wins_too_and_cannot_be_defined_twice(monkeypatch, folder):
    entry, bundled = EntryPoint("zero", f"{__name__}:Installed", "footfall.nodes"), registry._offered(bundled=True)
    offered = {True: bundled, False: {"zero": entry}}
    monkeypatch.setattr(registry, "_offered", lambda bundled: offered[bundled])
    assert registry.find("zero") is Installed
    assert registry.find("zero", in_bundled_graph=True) is bundled["zero"].load()
    registry.import_file(folder / "negate.py")
    with pytest.raises(FootfallError, match="already belongs to"):
        registry.find("zero")


def test_a_node_written_for_the_first_release_runs_changes_and_acts(tmp_path):
    registry.import_file(Path(__file__).with_name("first_style_node.py"))
    (tmp_path / "peak.yaml").write_text(
        "settings: {high_n: {default: 750}}\n"
        "sources:\n  plate: {topic: force, channels: [fz_n]}\n"
        "  belt: {topic: belt, channels: [speed_m_s], irregular: true}\n"
        "nodes: {it: {type: first_style_peak, force: plate, belt: belt, high_n: $high_n}}\npublish: {peak: it}"
    )
    times_s = np.arange(0, 4, 0.01)
    force = {"time_s": times_s, "fz_n": np.where(times_s < 0.2, 800.0, 600.0)}
    bench = Bench(tmp_path / "peak.yaml", force=force, belt={"time_s": np.arange(0.5, 3), "speed_m_s": np.ones(3)})
    change_settings(bench.to(1), {"high_n": 900})
    act(bench.to(2), "reset")
    peak = bench.finish()["peak"]
    assert list(zip(peak["peak_n"], peak["level"], strict=True)) == [(800, "high"), (800, "low"), (600, "low")]
