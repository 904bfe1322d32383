"""The command for Vicon's cameras and the plates that are wired to them."""

from typing import Annotated

from typer import Option

from footfall.cli.adapters.running import HERE, Forward, Host, Only, Port, To, Up, among, run_device
from footfall.cli.common.messages import say
from footfall.cli.common.options import Keys
from footfall.engine.transport.addresses import DEFAULT_LISTEN


def vicon(
    host: Host = HERE,
    port: Port = 801,
    library: Annotated[str | None, Option(metavar="FILE", help="Vicon's C library, if it is not found.")] = None,
    forward: Forward = "x",
    up: Up = "z",
    subject: Annotated[
        list[str] | None, Option(metavar="NAME", help="The walker, if there are several subjects. Repeatable.")
    ] = None,
    plate: Annotated[
        list[str] | None, Option(metavar="NAME", help="Each plate's name in turn, such as left, or unused.")
    ] = None,
    plate_middle_mm: Annotated[
        list[str] | None, Option(metavar="X,Y", help="Each plate's position in turn, for the walkway graph.")
    ] = None,
    only: Only = None,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """Vicon markers and force, from the DataStream C library."""
    from footfall.sources.devices.axes import rotation
    from footfall.sources.devices.vicon.markers import ViconMarkers
    from footfall.sources.devices.vicon.plates import ViconPlates
    from footfall.sources.devices.vicon.stream import Part, Vicon

    topics, turn = among(only, "markers", "force"), rotation(forward, up)
    parts: list[Part] = []
    if "markers" in topics:
        parts.append(ViconMarkers(subject or [], turn, say))
    if "force" in topics:
        parts.append(ViconPlates(plate or [], plate_middle_mm or [], turn, bool(only or plate), say))
    run_device(Vicon(host, port, library, parts), to, keys)
