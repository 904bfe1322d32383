"""Running mean and median, of samples or of records such as steps."""

from typing import Any, NamedTuple

import numpy as np

from footfall.node import (
    NO_COLUMN,
    Columns,
    Field,
    FootfallError,
    Inputs,
    Plan,
    Row,
    Rows,
    State,
    emit_copy,
    kernel,
    states,
)
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Cursor, Ring
from footfall.nodes.signal.channels import ChannelNode


class Parameters(State):
    by_column: int
    flag_column: int
    is_median: bool


class Windows(NamedTuple):
    """A ring for each group. An item has a value for each channel."""

    items: Rows
    cursors: Any


class Sorted(NamedTuple):
    """For each group and channel, the values in its window that are not missing, and how many they are."""

    values: Rows
    sizes: Columns


class _Running(ChannelNode):
    count: int = Field(ge=1, le=100_000, description="How many of the latest rows to use.")
    by: str | None = Field(None, description="A labelled field, such as `side`: each label gets its own window.")

    def plan_for(self, inputs: Inputs, is_median: bool) -> Plan:
        schema = inputs["input"]
        columns = schema.columns(self.channels)
        by = NO_COLUMN if self.by is None else schema.column(self.by)
        if self.by is not None and self.by not in schema.labels:
            raise FootfallError(f"'by' needs a field of words, such as side, and '{self.by}' holds numbers.")
        groups = 1 + len(schema.labels.get(self.by or "", ()))
        flag = schema.column("flag") if "flag" in schema.labels else NO_COLUMN
        parameters = Parameters(by_column=by, flag_column=flag, is_median=is_median)
        windows = Windows(np.full((groups, self.count, len(columns)), np.nan), states(Cursor, groups))
        in_order = Sorted(np.empty((groups, len(columns), self.count)), np.zeros((groups, len(columns)), np.int64))
        return Plan(_step, [schema], parameters=(columns, parameters), state=(windows, in_order))

    def carry_over(self, old: Plan, new: Plan) -> None:
        (old_columns, old_parameters), (columns, parameters) = old.parameters, new.parameters
        if parameters.by_column != old_parameters.by_column or not np.array_equal(columns, old_columns):
            return
        (old_windows, _), (windows, in_order) = old.state, new.state
        for group, seen in enumerate(old_windows.cursors["count"]):
            oldest_first = np.roll(old_windows.items[group], -seen, axis=0)
            windows.cursors["count"][group] = kept = min(seen, len(oldest_first), self.count)
            windows.items[group, :kept] = oldest_first[len(oldest_first) - kept :]
        by_channel = windows.items.swapaxes(1, 2)
        in_order.values[:], in_order.sizes[:] = np.sort(by_channel), (~np.isnan(by_channel)).sum(axis=2)


class RunningMean(_Running, type="running_mean"):
    """The mean of the latest `count` rows, or of all so far if there are fewer.

    It lags by half the window. Missing values are left out of the mean and stay missing. A flagged record is left
    out altogether.
    """

    def plan(self, inputs: Inputs) -> Plan:
        return self.plan_for(inputs, is_median=False)


class RunningMedian(_Running, type="running_median"):
    """The median of the latest `count` rows, or of all so far if there are fewer.

    It lags by half the window. Missing values are left out of the median and stay missing. A flagged record is left
    out altogether.
    """

    def plan(self, inputs: Inputs) -> Plan:
        return self.plan_for(inputs, is_median=True)


@kernel
def _step(
    rows: Rows, output: Rows, columns: Columns, parameters: Parameters, windows: Windows, in_order: Sorted
) -> None:
    by, flag = parameters.by_column, parameters.flag_column
    for row in rows:
        if flag != NO_COLUMN and not np.isnan(row[flag]):
            continue
        group = 0 if by == NO_COLUMN or np.isnan(row[by]) else 1 + int(row[by])
        slot = ring.advance(Ring(windows.items[group], windows.cursors[group]))
        result = emit_copy(output, row)
        for channel, column in enumerate(columns):
            values = in_order.values[group, channel]
            size = _remove(values, in_order.sizes[group, channel], slot[channel])
            size = in_order.sizes[group, channel] = _insert(values, size, row[column])
            slot[channel] = row[column]
            if not np.isnan(row[column]):
                result[column] = _median(values, size) if parameters.is_median else values[:size].mean()


@kernel
def _median(values: Row, size: int) -> float:
    """Of the sorted `values[:size]`."""
    return float(values[(size - 1) // 2] + values[size // 2]) / 2


@kernel
def _remove(values: Row, size: int, value: float) -> int:
    """Take a value out of the sorted `values[:size]`, and return the new size."""
    if np.isnan(value):
        return size
    for index in range(size - 1):
        if values[index] >= value:
            values[index] = values[index + 1]
    return size - 1


@kernel
def _insert(values: Row, size: int, value: float) -> int:
    """Put a value into the sorted `values[:size]`, and return the new size."""
    if np.isnan(value):
        return size
    index = size
    while index > 0 and values[index - 1] > value:
        values[index] = values[index - 1]
        index -= 1
    values[index] = value
    return size + 1
