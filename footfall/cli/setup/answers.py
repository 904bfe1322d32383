"""Reads what is typed as the value of an option, and words a value as it would be typed."""

import os
import re
from enum import Enum
from pathlib import Path
from typing import Any

from footfall.cli.adapters.from_graph import LOADS_CODE
from footfall.cli.setup.catalogue import Field
from footfall.cli.setup.dialogue import word_among, yes_or_no
from footfall.engine.errors import FootfallError
from footfall.engine.typed_values import in_plain_characters, number_in
from footfall.sources.devices.axes import direction
from footfall.sources.devices.plate_file import read_plate_file

NONE = "none"
FASTEST_BARE_M_S, FASTEST_M_S = 2.5, 12.0
_M_S_IN = {"m/s": 1.0, "km/h": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704}


def read_value(field: Field, text: str) -> Any:
    if field.default is None and not field.is_required and text.lower() in ("", NONE):
        return None
    if field.is_list:
        return [_read_one(field, each.strip()) for each in text.split(separator_of(field))]
    return _read_one(field, text)


def separator_of(field: Field) -> str:
    return ";" if "," in field.metavar else ","


def choices_of(field: Field) -> list[str]:
    return [str(each.value) for each in field.type] if issubclass(field.type, Enum) else []


def as_typed(field: Field, value: Any) -> str:
    if isinstance(value, list):
        return f"{separator_of(field)} ".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ("" if field.is_required else NONE) if value is None else str(value)


def read_axis(text: str) -> str:
    direction(text := in_plain_characters(text))
    return text.lower().removeprefix("+")


def read_speed_m_s(text: str) -> float | None:
    """A treadmill shows km/h or mph, so a bare number that is too fast for a walk in m/s is not taken."""
    if not text:
        return None
    unit = next((unit for unit in _M_S_IN if text.lower().endswith(unit)), "")
    number = number_in(text[: len(text) - len(unit)])
    if number is None or (not unit and number > FASTEST_BARE_M_S):
        raise FootfallError("give a number and its unit, such as 1.2 m/s, 4.3 km/h or 2.7 mph.")
    if not 0 < (speed_m_s := round(number * _M_S_IN.get(unit, 1.0), 3)) <= FASTEST_M_S:
        raise FootfallError(f"a belt's speed is over 0, and at most {FASTEST_M_S:g} m/s.")
    return speed_m_s


def read_path(text: str) -> Path:
    """Without the quotes that a file manager puts round a copied path."""
    if not (text := re.sub(r"""^(["'])(.*)\1$""", r"\2", text)):
        raise FootfallError("it needs a file's name.")
    return Path(os.path.expanduser(text))  # noqa: PTH111, as Path.expanduser fails on an unknown ~name


def _read_one(field: Field, text: str) -> Any:
    if not text:
        raise FootfallError("it needs an answer.")
    if field.type is bool:
        return yes_or_no(text)
    if field.type in (int, float):
        return _read_number(field, text)
    if choices := choices_of(field):
        return word_among(text, choices)
    if field.metavar == "AXIS":
        return read_axis(text)
    if field.key in LOADS_CODE:
        path = read_path(text)
        is_left_to_the_system = path.name == str(path) and not os.path.isfile(path)  # noqa: PTH113
        return str(path if is_left_to_the_system else _existing(path))
    if field.type is Path:
        path = _existing(read_path(text))
        if field.key == "plates":
            read_plate_file(path)
        return path
    return text


def _read_number(field: Field, text: str) -> int | float:
    number = number_in(text)
    if number is None or (field.type is int and number != int(number)):
        raise FootfallError(f"'{text}' is not a {'whole ' * (field.type is int)}number.")
    if field.least is not None and number < field.least:
        raise FootfallError(f"it should be {field.least:g} or more.")
    if field.most is not None and number > field.most:
        raise FootfallError(f"it should be {field.most:.0f} or less.")
    return int(number) if field.type is int else number


def _existing(path: Path) -> Path:
    if not os.path.isfile(path):  # noqa: PTH113, as Path.is_file fails on a name that is too long
        raise FootfallError(f"there is no file {path.absolute()}.")
    return path.parent.resolve() / path.name
