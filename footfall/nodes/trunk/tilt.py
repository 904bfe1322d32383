"""Which way is up."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from footfall.node import (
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
    clear,
    emit_for,
    kernel,
    notices,
    tell,
)
from footfall.nodes.common.imu import ACCELEROMETER, gyroscope_columns
from footfall.nodes.common.records import GRAVITY_M_S2
from footfall.nodes.common.vectors import (
    ZERO,
    Vector,
    cross,
    dot,
    follow,
    gather,
    kept,
    length,
    minus,
    plus,
    put,
    rotated,
    times,
    unit,
)
from footfall.nodes.trunk.records import TILTED, Tilted

# What is smoothed: the acceleration, which leaves gravity, and then the sensor's three axes.
GRAVITY, FIRST_AXIS = 0, 1
AXES = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
# A sensor is still while the quick and slow means of each of its signals agree.
QUICK_ACC, SLOW_ACC, QUICK_GYR, SLOW_GYR = range(4)
QUICK_S, SLOW_S = 0.1, 1.0
STILL_M_S2, STILL_RAD_S = 0.3, 0.03
LARGEST_BIAS_RAD_S = 0.1
# The bias is a weighted mean, with weights in seconds of motion. A second of standing tells as much as many of those.
STAND_WORTH = 20.0
LONGEST_BIAS_MEMORY_S = 120.0
UNSEEN_MOTION_S = 1.0
LARGEST_M_S2 = 100 * GRAVITY_M_S2  # a value beyond it is corrupt, and would tip the vertical for a minute

NOTICES, Cause = notices(
    no_gyroscope=Notice(
        "the trunk sensor sends no gyroscope, so only its standing or mean tilt is corrected. "
        "The rocking of the pelvis then distorts OEP and effort and can swap the sides, and turns are not left out."
    )
)


class Parameters(State):
    period_s: float
    smoothing_s: float
    stand_s: float


class Sensor(NamedTuple):
    acc_columns: Columns
    gyr_columns: Columns


class Filters(NamedTuple):
    """The low-pass's values and slopes, the means that show stillness, and the gyroscope's bias."""

    smooth: Rows
    slopes: Rows
    means: Rows
    bias: Row


class Counts(State):
    no_gyroscope: int


class Timers(State):
    seen_s: float
    still_s: float
    unseen_s: float
    evidence_s: float
    counts: Counts


class Tilt(Node, type="tilt"):
    """Finds the vertical in the sensor's own axes, for any mounting, and takes gravity out of the acceleration.

    The acceleration is low-passed in a frame that the gyroscope holds still, which leaves gravity (the principle of
    Laidig and Seel's VQF). In a quiet stand, which it finds by itself, that is the standing tilt, and the gyroscope's
    mean is its bias. With no stand the bias is learned from gravity's drift. With no gyroscope the tilt is the mean
    of the last seconds, and a notice says so. There is no delay. A missing or impossible sample gives a missing
    one, and the tilt is then found afresh, in about a stride.
    """

    smoothing_s: float = Field(3.0, ge=0.5, le=30, description="How long the accelerometer takes to correct the tilt.")
    stand_s: float = Field(1.5, gt=0, description="How long the sensor must be still to count as a quiet stand.")

    def plan(self, inputs: Inputs) -> Plan:
        schema, timers = inputs["input"], Timers()
        period_s = 1 / schema.require_rate_hz()
        parameters = Parameters(period_s=period_s, smoothing_s=self.smoothing_s, stand_s=self.stand_s)
        sensor = Sensor(schema.columns(ACCELEROMETER), gyroscope_columns(schema))
        filters = Filters(np.zeros((4, 3)), np.zeros((4, 3)), np.zeros((4, 3)), np.zeros(3))
        tilted = replace(TILTED, rate_hz=schema.rate_hz)
        return Plan(
            _step,
            [tilted],
            parameters=(parameters, sensor),
            state=(filters, timers),
            counts=timers.counts,
            notices=NOTICES,
        )


@kernel
def _step(
    rows: Rows, output: Rows, board: Rows, parameters: Parameters, sensor: Sensor, filters: Filters, timers: Timers
) -> None:
    acc_columns, gyr_columns = sensor
    smooth, slopes, means, bias = filters
    for row in rows:
        tilted = emit_for(output, row)
        acc, gyr = gather(row, acc_columns), gather(row, gyr_columns)
        if not 0 < length(acc) < LARGEST_M_S2:
            timers.seen_s = timers.still_s = 0.0
            continue
        timers.seen_s += parameters.period_s
        has_gyroscope = length(gyr) > 0  # some senders fill an absent one with zeros
        turn = minus(gyr, kept(bias)) if has_gyroscope else ZERO
        _hold_still(smooth, turn, parameters.period_s)
        _hold_still(slopes, turn, parameters.period_s)
        _smooth(parameters, timers, smooth, slopes, acc)
        _time_stillness(parameters, timers, means, acc, gyr if has_gyroscope else ZERO)
        if has_gyroscope:
            timers.unseen_s = 0.0
            clear(board, Cause.no_gyroscope, row[KNOWN_AT])
            _learn_bias(parameters, timers, bias, smooth, slopes, kept(means[SLOW_GYR]))
        elif timers.still_s == 0:
            timers.unseen_s += parameters.period_s
            if timers.unseen_s > UNSEEN_MOTION_S:
                timers.counts.no_gyroscope += 1
                tell(board, Cause.no_gyroscope, row[KNOWN_AT])
        up = unit(kept(smooth[GRAVITY]))
        put(tilted, Tilted.free_x_m_s2, minus(acc, times(up, GRAVITY_M_S2)))
        put(tilted, Tilted.up_x, up)
        tilted[Tilted.turn_rad_s] = dot(turn, up) if has_gyroscope else np.nan


@kernel
def _hold_still(vectors: Rows, turn: Vector, period_s: float) -> None:
    """Turn the vectors back by as much as the sensor has turned, so that they stay put in the room."""
    angle_rad = -length(turn) * period_s
    if angle_rad != 0:
        axis, cosine, sine = unit(turn), np.cos(angle_rad), np.sin(angle_rad)
        for vector in vectors:
            put(vector, 0, rotated(kept(vector), axis, cosine, sine))


@kernel
def _smooth(parameters: Parameters, timers: Timers, smooth: Rows, slopes: Rows, acc: Vector) -> None:
    """A second-order Butterworth low-pass that lags by `smoothing_s`. It starts as a plain mean, which is quicker."""
    share = parameters.period_s / parameters.smoothing_s
    for index in range(len(smooth)):
        value = acc if index == GRAVITY else AXES[index - FIRST_AXIS]
        if timers.seen_s < parameters.smoothing_s:
            follow(smooth[index], value, parameters.period_s / timers.seen_s)
            put(slopes[index], 0, ZERO)
        else:
            slope = follow(slopes[index], minus(value, kept(smooth[index])), 2 * share)
            put(smooth[index], 0, plus(kept(smooth[index]), times(slope, share)))


@kernel
def _time_stillness(parameters: Parameters, timers: Timers, means: Rows, acc: Vector, gyr: Vector) -> None:
    quick = parameters.period_s / min(timers.seen_s, QUICK_S)
    slow = parameters.period_s / min(timers.seen_s, SLOW_S)
    shake_m_s2 = length(minus(follow(means[QUICK_ACC], acc, quick), follow(means[SLOW_ACC], acc, slow)))
    shake_rad_s = length(minus(follow(means[QUICK_GYR], gyr, quick), follow(means[SLOW_GYR], gyr, slow)))
    could_be_bias = length(kept(means[SLOW_GYR])) < LARGEST_BIAS_RAD_S
    is_still = shake_m_s2 < STILL_M_S2 and shake_rad_s < STILL_RAD_S and could_be_bias
    timers.still_s = timers.still_s + parameters.period_s if is_still else 0.0


@kernel
def _learn_bias(
    parameters: Parameters, timers: Timers, bias: Row, smooth: Rows, slopes: Rows, mean_gyr: Vector
) -> None:
    is_standing = timers.still_s > parameters.stand_s
    worth_s = parameters.period_s * (STAND_WORTH if is_standing else 1.0)
    timers.evidence_s = min(timers.evidence_s + worth_s, LONGEST_BIAS_MEMORY_S)
    if is_standing:
        follow(bias, mean_gyr, worth_s / timers.evidence_s)
        return
    # Gravity drifts at the bias that is left, about the axes as they lay over the smoothing time. That lag is also
    # why the correction must be slower than the smoothing.
    gravity = kept(smooth[GRAVITY])
    drift_rad_s = times(cross(gravity, kept(slopes[GRAVITY])), 1 / (dot(gravity, gravity) * parameters.smoothing_s))
    weight = worth_s / (2 * parameters.smoothing_s + timers.evidence_s / 2)
    if not np.isfinite(length(drift_rad_s)):  # samples that cancel exactly leave no gravity
        return
    for axis in range(3):
        bias[axis] += weight * dot(drift_rad_s, kept(smooth[FIRST_AXIS + axis]))
