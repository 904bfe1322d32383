"""Compiles a graph's later nodes on the other cores. The engine finds them in the cache when it gets there."""

import os
import pickle
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from footfall.engine.graph.model import PlacedNode
from footfall.engine.node.contract import is_bundled_module
from footfall.engine.runtime.scheduler import Engine
from footfall.live.supervisor import Job, Supervisor

MOST_HELPERS = 3  # more would only wait for the largest node


@contextmanager
def compiling_ahead(engine: Engine) -> Iterator[None]:
    """They work from the last node back. A lab's own nodes are left to the engine, which has imported them."""
    first_of_each: dict[type, PlacedNode] = {}
    for placed in engine.graph.nodes:
        if is_bundled_module(type(placed.node).__module__):
            first_of_each.setdefault(type(placed.node), placed)
    tasks = [(placed.node, placed.input_schemas(engine.schemas)) for placed in first_of_each.values()][:0:-1]
    helpers = min(MOST_HELPERS, _cores() - 1, len(tasks))
    with ExitStack() as stack:
        with suppress(OSError):  # the engine then does it all
            folder = stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
            supervisor = stack.enter_context(closing(Supervisor()))
            for number in range(helpers):
                path = Path(folder, str(number))
                path.write_bytes(pickle.dumps(tasks[number::helpers]))
                supervisor.start(Job(f"compiler {number + 1}", ["compile", str(path)]))
        yield


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
