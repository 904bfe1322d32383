"""Fills short gaps."""

from typing import NamedTuple

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    Columns,
    Field,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    State,
    copy_row,
    copy_state,
    emit_copy,
    kernel,
)

LONGEST_GAP_S = 0.5


class Gap(State):
    rows: int
    is_bridgeable: bool


class Held(NamedTuple):
    """The last row that was passed on, and room for those of the gap since."""

    before: Row
    rows: Rows


class Bridge(Node, type="bridge"):
    """Fills a short run of missing samples with a straight line between its ends.

    Whole samples pass at once. Missing ones are held until their gap ends or grows too long, and `known_at` says
    so. A longer gap, or one at the start, stays missing.
    """

    max_gap_s: float = Field(0.02, gt=0, le=LONGEST_GAP_S, description="The longest gap to fill.")
    channels: list[str] | None = Field(
        None, min_length=1, description="A sample is missing when one of these is. By default, any channel."
    )

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        parameters = (schema.columns(self.channels), schema.samples_in(self.max_gap_s))
        held = Held(np.empty(schema.width), np.empty((schema.samples_in(LONGEST_GAP_S), schema.width)))
        return Plan(_step, [schema], parameters=parameters, state=(held, Gap()), extra_rows=len(held.rows))

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)


@kernel
def _step(rows: Rows, output: Rows, columns: Columns, most_rows: int, held: Held, gap: Gap) -> None:
    for row in rows:
        is_whole = _is_whole(row, columns)
        if not is_whole and gap.is_bridgeable and gap.rows < most_rows:
            copy_row(held.rows[gap.rows], row)
            gap.rows += 1
            continue
        for index in range(gap.rows):
            released = emit_copy(output, held.rows[index])
            released[KNOWN_AT] = row[KNOWN_AT]
            if is_whole:
                _interpolate(released, held.before, row, (index + 1) / (gap.rows + 1))
        emit_copy(output, row)
        copy_row(held.before, row)
        gap.rows, gap.is_bridgeable = 0, is_whole


@kernel
def _is_whole(row: Row, columns: Columns) -> bool:
    total = 0.0
    for column in columns:
        total += row[column]
    return not np.isnan(total)


@kernel
def _interpolate(row: Row, before: Row, after: Row, fraction: float) -> None:
    for column in range(FIRST_CHANNEL, len(row)):
        if np.isnan(row[column]):
            row[column] = before[column] + fraction * (after[column] - before[column])
