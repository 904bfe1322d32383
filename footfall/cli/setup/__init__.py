"""The command that asks for a lab's devices, tries them, and writes its graph file."""

import signal
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from footfall.cli.common.signals import on_stop


def setup(
    file: Annotated[Path, Argument(metavar="FILE", help="The graph file to write.")] = Path("my-lab.yaml"),
    seconds: Annotated[
        float, Option(min=1, max=60, metavar="S", help="How long to listen to a device. The end of it is judged.")
    ] = 4,
) -> None:
    """Ask for a lab's devices, try each, and write a graph file.

    It scans no network, and connects only to what you name.
    """
    from footfall.cli.setup.dialogue import Dialogue
    from footfall.cli.setup.interview import set_up

    on_stop(signal.default_int_handler)
    set_up(Dialogue.on_standard_streams(), file, seconds)
