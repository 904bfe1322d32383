"""Strides, from pairs of steps."""

from typing import ClassVar

import numpy as np

from footfall.node import KNOWN_AT, PORT, Inputs, Plan, Row, Rows, T, copy_row, emit, kernel, ports
from footfall.nodes.common import ring
from footfall.nodes.common.records import SAME_TIME_S, STANCE, STEP, STRIDE, Stance, Step, Stride, require
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.variation import StrideNode, add_variation

INPUTS, Port = ports("stances", "steps")

KEPT_STANCES = 4


class Strides(StrideNode, type="strides"):
    """Each stride's time, length, swing time and stance share, and how much time and length vary.

    A stride is two consecutive steps, and comes with the second. The coefficients of variation are the sample
    standard deviation over the mean, of the latest unflagged strides of both feet. A stride takes the flag of either
    step, and none spans a gap. Without `stances`, swing time and stance share are missing.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("stances",)

    def plan(self, inputs: Inputs) -> Plan:
        require_steps(inputs)
        previous, stances = np.full(STEP.width, np.nan), ring.new(np.full((KEPT_STANCES, STANCE.width), np.nan))
        return Plan(_step, [STRIDE], state=(previous, stances, self.new_recent_strides()))


def require_steps(inputs: Inputs) -> None:
    """And stances, if they are connected."""
    require(inputs, steps=STEP, **({"stances": STANCE} if "stances" in inputs else {}))


@kernel
def _step(rows: Rows, strides: Rows, previous: Row, stances: Ring, recent: Ring) -> None:
    for row in rows:
        if row[PORT] == Port.stances:
            ring.push_row(stances, row)
            continue
        if is_next_step(previous, row):
            add_variation(_emit_stride(strides, previous, row, stances.items), recent)
        copy_row(previous, row)


@kernel
def is_next_step(previous: Row, step: Row) -> bool:
    """Whether a step starts at the strike that ended the one before."""
    return bool(abs(step[T] - step[Step.step_time_s] - previous[T]) < SAME_TIME_S)


@kernel
def _emit_stride(strides: Rows, first: Row, second: Row, stances: Rows) -> Row:
    stride = emit(strides, second[T], second[KNOWN_AT])
    stride[Stride.side] = second[Step.side]
    stride[Stride.flag] = first[Step.flag] if np.isnan(second[Step.flag]) else second[Step.flag]
    stride[Stride.stride_time_s] = time_s = first[Step.step_time_s] + second[Step.step_time_s]
    stride[Stride.stride_length_m] = first[Step.step_length_m] + second[Step.step_length_m]
    for stance in stances:
        starts_the_stride = abs(stance[T] - stance[Stance.contact_time_s] - (second[T] - time_s)) < SAME_TIME_S
        if starts_the_stride and np.isnan(stance[Stance.flag]):
            stride[Stride.swing_time_s] = second[T] - stance[T]
            stride[Stride.stance_pct] = 100 * stance[Stance.contact_time_s] / time_s
    return stride
