"""Running mean and median, of samples or of records such as steps."""

import numpy as np

from footfall.node import NO_COLUMN, Columns, Field, FootfallError, Inputs, Plan, Row, Rows, emit_copy, kernel
from footfall.nodes.signal.channels import ChannelNode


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
        windows = np.full((groups, len(columns), self.count), np.nan)
        state = (columns, by, flag, is_median, windows, np.empty_like(windows), np.zeros(groups, np.int64))
        return Plan(_step, [schema], (*state, np.zeros((groups, len(columns)), np.int64)))

    def carry_over(self, old: Plan, new: Plan) -> None:
        old_columns, old_by, _, _, old_windows, _, old_seen, _ = old.state
        columns, by, _, _, windows, in_order, seen, sizes = new.state
        if by != old_by or not np.array_equal(columns, old_columns):
            return
        old_count = old_windows.shape[2]
        seen[:] = np.minimum(old_seen, min(old_count, self.count))
        for group, kept in enumerate(seen):
            slots = np.arange(old_seen[group] - kept, old_seen[group]) % old_count
            windows[group, :, :kept] = old_windows[group][:, slots]
        in_order[:], sizes[:] = np.sort(windows), (~np.isnan(windows)).sum(axis=2)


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
    rows: Rows,
    output: Rows,
    columns: Columns,
    by: int,
    flag: int,
    is_median: bool,
    windows: Rows,
    in_order: Rows,
    seen: Columns,
    sizes: Columns,
) -> None:
    for row in rows:
        if flag != NO_COLUMN and not np.isnan(row[flag]):
            continue
        group = 0 if by == NO_COLUMN or np.isnan(row[by]) else 1 + int(row[by])
        slot = seen[group] % windows.shape[2]
        seen[group] += 1
        result = emit_copy(output, row)
        for channel, column in enumerate(columns):
            values = in_order[group, channel]
            size = _remove(values, sizes[group, channel], windows[group, channel, slot])
            size = sizes[group, channel] = _insert(values, size, row[column])
            windows[group, channel, slot] = row[column]
            if not np.isnan(row[column]):
                result[column] = (
                    (values[(size - 1) // 2] + values[size // 2]) / 2 if is_median else values[:size].mean()
                )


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
