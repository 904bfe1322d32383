"""Removes a sensor's drifting offset."""

import numpy as np

from footfall.engine.streams import Columns, Row
from footfall.node import Field, Inputs, Plan, Rows, State, emit_copy, kernel
from footfall.nodes.signal.channels import ChannelNode

BIN_S = 0.05
BINS = 4  # the outer two guard against the tail of one contact and the start of the next
FOLLOW_S = 0.5
STEADY_SHARE = 0.25  # of `unloaded_below`: how far the bins may differ


class Zeroing(State):
    bin_samples: int
    unloaded_below: float
    largest_change: float
    samples: int
    bins_done: int
    is_zeroed: bool


class Zero(ChannelNode, type="zero"):
    """Learns each channel's offset whenever the sensor is unloaded, and subtracts it.

    Unloaded means that for 0.2 s the sum of the channels is steady and near its zero. The first offset is taken
    whole; after that it changes only slowly, so that a gently rising load is not taken for drift. There is no delay.
    A missing value stays missing and teaches nothing.
    """

    unloaded_below: float = Field(40.0, gt=0, description="The largest sum that is no load, in the channels' unit.")
    max_drift_per_s: float = Field(5.0, gt=0, description="How fast an offset may change, in that unit per second.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        columns = schema.columns(self.channels)
        zeroing = Zeroing(
            bin_samples=schema.samples_in(BIN_S),
            unloaded_below=self.unloaded_below,
            largest_change=self.max_drift_per_s * BIN_S,
        )
        return Plan(_step, [schema], (columns, np.zeros(len(columns)), np.zeros((BINS, len(columns))), zeroing))


@kernel
def _step(rows: Rows, output: Rows, columns: Columns, offsets: Row, bins: Rows, zeroing: Zeroing) -> None:
    for row in rows:
        zeroed = emit_copy(output, row)
        for channel, column in enumerate(columns):
            zeroed[column] -= offsets[channel]
            bins[zeroing.bins_done % BINS, channel] += row[column] / zeroing.bin_samples
        zeroing.samples += 1
        if zeroing.samples == zeroing.bin_samples:
            zeroing.samples = 0
            zeroing.bins_done += 1
            if zeroing.bins_done >= BINS and _is_unloaded(bins, offsets, zeroing):
                _follow(offsets, bins, zeroing)
            bins[zeroing.bins_done % BINS].fill(0.0)


@kernel
def _is_unloaded(bins: Rows, offsets: Row, zeroing: Zeroing) -> bool:
    lowest, highest = np.inf, -np.inf
    for means in bins:
        load = means.sum() - offsets.sum()
        # The sensor's own zero counts too, so that an offset learned wrongly can be unlearned.
        if not (abs(load) < zeroing.unloaded_below or abs(means.sum()) < zeroing.unloaded_below):
            return False
        lowest, highest = min(lowest, load), max(highest, load)
    return highest - lowest < STEADY_SHARE * zeroing.unloaded_below


@kernel
def _follow(offsets: Row, bins: Rows, zeroing: Zeroing) -> None:
    for channel in range(len(offsets)):
        inner = (bins[(zeroing.bins_done + 1) % BINS, channel] + bins[(zeroing.bins_done + 2) % BINS, channel]) / 2
        change = inner - offsets[channel]
        if zeroing.is_zeroed:
            change = max(-zeroing.largest_change, min(zeroing.largest_change, change * BIN_S / FOLLOW_S))
        offsets[channel] += change
    zeroing.is_zeroed = True
