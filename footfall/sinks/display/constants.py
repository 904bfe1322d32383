"""What the page needs of Python's constants, as a module that it imports."""

import json

from footfall.engine.measures import Catalogue
from footfall.engine.units import UNITS
from footfall.sinks.pairing import KINDS, PAIRED_WITHIN_S


def constants_script(usual: Catalogue | None) -> bytes:
    units = {ending: unit._asdict() for ending, unit in UNITS.items()}
    constants: dict[str, object] = {"UNITS": units, "PAIRED_WITHIN_S": PAIRED_WITHIN_S, "KINDS": KINDS}
    constants["USUAL_MEASURES"] = usual and usual.as_message()
    return "".join(f"export const {name} = {json.dumps(value)};\n" for name, value in constants.items()).encode()
