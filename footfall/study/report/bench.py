"""The report on a bench run, or on several side by side."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import cycle

from matplotlib.axes import Axes

from footfall.study.bench.grids import bench_grids, bench_remarks, verdict
from footfall.study.bench.result import Bench
from footfall.study.bench.skipped import skipped_in
from footfall.study.layout import Grid, side_by_side
from footfall.study.report.drawing import COLOURS, draw, legend_above
from footfall.study.report.page import callout, page, paragraphs, section, table


def bench_page(results: Mapping[str, Bench]) -> str:
    def named(name: str, lines: list[str]) -> list[str]:
        return [f"{name}: {line}" for line in lines] if len(results) > 1 else lines

    timed = dict.fromkeys(
        topic for bench in results.values() for topic, stream in bench.streams.items() if stream.worst_lateness_ms
    )
    caption = "How much later than the quickest delivery the samples came: the worst of each moment."
    setup = [[name, bench.source, bench.date] for name, bench in results.items()]
    return page(
        "Hardware bench",
        ", ".join(results),
        [
            *(
                callout([*named(name, lines[:1]), *lines[1:]], not bench.passed)
                for name, bench in results.items()
                if (lines := verdict(bench))
            ),
            section("Skipped", table(_skipped(results))),
            *(section(grid.title, table(replace(grid, title=""))) for grid in bench_grids(results)),
            section("Jitter over time", draw([partial(_lateness, topic, results) for topic in timed], caption, 1, 2.0)),
            section("Checks", table(_checks(results))),
            section(
                "How it was measured",
                table(Grid("", ["result", "source", "date"], setup, labels=3)),
                paragraphs(line for name, bench in results.items() for line in named(name, bench_remarks(bench))),
            ),
        ],
    )


def _lateness(topic: str, results: Mapping[str, Bench], axes: Axes) -> None:
    for (name, bench), colour, line in zip(results.items(), cycle(COLOURS.values()), cycle(["-", "--", ":", "-."])):
        if topic in bench.streams and (trace := bench.streams[topic].worst_lateness_ms):
            label = f" {name}" if len(results) > 1 else None  # the space keeps a name that starts with _ in the legend
            axes.plot(*zip(*trace, strict=True), color=colour, linestyle=line, linewidth=1, label=label)
    axes.set(title=f"{topic}, ms", xlabel="time, s", ylim=(0, None))
    legend_above(axes)


def _skipped(results: Mapping[str, Bench]) -> Grid:
    rows = [[name, each.name, each.about, each.reason] for name, bench in results.items() for each in skipped_in(bench)]
    first = 0 if len(results) > 1 else 1
    header = ["result", "not measured", "of", "why"][first:]
    return Grid("", header, [row[first:] for row in rows], "A pass says nothing of these.", labels=len(header))


def _checks(results: Mapping[str, Bench]) -> Grid:
    columns = [
        {
            (check.about, check.name): f"{'' if check.passed else 'FAIL: '}{check.value:z.3g} ({check.limit:g})"
            for check in bench.checks
        }
        for bench in results.values()
    ]
    note = "Each figure, with its limit in brackets. A drift fails only if it is over by more than its margin."
    return side_by_side("", ["of", "check"], dict(zip(results, columns, strict=True)), note)
