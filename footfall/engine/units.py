"""A channel's unit is the end of its name."""

_UNITS = (
    "m mm cm m_s mm_s m_s2 g n kn n_s n_m n_mm kg s ms hz rad deg rad_s deg_s rad_s2 v mv "
    "bw bw_s pct j j_m j_kg j_kg_m w w_kg bpm beats_m ml_min steps_min s_km"
)
_LONGEST_FIRST = sorted(_UNITS.split(), key=len, reverse=True)


def split_unit(name: str) -> tuple[str, str]:
    """'speed_m_s' gives ('speed', 'm_s'). A name with no known unit has the unit ''."""
    for unit in _LONGEST_FIRST:
        if name.endswith(f"_{unit}"):
            return name[: -len(unit) - 1], unit
    return name, ""
