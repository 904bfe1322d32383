"""What the page needs of Python's constants, as a module that it imports."""

import json

from footfall.engine.units import UNITS
from footfall.sinks.pairing import KINDS, PAIRED_WITHIN_S


def constants_script() -> bytes:
    units = {ending: unit._asdict() for ending, unit in UNITS.items()}
    constants = {"UNITS": units, "PAIRED_WITHIN_S": PAIRED_WITHIN_S, "KINDS": KINDS}
    return "".join(f"export const {name} = {json.dumps(value)};\n" for name, value in constants.items()).encode()
