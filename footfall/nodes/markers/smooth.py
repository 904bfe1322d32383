"""A smoother that shifts nothing in time."""

import numpy as np

from footfall.node import FIRST_CHANNEL, KNOWN_AT, Field, Inputs, Node, Plan, Row, Rows, emit_for, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring

REACH_WIDTHS = 2.5


class Smooth(Node, type="smooth"):
    """A Gaussian mean around each sample.

    A sample keeps its time, and is known 2.5 widths later. It is missing if any within that reach is.
    """

    width_s: float = Field(0.012, ge=0.001, le=1, description="The Gaussian's standard deviation.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        reach = schema.samples_in(REACH_WIDTHS * self.width_s)
        weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / (self.width_s * schema.require_rate_hz())) ** 2)
        recent = ring.new(np.full((len(weights), schema.width), np.nan))
        return Plan(_step, [schema], parameters=(weights / weights.sum(),), state=(recent,))


@kernel
def _step(rows: Rows, output: Rows, weights: Row, recent: Ring) -> None:
    for row in rows:
        ring.push_row(recent, row)
        oldest = ring.count(recent) - len(weights)
        if oldest >= 0:
            smooth = emit_for(output, ring.at(recent, oldest + len(weights) // 2))
            smooth[KNOWN_AT], smooth[FIRST_CHANNEL:] = row[KNOWN_AT], 0.0
            for index, weight in enumerate(weights):
                sample = ring.at(recent, oldest + index)
                for column in range(FIRST_CHANNEL, len(smooth)):
                    smooth[column] += weight * sample[column]
