"""Holds a result against limits."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.units import split_unit
from footfall.study.bench.result import Bench, Check, Stream
from footfall.study.bench.signals import is_centre_of_pressure
from footfall.study.bench.skipped import ALL_STREAMS, skipped_in

DEFAULT_LIMITS = {
    "rate_error_pct": 1.0,
    "lost_pct": 0.1,
    "repeated_pct": 0.1,
    "out_of_order_pct": 0.1,
    "restarts": 0.0,
    "rejected": 0.0,
    "clock_drift_ppm": 200.0,
    "jitter_ms": 50.0,
    "missing_pct": 5.0,
    "noise_n": 5.0,
    "noise_m": 0.001,
    "noise_m_s2": 0.1,
    "noise_rad_s": 0.02,
    "drift_n_min": 5.0,
    "delay_ms": 30.0,
    "untaken": 0.0,
    "load_pct": 80.0,
    "latency_ms": 20.0,
}


class _Figure(NamedTuple):
    about: str
    name: str
    value: float | None
    margin: float | None = None


def check_limits(limits: Mapping[str, float]) -> None:
    for name in limits.keys() - DEFAULT_LIMITS.keys():
        raise FootfallError(f"--limit: there is no limit '{name}'. {suggest(name, DEFAULT_LIMITS)}")


def judge(bench: Bench, given: Mapping[str, float]) -> Bench:
    """A figure with a margin fails only if it is over its limit by more than that. A `given` one needs a figure."""
    limits = DEFAULT_LIMITS | bench.limits | dict(given)
    checks = [
        Check(
            about=about, name=name, value=value, limit=limits[name], passed=abs(value) - (margin or 0) <= limits[name]
        )
        for about, name, value, margin in _figures(bench)
        if value is not None and name in limits
    ]
    unchecked = [name for name in given if all(check.name != name for check in checks)]
    passed = all(check.passed for check in checks) and not unchecked
    judged = {"limits": limits, "checks": checks, "unchecked": unchecked, "skipped": skipped_in(bench)}
    return bench.model_copy(update=judged | {"passed": passed})


def _figures(bench: Bench) -> Iterator[_Figure]:
    for topic, stream in bench.streams.items():
        yield from _of_stream(topic, stream)
    if bench.streams:
        yield _Figure(ALL_STREAMS, "rejected", bench.rejected)
    for delay in bench.delays:
        yield _Figure(f"{delay.second} after {delay.first}", "delay_ms", delay.delay_ms)
    if computer := bench.computer:
        yield _Figure("computer", "untaken", computer.untaken)
        yield _Figure("computer", "load_pct", computer.load_pct)
        yield _Figure("computer", "latency_ms", computer.latency_ms.p99 if computer.latency_ms else None)


def _of_stream(topic: str, stream: Stream) -> Iterator[_Figure]:
    if stream.rate_hz and stream.declared_rate_hz:
        yield _Figure(topic, "rate_error_pct", 100 * (stream.rate_hz / stream.declared_rate_hz - 1))
    for name in ("lost", "repeated", "out_of_order"):
        yield _Figure(topic, f"{name}_pct", 100 * getattr(stream, name) / (stream.samples + stream.lost))
    yield _Figure(topic, "restarts", stream.restarts)
    yield _Figure(topic, "clock_drift_ppm", stream.clock_drift_ppm, stream.clock_drift_margin_ppm)
    yield _Figure(topic, "jitter_ms", stream.jitter_ms.p99 if stream.jitter_ms else None)
    for name, missing in stream.missing.items():
        yield _Figure(f"{topic} {name}", "missing_pct", missing.pct)
    if not stream.missing:
        yield _Figure(topic, "missing_pct", 0)
    for name, rest in stream.rest.items():
        if not is_centre_of_pressure(name):  # its noise depends on the load
            unit = split_unit(name)[1]
            yield _Figure(f"{topic} {name}", f"noise_{unit}", rest.noise)
            yield _Figure(f"{topic} {name}", f"drift_{unit}_min", rest.drift_per_min, rest.drift_margin_per_min)
