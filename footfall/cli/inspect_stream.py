"""What `inspect` says of one stream: its samples, and the graphs that can use it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from footfall.engine.errors import printable

if TYPE_CHECKING:
    from footfall.engine.graph.model import Graph
    from footfall.engine.timeseries.time_series import LazyTimeSeries


def describe_stream(series: "LazyTimeSeries", graphs: Mapping[str, "Graph"]) -> dict[str, Any]:
    import numpy as np

    from footfall.engine.timeseries.lazy_arrays import mapped, total

    about, (usable, refusals) = series.about, _try_graphs(series, graphs)
    rate_hz, start_s = series.rate_hz, float(series.times_s[0])
    has_advice = not usable and not refusals and about.advice and not about.is_spare
    return {
        "name": about.stream,
        "file": series.name,
        "format": about.format,
        "rate_hz": rate_hz,
        "samples": len(series.data),
        "lost": int(series.seq[-1]) + 1 - len(series.data),
        "start_s": start_s,
        "duration_s": float(series.times_s[-1]) - start_s + (1 / rate_hz if rate_hz else 0),
        "channels": series.channels,
        "missing_pct": 100 * (total(mapped(np.isnan, series.data)) / (len(series.data) * len(series.channels))),
        "notes": about.notes,
        "warnings": about.warnings,
        "problems": about.doubts + refusals,
        "advice": about.advice if has_advice else None,
        "graphs": [] if about.doubts else usable,
    }


def _try_graphs(series: "LazyTimeSeries", graphs: Mapping[str, "Graph"]) -> tuple[list[str], list[str]]:
    """The graphs that take a stream, and why others refuse it though they have an input for its channels."""
    from footfall.engine.graph.model import PlanError, Stream
    from footfall.offline.routing import fitting_sources, respell

    usable, refusals = set(), defaultdict(set)
    for name, graph in graphs.items():
        spelt = respell(series, graph.sources.values())
        for source in fitting_sources(graph.sources.values(), spelt):
            schemas = graph.schemas | {Stream(None, source.topic): source.schema_at(spelt.rate_hz, spelt.channels)}
            try:
                for placed in graph.nodes:
                    placed.plan(schemas)
            except PlanError as error:
                refusals[error.cause].add(name)
            else:
                usable.add(name)
    return sorted(usable), [f"for {', '.join(sorted(names))}: {cause}" for cause, names in refusals.items()]


def print_stream(stream: dict[str, Any]) -> None:
    from rich.console import Console
    from rich.padding import Padding
    from rich.table import Table
    from rich.text import Text

    rate = f"{stream['rate_hz']:g} Hz" if stream["rate_hz"] else "uneven times"
    facts = [rate, f"{stream['samples']} samples", f"{stream['duration_s']:.2f} s"]
    facts += [f"from {stream['start_s']:g} s"] if stream["start_s"] else []
    facts += [f"{stream['lost']} lost"] if stream["lost"] else []
    facts += [f"{stream['missing_pct']:.1f} % of values missing"] if stream["missing_pct"] >= 0.05 else []
    rows = [("channels", _shorten(stream["channels"])), ("read as", "; ".join(stream["notes"]))]
    rows += [("warning", text) for text in stream["warnings"]] + [("problem", text) for text in stream["problems"]]
    rows += [("graphs", ", ".join(stream["graphs"]) or "none"), ("advice", stream["advice"])]
    table = Table.grid(padding=(0, 2))
    table.add_column(style="dim", no_wrap=True)
    table.add_column(overflow="fold")
    for title, text in rows:
        if text:
            table.add_row(title, Text(printable(text)))
    heading = Text.assemble("\n  ", (printable(stream["name"]), "bold"), f": {', '.join(facts)}")
    console = Console()
    with console.capture() as captured:
        console.print(heading, Padding.indent(table, 4), sep="\n")
    print(*map(str.rstrip, captured.get().splitlines()), sep="\n")


def _shorten(channels: list[str]) -> str:
    """LHEE_x_m, LHEE_y_m and LHEE_z_m become LHEE_xyz_m."""
    return re.sub(r"(?<![^\n])(.+_)x(_.+)\n\1y\2\n\1z\2(?![^\n])", r"\1xyz\2", "\n".join(channels)).replace("\n", ", ")
