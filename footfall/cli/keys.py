"""The command that makes keys."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from footfall.cli.common.messages import say


def keys(folder: Annotated[Path, Argument(metavar="DIR", help="Where to write them.", show_default=False)]) -> None:
    """Make the keys that an engine and its peers use on a network."""
    from footfall.engine.transport.encryption import CLIENT_SECRET, ENGINE_PUBLIC, create_keys

    create_keys(folder)
    say(
        f"Made keys in {folder}. Give the engine and its peers --keys with that folder.\n"
        f"Another computer needs only {ENGINE_PUBLIC} and {CLIENT_SECRET}. Whoever has those can send and subscribe."
    )
