"""A check that an inertial sensor's channels hold what their names say."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    Columns,
    Field,
    Inputs,
    Node,
    Notice,
    Plan,
    Row,
    Rows,
    State,
    emit_copy,
    kernel,
    notices,
    tell,
)
from footfall.nodes.common.imu import ACCELEROMETER, gyroscope_columns
from footfall.nodes.common.notices import LINGER_S, SENSOR_FAULT
from footfall.nodes.common.records import GRAVITY_M_S2

MEMORY_S = 1.0
LEAST_EVIDENCE_S = 0.5  # longer than a runner's flight
# Whatever stays near the floor feels 1 g or more on average, and a sprinter's shoe about 5.
WEAKEST_G, STRONGEST_G = 0.6, 15.0
MOVING_G = 0.05
OFTEN, SELDOM = 0.3, 0.03

NOTICES, Cause = notices(
    all_zero=Notice(
        "{input}: the inertial sensor sent samples that are all zero. They count as missing.",
        brief=SENSOR_FAULT,
        lasts_s=LINGER_S,
    )
)


class ImuColumns(NamedTuple):
    accelerometer: Columns
    gyroscope: Columns


class Parameters(State):
    period_s: float
    fastest_turn_rad_s: float


class Counts(State):
    all_zero: int
    too_weak: int
    too_strong: int
    too_fast: int


class Recent(State):
    """Means over the last second or so."""

    seen_s: float
    size_g: float
    unrest_g: float
    fast_share: float


class CheckImu(Node, type="check_imu"):
    """Passes an inertial sensor's samples on, unless they are all zero or in the wrong unit.

    An all-zero sample is a dropout: it is counted, and becomes missing. An accelerometer that averages under 0.6 g
    or over 15 g, or a gyroscope that is often faster than the body can turn, is reported within about half a second
    of moving. Every sample is then missing until the signal looks right. The gyroscope is optional. There is no
    delay, and a missing value stays missing.
    """

    mistakes: ClassVar = {
        "too_weak": "the accelerometer reads far less than gravity. Is it in g, not m/s², or is gravity taken out? "
        "It must include gravity; a 'scale' node with a factor of 9.80665 converts g.",
        "too_strong": "the accelerometer reads far more than gravity. Is it in mg or raw counts, not m/s²? "
        "Convert it with a 'scale' node.",
        "too_fast": "the gyroscope reads faster than a body turns. Is it in deg/s, not rad/s? "
        "A 'scale' node with a factor of 0.0174533 converts it.",
    }

    fastest_turn_rad_s: float = Field(
        20.0, gt=0, description="A rate that this part of the body passes only for moments. The default suits a shoe."
    )

    def plan(self, inputs: Inputs) -> Plan:
        schema, counts = inputs["input"], Counts()
        parameters = Parameters(period_s=1 / schema.require_rate_hz(), fastest_turn_rad_s=self.fastest_turn_rad_s)
        columns = ImuColumns(schema.columns(ACCELEROMETER), gyroscope_columns(schema))
        return Plan(
            _step, [schema], parameters=(columns, parameters), state=(Recent(), counts), counts=counts, notices=NOTICES
        )


@kernel
def _step(
    rows: Rows, output: Rows, board: Rows, columns: ImuColumns, parameters: Parameters, recent: Recent, counts: Counts
) -> None:
    for row in rows:
        size_g, turn_rad_s = _size(row, columns.accelerometer) / GRAVITY_M_S2, _size(row, columns.gyroscope)
        is_zero = size_g == 0 and not turn_rad_s > 0
        if is_zero:
            counts.all_zero += 1
            tell(board, Cause.all_zero, row[KNOWN_AT])
        if size_g > 0:
            _remember(recent, parameters.period_s, size_g, turn_rad_s > parameters.fastest_turn_rad_s)
            _judge(recent, counts)
        checked = emit_copy(output, row)
        if is_zero or counts.too_weak or counts.too_strong or counts.too_fast:
            checked[FIRST_CHANNEL:] = np.nan


@kernel
def _size(row: Row, columns: Columns) -> float:
    squares = 0.0
    for column in columns:
        squares += row[column] ** 2
    return float(np.sqrt(squares))


@kernel
def _remember(recent: Recent, period_s: float, size_g: float, is_fast: bool) -> None:
    recent.seen_s = min(recent.seen_s + period_s, MEMORY_S)
    weight = period_s / recent.seen_s
    recent.size_g += weight * (min(size_g, 2 * STRONGEST_G) - recent.size_g)  # one wild value is not a wrong unit
    recent.unrest_g += weight * (min(abs(size_g - recent.size_g), 1.0) - recent.unrest_g)
    recent.fast_share += weight * (is_fast - recent.fast_share)


@kernel
def _judge(recent: Recent, counts: Counts) -> None:
    if recent.seen_s < LEAST_EVIDENCE_S:
        return
    counts.too_weak, counts.too_strong = recent.size_g < WEAKEST_G, recent.size_g > STRONGEST_G
    if recent.fast_share > OFTEN:
        counts.too_fast = 1
    elif recent.fast_share < SELDOM and recent.unrest_g > MOVING_G:  # at rest, any unit reads about zero
        counts.too_fast = 0
