"""The records of energy that several sensors give, and the sums that they share."""

import numpy as np

from footfall.node import Measure, Row, kernel, record
from footfall.nodes.common.records import FLAG, GRAVITY_M_S2, NEEDS_SPEED

GEEI = Measure("GEEI", "An index of energy exchange at the centre of mass. Always near 1.")
ETASEG = Measure("Segment work", "The body segments' changes of energy, per metre.")

OEP, Oep = record(
    ape_j_kg=Measure("Fore-aft energy", "APE: of speeding up and slowing down."),
    mle_j_kg=Measure("Sideways energy", "MLE: of swaying."),
    vte_j_kg=Measure("Vertical energy", "VTE: of rising and falling."),
    toe_j_kg=Measure("Total oscillation", "TOE: fore-aft, sideways and vertical energy together."),
    ke0_j_kg=Measure("Forward energy", "KE0: of moving at the mean speed.", **NEEDS_SPEED),
    oep_pct=Measure("OEP", "Oscillation over forward energy. Healthy: 2 to 5 % at usual speeds.", **NEEDS_SPEED),
    ape_pct=Measure("Fore-aft share", "Of the total oscillation."),
    mle_pct=Measure("Sideways share", "Of the total oscillation."),
    vte_pct=Measure("Vertical share", "Of the total oscillation."),
    flag=FLAG,
)
WHOLE_BODY, WholeBody = record(geei=GEEI, etaseg_j_kg_m=ETASEG)


@kernel
def fill_in_shares(energy: Row) -> None:
    """From the three parts and `ke0_j_kg`."""
    energy[Oep.toe_j_kg] = total_j_kg = energy[Oep.ape_j_kg] + energy[Oep.mle_j_kg] + energy[Oep.vte_j_kg]
    energy[Oep.oep_pct] = 100 * total_j_kg / energy[Oep.ke0_j_kg]
    energy[Oep.ape_pct] = 100 * energy[Oep.ape_j_kg] / total_j_kg
    energy[Oep.mle_pct] = 100 * energy[Oep.mle_j_kg] / total_j_kg
    energy[Oep.vte_pct] = 100 * energy[Oep.vte_j_kg] / total_j_kg


@kernel
def efficiency_index(potential: Row, kinetic: Row, height_m: float) -> float:
    """Pearson's r of the first half of the energies' cross-correlation, against a straight line.

    The potential energy is measured from `height_m`. The paper scales each energy first, which cannot change r.
    """
    count = len(potential)
    total = squares = trend = 0.0
    for overlap in range(1, count + 1):
        product = 0.0
        for index in range(overlap):
            product += (potential[index] + GRAVITY_M_S2 * height_m) * kinetic[count - overlap + index]
        total, squares = total + product, squares + product**2
        trend += product * (overlap - (count + 1) / 2)
    return float(trend / np.sqrt((squares - total**2 / count) * count * (count**2 - 1) / 12))
