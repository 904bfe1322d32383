"""Puts two streams side by side."""

from typing import ClassVar

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    PORT,
    Field,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    Schema,
    T,
    copy_row,
    copy_state,
    emit_for,
    kernel,
    ports,
)

INPUTS, Port = ports("other", "input")  # `other` first, so that its row with the same time is already there


class Join(Node, type="join"):
    """Adds to each row of `input` the latest values of `other`, which may have another rate.

    A row waits until `other` has reached its time, or for the graph's `wait_s`. Values older than `max_age_s` are
    given as missing.
    """

    inputs: ClassVar = INPUTS

    max_age_s: float = Field(0.1, ge=0, description="How long a value of `other` stays good.")

    def plan(self, inputs: Inputs) -> Plan:
        own, other = inputs["input"], inputs["other"]
        labels, measures = {**own.labels, **other.labels}, {**own.measures, **other.measures}
        joined = Schema([*own.channels, *other.channels], own.rate_hz, labels, measures)
        return Plan(_step, [joined], parameters=(own.width, self.max_age_s), state=(np.full(other.width, np.nan),))

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)


@kernel
def _step(rows: Rows, output: Rows, own_width: int, max_age_s: float, latest: Row) -> None:
    for row in rows:
        if row[PORT] == Port.other:
            copy_row(latest, row)
            continue
        joined = emit_for(output, row)
        copy_row(joined, row[:own_width])
        if abs(row[T] - latest[T]) <= max_age_s:
            copy_row(joined[own_width:], latest[FIRST_CHANNEL:])
