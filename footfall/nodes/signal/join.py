"""Puts two streams side by side."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from footfall.engine.carrying import copy_state
from footfall.engine.node.outputs import copy_row
from footfall.engine.streams import FIRST_CHANNEL, Row
from footfall.node import PORT, Field, Inputs, Node, Plan, Rows, T, emit_for, kernel

OTHER = 0  # first, so that a row of `other` with the same time is already there


class Join(Node, type="join"):
    """Adds to each row of `input` the latest values of `other`, which may have another rate.

    A row waits until `other` has reached its time, or for the graph's `wait_s`. Values older than `max_age_s` are
    given as missing.
    """

    inputs: ClassVar = ("other", "input")

    max_age_s: float = Field(0.1, ge=0, description="How long a value of `other` stays good.")

    def plan(self, inputs: Inputs) -> Plan:
        own, other = inputs["input"], inputs["other"]
        joined = replace(own, channels=[*own.channels, *other.channels], labels={**own.labels, **other.labels})
        return Plan(_step, [joined], (own.width, self.max_age_s, np.full(other.width, np.nan)))

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)


@kernel
def _step(rows: Rows, output: Rows, own_width: int, max_age_s: float, latest: Row) -> None:
    for row in rows:
        if row[PORT] == OTHER:
            copy_row(latest, row)
            continue
        joined = emit_for(output, row)
        copy_row(joined, row[:own_width])
        if abs(row[T] - latest[T]) <= max_age_s:
            copy_row(joined[own_width:], latest[FIRST_CHANNEL:])
