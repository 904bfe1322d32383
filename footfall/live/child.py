"""The process that does one job for an engine: view, display, walker or compile."""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event

from footfall.engine import signals
from footfall.engine.errors import USER_MISTAKE, FootfallError, printable
from footfall.engine.stdout import checked_stdout
from footfall.live.lifeline import GRACE_S, when_orphaned


def _walk(topic: str, address: str, began_at: str) -> None:
    when_orphaned(lambda: None, grace_s=0)  # it has nothing to tidy up
    from footfall.sources.walker.stream import walk_for_ever

    walk_for_ever(topic, address, float(began_at))


def _view(publish: str, listen: str, keys: str | None = None) -> None:
    orphaned = Event()
    when_orphaned(orphaned.set, GRACE_S)
    from footfall.sinks.terminal import show

    try:
        with suppress(BrokenPipeError), checked_stdout():
            show(publish, listen, orphaned.is_set, Path(keys) if keys else None)
    except FootfallError as error:  # the engine goes on without its view
        print(printable(f"warning: {error}"), file=sys.stderr, flush=True)
    os._exit(0)


def _display(publish: str, listen: str, port: str, browser: str, keys: str = "", data: str = "", *nodes: str) -> None:
    orphaned = Event()
    when_orphaned(orphaned.set, GRACE_S)
    from footfall.sinks.display.server import serve

    try:
        serve(
            publish,
            listen,
            int(port) if port else None,
            orphaned.is_set,
            Path(keys) if keys else None,
            bool(browser),
            data=Path(data) if data else None,
            node_files=list(map(Path, nodes)),
            folder=Path.cwd(),
        )
    except FootfallError as error:
        print(printable(f"error: {error}"), file=sys.stderr, flush=True)
        os._exit(USER_MISTAKE)
    os._exit(0)


def _compile(path: str) -> None:
    when_orphaned(lambda: None, grace_s=0)
    from footfall.engine.runtime.reconfigure import try_step

    with suppress(Exception):  # the engine meets the same mistake, and tells of it
        for node, inputs in pickle.loads(Path(path).read_bytes()):
            try_step(node.plan(inputs), inputs)
    os._exit(0)


if __name__ == "__main__":
    signals.ignore(signals.BREAK)
    _JOBS: dict[str, Callable[..., None]] = {
        "walker": _walk,
        "view": _view,
        "display": _display,
        "compile": _compile,
    }
    _JOBS[sys.argv[1]](*sys.argv[2:])
