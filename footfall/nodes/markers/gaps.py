"""Carries markers through short occlusions."""

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    Columns,
    Field,
    Inputs,
    Node,
    Plan,
    Rows,
    State,
    copy_row,
    emit_copy,
    kernel,
)

NEVER_SEEN = 2**40


class Progress(State):
    longest_gap: int
    spike: float
    taken: int
    released: int


class FillGaps(Node, type="fill_gaps"):
    """Fills each channel's short gaps with a cubic through two samples on either side.

    Whole rows pass at once. While a channel is in a gap that may yet be filled, rows are held, and `known_at` says so.
    A longer gap stays missing, and a channel that is never there holds nothing up.
    """

    max_gap_s: float = Field(0.1, gt=0, le=0.5, description="The longest gap to fill.")
    spike: float | None = Field(
        None, gt=0, description="A value this far from the line through the two before it counts as missing."
    )

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        longest = schema.samples_in(self.max_gap_s)
        recent, missing = np.full((longest + 5, schema.width), np.nan), np.full(schema.width, NEVER_SEEN, np.int64)
        progress = Progress(longest_gap=longest, spike=self.spike or np.inf)
        return Plan(_step, [schema], (recent, missing, progress), extra_rows=longest + 2)


@kernel
def _step(rows: Rows, output: Rows, recent: Rows, missing: Columns, progress: Progress) -> None:
    for row in rows:
        newest = recent[progress.taken % len(recent)]
        last, before = recent[(progress.taken - 1) % len(recent)], recent[(progress.taken - 2) % len(recent)]
        copy_row(newest, row)
        held = 0
        for column in range(FIRST_CHANNEL, recent.shape[1]):
            if abs(newest[column] - 2 * last[column] + before[column]) > progress.spike:
                newest[column] = np.nan
            if missing[column] < 0:  # a gap closed one sample ago
                _fill(recent, column, progress.taken - 1, -missing[column])
                missing[column] = 0
            if np.isnan(newest[column]):
                missing[column] += 1
            else:
                missing[column] = -missing[column] if missing[column] <= progress.longest_gap else 0
            if missing[column] <= progress.longest_gap:
                held = max(held, missing[column] if missing[column] >= 0 else 1 - missing[column])
        progress.taken += 1
        while progress.released < progress.taken - held:
            emit_copy(output, recent[progress.released % len(recent)])[KNOWN_AT] = row[KNOWN_AT]
            progress.released += 1


@kernel
def _fill(recent: Rows, column: int, end: int, gap: int) -> None:
    """A straight line, bent to meet the samples beyond its ends if they are there."""
    span, start = gap + 1, end - gap - 1
    first, last = recent[start % len(recent), column], recent[end % len(recent), column]
    slope = (last - first) / span
    lead = (slope - (first - recent[(start - 1) % len(recent), column])) / (span + 1)
    trail = (recent[(end + 1) % len(recent), column] - last - slope) / (span + 1)
    if np.isnan(lead) or np.isnan(trail):
        lead = trail = 0.0 if np.isnan(lead) else lead
    for step in range(1, span):
        bend = lead + (trail - lead) * (step + 1) / (span + 2)
        recent[(start + step) % len(recent), column] = first + step * (slope + bend * (step - span))
