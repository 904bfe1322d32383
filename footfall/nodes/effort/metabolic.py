"""The cost of walking by heart rate and by oxygen."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    NO_COLUMN,
    PORT,
    Field,
    Inputs,
    Measure,
    Node,
    Notice,
    Plan,
    Row,
    Rows,
    State,
    T,
    emit,
    kernel,
    notices,
    optional_column,
    ports,
    record,
    states,
    tell,
)
from footfall.nodes.common import ring
from footfall.nodes.common.notices import LINGER_S
from footfall.nodes.common.records import SPEED
from footfall.nodes.common.ring import Ring

NOTICES, Cause = notices(
    no_resting_baseline=Notice(
        "heart rate or oxygen was not read at rest before the walk, so its cost is null. "
        "Give `resting_heart_rate_bpm` or `resting_vo2_ml_min`.",
        lasts_s=LINGER_S,
    )
)
METABOLIC, Metabolic = record(
    hri_bpm=Measure("Heart rate rise", "Walking less resting."),
    pci_beats_m=Measure("PCI", "The rise of heart rate, over speed."),
    ne_w=Measure("Net energy rate", "From oxygen, walking less resting."),
    epci_j_m=Measure("EPCI", "The net energy rate, over speed."),
    speed_m_s=SPEED,
    walked_s=Measure("Time walked", "The figures are too low in the first minutes."),
)
INPUTS, Port = ports("heart_rate", "oxygen", "speeds")
JOULES_PER_ML = 20.1  # of oxygen, at a respiratory exchange ratio of about 0.8
PAUSE_S = 10.0  # without a stride for this long, the walk is over
FRESH_S = 30.0  # a gas analyser may average over this long
SETTING_OFF_S, SHORTEST_REST_S = 5, 10


class Parameters(State):
    window_s: int
    heart_rate_column: int
    oxygen_column: int
    speed_column: int
    flag_column: int
    resting_heart_rate_bpm: float  # NaN if it is to be measured, as is the next
    resting_vo2_ml_min: float


class Bin(State):
    """The readings of one second."""

    second: float = np.nan
    total: float
    readings: int


class Bins(NamedTuple):
    """Rings in which a bin's number is its second. A second with no reading leaves an older bin in its place."""

    heart_rate: Ring
    oxygen: Ring
    speed: Ring


class Gauge(State):
    resting: float = np.nan
    read_s: float = -np.inf


class Counts(State):
    no_resting_baseline: int


class Walk(State):
    heart_rate: Gauge
    oxygen: Gauge
    began_s: float = np.nan
    stride_s: float = -np.inf
    counts: Counts


