"""Graph files past the stated limits, and ones that try to run code."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from footfall import FootfallError
from footfall.cli.adapters.from_graph import arguments_of
from footfall.engine.graph.file_model import Source
from footfall.engine.graph.limits import DEEPEST_REUSE, LONGEST_CHAIN
from footfall.engine.graph.loader import load_graph, with_settings
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import Block
from footfall.node import Node, Plan

SOURCE = {"topic": "x", "channels": ["x_n"]}
CAPPED_CHECK = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
from footfall import FootfallError
from footfall.engine.graph.loader import load_graph
for path in sys.argv[1:]:
    resource.setrlimit(resource.RLIMIT_CPU, (int(sum(resource.getrusage(0)[:2])) + 20, resource.RLIM_INFINITY))
    try:
        load_graph(path)
        print(json.dumps("it loads"), flush=True)
    except FootfallError as error:
        print(json.dumps(str(error)), flush=True)
"""


def graph_of(source=SOURCE, **sections):
    return {"sources": {"x": source}, "publish": {"out": "x"}} | sections


def lowpass(of="x"):
    return {"type": "lowpass", "input": of, "cutoff_hz": 10}


def channels(count):
    return [f"c{number}_n" for number in range(count)]


def chain(length):
    return [(f"n{number}", lowpass(f"n{number - 1}" if number else "x")) for number in range(length)]


def aliases(form, times=9, levels=25):
    lines = [f"a{n}: &a{n} {form.format(', '.join([f'*a{n - 1}'] * times))}" for n in range(1, levels)]
    return "\n".join(["a0: &a0 {x: 1}", *lines])


def nested(levels, uses, last=None, **settings):
    """Files that each reuse the next so many times."""
    declared = {"settings": {"s": {}}}
    files = {
        f"{level or 'lab'}": declared
        | {"nodes": {f"n{n}": {"graph": f"{level + 1}.yaml"} | settings for n in range(uses)}}
        for level in range(levels)
    }
    return Files(files | {f"{levels}": declared | (graph_of() if last is None else last)})


class Files(dict):
    pass


PAST_LIMITS = {
    "a large file": ("#" * 300_000, "256 KiB"),
    "many values": ("a: [" + "1," * 100_000 + "]", "20000 keys and values"),
    "a long value": ("description: " + "a" * 5000, "4096 characters"),
    "a long number": ("wait_s: 0x" + "f" * 4000, "too many digits"),
    "deep brackets": ("[" * 200_000, "32 levels"),
    "deep indents": ("- " * 100_000, "32 levels"),
    "deep aliases": (aliases("[{}]", times=1, levels=40), "32 levels"),
    "multiplying aliases": (aliases("[{}]"), "20000 keys and values"),
    "multiplying merges": (aliases("{{<<: [{}]}}"), "20000 keys and values"),
    "an alias in itself": ("a: &a [*a]", "contains itself"),
    "many nodes": (graph_of(nodes={f"n{n}": lowpass() for n in range(1001)}), "1000 nodes"),
    "multiplying reuse": (nested(6, 100, last={}), "1000 nodes"),
    "multiplying settings": (nested(8, 1, s=["$s"] * 100), "200000 keys and values"),
    "multiplying sources": (nested(1, 201), "200 sources"),
    "deep reuse": (nested(DEEPEST_REUSE + 1, 1), "8 levels"),
    "a long chain": (graph_of(nodes=dict(chain(900))), "150 nodes"),
    "a long chain written backward": (graph_of(nodes=dict(chain(900)[::-1])), "150 nodes"),
    "many adapters": (graph_of(adapters={f"a{n}": {"device": "bertec"} for n in range(33)}), "32 adapters"),
    "many topics": (graph_of(publish={f"t{n}_": "x" for n in range(9000)}), "2000 topics"),
    "many channels": (graph_of(SOURCE | {"channels": channels(2049)}), "2048 channels"),
    "a fast wide input": (
        graph_of(SOURCE | {"channels": channels(2000), "rate_hz": 50_000}, nodes={"n": lowpass()}),
        "4000000 values a second",
    ),
    "many large buffers": (
        graph_of(
            SOURCE | {"channels": channels(40), "rate_hz": 50_000}, nodes={f"n{n}": lowpass() for n in range(900)}
        ),
        "1024 MiB of buffers",
    ),
    "an endless file": ({"nodes": {"it": {"graph": "force", "calibration": "/dev/zero"}}}, "not a file"),
    "a long file name": ({"nodes": {"it": {"graph": "a" * 4000}}}, "neither a file nor"),
}


