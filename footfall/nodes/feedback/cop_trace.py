"""The centre of pressure, at a rate that suits a display."""

from dataclasses import replace

import numpy as np

from footfall.node import SEQ, Columns, Field, Inputs, Measure, Node, Plan, Rows, State, emit_for, kernel, record

COP, (FORCE_N, X_M, Y_M) = record(
    fz_n=Measure("Vertical force", "The mean since the last sample."),
    cop_x_m=Measure("Centre of pressure along x", "The mean since the last sample."),
    cop_y_m=Measure("Centre of pressure along y", "The mean since the last sample."),
)
LEAST_LOAD_N = 50.0


class Sums(State):
    samples: int
    force_n: float
    moment_x_n_m: float
    moment_y_n_m: float


class CopTrace(Node, type="cop_trace"):
    """The mean force and centre of pressure of each few samples, for drawing.

    Force and moments are averaged and then divided. A mean has the time of its last sample. It has no centre of
    pressure under 50 N, or if one of its samples had none.
    """

    rate_hz: float = Field(100.0, gt=0, description="The rate to come nearest to.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        every = schema.samples_in(1 / self.rate_hz)
        output = replace(COP, rate_hz=schema.require_rate_hz() / every)
        return Plan(_step, [output], parameters=(schema.columns(COP.channels), every), state=(Sums(),))


@kernel
def _step(rows: Rows, output: Rows, columns: Columns, every: int, sums: Sums) -> None:
    for row in rows:
        force_n = row[columns[0]]
        sums.samples, sums.force_n = sums.samples + 1, sums.force_n + force_n
        sums.moment_x_n_m += force_n * row[columns[1]]
        sums.moment_y_n_m += force_n * row[columns[2]]
        if row[SEQ] % every == every - 1:
            mean = emit_for(output, row)
            mean[SEQ], mean[FORCE_N] = np.floor(row[SEQ] / every), sums.force_n / sums.samples
            if mean[FORCE_N] > LEAST_LOAD_N:
                mean[X_M], mean[Y_M] = sums.moment_x_n_m / sums.force_n, sums.moment_y_n_m / sums.force_n
            sums.samples, sums.force_n, sums.moment_x_n_m, sums.moment_y_n_m = 0, 0.0, 0.0, 0.0
