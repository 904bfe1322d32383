"""Turns what was captured into a result."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import combinations

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.graph.model import Graph
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.study.bench import arrival
from footfall.study.bench.bounce import Bounce, NoDelay, bounce_in, picker_of
from footfall.study.bench.capture import Capture
from footfall.study.bench.delay import find_lag
from footfall.study.bench.result import Bench, Delay, Skipped, Stream
from footfall.study.bench.runs import Run, runs_in
from footfall.study.bench.signals import find_missing, measure_rest
from footfall.study.bench.skipped import DELAY
from footfall.study.statistics.variance import Values

WORTH_TELLING_S = 0.5


class Rig:
    """The streams of a setup. Counts are of all that came, and the rest is of each stream's longest run.

    A `graph` may say how the markers are labelled, and which axis is up.
    """

    def __init__(self, capture: Capture, graph: Graph | None = None) -> None:
        self._picker = picker_of(graph)
        self._rejections = capture.rejections
        self._runs = {topic: list(runs_in(topic, messages)) for topic, messages in sorted(capture.streams.items())}
        self._longest = {topic: max(runs, key=lambda run: len(run.arrived_s)) for topic, runs in self._runs.items()}
        self._paces = {topic: arrival.find_pace(run) for topic, run in self._longest.items()}

    def measure(self, source: str, rest_s: tuple[float, float] | None) -> Bench:
        streams = {topic: self._stream(topic, rest_s) for topic in self._runs}
        if rest_s and not any(stream.rest for stream in streams.values()):
            raise FootfallError(f"--rest: there are too few samples from {rest_s[0]:g} to {rest_s[1]:g} s.")
        notes, skipped = list(self._notes()), list[Skipped]()
        delays = list(self._delays(notes, skipped)) if len(streams) > 1 else []
        date = datetime.now().astimezone().isoformat(" ", "seconds")
        return Bench(
            source=source,
            date=date,
            streams=streams,
            rejected=len(self._rejections),
            delays=delays,
            skipped=skipped,
            notes=notes,
        )

    def inputs(self) -> dict[str, TimeSeries]:
        """The streams on one clock, that of arrival if they came live, at the rates at which they truly came."""
        inputs = {}
        for topic, run in self._longest.items():
            series, rate_hz = run.series, self._rate_hz(topic)
            start_s = self._times_s(topic)[0]
            if series.rate_hz and rate_hz:
                inputs[topic] = replace(series, rate_hz=rate_hz, times_s=start_s + series.seq / rate_hz)
            else:
                inputs[topic] = replace(series, times_s=self._times_s(topic))
        return inputs

    def _live_pace(self, topic: str) -> arrival.Pace | None:
        """A file may be replayed at any speed, so its pace says nothing of the device."""
        return None if self._longest[topic].is_recorded else self._paces[topic]

    def _rate_hz(self, topic: str) -> float | None:
        stamped_hz, pace = self._longest[topic].stamped_hz, self._live_pace(topic)
        return stamped_hz / pace.slope if stamped_hz and pace else stamped_hz

    def _times_s(self, topic: str) -> Values:
        run, pace = self._longest[topic], self._live_pace(topic)
        return pace.due_s(run.series.times_s) if pace else run.series.times_s + run.shift_s

    def _stream(self, topic: str, rest_s: tuple[float, float] | None) -> Stream:
        runs, run, pace, rate_hz = self._runs[topic], self._longest[topic], self._paces[topic], self._rate_hz(topic)
        stream = Stream(
            declared_rate_hz=None if _is_from_a_file(run) and run.is_recorded else run.series.rate_hz,
            rate_hz=rate_hz,
            seconds=sum(np.ptp(each.series.times_s) for each in runs),
            samples=sum(len(each.arrived_s) for each in runs),
            lost=sum(each.lost for each in runs),
            repeated=sum(each.repeated for each in runs),
            out_of_order=sum(each.out_of_order for each in runs),
            restarts=len(runs) - 1,
            missing=find_missing(run.series, rate_hz),
        )
        if pace:
            stream.jitter_ms = arrival.spread(arrival.lateness_ms(run, pace))
            stream.burst_samples = arrival.spread(arrival.burst_sizes(run, pace))
            stream.worst_lateness_ms = arrival.worst_lateness_ms(run, pace)
        if pace and not run.is_recorded:
            stream.clock_drift_ppm = 1e6 * (1 / pace.slope - 1)
            stream.clock_drift_margin_ppm = 1e6 * pace.slope_margin / pace.slope**2
        if rest_s and rate_hz:
            times_s = self._times_s(topic)
            since_s = times_s - times_s[pace.first_row if pace else 0]
            stream.rest = measure_rest(run.series, (since_s >= rest_s[0]) & (since_s < rest_s[1]), rate_hz)
        return stream

    def _notes(self) -> Iterator[str]:
        if self._rejections:
            yield f"{len(self._rejections)} messages were malformed. The first: {self._rejections[0]}"
        for topic, run in self._longest.items():
            if pace := self._paces[topic]:
                if (queued_s := run.series.times_s[pace.first_row] - pace.at_t) > WORTH_TELLING_S:
                    yield f"{topic}: its first {queued_s:.1f} s had been queued, and are left out of jitter and bursts."
            elif not _is_from_a_file(run):
                yield f"{topic}: it came too briefly or unevenly to time, so its rate is by its own stamps."

    def _bounces(self, skipped: list[Skipped]) -> Iterator[tuple[str, Bounce]]:
        for topic, run in self._longest.items():
            try:
                yield topic, bounce_in(run.series, self._times_s(topic), self._picker)
            except NoDelay as reason:
                skipped.append(Skipped(about=topic, name=DELAY, reason=str(reason)))

    def _delays(self, notes: list[str], skipped: list[Skipped]) -> Iterator[Delay]:
        for (first, one), (second, other) in combinations(self._bounces(skipped), 2):
            bases = {"arrival" if self._live_pace(topic) else "stamps" for topic in (first, second)}
            try:
                if len(bases) > 1:
                    raise NoDelay("one is timed by its arrival and the other by its stamps, which share no clock")
                lag = find_lag(one, other)
            except NoDelay as reason:
                skipped.append(Skipped(about=f"{second} after {first}", name=DELAY, reason=str(reason)))
                notes.append(f"{first} and {second} have no delay: {reason}.")
                continue
            if not lag.is_sure:
                notes.append(f"{first} and {second}: the walk is so even that their delay could be whole steps more.")
            yield Delay(
                first=first, second=second, delay_ms=1000 * lag.seconds, correlation=lag.correlation, by=bases.pop()
            )


def _is_from_a_file(run: Run) -> bool:
    return bool(np.isnan(run.arrived_s[0]))
