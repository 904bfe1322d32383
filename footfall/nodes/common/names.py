"""The names of channels: the units that they end in, and the nearest to one that is misspelt."""

from footfall.engine.curves import curves_in
from footfall.engine.errors import as_argument, suggest
from footfall.engine.measures import measure_of
from footfall.engine.units import split_unit

__all__ = ["as_argument", "curves_in", "measure_of", "per_second", "split_unit", "suggest"]


def per_second(name: str) -> str:
    """The name of a channel's time derivative."""
    return f"{name}2" if split_unit(name)[1].endswith("_s") else f"{name}_s"
