"""Lays out one bench result, or several side by side."""

from collections.abc import Callable, Iterator, Mapping

from footfall.study.bench.result import Bench, Spread, Stream
from footfall.study.bench.skipped import skipped_in
from footfall.study.layout import ABSENT, Grid, crossed, figure, fixed, side_by_side

Cells = Iterator[tuple[str, str, str]]  # what it is of, what it is, and the figure

SPREAD = "Three figures are the median, the 99th percentile and the worst."


def bench_grids(results: Mapping[str, Bench]) -> list[Grid]:
    """Several results get a column each. One alone has the room to spread out."""

    def grid(title: str, first: str, cells_of: Callable[[Bench], Cells], note: str = "", is_wide: bool = False) -> Grid:
        columns = {
            name: {(about, measure): text for about, measure, text in cells_of(bench) if text != ABSENT}
            for name, bench in results.items()
        }
        if len(columns) > 1:
            return side_by_side(title, [first, "measure"], columns, note)
        (cells,) = columns.values()
        if is_wide:
            return crossed(title, first, cells, note)
        return crossed(title, "", {(measure, about): text for (about, measure), text in cells.items()}, note)

    has_jitter = any(stream.jitter_ms for bench in results.values() for stream in bench.streams.values())
    rest_note = "In the channel's unit. Noise is an SD, and includes the hum, an RMS."
    return [
        grid("Streams", "stream", _streams, SPREAD if has_jitter else ""),
        grid("Missing values", "marker or channel", _missing, is_wide=True),
        grid("At rest", "channel", _rest, rest_note, is_wide=True),
        grid("Delay between devices", "pair", _delays, is_wide=True),
        grid("This computer", "graph", _computer, SPREAD),
    ]


def verdict(bench: Bench) -> list[str]:
    """One line, and then one for each failure."""
    failures = [
        f"{check.about}: {check.name} is {check.value:.3g}, and the limit is {check.limit:g}."
        for check in bench.checks
        if not check.passed
    ]
    failures += [f"{name} has a limit, but could not be measured." for name in bench.unchecked]
    total = len(bench.checks) + len(bench.unchecked)
    headline = (
        f"FAIL: {len(failures)} of {total} checks." if failures else f"PASS: all {total} checks are within limits."
    )
    skipped = len(skipped_in(bench))
    return [headline + f" Skipped: {skipped}." * bool(skipped), *failures]


def bench_remarks(bench: Bench) -> list[str]:
    """The notes, but for those that the list of what was skipped repeats."""
    return [note for note in bench.notes if not any(each.reason in note for each in bench.skipped)]


def skipped_lines(bench: Bench) -> list[str]:
    return [f"Skipped: {each.name} ({each.about}): {each.reason}." for each in skipped_in(bench)]


def _spread(spread: Spread | None, decimals: int) -> str:
    return " / ".join(fixed(each, decimals) for each in (spread.median, spread.p99, spread.worst)) if spread else ABSENT


def _with_margin(value: float | None, margin: float | None) -> str:
    return ABSENT if value is None else f"{figure(value, 2, margin)} +/- {figure(margin, 2)}"


def _streams(bench: Bench) -> Cells:
    for topic, stream in bench.streams.items():
        for name, text in _of_stream(stream).items():
            yield topic, name, text


def _of_stream(stream: Stream) -> dict[str, str]:
    return {
        "declared rate, Hz": fixed(stream.declared_rate_hz, 2),
        "true rate, Hz": fixed(stream.rate_hz, 2),
        "samples": f"{stream.samples} in {stream.seconds:.1f} s",
        "lost": f"{stream.lost} ({100 * stream.lost / (stream.samples + stream.lost):.2f} %)",
        "repeated": str(stream.repeated),
        "out of order": str(stream.out_of_order),
        "restarts": str(stream.restarts),
        "jitter, ms": _spread(stream.jitter_ms, 1),
        "burst, samples": _spread(stream.burst_samples, 0),
        "clock drift, ppm": _with_margin(stream.clock_drift_ppm, stream.clock_drift_margin_ppm),
    }


def _missing(bench: Bench) -> Cells:
    for topic, stream in bench.streams.items():
        for name, missing in stream.missing.items():
            yield f"{topic} {name}", "missing, %", fixed(missing.pct, 2)
            yield f"{topic} {name}", "longest gap, s", fixed(missing.longest_s, 2)


def _rest(bench: Bench) -> Cells:
    for topic, stream in bench.streams.items():
        for name, rest in stream.rest.items():
            hum = f"{figure(rest.hum)} at {rest.hum_hz:g} Hz" if rest.hum_hz else ABSENT if rest.hum is None else "none"
            yield f"{topic} {name}", "noise", figure(rest.noise)
            yield f"{topic} {name}", "drift a minute", _with_margin(rest.drift_per_min, rest.drift_margin_per_min)
            yield f"{topic} {name}", "mains hum", hum


def _delays(bench: Bench) -> Cells:
    for delay in bench.delays:
        pair = f"{delay.second} after {delay.first}"
        yield pair, f"delay by {delay.by}, ms", fixed(delay.delay_ms, 1)
        yield pair, "correlation", fixed(delay.correlation, 3)


def _computer(bench: Bench) -> Cells:
    if computer := bench.computer:
        for topic, rate_hz in computer.rates_hz.items():
            yield computer.graph, f"{topic}, Hz", fixed(rate_hz, 0)
        yield computer.graph, "kept up", f"no, {computer.untaken} samples behind" if computer.untaken else "yes"
        yield computer.graph, "load of one core, %", fixed(computer.load_pct, 0)
        yield computer.graph, "latency, ms", _spread(computer.latency_ms, 2)
        yield computer.graph, "results timed", str(computer.results)
