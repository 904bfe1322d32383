"""The rate of change of a signal."""

from dataclasses import replace

import numpy as np

from footfall.node import Columns, Inputs, Plan, Row, Rows, T, copy_row, emit_copy, kernel
from footfall.nodes.common.names import per_second
from footfall.nodes.signal.channels import ChannelNode


class Derivative(ChannelNode, type="derivative"):
    """The change since the row before, over the time between them. `x_m` becomes `x_m_s`, and that `x_m_s2`.

    It lags by half a sample and amplifies noise, so filter first. The first row, a missing value and the row after
    it give missing values.
    """

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        columns = schema.columns(self.channels)
        names = [per_second(name) if schema.column(name) in columns else name for name in schema.channels]
        previous = np.full(schema.width, np.nan)
        return Plan(_step, [replace(schema, channels=names)], parameters=(columns,), state=(previous,))


@kernel
def _step(rows: Rows, output: Rows, columns: Columns, previous: Row) -> None:
    for row in rows:
        slope = emit_copy(output, row)
        interval_s = row[T] - previous[T]
        for column in columns:
            slope[column] = (row[column] - previous[column]) / interval_s if interval_s > 0 else np.nan
        copy_row(previous, row)
