"""Sums up the messages of one topic."""

from collections.abc import Callable

from footfall.engine.graph.file_model import Source
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.sources.files.names import SENSOR_TOPICS
from footfall.study.bench.arrival import find_pace
from footfall.study.bench.capture import Message
from footfall.study.bench.runs import Run, runs_in
from footfall.study.first_look.findings import Findings
from footfall.study.first_look.force import look_at_force
from footfall.study.first_look.markers import look_at_markers
from footfall.study.first_look.readings import look_at_belt, look_at_channels, look_at_heart_rate, look_at_sensor

RATE_TOLERANCE = 0.1
MOST_LOST = 0.01
LONGEST_SILENCE_S = 2.0  # a strap or a phone may send only once a second

_LOOKS: dict[str, Callable[[TimeSeries], Findings]] = {
    "markers": look_at_markers,
    "force": look_at_force,
    "belt": look_at_belt,
    "heart_rate": look_at_heart_rate,
    **dict.fromkeys(SENSOR_TOPICS, look_at_sensor),
}


def look_at(topic: str, messages: list[Message], source: Source, until_s: float) -> Findings:
    """`source` is the input that is to take them, and `until_s` when the listening ended."""
    *earlier, run = runs_in(topic, messages)
    channels = list(run.series.channels)
    if source.fits(channels):
        findings = _LOOKS.get(topic, look_at_channels)(run.series)
    else:
        findings = look_at_channels(run.series)
        findings.doubts.append(f"the engine cannot use it: {source.describe_misfit(channels)}")
    stated_hz, measured_hz = run.series.rate_hz, _measured_hz(run)
    rates = [f"{stated_hz:g} Hz stated" if stated_hz else "no fixed rate"]
    rates += [f"{measured_hz:.{0 if measured_hz > 5 else 1}f} Hz measured" if measured_hz else "too few to time"]
    findings.summary, findings.channels = ", ".join(filter(None, [findings.summary, *rates])), channels
    if stated_hz and measured_hz and abs(measured_hz / stated_hz - 1) > RATE_TOLERANCE:
        findings.doubts.append("the samples do not come at the stated rate. Check the rate in the device's program.")
    if run.lost > MOST_LOST * len(run.series.seq):
        findings.doubts.append(f"{run.lost} of {run.lost + len(run.series.seq)} samples were lost on the way.")
    if (silence_s := until_s - messages[-1].arrived_s) > LONGEST_SILENCE_S:
        findings.doubts.append(f"nothing came in the last {silence_s:.0f} s.")
    if earlier:
        findings.doubts.append("the stream broke off or changed meanwhile. This is of its last part.")
    return findings


def _measured_hz(run: Run) -> float | None:
    """By this computer's clock. The pace is not thrown by a late packet, but needs many deliveries."""
    if run.stamped_hz and (pace := find_pace(run)):
        return float(run.stamped_hz / pace.slope * len(run.series.seq) / (len(run.series.seq) + run.lost))
    span_s = run.arrived_s.max() - run.arrived_s.min()
    return float((run.arrived_s > run.arrived_s.min()).sum() / span_s) if span_s > 0.5 else None
