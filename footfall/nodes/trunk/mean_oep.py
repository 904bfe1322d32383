"""Oscillatory energy over many strides."""

import numpy as np

from footfall.node import (
    KNOWN_AT,
    Field,
    FootfallError,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    State,
    T,
    copy_row,
    emit,
    kernel,
)
from footfall.nodes.common.energy import OEP, Oep, fill_in_shares
from footfall.nodes.common.records import require

AVERAGED = (Oep.ape_j_kg, Oep.mle_j_kg, Oep.vte_j_kg, Oep.ke0_j_kg)


class Window(State):
    fewest: int
    pause_s: float
    strides: int
    last_s: float


class MeanOep(Node, type="mean_oep"):
    """The mean energies of the latest unflagged `oep` records, and the shares that follow from those means.

    The paper averages over more than ten steps, so nothing comes before the sixth stride. The mean goes on across
    turns, and starts afresh after a long pause. A record comes with each stride, and lags by half the window. While a
    stride with no speed is in the window, `ke0_j_kg` and `oep_pct` are missing.
    """

    strides: int = Field(10, ge=1, le=10_000, description="How many of the latest strides to use.")
    fewest_strides: int = Field(6, ge=1, description="How many are needed.")
    pause_s: float = Field(30.0, gt=0, description="After this long with no stride, the earlier ones are dropped.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, input=OEP)
        if self.fewest_strides > self.strides:
            raise FootfallError(f"'fewest_strides' ({self.fewest_strides}) is more than 'strides' ({self.strides}).")
        window = Window(fewest=self.fewest_strides, pause_s=self.pause_s)
        return Plan(_step, [OEP], (np.empty((self.strides, OEP.width)), window))


@kernel
def _step(rows: Rows, means: Rows, latest: Rows, window: Window) -> None:
    for row in rows:
        if np.isnan(row[Oep.flag]) and not np.isnan(row[Oep.toe_j_kg]):
            _add(latest, window, row)
            if window.strides >= window.fewest:
                mean = emit(means, row[T], row[KNOWN_AT])
                for column in AVERAGED:
                    mean[column] = latest[: window.strides, column].mean()
                fill_in_shares(mean)


@kernel
def _add(latest: Rows, window: Window, stride: Row) -> None:
    if stride[T] - window.last_s > window.pause_s:
        window.strides = 0
    copy_row(latest[window.strides % len(latest)], stride)
    window.strides, window.last_s = window.strides + 1, stride[T]
