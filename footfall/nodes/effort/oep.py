"""The kinetic energy of the trunk's oscillation."""

from typing import ClassVar

import numpy as np

from footfall.node import KNOWN_AT, Inputs, Node, Plan, Row, Rows, T, emit, kernel
from footfall.nodes.common.energy import OEP, Oep, fill_in_shares
from footfall.nodes.common.stride_loop import FORWARD, LEFTWARD, ON, UP, Loop, cosine_column, harmonics_of


class OscillatoryEnergy(Node, type="oep"):
    """Oscillatory energy of each stride: fore-aft, sideways, vertical and in all, and as a share of that of walking.

    Each part is half the mean square of the loop's velocity (Sensors 2022, 22, 8656). A record comes with each loop
    of the point on the pelvis, and takes its flag. Without a speed, `ke0_j_kg` and `oep_pct` are missing.
    """

    inputs: ClassVar = ("loops",)

    def plan(self, inputs: Inputs) -> Plan:
        return Plan(_step, [OEP], parameters=(harmonics_of(inputs["loops"]),))


@kernel
def _step(rows: Rows, energies: Rows, harmonics: int) -> None:
    for loop in rows:
        if loop[Loop.point] == ON:
            energy = emit(energies, loop[T], loop[KNOWN_AT])
            energy[Oep.ape_j_kg] = _energy_j_kg(loop, harmonics, FORWARD)
            energy[Oep.mle_j_kg] = _energy_j_kg(loop, harmonics, LEFTWARD)
            energy[Oep.vte_j_kg] = _energy_j_kg(loop, harmonics, UP)
            energy[Oep.ke0_j_kg], energy[Oep.flag] = loop[Loop.speed_m_s] ** 2 / 2, loop[Loop.flag]
            fill_in_shares(energy)


@kernel
def _energy_j_kg(loop: Row, harmonics: int, axis: int) -> float:
    energy_j_kg = 0.0
    for harmonic in range(1, harmonics + 1):
        column, rate_rad_s = cosine_column(harmonic, axis), 2 * np.pi * harmonic / loop[Loop.stride_time_s]
        energy_j_kg += rate_rad_s**2 * (loop[column] ** 2 + loop[column + 1] ** 2) / 4
    return energy_j_kg
