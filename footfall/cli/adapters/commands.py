"""A command for each device."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option, Typer

from footfall.cli.adapters.bluetooth import dot, ftms, heart_rate
from footfall.cli.adapters.libraries import need
from footfall.cli.adapters.natnet import natnet
from footfall.cli.adapters.outputs import lsl_out, osc_out
from footfall.cli.adapters.running import HERE, Forward, Host, Only, Port, SerialPort, To, Up, Worn, among, run_device
from footfall.cli.adapters.vicon import vicon
from footfall.cli.common.messages import say
from footfall.cli.common.options import Keys
from footfall.engine.transport.addresses import DEFAULT_LISTEN

if TYPE_CHECKING:
    from footfall.sources.devices.plates import Plates

Wiring = StrEnum("Wiring", "default diff rse nrse pseudo_diff")
Platform = StrEnum("Platform", "android ios")

_PLATES = Option(metavar="FILE", help="The YAML file that describes the force plates.")

adapter = Typer(no_args_is_help=True, subcommand_metavar="DEVICE ...", help="Connect one device to an engine.")


@adapter.command()
def optotrak(
    host: Host = HERE,
    port: Port = 3020,
    forward: Forward = "x",
    up: Up = "z",
    plates: Annotated[Path | None, _PLATES] = None,
    plates_rate_hz: Annotated[
        float | None, Option(min=1, max=50_000, metavar="HZ", help="The plates' rate, if the stream does not say.")
    ] = None,
    only: Only = None,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """Optotrak markers and force, from NDI First Principles."""
    from footfall.sources.devices.rtc3d import Rtc3d

    device = Rtc3d(host, port, forward, up, _read_plates(plates) if plates else None, plates_rate_hz)
    run_device(device, to, keys, among(only, "markers", "force", "analog"))


@adapter.command()
def optotrak_api(
    collection: Annotated[Path, Option(metavar="FILE", help="The lab's collection file, which sets marker power.")],
    camera: Annotated[str, Option(metavar="NAME", help="The camera file, without its extension.")] = "standard",
    library: Annotated[str | None, Option(metavar="FILE", help="NDI's library, if it is not found.")] = None,
    forward: Forward = "x",
    up: Up = "z",
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """Optotrak markers, from NDI's C library."""
    from footfall.sources.devices.oapi import Oapi

    run_device(Oapi(library, collection, camera, forward, up), to, keys)


