"""The command that changes a running engine."""

from contextlib import closing
from time import perf_counter, sleep
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from footfall.cli.common.messages import say
from footfall.cli.common.options import EngineListens, EnginePublishes, Keys, parse_settings
from footfall.cli.common.wording import as_settings, as_text, at_time
from footfall.engine.errors import as_argument, printable
from footfall.engine.transport.addresses import DEFAULT_LISTEN, DEFAULT_PUBLISH

if TYPE_CHECKING:
    from footfall.live.control_client import ControlClient

LOOK_UP_S, ASK_AGAIN_S = 10.0, 0.2


def set(
    settings: Annotated[list[str] | None, Argument(metavar="KEY=VALUE", help="All change, or none.")] = None,
    action: Annotated[str | None, Option(metavar="NAME", help="Such as zero, stand or baseline.")] = None,
    mark: Annotated[str | None, Option(metavar="TEXT", help="Name this moment.")] = None,
    record: Annotated[bool | None, Option("--record/--stop-recording", help="Begin or end a recording.")] = None,
    person: Annotated[str | None, Option(metavar="CODE", help="Begin a new person, with the settings given.")] = None,
    protocol: Annotated[str | None, Option(metavar="FILE", help="Start a protocol: a file, or a bundled name.")] = None,
    phase: Annotated[str | None, Option(metavar="DO", help="Steer the protocol: pause, resume, skip or stop.")] = None,
    listen: EngineListens = DEFAULT_LISTEN,
    publish: EnginePublishes = DEFAULT_PUBLISH,
    keys: Keys = None,
) -> None:
    """Change a running engine's settings, person or protocol, or take an action. With nothing to do, list them."""
    from footfall.engine.protocol.model import load_protocol
    from footfall.engine.transport.requests import Request, request_in
    from footfall.live.control_client import ControlClient

    values = parse_settings(settings) or None
    wanted = [
        Request(None, "person", person, values),
        Request(None, "record", record or None),
        Request(None, "set", values if person is None else None),
        Request(None, "protocol", None if protocol is None else load_protocol(protocol).as_message()),
        Request(None, "phase", phase),
        Request(None, "action", action),
        Request(None, "mark", mark),
        Request(None, "record", False if record is False else None),
    ]
    requests = [request for request in wanted if request.value is not None]
    with closing(ControlClient(listen, publish, keys)) as remote:
        graph = remote.describe()
        for request in requests:
            answer = remote.ask(*request[1:])
            t, request = answer["t"], request_in(answer)  # as the engine has read it
            if request.key == "person":
                say(
                    f"began the person {request.value}"
                    + (f", with {as_settings(request.settings)}" if request.settings else "")
                )
            elif request.key == "record":
                graph = remote.describe() if request.value else graph
                say(f"{'began' if request.value else 'saved'} {graph['recording']} {at_time(t)}")
            else:
                say(f"{as_text(request)} {at_time(t)}")
        if person is not None:
            _offer_last_visit(remote)
    if not requests:
        print(printable(_listing(graph)))


def _offer_last_visit(remote: "ControlClient") -> None:
    give_up_at_s = perf_counter() + LOOK_UP_S
    while (graph := remote.describe()).get("is_looking_up") and perf_counter() < give_up_at_s:
        sleep(ASK_AGAIN_S)
    if not (offer := graph.get("last_visit")):
        return
    say(f"{graph['person']} was last here on {offer['date']}.")
    baseline = {"given_baseline": offer["baseline"]} if offer["baseline"] else {}
    offered = {"settings": offer["settings"], "training": offer["training"], "baseline": baseline}
    for what, values in offered.items():
        if new := {name: each for name, each in values.items() if graph["settings"][name]["value"] != each}:
            arguments = " ".join(as_argument(as_settings({name: each})) for name, each in new.items())
            say(f"  For that visit's {what}: footfall set {arguments}")


def _listing(graph: dict[str, Any]) -> str:
    helps = {as_settings({name: each["value"]}): each["help"] for name, each in graph["settings"].items()}
    width = min(40, max(map(len, helps), default=0))
    lines = [f"  {setting:{width}}  {text}".rstrip() for setting, text in helps.items()]
    lines += [f"actions: {', '.join(graph['actions']) or 'none'}", f"recording: {graph['recording'] or 'no'}"]
    lines += [f"person: {graph['person']}"] if graph.get("person") else []
    return "\n".join(["settings:", *lines])
