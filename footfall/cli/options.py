"""Arguments that several commands share, and how they are read."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from footfall.engine.errors import FootfallError

if TYPE_CHECKING:
    from footfall.engine.graph import Graph
    from footfall.engine.recording import Recording

GRAPH_HELP = "A YAML file, or a bundled graph: force, split-belt or walkway."
GraphName = Annotated[str, Argument(metavar="GRAPH", help=GRAPH_HELP, show_default=False)]
Files = Annotated[list[str], Argument(metavar="FILE...", help="Plain CSV files. TOPIC=FILE names the input.")]
Settings = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="A setting of the graph. Repeatable.")]
NodeFiles = Annotated[list[Path] | None, Option("--nodes", metavar="FILE.py", help="Your own node types. Repeatable.")]
Seconds = Annotated[float | None, Option(min=0, metavar="S", help="Stop after this long.")]


def import_nodes(files: list[Path] | None) -> None:
    from footfall.engine.registry import import_file

    for path in files or ():
        import_file(path)


def open_graph(name: str, settings: list[str] | None, node_files: list[Path] | None) -> "Graph":
    from footfall.engine.loader import load_graph

    import_nodes(node_files)
    return load_graph(name, dict(map(_setting, settings or ())))


def _setting(text: str) -> tuple[str, Any]:
    """The value is read as it would be in a graph file."""
    from ruamel.yaml import YAML

    key, equals, value = text.partition("=")
    if not equals or not value.strip():
        raise FootfallError(f"--set {text}: write it as KEY=VALUE, such as belt_speed_m_s=1.2.")
    try:
        return key.strip(), YAML(typ="safe", pure=True).load(value)
    except Exception:  # the parser fails in many ways; as text, the value is refused with its setting's name
        return key.strip(), value


def read_files(arguments: list[str]) -> list[tuple[str | None, "Recording"]]:
    """Each recording, with its topic if it was given as TOPIC=FILE."""
    from footfall.sources.files.plain_csv import read_csv

    recordings = []
    for argument in arguments:
        match = None if Path(argument).exists() else re.fullmatch(r"([\w-]+)=(.+)", argument)
        recordings.append((match[1], read_csv(Path(match[2]))) if match else (None, read_csv(Path(argument))))
    return recordings
