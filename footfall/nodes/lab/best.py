"""One stream of results from several sensors."""

from dataclasses import replace
from typing import Any, ClassVar, Literal, get_args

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
    states,
)

Sensor = Literal["force", "markers", "shoe", "trunk"]
SENSORS: tuple[Sensor, ...] = get_args(Sensor)
SAME_EVENT_SHARE = 0.6  # of the time between events: over a half, so that no record falls between two
MARKERS = SENSORS.index("markers")
RANK_STEP = 100  # leaves room between two ranks
SOURCE = Measure("Source", "The sensor that it comes from.", labels=SENSORS)


class Rules(State):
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


class Best(Node, type="best"):
    """Gives each event once, from the best sensor that reports it, and names that sensor as `source`.

    A record passes at once unless a better sensor reported the event before. It then waits up to `wait_s` for that
    sensor's record, and takes its place if none comes. So a sensor that falls silent delays one event, and is used
    again from its first or second event back. Records close in time are one event, whatever side they name.
    """

    inputs: ClassVar = SENSORS
    optional_inputs: ClassVar = SENSORS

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
        state = (
            Rules(
                by_column=by_column, wait_s=self.wait_s, same_within_s=self.same_within_s, wanted_column=wanted_column
            ),
            preferred,
            preferred.copy(),
            states(Series, kinds),
            np.empty((kinds, output.width)),
            np.tile([-np.inf if sensor in inputs else np.nan for sensor in SENSORS], (kinds, 1)),
        )
        return Plan(_step, [output], state, extra_rows=kinds, wake_after_s=self.wait_s)


@kernel
def _step(
    rows: Rows, output: Rows, rules: Rules, preferred: Columns, ranks: Columns, kinds: Any, held: Rows, latest_t: Rows
) -> None:
    """An input row ends in its port, which is just where an output row has `source`."""
    for row in rows:
        for kind in range(len(kinds)):
            if row[KNOWN_AT] >= kinds[kind].held_until:
                _release_up_to(held[kind, T], output, kinds, held, row[KNOWN_AT])
        if row[PORT] != WAKE_PORT:
            _rank(row, rules, ranks, preferred)
            word = np.nan if rules.by_column == NO_COLUMN else row[rules.by_column]
            kind = 0 if np.isnan(word) else int(word) + 1
            latest_t[kind, int(row[PORT])] = row[T]
            _consider(row, kind, _better_t(row, ranks, latest_t[kind]), output, rules, ranks, kinds, held)


@kernel
def _rank(row: Row, rules: Rules, ranks: Columns, preferred: Columns) -> None:
    sensor = int(row[PORT])
    is_lacking = rules.wanted_column != NO_COLUMN and np.isnan(row[rules.wanted_column])
    is_demoted = is_lacking and preferred[sensor] < preferred[MARKERS]
    ranks[sensor] = preferred[MARKERS] + 1 + preferred[sensor] // RANK_STEP if is_demoted else preferred[sensor]


@kernel
def _better_t(row: Row, ranks: Columns, latest_t: Row) -> float:
    """The latest event that a better sensor reported: minus infinity if none has yet, and NaN if there is none."""
    better_t = np.nan
    for sensor in range(len(ranks)):
        if ranks[sensor] < ranks[int(row[PORT])]:
            better_t = np.fmax(better_t, latest_t[sensor])
    return better_t


@kernel
def _consider(
    row: Row, kind: int, better_t: float, output: Rows, rules: Rules, ranks: Columns, kinds: Any, held: Rows
) -> None:
    sensor, series, waiting = int(row[PORT]), kinds[kind], held[kind]
    within_s = min(rules.same_within_s, SAME_EVENT_SHARE * min(series.interval_s, series.interval_before_s))
    if row[T] <= series.given_t + (0.0 if sensor == series.given_by else within_s):
        return
    if series.held_until < np.inf:
        if ranks[sensor] < ranks[int(waiting[PORT])]:
            if row[T] < waiting[T] - within_s:  # the event before the one that waits
                _give(output, series, row, row[KNOWN_AT])
                return
            series.held_until = np.inf
        elif sensor == waiting[PORT] or row[T] > waiting[T] + within_s:
            _release_up_to(waiting[T], output, kinds, held, row[KNOWN_AT])
        else:
            return
    if better_t >= series.given_t - within_s:
        copy_row(waiting, row)
        series.held_until = row[KNOWN_AT] + rules.wait_s
        return
    if better_t > -np.inf:  # it has missed an event, so those of other kinds need not wait for it either
        _release_up_to(row[T], output, kinds, held, row[KNOWN_AT])
    _give(output, series, row, row[KNOWN_AT])


@kernel
def _release_up_to(t: float, output: Rows, kinds: Any, held: Rows, known_at: float) -> None:
    """Give the held records of all kinds up to a time, oldest first."""
    for _ in range(len(kinds)):
        oldest, oldest_t = -1, t
        for kind in range(len(kinds)):
            if kinds[kind].held_until < np.inf and held[kind, T] <= oldest_t:
                oldest, oldest_t = kind, held[kind, T]
        if oldest >= 0:
            kinds[oldest].held_until = np.inf
            _give(output, kinds[oldest], held[oldest], known_at)


@kernel
def _give(output: Rows, series: Series, row: Row, known_at: float) -> None:
    emit_copy(output, row)[KNOWN_AT] = known_at
    series.interval_before_s, series.interval_s = series.interval_s, row[T] - series.given_t
    series.given_t, series.given_by = row[T], int(row[PORT])
