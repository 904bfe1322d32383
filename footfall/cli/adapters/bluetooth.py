"""The commands for Bluetooth devices."""

from typing import Annotated

from typer import Option

from footfall.cli.adapters.libraries import need
from footfall.cli.adapters.running import To, Worn, run_device
from footfall.cli.common.options import Keys
from footfall.engine.transport.addresses import DEFAULT_LISTEN

Address = Annotated[
    str | None,
    Option(metavar="ID", help="Its Bluetooth address, macOS's UUID for it, or its name. Leave it out for a list."),
]


def heart_rate(address: Address = None, to: To = DEFAULT_LISTEN, keys: Keys = None) -> None:
    """A Bluetooth heart-rate strap."""
    need("bleak", "bleak")
    from footfall.sources.devices.bluetooth.heart_rate import HeartRate

    run_device(HeartRate(address), to, keys)


def ftms(address: Address = None, to: To = DEFAULT_LISTEN, keys: Keys = None) -> None:
    """The speed and incline of a treadmill with Bluetooth FTMS. It only reads."""
    need("bleak", "bleak")
    from footfall.sources.devices.bluetooth.ftms import Ftms

    run_device(Ftms(address), to, keys)


def dot(
    address: Address = None,
    topic: Worn = "trunk_imu",
    configure_hz: Annotated[
        int | None, Option(metavar="HZ", help="Set its rate, which it then keeps. 60 is the most that it can send.")
    ] = None,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """A Movella DOT, over Bluetooth."""
    need("bleak", "bleak")
    from footfall.sources.devices.bluetooth.dot import Dot

    run_device(Dot(address, topic, configure_hz), to, keys)
