"""Arguments that several commands share, and how they are read."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from footfall.engine.errors import FootfallError

if TYPE_CHECKING:
    from footfall.engine.graph.model import Graph
    from footfall.engine.timeseries.time_series import LazyTimeSeries, TimeSeries

GRAPH_HELP = (
    "A YAML file, or a bundled graph: lab, force, split-belt, plates, walkway, markers, trunk-imu, trunk-imu-paper, "
    "shoe-imu, shock, feedback-symmetry, feedback-weight, feedback-running, feedback-oep, feedback-propulsion, "
    "feedback-trailing-limb, feedback-toe-out, feedback-stiff-knee or feedback-shock."
)
GraphName = Annotated[str, Argument(metavar="GRAPH", help=GRAPH_HELP, show_default=False)]
FILES_HELP = "The files of one trial, or a recording. TOPIC=FILE names the input."
Files = Annotated[list[str], Argument(metavar="FILE", help=FILES_HELP)]
READ_HELP = (
    "How to read the files, such as up_axis=y, length_unit=mm, rate_hz=100, plates=1 or fz_n=COLUMN. Repeatable."
)
Reading = Annotated[list[str] | None, Option("--read", metavar="KEY=VALUE", help=READ_HELP)]
Settings = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="A setting of the graph. Repeatable.")]
NodeFiles = Annotated[list[Path] | None, Option("--nodes", metavar="FILE.py", help="Your own node types. Repeatable.")]
Keys = Annotated[
    Path | None, Option("--keys", metavar="DIR", help="Encrypt with the keys that `footfall keys` put in this folder.")
]
EngineListens = Annotated[str, Option("--to", metavar="ADDR", help="Where the engine listens.")]
EnginePublishes = Annotated[str, Option("--from", metavar="ADDR", help="Where the engine publishes.")]
ProtocolName = Annotated[
    str | None,
    Option("--protocol", metavar="FILE", help="Run a protocol from the first sample: a file, or a bundled name."),
]
Start = Annotated[float | None, Option(metavar="S", help="Only the results from so long after the first sample.")]
End = Annotated[float | None, Option(metavar="S", help="Only the results until so long after the first sample.")]
PhaseName = Annotated[
    str | None,
    Option("--phase", metavar="NAME", help="Only the results of this phase of the protocol, and its repeats."),
]
Seconds = Annotated[float | None, Option(min=0, metavar="S", help="Stop after this long.")]


def import_nodes(files: list[Path] | None) -> None:
    from footfall.engine.node.registry import import_file

    for path in files or ():
        import_file(path)


def open_graph(name: str, settings: list[str] | None, node_files: list[Path] | None) -> "Graph":
    from footfall.engine.graph.loader import load_graph

    import_nodes(node_files)
    return load_graph(name, parse_settings(settings))


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    return dict(map(_setting, settings or ()))


def _setting(text: str) -> tuple[str, Any]:
    """The value is read as it would be in a graph file."""
    from footfall.engine.graph.yaml_document import setting_value

    key, equals, value = text.partition("=")
    if not equals or not value.strip():
        raise FootfallError(f"setting {text}: write it as KEY=VALUE, such as belt_speed_m_s=1.2.")
    if text != text.encode(errors="replace").decode():  # it could be neither published nor recorded
        raise FootfallError(f"setting {text}: it has bytes that are not text. Write it, or name the file, in UTF-8.")
    return key.strip(), setting_value(value)


def split_files(arguments: list[str]) -> list[tuple[str | None, Path]]:
    """Each file, with its topic if it was given as TOPIC=FILE."""
    matches = [None if Path(text).exists() else re.fullmatch(r"([\w-]+)=(.+)", text) for text in arguments]
    return [(m[1], Path(m[2])) if m else (None, Path(text)) for text, m in zip(arguments, matches, strict=True)]


def lone_recording(arguments: list[str], reading: list[str] | None) -> Path | None:
    """The file, if it is a recording and is given by itself."""
    from footfall.recording.format import is_recording

    return Path(arguments[0]) if len(arguments) == 1 and not reading and is_recording(arguments[0]) else None


def read_files(arguments: list[str], reading: list[str] | None = None) -> list[tuple[str | None, "TimeSeries"]]:
    """The streams of `open_files`, all in memory."""
    from footfall.cli.common.progress import progress
    from footfall.sources.files.trial import read_trial

    with progress("reading"):
        return read_trial(split_files(arguments), parse_reading(reading))


def open_files(arguments: list[str], reading: list[str] | None = None) -> list[tuple[str | None, "LazyTimeSeries"]]:
    """The streams of the files, each with its file's topic if that was given."""
    from footfall.cli.common.progress import progress
    from footfall.sources.files.trial import open_trial

    with progress("reading"):
        return open_trial(split_files(arguments), parse_reading(reading))


def parse_reading(reading: list[str] | None) -> dict[str, str]:
    choices = {}
    for text in reading or ():
        key, _, value = text.partition("=")
        if not value.strip():
            raise FootfallError(f"--read {text}: write it as KEY=VALUE, such as up_axis=y.")
        choices[key] = value
    return choices
