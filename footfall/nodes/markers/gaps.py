"""Carries markers through short occlusions."""

import numpy as np

from footfall.node import FIRST_CHANNEL, KNOWN_AT, Columns, Field, Inputs, Node, Plan, Rows, State, emit_copy, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring

NEVER_SEEN = 2**40


class Parameters(State):
    longest_gap: int
    spike: float


class Progress(State):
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
        parameters = Parameters(longest_gap=longest, spike=self.spike or np.inf)
        recent = ring.new(np.full((longest + 5, schema.width), np.nan))
        state = (recent, np.full(schema.width, NEVER_SEEN, np.int64), Progress())
        return Plan(_step, [schema], parameters=(parameters,), state=state, extra_rows=longest + 2)


@kernel
def _step(rows: Rows, output: Rows, parameters: Parameters, recent: Ring, missing: Columns, progress: Progress) -> None:
    for row in rows:
        now = ring.count(recent)
        ring.push_row(recent, row)
        newest, last, before = ring.at(recent, now), ring.at(recent, now - 1), ring.at(recent, now - 2)
        held = 0
        for column in range(FIRST_CHANNEL, len(newest)):
            if abs(newest[column] - 2 * last[column] + before[column]) > parameters.spike:
                newest[column] = np.nan
            if missing[column] < 0:  # a gap closed one sample ago
                _fill(recent, column, now - 1, -missing[column])
                missing[column] = 0
            if np.isnan(newest[column]):
                missing[column] += 1
            else:
                missing[column] = -missing[column] if missing[column] <= parameters.longest_gap else 0
            if missing[column] <= parameters.longest_gap:
                held = max(held, missing[column] if missing[column] >= 0 else 1 - missing[column])
        while progress.released < ring.count(recent) - held:
            emit_copy(output, ring.at(recent, progress.released))[KNOWN_AT] = row[KNOWN_AT]
            progress.released += 1


@kernel
def _fill(recent: Ring, column: int, end: int, gap: int) -> None:
    """A straight line, bent to meet the samples beyond its ends if they are there."""
    span, start = gap + 1, end - gap - 1
    first, last = ring.at(recent, start)[column], ring.at(recent, end)[column]
    slope = (last - first) / span
    lead = (slope - (first - ring.at(recent, start - 1)[column])) / (span + 1)
    trail = (ring.at(recent, end + 1)[column] - last - slope) / (span + 1)
    if np.isnan(lead) or np.isnan(trail):
        lead = trail = 0.0 if np.isnan(lead) else lead
    for step in range(1, span):
        bend = lead + (trail - lead) * (step + 1) / (span + 2)
        ring.at(recent, start + step)[column] = first + step * (slope + bend * (step - span))
