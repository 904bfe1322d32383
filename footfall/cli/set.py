"""The command that changes a running engine."""

from contextlib import closing
from typing import Annotated, Any

from typer import Argument, Option

from footfall.cli.common.messages import say
from footfall.cli.common.options import Keys, parse_settings
from footfall.cli.common.wording import as_settings, as_text, at_time
from footfall.engine.errors import printable
from footfall.engine.transport.addresses import DEFAULT_LISTEN, DEFAULT_PUBLISH


def set(
    settings: Annotated[list[str] | None, Argument(metavar="KEY=VALUE", help="All change, or none.")] = None,
    action: Annotated[str | None, Option(metavar="NAME", help="Such as zero, stand or baseline.")] = None,
    mark: Annotated[str | None, Option(metavar="TEXT", help="Name this moment.")] = None,
    record: Annotated[bool | None, Option("--record/--stop-recording", help="Begin or end a recording.")] = None,
    listen: Annotated[str, Option("--to", metavar="ADDR", help="Where the engine listens.")] = DEFAULT_LISTEN,
    publish: Annotated[str, Option("--from", metavar="ADDR", help="Where the engine publishes.")] = DEFAULT_PUBLISH,
    keys: Keys = None,
) -> None:
    """Change a running engine's settings, or take an action. With nothing to do, list them."""
    from footfall.engine.transport.requests import Request
    from footfall.live.control_client import ControlClient

    wanted = [("record", record or None), ("set", parse_settings(settings) or None), ("action", action), ("mark", mark)]
    requests = [(key, value) for key, value in wanted if value is not None] + [("record", False)] * (record is False)
    with closing(ControlClient(listen, publish, keys)) as remote:
        graph = remote.describe()
        for key, value in requests:
            t = remote.ask(key, value)["t"]
            graph = remote.describe() if (key, value) == ("record", True) else graph
            of_file = f"{'began' if value else 'saved'} {graph['recording']}"
            done = of_file if key == "record" else as_text(Request(None, key, value))
            say(f"{done} {at_time(t)}")
    if not requests:
        print(printable(_listing(graph)))


def _listing(graph: dict[str, Any]) -> str:
    helps = {as_settings({name: each["value"]}): each["help"] for name, each in graph["settings"].items()}
    width = min(40, max(map(len, helps), default=0))
    lines = [f"  {setting:{width}}  {text}".rstrip() for setting, text in helps.items()]
    actions = ", ".join(graph["actions"]) or "none"
    return "\n".join(["settings:", *lines, f"actions: {actions}", f"recording: {graph['recording'] or 'no'}"])
