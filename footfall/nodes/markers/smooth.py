"""A smoother that shifts nothing in time."""

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    Field,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    State,
    copy_row,
    emit_for,
    kernel,
)

REACH_WIDTHS = 2.5


class Count(State):
    taken: int


class Smooth(Node, type="smooth"):
    """A Gaussian mean around each sample.

    A sample keeps its time, and is known 2.5 widths later. It is missing if any within that reach is.
    """

    width_s: float = Field(0.012, ge=0.001, le=1, description="The Gaussian's standard deviation.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        reach = schema.samples_in(REACH_WIDTHS * self.width_s)
        weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / (self.width_s * schema.require_rate_hz())) ** 2)
        return Plan(_step, [schema], (weights / weights.sum(), np.full((len(weights), schema.width), np.nan), Count()))


@kernel
def _step(rows: Rows, output: Rows, weights: Row, recent: Rows, count: Count) -> None:
    for row in rows:
        copy_row(recent[count.taken % len(recent)], row)
        count.taken += 1
        if count.taken >= len(recent):
            smooth = emit_for(output, recent[(count.taken + len(recent) // 2) % len(recent)])
            smooth[KNOWN_AT], smooth[FIRST_CHANNEL:] = row[KNOWN_AT], 0.0
            for index, weight in enumerate(weights):
                sample = recent[(count.taken + index) % len(recent)]
                for column in range(FIRST_CHANNEL, len(smooth)):
                    smooth[column] += weight * sample[column]
