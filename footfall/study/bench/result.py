"""What a bench run finds, as it is saved. A margin is half the width of a 95 % interval."""

from pydantic import Field

from footfall.study.numbers import Number, Result
from footfall.study.saving import Saved


class Spread(Result):
    median: float
    p99: float
    worst: float


class Missing(Result):
    pct: float
    longest_s: Number


class AtRest(Result):
    """In the channel's unit. `noise` is the SD about a straight line, and includes `hum`, an RMS."""

    noise: float
    drift_per_min: float
    drift_margin_per_min: float
    hum: Number = None
    hum_hz: Number = None


class Stream(Result):
    """`samples` counts each once. `worst_lateness_ms` pairs a time in seconds with the worst about then."""

    declared_rate_hz: Number
    rate_hz: Number
    seconds: float
    samples: int
    lost: int
    repeated: int
    out_of_order: int
    restarts: int
    clock_drift_ppm: Number = None
    clock_drift_margin_ppm: Number = None
    jitter_ms: Spread | None = None
    burst_samples: Spread | None = None
    worst_lateness_ms: list[tuple[float, float]] = Field(default_factory=list)
    missing: dict[str, Missing] = Field(default_factory=dict)
    rest: dict[str, AtRest] = Field(default_factory=dict)


class Delay(Result):
    """How much later `second` shows the same motion than `first`, `by` arrival or by their stamps."""

    first: str
    second: str
    delay_ms: float
    correlation: float
    by: str


class Computer(Result):
    graph: str
    rates_hz: dict[str, Number]
    samples: int
    untaken: int
    load_pct: float
    results: int
    latency_ms: Spread | None


class Check(Result):
    """`about` is the stream, and the channel if there is one."""

    about: str
    name: str
    value: float
    limit: float
    passed: bool


class Skipped(Result):
    """What was not measured, and so has no check. `about` is the streams, or the computer."""

    about: str
    name: str
    reason: str


class Bench(Saved):
    format: str = "footfall-bench"
    source: str
    date: str
    passed: bool = False
    streams: dict[str, Stream]
    rejected: int = 0
    delays: list[Delay] = Field(default_factory=list)
    computer: Computer | None = None
    limits: dict[str, float] = Field(default_factory=dict)
    checks: list[Check] = Field(default_factory=list)
    unchecked: list[str] = Field(default_factory=list)  # limits that the user set on what was not measured
    skipped: list[Skipped] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)
