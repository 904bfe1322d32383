"""The two older instruments that Sastry (1999) compares contact time with."""

from typing import ClassVar

import numpy as np

from footfall.node import KNOWN_AT, Columns, Field, Inputs, Measure, Node, Plan, Rows, State, T, emit, kernel, record
from footfall.nodes.common.imu import ACCELEROMETER
from footfall.nodes.common.records import DISTANCE, GRAVITY_M_S2, SPEED, STANCE, STEP_COUNT, Stance, require
from footfall.nodes.pace.pace import LONGEST_SWING_S

COUNT, Count = record(steps=STEP_COUNT, distance_m=DISTANCE, speed_m_s=SPEED)
ACTIVITY, Activity = record(
    activity_m_s=Measure("Activity", "How far the acceleration strays from gravity's, summed over an epoch.")
)


class Counter(State):
    steps: int
    last_side: float = np.nan
    last_off_s: float = np.nan


class Pedometer(Node, type="pedometer"):
    """Counts steps, and takes each to be of one length.

    A record comes with each stance. One that follows a stance of the same foot counts as two steps, so one shoe is
    enough. Speed is missing at the start of a walk, and steps in a gap are not counted.
    """

    inputs: ClassVar = ("stances",)

    step_length_m: float = Field(gt=0, le=3.5, description="The length of every step.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, stances=STANCE)
        return Plan(_count, [COUNT], parameters=(self.step_length_m,), state=(Counter(),))


@kernel
def _count(stances: Rows, counts: Rows, step_length_m: float, counter: Counter) -> None:
    for stance in stances:
        elapsed_s = stance[T] - counter.last_off_s
        follows = 0 < elapsed_s <= stance[Stance.contact_time_s] + LONGEST_SWING_S
        steps = 2 if follows and stance[Stance.side] == counter.last_side else 1
        counter.steps += steps
        counter.last_side, counter.last_off_s = stance[Stance.side], stance[T]
        count = emit(counts, stance[T], stance[KNOWN_AT])
        count[Count.steps], count[Count.distance_m] = counter.steps, counter.steps * step_length_m
        if follows:
            count[Count.speed_m_s] = steps * step_length_m / elapsed_s


class Sampling(State):
    rate_hz: float
    epoch_samples: int


class Epoch(State):
    samples: int
    total_m_s2: float


class Actometer(Node, type="actometer"):
    """Sums the size of the acceleration, less gravity's, over each epoch.

    The sum is of |size - g| times the sample period, so it is the same at any rate and mounting. It says how much the
    sensor moved, but not how far or at what cost. It comes as the epoch ends, and is missing if a sample was.
    """

    epoch_s: float = Field(5.0, ge=0.1, le=3600, description="The time that each sum covers.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        sampling = Sampling(rate_hz=schema.require_rate_hz(), epoch_samples=schema.samples_in(self.epoch_s))
        return Plan(_sum, [ACTIVITY], parameters=(schema.columns(ACCELEROMETER), sampling), state=(Epoch(),))


@kernel
def _sum(rows: Rows, activities: Rows, acc: Columns, sampling: Sampling, epoch: Epoch) -> None:
    for row in rows:
        epoch.total_m_s2 += abs(np.sqrt(row[acc[0]] ** 2 + row[acc[1]] ** 2 + row[acc[2]] ** 2) - GRAVITY_M_S2)
        epoch.samples += 1
        if epoch.samples == sampling.epoch_samples:
            emit(activities, row[T], row[KNOWN_AT])[Activity.activity_m_s] = epoch.total_m_s2 / sampling.rate_hz
            epoch.samples, epoch.total_m_s2 = 0, 0.0