class MetabolicCost(Node, type="metabolic_cost"):
    """HRI and PCI from heart rate, and NE and EPCI from oxygen: the rise over rest, and that per metre walked.

    These are the comparators of Gider, Matjačič and Bajd. Each is a mean over the walk's last `window_s`, and comes
    with each record of `speeds`. Unless given, rest is the mean over as long before the first walk, and needs 10 s.
    A body takes minutes to settle, so see `walked_s`. A reading older than 30 s, or of zero, gives nothing.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("heart_rate", "oxygen")

    window_s: int = Field(60, ge=SHORTEST_REST_S, le=600, description="The time that each mean covers.")
    resting_heart_rate_bpm: float | None = Field(None, ge=20, le=200, description="By default it is measured.")
    resting_vo2_ml_min: float | None = Field(None, ge=20, le=2000, description="By default it is measured.")

    def plan(self, inputs: Inputs) -> Plan:
        def column(port: str, channel: str) -> int:
            return inputs[port].column(channel) if port in inputs else NO_COLUMN

        parameters = Parameters(
            window_s=self.window_s,
            speed_column=column("speeds", "speed_m_s"),
            flag_column=optional_column(inputs["speeds"], "flag"),
            heart_rate_column=column("heart_rate", "heart_rate_bpm"),
            oxygen_column=column("oxygen", "vo2_ml_min"),
            resting_heart_rate_bpm=self.resting_heart_rate_bpm or np.nan,
            resting_vo2_ml_min=self.resting_vo2_ml_min or np.nan,
        )
        bins = Bins(*(ring.new(states(Bin, self.window_s + SETTING_OFF_S + 2)) for _ in Bins._fields))
        walk = Walk()
        return Plan(
            _step, [METABOLIC], parameters=(parameters,), state=(bins, walk), counts=walk.counts, notices=NOTICES
        )


@kernel
def _step(rows: Rows, costs: Rows, board: Rows, parameters: Parameters, bins: Bins, walk: Walk) -> None:
    for row in rows:
        if row[PORT] == Port.heart_rate:
            _read(walk.heart_rate, bins.heart_rate, row[T], row[parameters.heart_rate_column])
        elif row[PORT] == Port.oxygen:
            _read(walk.oxygen, bins.oxygen, row[T], row[parameters.oxygen_column])
        else:
            counted = walk.counts.no_resting_baseline
            _stride(costs, parameters, bins, walk, row)
            if walk.counts.no_resting_baseline > counted:
                tell(board, Cause.no_resting_baseline, row[KNOWN_AT])


@kernel
def _read(gauge: Gauge, bins: Ring, t: float, value: float) -> None:
    if value > 0:  # a strap that has lost contact sends zero
        gauge.read_s = t
        _add(bins, t, value)


@kernel
def _stride(costs: Rows, parameters: Parameters, bins: Bins, walk: Walk, row: Row) -> None:
    t, window_s, flag_column = row[T], parameters.window_s, parameters.flag_column
    if np.isnan(walk.began_s):  # after a walk the body is recovering, so only the first has a rest before it
        walk.heart_rate.resting = _resting(parameters.resting_heart_rate_bpm, bins.heart_rate, t, window_s)
        walk.oxygen.resting = _resting(parameters.resting_vo2_ml_min, bins.oxygen, t, window_s)
    if t - walk.stride_s > PAUSE_S:
        walk.began_s = t
    walk.stride_s = t
    if row[parameters.speed_column] > 0 and (flag_column == NO_COLUMN or np.isnan(row[flag_column])):
        _add(bins.speed, t, row[parameters.speed_column])
    if t - max(walk.heart_rate.read_s, walk.oxygen.read_s) > FRESH_S:
        return
    cost, from_s = emit(costs, t, row[KNOWN_AT]), max(walk.began_s, t - window_s)
    cost[Metabolic.speed_m_s] = speed_m_s = _mean(bins.speed, from_s, t)
    cost[Metabolic.walked_s] = t - walk.began_s
    cost[Metabolic.hri_bpm] = _rise(walk.heart_rate, bins.heart_rate, from_s, t, walk.counts)
    cost[Metabolic.pci_beats_m] = cost[Metabolic.hri_bpm] / 60 / speed_m_s
    cost[Metabolic.ne_w] = _rise(walk.oxygen, bins.oxygen, from_s, t, walk.counts) * JOULES_PER_ML / 60
    cost[Metabolic.epci_j_m] = cost[Metabolic.ne_w] / speed_m_s


@kernel
def _resting(given: float, bins: Ring, walking_s: float, window_s: int) -> float:
    until_s = walking_s - SETTING_OFF_S
    if np.isnan(given) and _mean(bins, until_s - window_s, until_s - SHORTEST_REST_S) > 0:
        return _mean(bins, until_s - window_s, until_s)
    return given


@kernel
def _rise(gauge: Gauge, bins: Ring, from_s: float, t: float, counts: Counts) -> float:
    if t - gauge.read_s > FRESH_S:
        return np.nan
    counts.no_resting_baseline += np.isnan(gauge.resting)
    return _mean(bins, from_s, t) - gauge.resting


@kernel
def _add(bins: Ring, t: float, value: float) -> None:
    second = np.floor(t)
    own = ring.at(bins, int(second))
    if own.second != second:
        own.second, own.total, own.readings = second, 0.0, 0
    own.total += value
    own.readings += 1


@kernel
def _mean(bins: Ring, from_s: float, until_s: float) -> float:
    total = count = 0.0
    for each in bins.items:
        if np.floor(from_s) <= each.second <= until_s:
            total, count = total + each.total, count + each.readings
    return total / count
