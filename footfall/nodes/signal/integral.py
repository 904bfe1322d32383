"""The running integral of a signal."""

from dataclasses import replace

import numpy as np

from footfall.node import Columns, Field, Inputs, Plan, Row, Rows, State, copy_state, emit_copy, kernel
from footfall.nodes.common.names import split_unit
from footfall.nodes.signal.channels import ChannelNode


class Parameters(State):
    period_s: float
    kept_share: float  # of the sum, from one sample to the next


class Integral(ChannelNode, type="integral"):
    """The area under a signal since it began, by the trapezoid rule. `x_m_s2` becomes `x_m_s`, and that `x_m`.

    There is no delay. Any offset makes it drift, so high-pass first, or give `memory_s`. A missing value stays
    missing, and the integral then starts again from zero.
    """

    memory_s: float | None = Field(
        None, gt=0, description="The time constant with which it forgets. By default, never."
    )

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        columns, period_s = schema.columns(self.channels), 1 / schema.require_rate_hz()
        names = [_times_seconds(name) if schema.column(name) in columns else name for name in schema.channels]
        parameters = Parameters(period_s=period_s, kept_share=np.exp(-period_s / (self.memory_s or np.inf)))
        last, sums = np.full((2, schema.width), np.nan)
        return Plan(_step, [replace(schema, channels=names)], parameters=(columns, parameters), state=(last, sums))

    def carry_over(self, old: Plan, new: Plan) -> None:
        (old_columns, _), (columns, _) = old.parameters, new.parameters
        if np.array_equal(old_columns, columns):
            copy_state(old.state, new.state)


def _times_seconds(name: str) -> str:
    unit = split_unit(name)[1]
    if unit.endswith("_s2"):
        return name.removesuffix("2")
    return name.removesuffix("_s") if unit in ("m_s", "mm_s", "rad_s", "deg_s") else f"{name}_s"


@kernel
def _step(rows: Rows, output: Rows, columns: Columns, parameters: Parameters, last: Row, sums: Row) -> None:
    for row in rows:
        integrated = emit_copy(output, row)
        for column in columns:
            if np.isnan(last[column]) and not np.isnan(row[column]):
                sums[column] = 0.0
            else:
                area = parameters.period_s * (last[column] + row[column]) / 2
                sums[column] = parameters.kept_share * sums[column] + area
            integrated[column], last[column] = sums[column], row[column]
