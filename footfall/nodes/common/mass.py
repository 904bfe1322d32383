"""Reads a node's optional input `mass`."""

from footfall.node import NO_COLUMN, Inputs
from footfall.nodes.common.records import MASS, Mass, require


def mass_flag_column(inputs: Inputs) -> int:
    """Refuses any other records than masses. A lab's own scale sends them with no flag."""
    if "mass" not in inputs or (inputs["mass"].channels, inputs["mass"].rate_hz) == (("mass_kg",), None):
        return NO_COLUMN
    require(inputs, mass=MASS)
    return int(Mass.flag)
