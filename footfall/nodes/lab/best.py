"""One stream of results from several sensors."""

from dataclasses import replace
from typing import Any, ClassVar, Literal, NamedTuple, get_args

import numpy as np

from footfall.node import (
    KNOWN_AT,
    NO_COLUMN,
    PORT,
    WAKE_PORT,
    Columns,
    Field,
    FootfallError,
    Inputs,
    Measure,
    Node,
    Plan,
    Row,
    Rows,
    State,
    T,
    copy_row,
    emit_copy,
    kernel,
    ports,
    states,
)

Sensor = Literal["force", "markers", "shoe", "trunk"]
SENSORS: tuple[Sensor, ...] = get_args(Sensor)
INPUTS, Port = ports(*SENSORS)
SAME_EVENT_SHARE = 0.6  # of the time between events: over a half, so that no record falls between two
RANK_STEP = 100  # leaves room between two ranks
SOURCE = Measure("Source", "The sensor that it comes from.", labels=SENSORS)


class Parameters(State):
    by_column: int
    wait_s: float
    same_within_s: float
    wanted_column: int


class Series(State):
    """The events of one kind: the last that was given, and one that waits for a better sensor."""

    given_t: float = -np.inf
    given_by: int = -1
    interval_s: float = np.inf
    interval_before_s: float = np.inf
    held_until: float = np.inf


class Kinds(NamedTuple):
    """For each kind of event, its Series and room for the record that waits."""

    series: Any
    held: Rows


class Sensors(NamedTuple):
    ranks: Columns  # the lowest is the best just now
    latest_t: Rows  # for each kind of event, the last that each sensor reported


