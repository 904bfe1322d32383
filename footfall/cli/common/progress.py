"""Shows on a terminal that long work goes on."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

QUIET_FOR_S = 1.0
REFRESH_S = 0.2


@contextmanager
def progress(doing: str, share_done: Callable[[], float] | None = None, prints: bool = False) -> Iterator[None]:
    """A bar, if the work takes a while. `prints` says that the work writes to stdout, which a bar must not cut into."""
    console, is_over = Console(stderr=True), Event()
    if not console.is_terminal or (prints and sys.stdout.isatty()):
        yield
        return
    columns = (TextColumn(doing), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task("", total=1 if share_done else None)

    def show() -> None:
        if not is_over.wait(QUIET_FOR_S):
            with bar:
                while not is_over.wait(REFRESH_S):
                    bar.update(task, completed=max(0, share_done()) if share_done else 0)

    thread = Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()
