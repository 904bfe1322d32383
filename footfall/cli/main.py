"""The `footfall` command. Each subcommand imports what it needs when it runs."""

from typing import Annotated

import typer

from footfall.cli.adapters.commands import adapter
from footfall.cli.analyze import analyze
from footfall.cli.batch import batch
from footfall.cli.bench import bench
from footfall.cli.calibrate import calibrate
from footfall.cli.common.messages import run_command
from footfall.cli.compare import compare
from footfall.cli.describe import check, nodes
from footfall.cli.display import display
from footfall.cli.export import export
from footfall.cli.inspect import inspect
from footfall.cli.keys import keys
from footfall.cli.progress import progress
from footfall.cli.reliability import reliability
from footfall.cli.replay import replay
from footfall.cli.report import report
from footfall.cli.run import demo, run
from footfall.cli.set import set as set_command
from footfall.cli.setup import setup
from footfall.cli.stop import stop
from footfall.cli.watch import watch

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    *(demo, setup, run, display, set_command, stop, watch),
    *(inspect, analyze, replay, calibrate, export),
    *(bench, compare, reliability, report, progress, batch),
    *(check, nodes, keys),
):
    app.command()(command)
app.add_typer(adapter, name="adapter")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"footfall {version('footfall')}")
        raise typer.Exit


@app.callback()
def _footfall(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """A real-time streaming engine for gait labs."""


def main() -> None:
    run_command(app, "footfall")
