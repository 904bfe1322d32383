"""The command for OptiTrack's Motive."""

from pathlib import Path
from typing import Annotated

from typer import Option

from footfall.cli.adapters.running import HERE, Forward, Host, Only, To, among, run_device
from footfall.cli.common.options import Keys
from footfall.engine.transport.addresses import DEFAULT_LISTEN


def natnet(
    host: Host = HERE,
    port: Annotated[int, Option(min=1, max=65535, metavar="N", help="Motive's command port.")] = 1510,
    forward: Forward = "x",
    up: Annotated[
        str | None, Option(metavar="AXIS", help="The streamed axis that points up. By default, as Motive says, or y.")
    ] = None,
    subject: Annotated[str | None, Option(metavar="NAME", help="Send only this skeleton's or asset's markers.")] = None,
    unlabelled: Annotated[
        bool, Option("--unlabelled", help="Send every marker by its number, whether it has a label or not.")
    ] = False,
    plate: Annotated[list[str] | None, Option(metavar="NAME", help="Each plate's name in turn, such as left.")] = None,
    invert_force: Annotated[bool, Option("--invert-force", help="The plates read negative under a person.")] = False,
    plates: Annotated[
        Path | None, Option(metavar="FILE", help="A YAML file that describes the force plates, in place of Motive.")
    ] = None,
    only: Only = None,
    to: To = DEFAULT_LISTEN,
    keys: Keys = None,
) -> None:
    """OptiTrack markers and force, from Motive."""
    from footfall.sources.devices.natnet.conversion import Choices
    from footfall.sources.devices.natnet.motive import Motive
    from footfall.sources.devices.plate_file import read_plate_file
    from footfall.sources.devices.plates import Plates

    topics, plate_file = among(only, "markers", "force"), Plates(read_plate_file(plates)) if plates else None
    choices = Choices(forward, up, topics, subject, unlabelled, plate or [], invert_force, plate_file)
    run_device(Motive(host, port, choices), to, keys)
