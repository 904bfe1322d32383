"""The options that several devices' commands share, and how each of them ends: by running its device."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from footfall.cli.common.messages import say
from footfall.cli.common.signals import watch_for_stop
from footfall.engine.errors import FootfallError, suggest

if TYPE_CHECKING:
    from footfall.sources.devices.device import Device

HERE = "127.0.0.1"

To = Annotated[str, Option(metavar="ADDR", help="Where the engine listens.")]
Host = Annotated[str, Option(metavar="NAME", help="The computer that runs the device's program.")]
Port = Annotated[int, Option(min=1, max=65535, metavar="N", help="Its TCP port.")]
SerialPort = Annotated[str, Option(metavar="NAME", help="Such as COM3 or /dev/ttyUSB0.")]
Forward = Annotated[str, Option(metavar="AXIS", help="The device's axis along the walk, such as y or -x.")]
Up = Annotated[str, Option(metavar="AXIS", help="The device's axis that points up.")]
Worn = Annotated[str, Option(metavar="NAME", help="Where it is worn: trunk_imu, shoe_left or shoe_right.")]
Only = Annotated[list[str] | None, Option(metavar="TOPIC", help="Send only this topic. Repeatable.")]


def run_device(device: "Device", to: str, keys: Path | None, only_topics: tuple[str, ...] = ()) -> None:
    from footfall.engine.transport.sender import Sender
    from footfall.sources.devices.adapter import run_adapter

    run_adapter(device, Sender(to, keys), only_topics, watch_for_stop(), say)


def among(only: list[str] | None, *topics: str) -> tuple[str, ...]:
    for topic in only or ():
        if topic not in topics:
            raise FootfallError(f"--only {topic}: this device has no such topic. {suggest(topic, topics)}")
    return tuple(only or topics)
