"""Scaling, renaming and axis mapping."""

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    Columns,
    Field,
    FootfallError,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    StrictModel,
    emit_for,
    kernel,
)
from footfall.nodes.common.names import split_unit


class Scaled(StrictModel):
    source: str = Field(alias="from", description="The input channel.")
    factor: float | None = Field(None, description="What to multiply it by. Needed when the units differ.")
    offset: float = Field(0.0, description="What to add afterwards, in the new unit.")


class Scale(Node, type="scale"):
    """Makes each output channel from one input channel: factor * value + offset.

    Use it to convert units, and to swap or flip axes. Channels that are not listed are left out. There is no delay,
    and a missing value stays missing.
    """

    channels: dict[str, Scaled] = Field(
        min_length=1, description="The output channels, as in `cop_x_m: {from: cop_y_mm, factor: -0.001}`."
    )

    def plan(self, inputs: Inputs) -> Plan:
        schema, wanted = inputs["input"], self.channels.values()
        columns = schema.columns(channel.source for channel in wanted)
        for name, channel in self.channels.items():
            old_unit, new_unit = split_unit(channel.source)[1], split_unit(name)[1]
            if channel.factor is None and old_unit and old_unit != new_unit:
                raise FootfallError(f"'{channel.source}' and '{name}' have different units. Give a `factor`.")
        factors = np.array([1.0 if channel.factor is None else channel.factor for channel in wanted])
        offsets = np.array([channel.offset for channel in wanted])
        return Plan(_step, [schema.with_channels(self.channels)], parameters=(columns, factors, offsets))


@kernel
def _step(rows: Rows, output: Rows, columns: Columns, factors: Row, offsets: Row) -> None:
    for row in rows:
        scaled = emit_for(output, row)
        for channel, column in enumerate(columns):
            scaled[FIRST_CHANNEL + channel] = factors[channel] * row[column] + offsets[channel]