class Best(Node, type="best"):
    """Gives each event once, from the best sensor that reports it, and names that sensor as `source`.

    A record passes at once unless a better sensor reported the event before. It then waits up to `wait_s` for that
    sensor's record, and takes its place if none comes. So a sensor that falls silent delays one event, and is used
    again from its first or second event back. Records close in time are one event, whatever side they name.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = INPUTS

    prefer: list[Sensor] = Field(list(SENSORS), description="The sensors, best first. Any left out come last.")
    by: str | None = Field(None, description="A field of words, such as `kind`, that tells events apart.")
    wait_s: float = Field(0.6, gt=0, le=5, description="How long a record waits for that of a better sensor.")
    same_within_s: float = Field(
        0.25, gt=0, description="How far apart two sensors may time one event. In quick gait it is less."
    )
    else_markers: str | None = Field(
        None, description="A field. A sensor whose records lack it comes after the markers."
    )

    def plan(self, inputs: Inputs) -> Plan:
        (first, schema), *others = inputs.items()
        if schema.rate_hz is not None:
            raise FootfallError(f"the input '{first}' needs records, not evenly spaced samples.")
        for port, other in others:
            if other != schema:
                raise FootfallError(
                    f"the inputs '{first}' and '{port}' need records of one kind. Connect another port."
                )
        by_column = NO_COLUMN if self.by is None else schema.column(self.by)
        if self.by is not None and self.by not in schema.labels:
            raise FootfallError(f"'by' needs a field of words, and '{self.by}' holds numbers.")
        kinds = 1 + len(schema.labels.get(self.by or "", ()))
        labels, measures = {**schema.labels, "source": SENSORS}, {**schema.measures, "source": SOURCE}
        output = replace(schema, channels=[*schema.channels, "source"], labels=labels, measures=measures)
        wanted_column = NO_COLUMN if self.else_markers is None else schema.column(self.else_markers)
        preferred = RANK_STEP * np.array([[*self.prefer, *SENSORS].index(sensor) for sensor in SENSORS], np.int64)
        parameters = Parameters(
            by_column=by_column, wait_s=self.wait_s, same_within_s=self.same_within_s, wanted_column=wanted_column
        )
        latest_t = np.tile([-np.inf if sensor in inputs else np.nan for sensor in SENSORS], (kinds, 1))
        return Plan(
            _step,
            [output],
            parameters=(parameters, preferred),
            state=(Sensors(preferred.copy(), latest_t), Kinds(states(Series, kinds), np.empty((kinds, output.width)))),
            extra_rows=kinds,
            wake_after_s=self.wait_s,
        )


@kernel
def _step(rows: Rows, output: Rows, parameters: Parameters, preferred: Columns, sensors: Sensors, kinds: Kinds) -> None:
    """An input row ends in its port, which is just where an output row has `source`."""
    for row in rows:
        for kind in range(len(kinds.series)):
            if row[KNOWN_AT] >= kinds.series[kind].held_until:
                _release_up_to(kinds.held[kind, T], output, kinds, row[KNOWN_AT])
        if row[PORT] != WAKE_PORT:
            _rank(row, parameters, sensors.ranks, preferred)
            word = np.nan if parameters.by_column == NO_COLUMN else row[parameters.by_column]
            kind = 0 if np.isnan(word) else int(word) + 1
            sensors.latest_t[kind, int(row[PORT])] = row[T]
            _consider(row, kind, output, parameters, sensors, kinds)


@kernel
def _rank(row: Row, parameters: Parameters, ranks: Columns, preferred: Columns) -> None:
    sensor = int(row[PORT])
    is_lacking = parameters.wanted_column != NO_COLUMN and np.isnan(row[parameters.wanted_column])
    is_demoted = is_lacking and preferred[sensor] < preferred[Port.markers]
    ranks[sensor] = preferred[Port.markers] + 1 + preferred[sensor] // RANK_STEP if is_demoted else preferred[sensor]


@kernel
def _better_t(row: Row, ranks: Columns, latest_t: Row) -> float:
    """The latest event that a better sensor reported: minus infinity if none has yet, and NaN if there is none."""
    better_t = np.nan
    for sensor in range(len(ranks)):
        if ranks[sensor] < ranks[int(row[PORT])]:
            better_t = np.fmax(better_t, latest_t[sensor])
    return better_t


@kernel
def _consider(row: Row, kind: int, output: Rows, parameters: Parameters, sensors: Sensors, kinds: Kinds) -> None:
    sensor, series, waiting = int(row[PORT]), kinds.series[kind], kinds.held[kind]
    within_s = min(parameters.same_within_s, SAME_EVENT_SHARE * min(series.interval_s, series.interval_before_s))
    if row[T] <= series.given_t + (0.0 if sensor == series.given_by else within_s):
        return
    if series.held_until < np.inf:
        if sensors.ranks[sensor] < sensors.ranks[int(waiting[PORT])]:
            if row[T] < waiting[T] - within_s:  # the event before the one that waits
                _give(output, series, row, row[KNOWN_AT])
                return
            series.held_until = np.inf
        elif sensor == waiting[PORT] or row[T] > waiting[T] + within_s:
            _release_up_to(waiting[T], output, kinds, row[KNOWN_AT])
        else:
            return
    better_t = _better_t(row, sensors.ranks, sensors.latest_t[kind])
    if better_t >= series.given_t - within_s:
        copy_row(waiting, row)
        series.held_until = row[KNOWN_AT] + parameters.wait_s
        return
    if better_t > -np.inf:  # it has missed an event, so those of other kinds need not wait for it either
        _release_up_to(row[T], output, kinds, row[KNOWN_AT])
    _give(output, series, row, row[KNOWN_AT])


@kernel
def _release_up_to(t: float, output: Rows, kinds: Kinds, known_at: float) -> None:
    """Give the held records of all kinds up to a time, oldest first."""
    for _ in range(len(kinds.series)):
        oldest, oldest_t = -1, t
        for kind in range(len(kinds.series)):
            if kinds.series[kind].held_until < np.inf and kinds.held[kind, T] <= oldest_t:
                oldest, oldest_t = kind, kinds.held[kind, T]
        if oldest >= 0:
            kinds.series[oldest].held_until = np.inf
            _give(output, kinds.series[oldest], kinds.held[oldest], known_at)


@kernel
def _give(output: Rows, series: Series, row: Row, known_at: float) -> None:
    emit_copy(output, row)[KNOWN_AT] = known_at
    series.interval_before_s, series.interval_s = series.interval_s, row[T] - series.given_t
    series.given_t, series.given_by = row[T], int(row[PORT])
