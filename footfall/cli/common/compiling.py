"""Compiles a graph's kernels behind a progress bar."""

import os
from contextlib import ExitStack
from threading import Thread
from time import perf_counter
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from footfall.cli.common.messages import say

if TYPE_CHECKING:
    from footfall.engine.runtime.scheduler import Engine
    from footfall.live.loop import LiveEngine

QUIET_FOR_S = 1.5  # loading from the cache usually takes less, and needs no bar
INTERRUPTED = 130


def compile_kernels(engine: "Engine", live: "LiveEngine | None" = None) -> None:
    """The compiler runs in a thread, so that this one can take samples and answer Ctrl-C at once."""
    from footfall.live.precompile import compiling_ahead

    reached: list[str] = []
    failures: list[Exception] = []

    def work() -> None:
        try:
            (live or engine).compile(reached.append)
        except Exception as error:
            failures.append(error)

    console, worker, began_s = Console(stderr=True), Thread(target=work, daemon=True), perf_counter()
    columns = (TextColumn("compiling {task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    progress = Progress(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    )
    task, is_announced = progress.add_task("", total=len(engine.graph.nodes)), False
    try:
        with ExitStack() as helpers:
            worker.start()
            while worker.is_alive():
                if live:
                    live.hold_samples()
                worker.join(0 if live else 0.1)
                if not is_announced and perf_counter() - began_s > QUIET_FOR_S:
                    is_announced = True
                    helpers.enter_context(compiling_ahead(engine))
                    say("Compiling the graph, or loading it from the cache. Only a first run takes long.")
                    progress.start()
                progress.update(task, description="".join(reached[-1:]), completed=max(0, len(reached) - 1))
    except KeyboardInterrupt:
        progress.live.stop()
        os._exit(INTERRUPTED)  # the compiler cannot be stopped, and crashes if Python shuts down under it
    progress.live.stop()
    if failures:
        raise failures[0]
