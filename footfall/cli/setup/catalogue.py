"""The kinds of device. Their options, defaults and help are read from the adapters' own commands."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints

import typer

from footfall.cli.adapters.commands import adapter
from footfall.cli.adapters.from_graph import SET_BY_RUN

CAMERAS, FLOOR, WORN, OTHER = "Cameras", "Plates and treadmills", "Worn sensors", "Anything else"
BLUETOOTH_S = 30.0


class Traits(NamedTuple):
    """What a command does not say of itself. With no `topics`, its option `topic` names the one that it gives."""

    group: str
    topics: tuple[str, ...] = ()
    to_prepare: str = ""
    patience_s: float = 15.0  # for the first sample
    usual_up: str = "z"


_BOTH = ("markers", "force")
TRAITS = {
    "vicon": Traits(CAMERAS, _BOTH, "Put Nexus or Tracker in Live mode."),
    "qtm": Traits(CAMERAS, _BOTH, "Start a preview or a capture in QTM."),
    "natnet": Traits(CAMERAS, _BOTH, "In Motive, switch on streaming, as unicast.", usual_up="y"),
    "optotrak": Traits(CAMERAS, _BOTH, "Start a collection in First Principles, with its real-time server on."),
    "optotrak-api": Traits(
        CAMERAS, ("markers",), "A try lights the markers at the collection file's power. Too much can burn skin.", 30.0
    ),
    "nidaq": Traits(FLOOR, ("force",), "Switch on the plates' amplifiers."),
    "gaitway": Traits(FLOOR, ("force", "belt", "heart_rate"), "Put the gaitway program in its stream data mode."),
    "bertec": Traits(FLOOR, ("belt",), "Enable remote control in Bertec's program."),
    "ftms": Traits(FLOOR, ("belt",), "Switch the treadmill on, and close any app that uses it.", BLUETOOTH_S),
    "dot": Traits(WORN, (), "Switch the sensor on, and close any app that uses it.", BLUETOOTH_S),
    "xsens": Traits(WORN, (), "Plug the sensor in, and close MT Manager."),
    "bno055": Traits(WORN, (), "Plug the sensor in, in UART mode."),
    "phone": Traits(
        WORN,
        (),
        "In Sensor Logger, switch on the accelerometer, gravity, the gyroscope and HTTP push. "
        "When the try shows a URL, type it in and start recording.",
        180.0,
    ),
    "heart-rate": Traits(WORN, ("heart_rate",), "Put the strap on, and close any app that uses it.", BLUETOOTH_S),
    "lsl": Traits(OTHER, (), "Start the stream. A try asks the local network for that one stream, by multicast.", 20.0),
}


@dataclass(frozen=True)
class Field:
    """One option. `type` is that of each of its values."""

    key: str
    help: str
    metavar: str
    default: Any
    type: type
    is_required: bool
    is_list: bool
    least: float | None
    most: float | None


@dataclass(frozen=True)
class Kind:
    name: str
    summary: str
    fields: dict[str, Field]
    traits: Traits


@cache
def kinds() -> dict[str, Kind]:
    group: Any = typer.main.get_command(adapter)
    return {name: _kind(name, group.commands[name]) for name in TRAITS}


def _kind(name: str, command: Any) -> Kind:
    hints = get_type_hints(command.callback, include_extras=True)
    fields = {option.name: _field(option, hints[option.name]) for option in command.params}
    asked = {key: field for key, field in fields.items() if key not in SET_BY_RUN}
    return Kind(name, command.help.partition("\n")[0], asked, TRAITS[name])


def _field(option: Any, hint: Any) -> Field:
    annotation, declared = get_args(hint)[:2]
    default = option.default.value if isinstance(option.default, Enum) else option.default
    return Field(
        option.name,
        option.help.removesuffix(" Repeatable."),
        option.metavar or "",
        None if option.required else default,
        next(_value_types(annotation)),
        option.required,
        option.multiple,
        declared.min,
        declared.max,
    )


def _value_types(annotation: Any) -> Iterator[type]:
    if annotation in (str, int, float, bool, Path) or (isinstance(annotation, type) and issubclass(annotation, Enum)):
        yield annotation
    for inner in get_args(annotation):
        yield from _value_types(inner)
