"""Removes a sensor's drifting offset."""

from functools import partial

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    Columns,
    Field,
    FootfallError,
    Inputs,
    Plan,
    Row,
    Rows,
    State,
    copy_state,
    emit_copy,
    kernel,
)
from footfall.nodes.signal.channels import ChannelNode

BIN_S = 0.05
BINS = 4  # the outer two guard against the tail of one contact and the start of the next
FOLLOW_S = 0.5
STEADY_SHARE = 0.25  # of `unloaded_below`: how far the bins may differ
ASKED_LENIENCY = 4.0  # times `unloaded_below`: any more may be a person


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

    The action `zero` takes the last 0.15 s as the offset at once, if it is steady and under four times
    `unloaded_below`.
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
        state = (np.zeros(len(columns)), np.zeros((BINS, len(columns))), zeroing)
        name = " + ".join(schema.channels[column - FIRST_CHANNEL] for column in columns)
        return Plan(_step, [schema], (columns, *state), actions={"zero": partial(_zero_now, name, *state)})

    def carry_over(self, old: Plan, new: Plan) -> None:
        if np.array_equal(old.state[0], new.state[0]):
            copy_state(old.state, new.state, but=("unloaded_below", "largest_change"))


def _zero_now(name: str, offsets: Row, bins: Rows, zeroing: Zeroing) -> None:
    whole_bins = np.delete(bins, zeroing.bins_done % BINS, axis=0)
    loads = whole_bins.sum(axis=1)
    if zeroing.bins_done < len(whole_bins) or np.isnan(loads).any():
        raise FootfallError(f"{name} has no recent values to take a zero from.")
    if abs(loads.mean()) > ASKED_LENIENCY * zeroing.unloaded_below:
        raise FootfallError(f"{name} reads {loads.mean():.0f}, which is a load. Clear the sensor, and zero it again.")
    if np.ptp(loads) >= STEADY_SHARE * zeroing.unloaded_below:
        raise FootfallError(f"{name} is not steady. Clear the sensor, and zero it again.")
    offsets[:], zeroing.is_zeroed = whole_bins.mean(axis=0), True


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
