"""Small tools that the tests share."""

import ctypes
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import analyze
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import Block
from footfall.sinks.tables import Tables

IS_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
needs_dask = pytest.mark.skipif(IS_WINE, reason="Dask waits for ever for a coarse clock, which Wine lacks")


def where(table, mask):
    return {name: values[mask] for name, values in table.items()}


def between(table, start_s, end_s):
    times_s = table["t"] if "t" in table else table["time_s"]
    return where(table, (times_s >= start_s) & (times_s < end_s))


def blanked(recording, start_s, end_s):
    """The recording with every channel missing over a span."""
    is_gap = (recording["time_s"] >= start_s) & (recording["time_s"] < end_s)
    return {
        name: values if name == "time_s" else np.where(is_gap, np.nan, values) for name, values in recording.items()
    }


def assert_tables_match(found, expected, atol=0.0, names=None):
    for name in names or expected:
        if expected[name].dtype == object:
            assert list(found[name]) == list(expected[name]), name
        else:
            assert_allclose(found[name], expected[name], rtol=0, atol=atol, err_msg=name)


def assert_finds(found, truth, atol, start_s=2.0, end_s=np.inf):
    """The records found match the true ones, one for one, from the first true one after `start_s` to the last."""
    truth = between(truth, start_s, end_s)
    assert len(truth["t"])
    assert_tables_match(between(found, truth["t"][0] - 0.05, truth["t"][-1] + 0.05), truth, atol)


def write_csv(path, columns):
    np.savetxt(path, np.column_stack(list(columns.values())), "%.9g", ",", header=",".join(columns), comments="")
    return path


def run_node(folder, recording, **node):
    """The output of a graph of one node."""
    source = {"topic": "signal", "channels": [name for name in recording if name != "time_s"]}
    graph = {"sources": {"signal": source}, "nodes": {"it": {"input": "signal", **node}}, "publish": {"out": "it"}}
    (folder / "one.yaml").write_text(json.dumps(graph))
    return analyze(folder / "one.yaml", recording)["out"]


def blocks_of(recording, rows, rate_hz=800.0):
    channels = [name for name in recording if name != "time_s"]
    data = np.column_stack([recording[name] for name in channels])
    return [Block(seq, seq / rate_hz, rate_hz, channels, data[seq : seq + rows]) for seq in range(0, len(data), rows)]


def feed(graph, messages, settings=None):
    """Push (topic, block) pairs one at a time. Returns the tables and the engine's counts."""
    loaded = load_graph(graph, settings)
    tables = Tables(loaded.topic_schemas())
    engine = Engine(loaded, tables)
    for topic, block in messages:
        engine.push(topic, block)
        engine.run()
    return tables.finish(), engine.counts()


def page_named(name):
    (page,) = (Path(__file__).parents[1] / "docs").rglob(name)
    return page


def example(page, language, number=0):
    """A code block from the manual."""
    text = page_named(page).read_text("utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)[number]
