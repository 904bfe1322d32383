"""Oscillatory energy over many strides."""

import numpy as np

from footfall.node import KNOWN_AT, Field, FootfallError, Inputs, Node, Plan, Row, Rows, State, T, emit, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.energy import OEP, Oep, fill_in_shares
from footfall.nodes.common.records import require
from footfall.nodes.common.ring import Ring

AVERAGED = (Oep.ape_j_kg, Oep.mle_j_kg, Oep.vte_j_kg, Oep.ke0_j_kg)


class Parameters(State):
    fewest_strides: int
    pause_s: float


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
        parameters = Parameters(fewest_strides=self.fewest_strides, pause_s=self.pause_s)
        latest = ring.new(np.full((self.strides, OEP.width), np.nan))
        return Plan(_step, [OEP], parameters=(parameters,), state=(latest,))


@kernel
def _step(rows: Rows, means: Rows, parameters: Parameters, latest: Ring) -> None:
    for row in rows:
        if np.isnan(row[Oep.flag]) and not np.isnan(row[Oep.toe_j_kg]):
            if row[T] - ring.newest(latest)[T] > parameters.pause_s:
                ring.restart(latest)
            ring.push_row(latest, row)
            if ring.count(latest) >= parameters.fewest_strides:
                _average(emit(means, row[T], row[KNOWN_AT]), latest)


@kernel
def _average(mean: Row, latest: Ring) -> None:
    for column in AVERAGED:
        mean[column] = latest.items[: ring.count(latest), column].mean()
    fill_in_shares(mean)
