"""The commands that start a live engine."""

import math
import signal
import socket
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from time import perf_counter, time
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from footfall.cli.adapters.from_graph import adapter_job, arguments_of
from footfall.cli.common.messages import say
from footfall.cli.common.options import GraphName, Keys, NodeFiles, ProtocolName, Seconds, Settings, open_graph
from footfall.cli.common.signals import on_stop
from footfall.engine.errors import FootfallError
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import Record
from footfall.engine.transport.addresses import ANY_FREE_PORT, DEFAULT_LISTEN, DEFAULT_PUBLISH
from footfall.live.supervisor import Job, Supervisor

if TYPE_CHECKING:
    from footfall.engine.graph.model import Graph
    from footfall.live.loop import LiveEngine

LINGER_MS = 100
Publish = Annotated[str, Option(metavar="ADDR", help="Where subscribers connect.")]
PORT_HELP = "The display's port. By default 8765, or a free one."
Data = Annotated[Path | None, Option(metavar="DIR", help="Keep each person's recordings in DIR/CODE.")]


class Beginning(NamedTuple):
    """What an engine is told before its first sample."""

    record: Path | None = None
    data: Path | None = None
    person: str | None = None
    protocol: str | None = None


class Views(NamedTuple):
    port: int | None = None
    opens_browser: bool = False
    node_files: Sequence[Path] = ()


def run(
    graph: GraphName,
    settings: Settings = None,
    listen: Annotated[str, Option(metavar="ADDR", help="Where adapters send samples.")] = DEFAULT_LISTEN,
    publish: Publish = DEFAULT_PUBLISH,
    headless: Annotated[
        bool, Option("--headless", help="Start neither the browser display nor the terminal view.")
    ] = False,
    record: Annotated[Path | None, Option(metavar="FILE", help="Record to this new MCAP file.")] = None,
    insecure: Annotated[bool, Option("--insecure", help="Let other computers connect with no keys.")] = False,
    keys: Keys = None,
    nodes: NodeFiles = None,
    data: Data = None,
    person: Annotated[str | None, Option(metavar="CODE", help="The first person's code.")] = None,
    protocol: ProtocolName = None,
) -> None:
    """Run a graph on live samples, and the adapters that it names."""
    _serve(
        lambda: open_graph(graph, settings, nodes),
        listen,
        publish,
        None if headless else Views(node_files=nodes or ()),
        insecure,
        keys,
        Beginning(record, data, person, protocol),
    )


def demo(
    seconds: Seconds = None,
    publish: Publish = ANY_FREE_PORT,
    port: Annotated[int | None, Option(min=0, max=65535, metavar="N", help=PORT_HELP)] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the display's link.")] = False,
    data: Data = None,
) -> None:
    """Watch a simulated walker in the browser.

    Its lab has a force plate, cameras and inertial sensors.
    """

    def lab() -> "Graph":
        from footfall.engine.graph.loader import load_graph
        from footfall.sources.walker.stream import DEMO_WALKER, SACRUM_HEIGHT_M

        return load_graph("lab", {"belt_speed_m_s": DEMO_WALKER.speed_m_s, "sacrum_height_m": SACRUM_HEIGHT_M})

    views = Views(port, opens_browser=not no_browser)
    _serve(lab, ANY_FREE_PORT, publish, views, False, None, Beginning(data=data), is_simulated=True, seconds=seconds)


