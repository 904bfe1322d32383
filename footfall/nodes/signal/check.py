"""A check of any sensor's samples."""

from typing import Any, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    Columns,
    Field,
    Inputs,
    Notice,
    Plan,
    Row,
    Rows,
    State,
    emit_copy,
    kernel,
    notices,
    states,
    tell,
)
from footfall.nodes.common.faults import CLIPPED, FROZEN, SOUND, SPIKING, ZERO_FILLED, Faults, count_fault
from footfall.nodes.common.notices import LINGER_S, SENSOR_FAULT
from footfall.nodes.common.repeats import Repeats, is_stuck, new_past
from footfall.nodes.common.spikes import Spikes, is_spike
from footfall.nodes.signal.channels import ChannelNode

WORTH_TELLING_S = 0.03  # a shorter fault is bridged
NOTICES, Cause = notices(
    bad_samples=Notice(
        "{input}: the sensor sent samples that {word}, which count as missing. Check it and its connection.",
        words=("repeat the last value", "are all zero", "are at the end of its range", "jump too far"),
        brief=SENSOR_FAULT,
        lasts_s=LINGER_S,
    )
)


class Limits(State):
    period_s: float
    spike: float
    clip: float
    is_zero_missing: bool


class Watch(State):
    repeats: Repeats
    faulty_s: float
    counts: Faults


class Channels(NamedTuple):
    past: Rows
    spikes: Any


class CheckSignal(ChannelNode, type="check_signal"):
    """Makes a sensor's frozen, zero-filled, clipped and spiking samples missing, and counts them.

    The channels are one sensor's, and go missing together. They are frozen once they have all stood still for longer
    than their noise and resolution make likely, usually by the second repeat. A signal with no noise is never frozen.
    There is no delay. Follow it with a `bridge`.
    """

    spike: float | None = Field(
        None, gt=0, description="A jump this far beyond three times the largest recent one, for up to 12 ms."
    )
    clip: float | None = Field(None, gt=0, description="The end of the sensor's range, on either side of zero.")
    zero_is_missing: bool = Field(False, description="Whether a sample that is zero in every channel is a dropout.")

    def plan(self, inputs: Inputs) -> Plan:
        schema, watch = inputs["input"], Watch()
        columns = schema.columns(self.channels)
        limits = Limits(
            period_s=1 / schema.require_rate_hz(),
            spike=self.spike or np.inf,
            clip=self.clip or np.inf,
            is_zero_missing=self.zero_is_missing,
        )
        state = (Channels(new_past(schema.width), states(Spikes, len(columns))), watch)
        return Plan(_step, [schema], parameters=(columns, limits), state=state, counts=watch.counts, notices=NOTICES)


@kernel
def _step(
    rows: Rows, output: Rows, board: Rows, columns: Columns, limits: Limits, channels: Channels, watch: Watch
) -> None:
    past, spikes = channels
    for row in rows:
        checked, fault = emit_copy(output, row), _fault(row, columns, limits, past, spikes, watch.repeats)
        watch.faulty_s = 0.0 if fault == SOUND else watch.faulty_s + limits.period_s
        if fault != SOUND:
            for column in columns:
                checked[column] = np.nan
            count_fault(watch.counts, fault)
            if watch.faulty_s > WORTH_TELLING_S:
                tell(board, Cause.bad_samples, row[KNOWN_AT], word=fault)


@kernel
def _fault(row: Row, columns: Columns, limits: Limits, past: Rows, spikes: Any, repeats: Repeats) -> int:
    largest = np.nan
    for column in columns:
        largest = np.fmax(largest, abs(row[column]))
    if largest == 0 and limits.is_zero_missing:
        return ZERO_FILLED
    if largest >= limits.clip:
        return CLIPPED
    if is_stuck(repeats, past, row, columns, np.inf):
        return FROZEN
    has_spike = False
    for channel in range(len(columns) if limits.spike < np.inf else 0):
        has_spike |= is_spike(spikes[channel], complex(row[columns[channel]]), limits.spike, limits.period_s)
    return SPIKING if has_spike else SOUND
