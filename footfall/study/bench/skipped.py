"""What a bench run did not measure, and why. A pass says nothing of these."""

from collections.abc import Iterator

from footfall.study.bench.result import Bench, Skipped, Stream
from footfall.study.bench.signals import is_centre_of_pressure

DELAY, ALL_STREAMS = "delay", "all streams"


def skipped_in(bench: Bench) -> list[Skipped]:
    """Those that it lists, and those that its figures show. An earlier release listed none."""
    listed = {(each.about, each.name): each for each in bench.skipped}
    shown = (Skipped(about=about, name=name, reason=reason) for about, name, reason in _shown_by(bench))
    return [*listed.values(), *(each for each in shown if (each.about, each.name) not in listed)]


def _shown_by(bench: Bench) -> Iterator[tuple[str, str, str]]:
    if not bench.streams:
        yield "devices", "every check", "the samples were simulated"
    elif not bench.delays and all(each.name != DELAY for each in bench.skipped):
        yield ALL_STREAMS, DELAY, "it takes two streams" if len(bench.streams) == 1 else "the result does not say why"
    has_rest = any(stream.rest for stream in bench.streams.values())
    topics_by_lack: dict[tuple[str, str], list[str]] = {}
    for topic, stream in bench.streams.items():
        for lack in _lacks(stream, has_rest):
            topics_by_lack.setdefault(lack, []).append(topic)
    for (name, reason), topics in topics_by_lack.items():
        yield ", ".join(topics), name, reason
    if bench.computer is None:
        yield "computer", "load and latency", "add --graph"
    elif not bench.computer.latency_ms:
        yield "computer", "latency", "the graph gave no results"


def _lacks(stream: Stream, has_rest: bool) -> Iterator[tuple[str, str]]:
    if not (stream.declared_rate_hz and stream.rate_hz):
        yield "rate error", "it takes both a rate that a sender declares and one that is measured"
    if not stream.jitter_ms:
        yield "jitter and clock drift", "they take a live stream that comes steadily"
    elif stream.clock_drift_ppm is None:
        yield "clock drift", "a file was replayed, whose pace says nothing of a device"
    rests = [rest for name, rest in stream.rest.items() if not is_centre_of_pressure(name)]
    if not rests:
        yield "noise and drift at rest", "too few samples came at a steady rate then" if has_rest else "add --rest"
    elif all(rest.hum is None for rest in rests):
        yield "mains hum", "the rate is too low, or the rest too short or broken"