def _serve(
    load: Callable[[], "Graph"],
    listen: str,
    publish: str,
    views: Views | None,
    allow_network: bool,
    keys: Path | None,
    beginning: Beginning,
    is_simulated: bool = False,
    seconds: float | None = None,
) -> None:
    on_stop(signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        import zmq

        from footfall.engine.transport import sockets

        notices = LiveNotices()
        # The ports open first: one that is taken shows at once, and subscribers can join while the kernels compile.
        inlet = sockets.bind(zmq.PULL, listen, allow_network, keys, notices.post)
        stack.callback(sockets.close, inlet)
        outlet = sockets.bind(zmq.PUB, publish, allow_network, keys, notices.post)
        stack.callback(sockets.close, outlet, LINGER_MS)
        listen, publish = sockets.address_of(inlet), sockets.address_of(outlet)

        from footfall.cli.common.compiling import compile_kernels
        from footfall.live.loop import LiveEngine
        from footfall.recording import visits

        if views and views.port:
            _check_free(views.port)
        graph, keys = load(), keys and keys.resolve()
        devices = _adapters(graph, _from_here(listen), _from_here(publish), keys)
        data = beginning.data and visits.prepare(beginning.data)
        live = LiveEngine(graph, inlet, outlet, notices, data)
        begin = _prepare(live, beginning)
        live.engine.notices.listeners.append(_say_if_cleared)
        stack.push(lambda kind, error, trace: live.controls.answer_stops(error))
        supervisor = stack.enter_context(closing(Supervisor(notices)))
        for job in _view_jobs(views, _from_here(listen), _from_here(publish), keys, data) if views else ():
            supervisor.start(job)
        compile_kernels(live.engine, live)
        stack.callback(live.recordings.close)
        begin()
        for job in _simulated_devices(listen) if is_simulated else devices:
            supervisor.start(job)
        stop_at_s = math.inf if seconds is None else perf_counter() + seconds

        def stop_between_turns(*_: object) -> None:
            nonlocal stop_at_s
            stop_at_s = -math.inf
            on_stop(signal.default_int_handler)

        on_stop(stop_between_turns)
        print(f"ready: listening on {listen}, publishing on {publish}", file=sys.stderr, flush=True)
        live.serve(lambda: perf_counter() >= stop_at_s or bool(live.controls.stop_requests))


def _prepare(live: "LiveEngine", beginning: Beginning) -> Callable[[], None]:
    """A mistake shows now, before the compiler's wait. Returns what begins it, so a failure to start leaves no file."""
    from footfall.engine.people import check_code, read_code
    from footfall.engine.protocol.model import load_protocol
    from footfall.engine.runtime.protocol_run import ProtocolRun
    from footfall.engine.transport.requests import Request
    from footfall.recording.recorder import create

    record, _, person, name = beginning
    if record:
        create(record).unlink()
    if person is not None:
        check_code(person := read_code(person))
    protocol = None if name is None else load_protocol(name)
    if protocol:
        ProtocolRun(live.engine, protocol).check(live.engine.graph)

    def begin() -> None:
        if person is not None:
            live.controls.take(Request(None, "person", person, live.engine.graph.given))
        if record:
            live.recordings.record_to(record)
        if protocol:
            live.controls.take(Request(None, "protocol", protocol.as_message()))

    return begin


def _say_if_cleared(notice: Record) -> None:
    """The board has logged its raising."""
    if not notice["active"]:
        say(f"cleared: {notice['text']}")


def _check_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        raise FootfallError(f"the display's port {port} is taken or not allowed. Choose another.") from None


def _view_jobs(views: Views, listen: str, publish: str, keys: Path | None, data: Path | None) -> list[Job]:
    folder = [str(keys)] if keys else []
    options = ["" if views.port is None else str(views.port), "open" if views.opens_browser else ""]
    options += [str(path or "") for path in (keys, data, *views.node_files)]
    return [
        Job("the live view", ["view", publish, listen, *folder]),
        Job("the display", ["display", publish, listen, *options]),
    ]


def _adapters(graph: "Graph", listen: str, publish: str, keys: Path | None) -> list[Job]:
    jobs = []
    for adapter in graph.adapters:
        arguments = arguments_of(adapter)
        arguments += ["--from", publish] if arguments[0].endswith("-out") else ["--to", listen]
        arguments += ["--keys", str(keys)] if keys else []
        jobs.append(adapter_job(f"the adapter '{adapter.name}'", arguments, adapter.folder))
    return jobs


def _simulated_devices(listen: str) -> list[Job]:
    from footfall.sources.walker.stream import DEVICES

    began_at = repr(time())
    return [Job(f"the simulated {topic}", ["walker", topic, listen, began_at]) for topic in DEVICES]


def _from_here(address: str) -> str:
    """How this computer reaches an address that it has bound."""
    return address.replace("//0.0.0.0:", "//127.0.0.1:").replace("//[::]:", "//[::1]:")
