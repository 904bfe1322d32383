"""The cost of walking by heart rate and by oxygen."""

from typing import ClassVar

import numpy as np

from footfall.node import (
    KNOWN_AT,
    NO_COLUMN,
    PORT,
    Field,
    Inputs,
    Measure,
    Node,
    Plan,
    Row,
    Rows,
    State,
    T,
    emit,
    kernel,
    optional_column,
    record,
)
from footfall.nodes.common.records import SPEED

METABOLIC, Metabolic = record(
    hri_bpm=Measure("Heart rate rise", "Walking less resting."),
    pci_beats_m=Measure("PCI", "The rise of heart rate, over speed."),
    ne_w=Measure("Net energy rate", "From oxygen, walking less resting."),
    epci_j_m=Measure("EPCI", "The net energy rate, over speed."),
    speed_m_s=SPEED,
    walked_s=Measure("Time walked", "The figures are too low in the first minutes."),
)
HEART_RATE, OXYGEN = 0, 1
HEART, BREATH, WALKING = 0, 1, 2  # rows of the bins
JOULES_PER_ML = 20.1  # of oxygen, at a respiratory exchange ratio of about 0.8
PAUSE_S = 10.0  # without a stride for this long, the walk is over
FRESH_S = 30.0  # a gas analyser may average over this long
SETTING_OFF_S, SHORTEST_REST_S = 5, 10
# Each second has a bin: which second it is, and the sum and count of its readings.
SECOND, SUM, COUNT = 0, 1, 2


class Gauge(State):
    column: int
    resting: float
    read_s: float = -np.inf


class Counts(State):
    no_resting_baseline: int


class Walk(State):
    window_s: int
    speed_column: int
    flag_column: int
    heart: Gauge
    breath: Gauge
    began_s: float = np.nan
    stride_s: float = -np.inf
    counts: Counts


class MetabolicCost(Node, type="metabolic_cost"):
    """HRI and PCI from heart rate, and NE and EPCI from oxygen: the rise over rest, and that per metre walked.

    These are the comparators of Gider, Matjačič and Bajd. Each is a mean over the walk's last `window_s`, and comes
    with each record of `speeds`. Unless given, rest is the mean over as long before the first walk, and needs 10 s.
    A body takes minutes to settle, so see `walked_s`. A reading older than 30 s, or of zero, gives nothing.
    """

    inputs: ClassVar = ("heart_rate", "oxygen", "speeds")
    optional_inputs: ClassVar = ("heart_rate", "oxygen")
    warnings: ClassVar = {
        "no_resting_baseline": "heart rate or oxygen was not read at rest before the walk, so its cost is null. "
        "Give `resting_heart_rate_bpm` or `resting_vo2_ml_min`."
    }

    window_s: int = Field(60, ge=SHORTEST_REST_S, le=600, description="The time that each mean covers.")
    resting_heart_rate_bpm: float | None = Field(None, ge=20, le=200, description="By default it is measured.")
    resting_vo2_ml_min: float | None = Field(None, ge=20, le=2000, description="By default it is measured.")

    def plan(self, inputs: Inputs) -> Plan:
        def gauge(port: str, channel: str, resting: float | None) -> Gauge:
            return Gauge(column=inputs[port].column(channel) if port in inputs else 0, resting=resting or np.nan)

        walk = Walk(
            window_s=self.window_s,
            speed_column=inputs["speeds"].column("speed_m_s"),
            flag_column=optional_column(inputs["speeds"], "flag"),
            heart=gauge("heart_rate", "heart_rate_bpm", self.resting_heart_rate_bpm),
            breath=gauge("oxygen", "vo2_ml_min", self.resting_vo2_ml_min),
        )
        bins = np.full((3, self.window_s + SETTING_OFF_S + 2, 3), np.nan)
        return Plan(_step, [METABOLIC], (bins, walk), counts=walk.counts)


@kernel
def _step(rows: Rows, costs: Rows, bins: Rows, walk: Walk) -> None:
    for row in rows:
        if row[PORT] == HEART_RATE:
            _read(walk.heart, bins[HEART], row)
        elif row[PORT] == OXYGEN:
            _read(walk.breath, bins[BREATH], row)
        else:
            _stride(costs, bins, walk, row)


@kernel
def _read(gauge: Gauge, bins: Rows, row: Row) -> None:
    if row[gauge.column] > 0:  # a strap that has lost contact sends zero
        gauge.read_s = row[T]
        _add(bins, row[T], row[gauge.column])


@kernel
def _stride(costs: Rows, bins: Rows, walk: Walk, row: Row) -> None:
    t = row[T]
    if np.isnan(walk.began_s):  # after a walk the body is recovering, so only the first has a rest before it
        _measure_rest(walk.heart, bins[HEART], t, walk.window_s)
        _measure_rest(walk.breath, bins[BREATH], t, walk.window_s)
    if t - walk.stride_s > PAUSE_S:
        walk.began_s = t
    walk.stride_s = t
    if row[walk.speed_column] > 0 and (walk.flag_column == NO_COLUMN or np.isnan(row[walk.flag_column])):
        _add(bins[WALKING], t, row[walk.speed_column])
    if t - max(walk.heart.read_s, walk.breath.read_s) > FRESH_S:
        return
    cost, from_s = emit(costs, t, row[KNOWN_AT]), max(walk.began_s, t - walk.window_s)
    cost[Metabolic.speed_m_s] = speed_m_s = _mean(bins[WALKING], from_s, t)
    cost[Metabolic.walked_s] = t - walk.began_s
    cost[Metabolic.hri_bpm] = _rise(walk.heart, bins[HEART], from_s, t, walk.counts)
    cost[Metabolic.pci_beats_m] = cost[Metabolic.hri_bpm] / 60 / speed_m_s
    cost[Metabolic.ne_w] = _rise(walk.breath, bins[BREATH], from_s, t, walk.counts) * JOULES_PER_ML / 60
    cost[Metabolic.epci_j_m] = cost[Metabolic.ne_w] / speed_m_s


@kernel
def _measure_rest(gauge: Gauge, bins: Rows, walking_s: float, window_s: int) -> None:
    until_s = walking_s - SETTING_OFF_S
    if np.isnan(gauge.resting) and _mean(bins, until_s - window_s, until_s - SHORTEST_REST_S) > 0:
        gauge.resting = _mean(bins, until_s - window_s, until_s)


@kernel
def _rise(gauge: Gauge, bins: Rows, from_s: float, t: float, counts: Counts) -> float:
    if t - gauge.read_s > FRESH_S:
        return np.nan
    counts.no_resting_baseline += np.isnan(gauge.resting)
    return _mean(bins, from_s, t) - gauge.resting


@kernel
def _add(bins: Rows, t: float, value: float) -> None:
    second = np.floor(t)
    own = bins[int(second) % len(bins)]
    if own[SECOND] != second:
        own[SECOND], own[SUM], own[COUNT] = second, 0.0, 0.0
    own[SUM] += value
    own[COUNT] += 1


@kernel
def _mean(bins: Rows, from_s: float, until_s: float) -> float:
    total = count = 0.0
    for each in bins:
        if np.floor(from_s) <= each[SECOND] <= until_s:
            total, count = total + each[SUM], count + each[COUNT]
    return total / count
