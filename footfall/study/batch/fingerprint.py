"""A hash of everything that a trial's results depend on, and of nothing that depends on the computer."""

import hashlib
import json
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

from footfall.engine.graph.model import Graph
from footfall.engine.node.contract import is_bundled_module
from footfall.engine.text_files import naming
from footfall.offline.analysis import AnalysisSpec


def graph_fingerprint(graph: Graph) -> str:
    """The graph as loaded, so that settings, reused graphs and a calibration's content all count, and its code."""
    nodes = [(each.name, type(each.node).__name__, each.node.model_dump(), each.inputs) for each in graph.nodes]
    sources = [source.model_dump() for source in graph.sources.values()]
    modules = {type(each.node).__module__ for each in graph.nodes}
    # A lab's own nodes may import the modules beside them.
    folders = {Path(sys.modules[name].__file__ or "").parent for name in modules if not is_bundled_module(name)}
    code = [_own_code(), *sorted(_code_in(folder, "*.py") for folder in folders)]
    return _hash([_with_contents(nodes), sources, graph.topics, graph.wait_s, code])


def trial_fingerprint(graph: str, spec: AnalysisSpec, topics: list[str]) -> str:
    """A file's name counts, as it can say which sensor it is from. Its folder does not, so a study can be moved."""
    files = [(topic, path.name, _content(path)) for topic, path in spec.files]
    return _hash([graph, files, spec.reading, topics])


def _hash(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=repr).encode()).hexdigest()


@cache
def _own_code() -> str:
    return _code_in(Path(__file__).parents[2], "**/*.py")


def _code_in(folder: Path, pattern: str) -> str:
    return _hash(sorted(path.read_text("utf-8", errors="replace") for path in folder.glob(pattern)))


def _with_contents(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_contents(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_with_contents(each) for each in value]
    # Unlike Path's, this test bears text that is too long to be a name.
    return _content(Path(value)) if isinstance(value, str) and os.path.isfile(value) else value  # noqa: PTH113


def _content(path: Path) -> str:
    with naming(path):
        if path.is_dir():
            return _hash([(each.name, _content(each)) for each in sorted(path.iterdir())])
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
