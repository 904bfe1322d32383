"""Samples for testing a computer before its devices are there."""

from collections.abc import Mapping

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.graph.model import Graph
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.sources.walker.walker import Walker

RATE_NAMES = {"force": "rate_hz", "markers": "marker_rate_hz"} | dict.fromkeys(
    ("trunk_imu", "shoe_left", "shoe_right"), "imu_rate_hz"
)


def simulate(graph: Graph, rates_hz: Mapping[str, float], seconds: float) -> dict[str, TimeSeries]:
    inputs = {}
    for topic, rate_hz in rates_hz.items():
        if topic not in (offered := [each for each in RATE_NAMES if each in graph.sources]):
            raise FootfallError(f"--simulate: the walker and the graph share no '{topic}'. {suggest(topic, offered)}")
        trial = Walker(**{RATE_NAMES[topic]: rate_hz}).on_treadmill(seconds)  # type: ignore[arg-type]
        columns = getattr(trial, topic)
        if topic == "force" and not graph.sources[topic].fits(list(columns)):
            columns = trial.split_belt
        inputs[topic] = TimeSeries.from_columns(topic, columns)
    return inputs
