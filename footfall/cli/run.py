"""The commands that start a live engine."""

import math
import signal
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from time import monotonic
from typing import TYPE_CHECKING, Annotated

from typer import Option

from footfall.cli.children import child
from footfall.cli.options import GraphName, NodeFiles, Seconds, Settings, open_graph
from footfall.engine.addresses import ANY_FREE_PORT, DEFAULT_LISTEN, DEFAULT_PUBLISH

if TYPE_CHECKING:
    from footfall.engine.graph import Graph

LINGER_MS = 100
Publish = Annotated[str, Option(metavar="ADDR", help="Where subscribers connect.")]


def run(
    graph: GraphName,
    settings: Settings = None,
    listen: Annotated[str, Option(metavar="ADDR", help="Where adapters send samples.")] = DEFAULT_LISTEN,
    publish: Publish = DEFAULT_PUBLISH,
    headless: Annotated[bool, Option("--headless", help="Show no live view.")] = False,
    insecure: Annotated[bool, Option("--insecure", help="Allow addresses that other computers can reach.")] = False,
    nodes: NodeFiles = None,
) -> None:
    """Run a graph on live samples."""
    _serve(lambda: open_graph(graph, settings, nodes), listen, publish, has_view=not headless, allow_network=insecure)


def demo(
    seconds: Seconds = None,
    publish: Publish = ANY_FREE_PORT,
    no_browser: Annotated[bool, Option("--no-browser", help="Keep to the terminal, as the demo does today.")] = False,
) -> None:
    """Watch a simulated walker on a one-plate treadmill."""

    def force_graph() -> "Graph":
        from footfall.engine.loader import load_graph
        from footfall.sources.walker.stream import DEMO_WALKER

        return load_graph("force", {"belt_speed_m_s": DEMO_WALKER.speed_m_s})

    _serve(force_graph, ANY_FREE_PORT, publish, device=lambda address: child("walker", address), seconds=seconds)


def _serve(
    load: Callable[[], "Graph"],
    listen: str,
    publish: str,
    has_view: bool = True,
    allow_network: bool = False,
    device: Callable[[str], AbstractContextManager[object]] = nullcontext,
    seconds: float | None = None,
) -> None:
    # A shell that starts a job in the background leaves Ctrl-C ignored, so ask for it by name.
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        import zmq

        from footfall.engine import sockets

        # The ports open first: one that is taken shows at once, and subscribers can join while the kernels compile.
        inlet = sockets.bind(zmq.PULL, listen, allow_network)
        stack.callback(sockets.close, inlet)
        outlet = sockets.bind(zmq.PUB, publish, allow_network)
        stack.callback(sockets.close, outlet, LINGER_MS)
        listen, publish = sockets.address_of(inlet), sockets.address_of(outlet)

        from footfall.cli.compiling import compile_kernels
        from footfall.live import LiveEngine

        live = LiveEngine(load(), inlet, outlet)
        if has_view:
            stack.enter_context(child("view", publish.replace("//0.0.0.0:", "//127.0.0.1:")))
        compile_kernels(live.engine, meanwhile=live.hold_samples)
        stack.enter_context(device(listen))
        print(f"ready: listening on {listen}, publishing on {publish}", file=sys.stderr, flush=True)
        stop_at_s = math.inf if seconds is None else monotonic() + seconds
        live.serve(lambda: monotonic() >= stop_at_s)
