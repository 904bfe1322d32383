"""How a command speaks to its user, apart from its results."""

import io
import logging
import sys

from typer import Typer

from footfall.cli.common.signals import take_break_for_ctrl_c
from footfall.engine.errors import USER_MISTAKE, FootfallError, printable
from footfall.engine.stdout import checked_stdout


def say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


class _Messages(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return f"warning: {printable(record.getMessage())}"


def run_command(app: Typer, name: str) -> None:
    """Warnings go to stderr. A user's mistake ends it with one message, and no traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a legacy code page cannot hold every name
    take_break_for_ctrl_c()
    handler = logging.StreamHandler()
    handler.setFormatter(_Messages())
    logging.getLogger("footfall").addHandler(handler)
    try:
        with checked_stdout():
            app(prog_name=name)
    except BrokenPipeError:  # as Typer ends when a reader leaves earlier
        sys.exit(1)
    except FootfallError as error:
        say(f"error: {error}")
        sys.exit(USER_MISTAKE)