def write(folder, graph):
    folder.mkdir(exist_ok=True)
    for name, content in (graph if isinstance(graph, Files) else {"lab": graph}).items():
        (folder / f"{name}.yaml").write_text(content if isinstance(content, str) else json.dumps(content))
    return folder / "lab.yaml"


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    """All in one process, as each start takes a second."""
    paths = [write(tmp_path_factory.mktemp("graph"), graph) for graph, _ in PAST_LIMITS.values()]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves address space
    command = [sys.executable, "-c", CAPPED_CHECK, *paths]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, env=one_thread)
    assert done.returncode == 0, done.stdout + done.stderr
    return dict(zip(PAST_LIMITS, map(json.loads, done.stdout.splitlines()), strict=True))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it caps memory and time as Linux does")
@pytest.mark.parametrize("case", PAST_LIMITS)
def test_past_a_limit_a_graph_is_refused_within_a_cap_on_memory_and_time(refusals, case):
    assert ".yaml:" in refusals[case]
    assert PAST_LIMITS[case][1] in refusals[case]


def test_graphs_at_the_limits_load(tmp_path):
    longest = load_graph(write(tmp_path, graph_of(nodes=dict(chain(LONGEST_CHAIN)[::-1]))))
    assert len(with_settings(longest, {}).nodes) == LONGEST_CHAIN
    deepest = nested(DEEPEST_REUSE, 1, publish=True)
    assert list(load_graph(write(tmp_path, deepest)).topics) == ["out"]


def test_a_sender_too_fast_and_wide_for_a_node_is_refused(tmp_path):
    graph = load_graph(write(tmp_path, graph_of(SOURCE | {"channels": channels(200)}, nodes={"n": lowpass()})))
    engine = Engine(graph, lambda *_: None)
    with pytest.raises(FootfallError, match="200 channels at 50000 Hz"):
        engine.check("x", Block(0, 0.0, 50_000.0, channels(200), np.zeros((1, 200))))


class Hoarder(Node, type="hoarder"):
    count: int

    def plan(self, inputs):
        return Plan(lambda *_: None, [inputs["input"]], [(np.empty(self.count),)])


@pytest.mark.parametrize(("count", "cause"), [(10**8, "763 MiB"), (10**17, "more memory than"), (-1, "ValueError")])
def test_a_node_that_asks_too_much_or_fails_to_plan_is_named(tmp_path, count, cause):
    with pytest.raises(FootfallError, match=f"lab.yaml:1: node 'it': .*{cause}"):
        load_graph(write(tmp_path, graph_of(nodes={"it": {"type": "hoarder", "input": "x", "count": count}})))


@pytest.mark.parametrize(
    "pattern",
    ["(a+)+b", "(a|aa)*b", "a?" * 40 + "a" * 40, ".*" * 9 + "b", "(?=(.*)*b).", "((){999}){999}", "(.*a){12}"],
)
def test_a_pattern_that_could_backtrack_for_ever_is_refused(tmp_path, pattern):
    with pytest.raises(FootfallError, match="could take too long"):
        load_graph(write(tmp_path, graph_of(SOURCE | {"matching": pattern})))


@pytest.mark.parametrize("pattern", [r"plate\d+_f[xyz]_n", ".+_.+_.*[nm]", r"(plate|belt)\d{1,3}_(fz_n|cop_[xy]_m)"])
def test_a_usual_pattern_is_taken(pattern):
    sent = ["Plate1_fz_n", "other", f"plate{'1' * 200}_fz_n"]
    assert Source(topic="x", matching=pattern).names_among(sent) == ["Plate1_fz_n"]


@pytest.mark.parametrize(
    "entry",
    [
        "!!python/object/apply:os.mkdir [ran]",
        "!!python/object/new:trap.Trap {}",
        "{type: !!python/module:trap '', input: x}",
        "{type: trap, input: x}",
        "{type: 'trap:Trap', input: x}",
        "{type: trap.py, input: x}",
        "{graph: trap.py}",
        "{graph: force, calibration: trap.py}",
    ],
)
def test_a_graph_file_runs_no_code(tmp_path, monkeypatch, entry):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "trap.py").write_text("import os\nos.mkdir('ran')\n")
    with pytest.raises(FootfallError):
        load_graph(
            write(tmp_path, f"sources: {{x: {json.dumps(SOURCE)}}}\npublish: {{out: x}}\nnodes: {{it: {entry}}}")
        )
    assert not (tmp_path / "ran").exists()


def test_only_the_user_can_name_a_library(tmp_path):
    def arguments(library, **settings):
        adapters = {"cameras": {"device": "optotrak-api", "collection": "a.col", "library": library}}
        inner = graph_of(settings={"s": {"default": "./theirs.so"}}, adapters=adapters)
        outer = {"settings": inner["settings"], "nodes": {"it": {"graph": "inner.yaml", "s": "$s", "publish": True}}}
        return arguments_of(*load_graph(write(tmp_path, Files(lab=outer, inner=inner)), settings).adapters)

    for library in ("./theirs.so", "$s"):
        with pytest.raises(FootfallError, match="'library' loads code"):
            arguments(library)
    assert arguments("$s", s="ours.so")[-2:] == ["--library", "ours.so"]