@adapter.command()
def qtm(
    host: Host = HERE,
    port: Port = 22223,
    forward: Forward = "x",
    plate: Annotated[list[str] | None, Option(metavar="NAME", help="Each plate's name in turn, such as left.")] = None,
    force_in_lab_axes: Annotated[
        bool, Option("--force-in-lab-axes", help="QTM is set to give force in the world's axes, not the plate's.")
    ] = False,
    only: Only = None,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """Qualisys markers and force."""
    need("qtm_rt", "qtm-rt")
    from footfall.sources.devices.qtm.stream import Qtm

    run_device(Qtm(host, port, forward, among(only, "markers", "force"), plate or [], force_in_lab_axes), to, keys)


@adapter.command()
def nidaq(
    plates: Annotated[Path, _PLATES],
    rate_hz: Annotated[float, Option(min=1, max=50_000, metavar="HZ", help="Samples a second.")] = 800,
    range_v: Annotated[float, Option(min=0.01, metavar="V", help="The largest voltage, of either sign.")] = 10,
    wiring: Annotated[Wiring, Option(help="How the inputs are wired.")] = Wiring.default,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """Force plates on a National Instruments card."""
    need("nidaqmx", "nidaqmx")
    from footfall.sources.devices.nidaq import NiDaq

    run_device(NiDaq(_read_plates(plates), rate_hz, range_v, wiring), to, keys)


@adapter.command()
def gaitway(
    host: Host = HERE,
    port: Port = 49500,
    rate_hz: Annotated[int, Option(metavar="HZ", help="Samples a second.")] = 1000,
    forward: Forward = "y",
    left: Annotated[str, Option(metavar="AXIS", help="The device's axis to the walker's left.")] = "-x",
    only: Only = None,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """Force, belt and heart rate from an h/p/cosmos gaitway-3D."""
    from footfall.sources.devices.gaitway import Gaitway

    run_device(Gaitway(host, port, rate_hz, forward, left), to, keys, among(only, "force", "belt", "heart_rate"))


@adapter.command()
def bertec(host: Host = HERE, port: Port = 4000, to: To = DEFAULT_LISTEN, keys: Keys = None) -> None:
    """A Bertec treadmill's belt speeds and incline. It only reads."""
    from footfall.sources.devices.bertec import Bertec

    run_device(Bertec(host, port), to, keys)


@adapter.command()
def xsens(
    port: SerialPort,
    topic: Worn = "trunk_imu",
    baud: Annotated[int, Option(min=4800, max=4_000_000, metavar="N", help="The port's speed.")] = 115_200,
    configure_hz: Annotated[
        int | None, Option(min=1, max=2000, metavar="HZ", help="Replace its output settings, which it then keeps.")
    ] = None,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """An Xsens MTi on a serial port."""
    need("serial", "pyserial")
    from footfall.sources.devices.xsens import Xsens

    run_device(Xsens(port, baud, topic, configure_hz), to, keys)


@adapter.command()
def bno055(port: SerialPort, topic: Worn = "trunk_imu", to: To = DEFAULT_LISTEN, keys: Keys = None) -> None:
    """A Bosch BNO055 on a serial port."""
    need("serial", "pyserial")
    from footfall.sources.devices.bno055 import Bno055

    run_device(Bno055(port, topic), to, keys)


@adapter.command()
def phone(
    platform: Annotated[Platform, Option(help="android or ios. With standardised units and frames, ios is android.")],
    host: Annotated[str, Option(metavar="IP", help="This computer's address on the phone's network.")] = HERE,
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="Where to listen; 0 for any free port.")] = 8000,
    secret: Annotated[str | None, Option(metavar="TEXT", help="The URL's end. By default, new each time.")] = None,
    topic: Worn = "trunk_imu",
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """A phone that runs the Sensor Logger app."""
    from footfall.sources.devices.phone import Phone

    def announce(url: str) -> None:
        say(f"phone: in Sensor Logger, set the push URL to {url}")
        if host in (HERE, "0.0.0.0"):
            say("phone: for a URL that a phone can use, give --host this computer's address on the phone's network.")

    run_device(Phone(host, port, secret, topic, platform == Platform.ios, announce), to, keys)


@adapter.command()
def lsl(
    stream: Annotated[str, Option(metavar="NAME", help="The stream's name or source id.")],
    topic: Annotated[str, Option(metavar="NAME", help="The engine's input, such as markers or heart_rate.")],
    channel: Annotated[
        list[str] | None, Option(metavar="NAME=LABEL[*FACTOR]", help="A channel to take. Repeatable.")
    ] = None,
    plates: Annotated[Path | None, _PLATES] = None,
    forward: Forward = "x",
    up: Up = "z",
    unit: Annotated[str | None, Option(metavar="m|cm|mm", help="The markers' unit, if it is not stated.")] = None,
    rate_hz: Annotated[
        float | None, Option(min=1, max=50_000, metavar="HZ", help="Its rate, in place of the one it states.")
    ] = None,
    dejitter: Annotated[bool, Option("--dejitter", help="Smooth the stamps. It hides dropped samples.")] = False,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """Any Lab Streaming Layer stream."""
    need("pylsl", "pylsl")
    from footfall.sources.devices.axes import rotation
    from footfall.sources.devices.lsl import Lsl
    from footfall.sources.devices.lsl_channels import Choice

    choices, described = [Choice.parse(text) for text in channel or ()], _read_plates(plates) if plates else None
    run_device(Lsl(stream, topic, choices, described, rotation(forward, up), unit, rate_hz, dejitter), to, keys)


for command in (vicon, natnet, heart_rate, ftms, dot, lsl_out, osc_out):
    adapter.command()(command)


def _read_plates(path: Path) -> "Plates":
    from footfall.sources.devices.plate_file import read_plate_file
    from footfall.sources.devices.plates import Plates

    return Plates(read_plate_file(path))
