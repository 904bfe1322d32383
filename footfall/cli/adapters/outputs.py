"""The adapters that pass an engine's results to feedback software."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from footfall.cli.adapters.libraries import need
from footfall.cli.common.messages import say
from footfall.cli.common.options import Keys
from footfall.cli.common.signals import watch_for_stop
from footfall.engine.errors import FootfallError
from footfall.engine.transport.addresses import DEFAULT_PUBLISH

if TYPE_CHECKING:
    from footfall.sinks.relay import Result

From = Annotated[str, Option("--from", metavar="ADDR", help="Where the engine publishes.")]
Topics = Annotated[
    list[str] | None, Option("--topic", metavar="NAME", help="Repeatable. By default, all records and no signal.")
]


def osc_out(
    host: Annotated[str, Option(metavar="NAME", help="The receiver's computer.")] = "127.0.0.1",
    port: Annotated[int, Option(min=1, max=65535, metavar="N", help="The receiver's UDP port.")] = 9000,
    topics: Topics = None,
    address: From = DEFAULT_PUBLISH,
    keys: Keys = None,
) -> None:
    """Results out, as Open Sound Control messages."""
    need("pythonosc", "python-osc")
    from footfall.sinks.osc import OscOutput

    _pass_on(f"OSC to {host}:{port}", OscOutput(host, port).send, topics or [], address, keys)


def lsl_out(
    insecure: Annotated[bool, Option("--insecure", help="Accept that other computers can read the streams.")] = False,
    topics: Topics = None,
    address: From = DEFAULT_PUBLISH,
    keys: Keys = None,
) -> None:
    """Results out, as Lab Streaming Layer streams."""
    if not insecure:
        raise FootfallError(
            "other computers can always read an LSL stream, unencrypted. On a network you trust, add --insecure."
        )
    need("pylsl", "pylsl")
    from footfall.sinks.lsl import LslOutput

    _pass_on("LSL", LslOutput().send, topics or [], address, keys)


def _pass_on(name: str, send: Callable[["Result"], None], topics: list[str], address: str, keys: Path | None) -> None:
    from footfall.engine.transport.subscriber import Subscriber
    from footfall.sinks.relay import Relay

    should_stop = watch_for_stop()
    with closing(Subscriber(address, topics, keys)) as subscriber:
        say(f"{name}: passing on results from {address}.")
        relay = Relay(subscriber, topics)
        for result in relay.results(should_stop):
            send(result)
    say(f"{name}: {relay.passed} results sent, {relay.held_back} held back as flagged or stale.")
