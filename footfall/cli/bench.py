"""The command that measures a hardware setup."""

import math
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from footfall.cli.common.options import (
    Keys,
    NodeFiles,
    Reading,
    Settings,
    lone_recording,
    open_graph,
    parse_settings,
    read_files,
)
from footfall.engine.errors import FootfallError
from footfall.engine.transport.addresses import DEFAULT_LISTEN

if TYPE_CHECKING:
    from footfall.engine.graph.model import Graph
    from footfall.study.bench.capture import Capture
    from footfall.study.bench.result import Bench

OVER_A_LIMIT = 1
FILES_HELP = "A recording, or saved results to show side by side. With none, it listens."
REST_HELP = "Nothing moves in the first S seconds, or from S to S: measure noise then."
SIMULATE_HELP = "Test only the computer, on the simulated walker at this rate. Repeatable."


def bench(
    files: Annotated[list[str] | None, Argument(metavar="FILE", help=FILES_HELP, show_default=False)] = None,
    listen: Annotated[str, Option(metavar="ADDR", help="Where adapters send samples.")] = DEFAULT_LISTEN,
    seconds: Annotated[float, Option(min=0.1, max=3600, metavar="S", help="How long, from the first sample.")] = 30,
    rest: Annotated[str | None, Option(metavar="S[:S]", help=REST_HELP)] = None,
    graph: Annotated[
        str | None, Option("--graph", metavar="GRAPH", help="Also test the computer on this graph.")
    ] = None,
    simulate: Annotated[list[str] | None, Option(metavar="TOPIC=HZ", help=SIMULATE_HELP)] = None,
    limits: Annotated[
        list[str] | None, Option("--limit", metavar="NAME=VALUE", help="Such as lost_pct=0.5. Repeatable.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save that JSON, in a new file.")] = None,
    settings: Settings = None,
    reading: Reading = None,
    nodes: NodeFiles = None,
    insecure: Annotated[bool, Option("--insecure", help="Let other computers connect with no keys.")] = False,
    keys: Keys = None,
) -> None:
    """Measure devices and this computer against limits. Exit status 1 means that one is exceeded."""
    from footfall.cli.common.progress import progress
    from footfall.study import saving
    from footfall.study.bench.capture import Capture
    from footfall.study.bench.measuring import Rig
    from footfall.study.bench.result import Bench
    from footfall.study.bench.verdict import check_limits, judge

    check_limits(given := _numbers("--limit", limits))
    rest_s, rates_hz = _span_s(rest), _numbers("--simulate", simulate)
    if files and any(saving.holds(Path(file), Bench) for file in files):
        if out or rest or graph or (as_json and len(files) > 1):
            raise FootfallError("saved results take only --limit, and --json if there is one of them.")
        saved = {file: saving.load(Path(file), Bench) for file in files}
        return _show({file: judge(each, given) if given else each for file, each in saved.items()}, as_json)
    if not graph and (simulate or settings or nodes):
        raise FootfallError("--simulate, --set and --nodes are for the test of the computer. Add --graph GRAPH.")
    if simulate and (files or rest):
        raise FootfallError("--simulate takes the place of devices, so it goes with neither a file nor --rest.")
    if out:
        saving.check_target(out, may_replace=False)  # a measurement cannot be made again
    loaded = open_graph(graph, settings, nodes) if graph else None
    if simulate:
        source, capture = "the simulated walker", Capture()
    elif files:
        source, capture = ", ".join(files), _read(files, reading, loaded)
    else:
        source, capture = _listen(listen, seconds, insecure, keys)
    rig = Rig(capture, loaded)
    result = rig.measure(source, rest_s)
    if graph and loaded:
        from footfall.study.bench import computer, simulated

        with progress("testing the computer"):
            fed = rig.inputs() or simulated.simulate(loaded, rates_hz, min(seconds, computer.LONGEST_S))
            result.computer = computer.time_graph(
                computer.GraphChoice(graph, parse_settings(settings), nodes or []), loaded, fed
            )
    result = judge(result, given)
    if out:
        saving.write_whole(out, saving.as_json(result))
    return _show({"value": result}, as_json)


def _numbers(option: str, texts: list[str] | None) -> dict[str, float]:
    from footfall.study.arguments import by_key

    return {key: _number(f"{option} {key}={text}", text) for key, text in by_key(option, texts).items()}


def _number(argument: str, text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise FootfallError(f"{argument}: write a number from 0, with a decimal point and no unit.")


def _span_s(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    start, _, end = text.rpartition(":")
    start_s, end_s = (_number(f"--rest {text}", each) for each in (start or "0", end))
    if end_s <= start_s:
        raise FootfallError(f"--rest {text}: it must end after it begins.")
    return start_s, end_s


def _read(files: list[str], reading: list[str] | None, graph: "Graph | None") -> "Capture":
    from footfall.engine.graph.loader import bundled_sources
    from footfall.offline.routing import assign_topics
    from footfall.recording.reader import RecordingReader
    from footfall.study.bench.capture import of_recording, of_time_series

    if path := lone_recording(files, reading):
        return of_recording(RecordingReader(path))
    sources = graph.sources.values() if graph else bundled_sources()
    return of_time_series(assign_topics(sources, read_files(files, reading), allow_other_topics=graph is None))


def _listen(address: str, seconds: float, insecure: bool, keys: Path | None) -> tuple[str, "Capture"]:
    import zmq

    from footfall.engine.transport import sockets
    from footfall.study.bench.capture import listen

    socket = sockets.bind(zmq.PULL, address, insecure, keys)
    try:
        address = sockets.address_of(socket)
        print(f"ready: listening on {address} for {seconds:g} s. Ctrl-C ends it early.", file=sys.stderr, flush=True)
        return address, listen(socket, seconds)  # with no progress bar, whose drawing would count as jitter
    finally:
        sockets.close(socket)


def _show(results: dict[str, "Bench"], as_json: bool) -> None:
    from footfall.study import saving
    from footfall.study.bench.grids import bench_grids, bench_remarks, skipped_lines, verdict
    from footfall.study.layout import as_text

    lines = [
        f"{name}: {line}" if len(results) > 1 else line
        for name, result in results.items()
        for line in (*bench_remarks(result), *skipped_lines(result), *verdict(result))
    ]
    print(saving.as_json(*results.values()).strip() if as_json else as_text(bench_grids(results), lines))
    if not all(result.passed for result in results.values()):
        raise Exit(OVER_A_LIMIT)
