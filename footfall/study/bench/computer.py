"""Tests this computer: a real engine in a process of its own, fed in real time over loopback."""

import logging
import multiprocessing
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Event, Thread
from time import perf_counter, process_time
from typing import Any

import numpy as np
import zmq

from footfall.engine import signals
from footfall.engine.errors import FootfallError
from footfall.engine.graph.loader import load_graph
from footfall.engine.graph.model import HEALTH_TOPIC, Graph
from footfall.engine.node.registry import import_file
from footfall.engine.notices import NOTICE_TOPIC
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.engine.transport import sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.engine.transport.sender import Sender
from footfall.engine.transport.wire import RECORDED_CLOCK, Block, decode_map
from footfall.live.loop import LiveEngine
from footfall.sources.pacing import send_in_time
from footfall.study.bench.arrival import spread
from footfall.study.bench.capture import undisturbed
from footfall.study.bench.result import Computer
from footfall.study.statistics.variance import Values

LONGEST_S = 20.0
WARM_UP_S = 1.0  # in which sockets connect, and nodes wait for inputs that will not come
GRACE_S = 1.0  # an engine that has not taken every sample this long after the last has fallen behind


@dataclass(frozen=True)
class GraphChoice:
    """What another process needs to load the graph."""

    graph: str
    settings: Mapping[str, Any]
    node_files: list[Path]


class _TimedSender(Sender):
    def __init__(self, address: str) -> None:
        super().__init__(address)
        self.sent: list[tuple[float, float]] = []  # a block's last stamp, and when it left

    def send(self, topic: str, block: Block) -> None:
        self.sent.append((block.t + (len(block.data) - 1) / (block.rate_hz or np.inf), perf_counter()))
        super().send(topic, block._replace(clock=RECORDED_CLOCK))


def time_graph(choice: GraphChoice, graph: Graph, series_by_topic: Mapping[str, TimeSeries]) -> Computer:
    """Latency is from sending the sample that a result's `known_at` names to receiving that result."""
    fed = _excerpts(graph, series_by_topic)
    context = multiprocessing.get_context("spawn")
    pipe, its_end = context.Pipe()
    process = context.Process(target=_serve, args=(choice, its_end), daemon=True)
    with ExitStack() as stack:
        process.start()
        stack.callback(process.join)
        stack.callback(process.kill)
        its_end.close()
        listen, publish = _answer(pipe)
        sender = stack.enter_context(closing(_TimedSender(listen)))
        received: list[tuple[list[bytes], float]] = []
        is_over = Event()
        subscriber = Thread(target=_subscribe, args=(publish, received, is_over), daemon=True)
        subscriber.start()
        stack.callback(subscriber.join)
        stack.callback(is_over.set)
        stack.enter_context(undisturbed())
        send_in_time(sender, fed)
        is_over.wait(GRACE_S)
        with suppress(OSError):
            pipe.send("stop")
        taken, busy_s = _answer(pipe)
    samples = sum(len(each.seq) for each in fed.values())
    latencies_ms = 1000 * _latencies_s(np.array(sender.sent), received)
    return Computer(
        graph=choice.graph,
        rates_hz={topic: each.rate_hz for topic, each in fed.items()},
        samples=samples,
        untaken=samples - taken,
        load_pct=100 * busy_s / (sender.sent[-1][1] - sender.sent[0][1]),
        results=len(latencies_ms),
        latency_ms=spread(latencies_ms) if len(latencies_ms) else None,
    )


def _excerpts(graph: Graph, series_by_topic: Mapping[str, TimeSeries]) -> dict[str, TimeSeries]:
    """The last `LONGEST_S` of the graph's inputs, timed from 0. A walk is likelier there than at the start."""
    inputs = {topic: each for topic, each in series_by_topic.items() if topic in graph.sources}
    if not inputs:
        raise FootfallError(
            f"--graph: it takes {', '.join(graph.sources)}, but there is only {', '.join(series_by_topic)}."
        )
    for topic, each in inputs.items():
        graph.sources[topic].check_channels(each.channels)
    end_s = max(each.times_s[-1] for each in inputs.values())
    start_s = max(end_s - LONGEST_S, min(each.times_s[0] for each in inputs.values()))
    if end_s - start_s < 2 * WARM_UP_S:
        raise FootfallError(f"--graph: testing the computer needs {2 * WARM_UP_S:g} s of samples or more.")
    return {
        topic: replace(each, seq=each.seq[rows], times_s=each.times_s[rows] - start_s, data=each.data[rows])
        for topic, each in inputs.items()
        if (rows := each.times_s >= start_s).any()
    }


def _answer(pipe: Connection) -> Any:
    try:
        while not pipe.poll(0.2):  # on Windows, Ctrl-C cannot end a wait
            pass
        answer = pipe.recv()
    except (EOFError, OSError):
        raise FootfallError("the engine under test crashed.") from None
    if isinstance(answer, FootfallError):
        raise answer
    return answer


def _subscribe(address: str, received: list[tuple[list[bytes], float]], is_over: Event) -> None:
    socket = sockets.connect(zmq.SUB, address)
    socket.subscribe("")
    while not is_over.is_set():
        if socket.poll(50):
            received.append((socket.recv_multipart(), perf_counter()))
    sockets.close(socket)


def _latencies_s(sent: Values, received: list[tuple[list[bytes], float]]) -> Values:
    results = [
        (decode_map(payload)["known_at"], at_s)
        for (topic, payload), at_s in received
        if topic.decode() not in (HEALTH_TOPIC, NOTICE_TOPIC)
    ]
    known_at, received_s = np.array([each for each in results if each[0] >= WARM_UP_S]).reshape(-1, 2).T
    blocks = np.searchsorted(np.maximum.accumulate(sent[:, 0]), known_at - 1e-6)
    return np.asarray(received_s - sent[np.minimum(blocks, len(sent) - 1), 1])


def _serve(choice: GraphChoice, pipe: Connection) -> None:
    """Sends its addresses once it is ready and, when it is told to stop or is orphaned, what it took and spent."""
    signals.ignore(signals.FROM_KEYBOARD)
    logging.disable(logging.WARNING)  # they are about the walk, whose results nobody sees
    try:
        for path in choice.node_files:
            import_file(path)
        inlet, outlet = sockets.bind(zmq.PULL, ANY_FREE_PORT), sockets.bind(zmq.PUB, ANY_FREE_PORT)
        live = LiveEngine(load_graph(choice.graph, choice.settings), inlet, outlet)
        live.compile()
    except FootfallError as error:
        pipe.send(error)
        return
    is_told, taken = Event(), 0

    def wait_until_told() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        is_told.set()

    def should_stop() -> bool:
        """A block that was still running when the time was up does not count."""
        nonlocal taken
        if is_told.is_set():
            return True
        taken = sum(each.counts.samples for each in live.engine.inlets.values())
        return False

    pipe.send((sockets.address_of(inlet), sockets.address_of(outlet)))
    Thread(target=wait_until_told, daemon=True).start()
    began_s = process_time()
    live.serve(should_stop)
    with suppress(OSError):
        pipe.send((taken, process_time() - began_s))
