"""A channel's unit is the end of its name."""

from typing import NamedTuple


class Unit(NamedTuple):
    """With no `decimals`, a value's size decides how many the display shows.

    An ending does not tell a product from a quotient. So `exception` has a quantity that takes the other symbol.
    """

    symbol: str
    decimals: int | None = None
    exception: tuple[str, str] | None = None


UNITS = {
    "m": Unit("m", 3),
    "mm": Unit("mm", 1),
    "cm": Unit("cm", 1),
    "m_s": Unit("m/s", 2),
    "mm_s": Unit("mm/s"),
    "m_s2": Unit("m/s²", 2),
    "g": Unit("g", 2),
    "n": Unit("N", 0),
    "kn": Unit("kN", 2),
    "n_s": Unit("N/s", exception=("impulse", "N·s")),
    "n_m": Unit("N·m", exception=("stiffness", "N/m")),
    "n_mm": Unit("N·mm", exception=("stiffness", "N/mm")),
    "kg": Unit("kg", 1),
    "s": Unit("s", 3),
    "ms": Unit("ms"),
    "hz": Unit("Hz"),
    "rad": Unit("rad", 2),
    "deg": Unit("°", 1),
    "rad_s": Unit("rad/s", 2),
    "deg_s": Unit("°/s"),
    "rad_s2": Unit("rad/s²"),
    "v": Unit("V"),
    "mv": Unit("mV"),
    "bw": Unit("BW", 2),
    "bw_s": Unit("BW/s", exception=("impulse", "BW·s")),
    "pct": Unit("%", 1),
    "j": Unit("J"),
    "j_m": Unit("J/m"),
    "j_kg": Unit("J/kg", 4),
    "j_kg_m": Unit("J/(kg·m)"),
    "w": Unit("W"),
    "w_kg": Unit("W/kg"),
    "bpm": Unit("bpm", 0),
    "beats_m": Unit("beats/m"),
    "ml_min": Unit("ml/min", 0),
    "steps_min": Unit("steps/min", 0),
    "s_km": Unit("s/km", 0),
}
_LONGEST_FIRST = sorted(UNITS, key=len, reverse=True)


def split_unit(name: str) -> tuple[str, str]:
    """'speed_m_s' gives ('speed', 'm_s'). A name with no known unit has the unit ''."""
    for unit in _LONGEST_FIRST:
        if name.endswith(f"_{unit}"):
            return name[: -len(unit) - 1], unit
    return name, ""


def unit_symbol(name: str) -> str:
    """'speed_m_s' gives 'm/s', and a name with no known unit ''."""
    quantity, ending = split_unit(name)
    symbol, _, exception = UNITS.get(ending, Unit(""))
    return exception[1] if exception and exception[0] in quantity else symbol
