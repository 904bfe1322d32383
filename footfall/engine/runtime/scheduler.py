"""Runs a graph: blocks go in by topic, and rows come out by topic."""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial

from footfall.engine.clock.mapping import ClockMapping, Turn
from footfall.engine.errors import FootfallError, suggest
from footfall.engine.graph.model import Graph, Stream
from footfall.engine.node.contract import Plan
from footfall.engine.notices import EVENT_LASTS_S, NoticeBoard, Posting
from footfall.engine.runtime.inlet import Inlet
from footfall.engine.runtime.node_notices import NodeNotices
from footfall.engine.runtime.runner import Edge, Horizons, Runner
from footfall.engine.streams import Rows, Schema
from footfall.engine.transport.wire import Block, Record

LOOK_EVERY_S = 0.25  # of stream time, for counts, failures and notices that have lasted their time

# Called with a topic, its schema and its new rows. The rows are overwritten by the next run.
Listener = Callable[[str, Schema, Rows], None]


class Engine:
    """`push` what has come in, then `run`. Each topic goes to the listener as soon as its node has made it.

    It reads no clock: its results follow from the blocks and clock mappings it is given, and from when it is run.
    """

    def __init__(self, graph: Graph, listener: Listener, topics: Iterable[str] | None = None) -> None:
        self.graph = graph
        self.notices = NoticeBoard(lambda: self.newest_t)
        self.inlets = {topic: Inlet(source, self.notices) for topic, source in graph.sources.items()}
        self.runners: dict[str, Runner] = {}
        self.schemas = dict(graph.schemas)  # at the senders' rates
        self._listener = listener
        self._first_t = -math.inf
        self._rounds: dict[tuple[str, ...], list[Runner]] = {}
        self._jumped: set[str] = set()
        self._looked_t = -math.inf
        self._heard_at: dict[str, float] = {}
        self._sensors_behind = graph.sensors_behind()
        self._checked_forms: dict[str, tuple[float | None, list[str]]] = {}
        edges = {Stream(None, topic): Edge(partial(self._complete_to, inlet)) for topic, inlet in self.inlets.items()}
        self._entries = [(topic, inlet, edges[Stream(None, topic)]) for topic, inlet in self.inlets.items()]
        for placed in graph.nodes:
            inputs = {port: edges[stream] for port, stream in placed.inputs.items()}
            runner = Runner(placed.node, inputs, placed.input_schemas(self.schemas), graph.wait_s)
            runner.start(placed.plan(self.schemas))
            edges.update(zip(placed.outputs, runner.outputs, strict=True))
            self.runners[placed.name] = runner
        self._node_notices = NodeNotices(self.notices, graph, self.runners)
        self._note_heard()
        for topic in graph.topics if topics is None else topics:
            stream = graph.topics[topic]
            edges[stream].listeners.append(partial(self._publish, topic, stream))

    def compile(self, announce: Callable[[str], None] = lambda name: None) -> None:
        """Compile every kernel, or load it from disk. `announce` is told of each node before its turn."""
        for inlet in self.inlets.values():
            inlet.compile()
        for placed in self.graph.nodes:
            announce(placed.place.subject)
            try:
                self.runners[placed.name].compile()
            except Exception as error:  # Numba reports a mistake in a kernel in many ways
                raise FootfallError(f"{placed.place} does not compile: {type(error).__name__}: {error}") from None

    def check(self, topic: str, block: Block) -> None:
        """Raise FootfallError if `push` would refuse this block."""
        inlet = self.inlets.get(topic)
        if inlet is None:
            raise FootfallError(f"the graph has no input {topic!r:.60}. {suggest(topic[:60], self.inlets)}")
        if (form := (block.rate_hz, block.channels)) != self._checked_forms.get(topic):
            inlet.source.check_channels(block.channels)
            self._plan_for(inlet, block, set())
            self._checked_forms[topic] = form

    def push(self, topic: str, block: Block) -> None:
        """Take a block for the next run. One that is refused raises FootfallError and changes nothing."""
        self.check(topic, block)
        if not len(block.data):
            return
        inlet = self.inlets[topic]
        if inlet.sequence is None:
            self._begin_stream(inlet, block, is_restart=False)
        elif inlet.sequence.is_restarted_by(block) or self._changes_form(inlet, block):
            self._begin_stream(inlet, block, is_restart=True)
        elif topic in self._jumped and inlet.sequence.repeated_rows(block) < len(block.data):
            is_stepped, lost = inlet.sequence.is_stepped_by(block), inlet.sequence.lost_rows(block)
            self._begin_stream(inlet, block, is_restart=is_stepped)
            inlet.counts.lost += 0 if is_stepped else lost  # the clock was moved, but the counter goes on
        inlet.stage(block)

    def place(self, topic: str, mapping: ClockMapping) -> None:
        """Say where an input's next samples fall on the timeline. Until then they are at their own times."""
        if mapping.kind == "origin" and self.newest_t > -math.inf:
            self.run()
            self._jumped.update(self.inlets)
            for inlet in self.inlets.values():
                inlet.complete_to = -math.inf
            self._start({placed.name: placed.plan(self.schemas) for placed in self.graph.nodes}, drop_waiting=True)
        elif mapping.kind == "jump":
            self._jumped.add(topic)
        self.inlets[topic].place(mapping)

    def take_turn(self, turn: Turn, reject: Callable[[str, FootfallError], None]) -> None:
        """Take blocks and clock mappings in their order, then run."""
        for topic, given in turn:
            try:
                if isinstance(given, ClockMapping):
                    self.place(topic, given)
                else:
                    self.push(topic, given)
            except FootfallError as error:
                reject(topic, error)
        self.run()

    def adopt(self, graph: Graph, schemas: dict[Stream, Schema], plans: dict[str, Plan]) -> None:
        """Go on with the same graph under other settings, and these plans for the nodes that they concern."""
        for placed in graph.nodes:
            if (inputs := placed.input_schemas(schemas)) != placed.input_schemas(self.schemas):
                self.runners[placed.name].refit(inputs)
        self.graph, self.schemas = graph, schemas
        self._checked_forms.clear()
        self._start(plans, drop_waiting=False)

    def run(self) -> None:
        fed: tuple[str, ...] = ()
        newest_t = self._first_t
        for topic, inlet, edge in self._entries:
            if inlet.complete_to > newest_t:
                newest_t = inlet.complete_to
            if inlet.staged:
                fed += (topic,)
                edge.carry(inlet.take())
        horizons: Horizons = {}
        used = [edge for _, _, edge in self._entries]
        for runner in self._rounds.get(fed) or self._plan_round(fed):
            if runner.is_due:
                runner.run(newest_t, horizons)
                used += runner.outputs
        for edge in used:
            edge.rows = None
        if self._node_notices.waiting or not 0 <= newest_t - self._looked_t < LOOK_EVERY_S:
            self.log_news()

    @property
    def newest_t(self) -> float:
        """The time of the newest sample of any input; minus infinity before the first."""
        return max(inlet.complete_to for inlet in self.inlets.values())

    def counts(self) -> Record:
        """What has been counted so far, as fields of `health`."""
        fields = {
            f"input.{topic}.{name}": count
            for topic, inlet in self.inlets.items()
            for name, count in asdict(inlet.counts).items()
        }
        for name, runner in self.runners.items():
            counts = ({"late": runner.merge.late} if runner.merge else {}) | runner.counters.counts()
            fields |= {f"node.{name}.{key}": count for key, count in counts.items()}
        return fields

    def failures(self) -> list[str]:
        """A sentence for each node that has failed."""
        return [
            f"{placed.place.subject} failed, so what depends on it has stopped: {failure:.2000}"
            for placed in self.graph.nodes
            if (failure := self.runners[placed.name].failure)
        ]

    def log_news(self) -> None:
        """Post what the nodes have to tell the user, and clear what is over."""
        self._looked_t = self.newest_t
        self._node_notices.post_told()
        self._node_notices.post_counted()
        if failures := self.failures():
            brief = "Part of the analysis has failed"
            self.notices.post(Posting("node_failed", " ".join(failures), brief=brief, is_mistake=True))
        else:
            self.notices.clear("node_failed")
        self.notices.expire(self._looked_t - self.graph.wait_s)  # a row that waits may yet renew one

    def _plan_round(self, fed: tuple[str, ...]) -> list[Runner]:
        """The nodes that may have to run when these inputs have samples."""
        names = set().union(*map(self.graph.fed_by, fed))
        self._rounds[fed] = [runner for name, runner in self.runners.items() if name in names]
        return self._rounds[fed]

    def _publish(self, topic: str, stream: Stream, rows: Rows) -> None:
        self._listener(topic, self.schemas[stream], rows)

    def _complete_to(self, inlet: Inlet, horizons: Horizons) -> float:
        # An input not yet heard from is waited for as if it had fallen silent when the first one began.
        return inlet.complete_to if inlet.complete_to > -math.inf else self._first_t

    def _changes_form(self, inlet: Inlet, block: Block) -> bool:
        """Whether a block brings another rate or other channels. A new order of the same ones is just followed."""
        if block.channels != inlet.sent_channels:
            if set(inlet.source.names_among(block.channels)) != set(inlet.names):
                return True
            inlet.find_columns(block.channels)
        return block.rate_hz != inlet.rate_hz and inlet.rate_of(block) != inlet.rate_hz

    def _begin_stream(self, inlet: Inlet, block: Block, is_restart: bool) -> None:
        """Start again the nodes that a new rate or a restart concerns: if time goes back, all that the input feeds."""
        topic, block_t = inlet.source.topic, inlet.time_of(block)
        goes_back = block_t <= inlet.complete_to and topic not in self._jumped
        restarted = set() if inlet.sequence is None else self.graph.fed_by(topic, alone=not goes_back)
        schemas, plans = self._plan_for(inlet, block, restarted)
        if inlet.sequence is not None:
            inlet.end(block_t)
            self.run()
        if is_restart:
            text = f"{topic}: the sender restarted, or changed its clock or rate. Its measures start again."
            self.notices.clear(f"{topic}_restarted")
            self.notices.post(Posting(f"{topic}_restarted", text, lasts_s=EVENT_LASTS_S))
            inlet.counts.restarts += 1
        if goes_back:
            inlet.complete_to = -math.inf
        if self.newest_t == -math.inf:
            self._first_t = math.nextafter(block_t, -math.inf)
        self._jumped.discard(topic)
        self._heard_at[topic] = min(block_t, self._heard_at.get(topic, math.inf))
        self.schemas = schemas
        inlet.begin(block)
        self._start(plans, drop_waiting=goes_back)

    def _plan_for(self, inlet: Inlet, block: Block, afresh: set[str]) -> tuple[dict[Stream, Schema], dict[str, Plan]]:
        """All schemas once an input is like this block, and new plans for the nodes named or concerned."""
        source = inlet.source
        schemas = self.schemas | {Stream(None, source.topic): source.schema_at(inlet.rate_of(block), block.channels)}
        plans = {
            placed.name: placed.plan(schemas)
            for placed in self.graph.nodes
            if placed.name in afresh or placed.input_schemas(schemas) != placed.input_schemas(self.schemas)
        }
        self.graph.check_fixed_widths(schemas)
        return schemas, plans

    def _start(self, plans: dict[str, Plan], drop_waiting: bool) -> None:
        for name, plan in plans.items():
            runner = self.runners[name]
            self._node_notices.withdraw(name)
            runner.start(plan)
            if drop_waiting and runner.merge:
                runner.merge.clear()
        self._note_heard()

    def _note_heard(self) -> None:
        for placed in self.graph.nodes:
            if (heard_at := self.runners[placed.name].plan.heard_at) is not None:
                heard_at[:] = math.inf
                for port, stream in placed.inputs.items():
                    times = (self._heard_at.get(topic, math.inf) for topic in self._sensors_behind[stream])
                    heard_at[placed.node.inputs.index(port)] = min(times, default=math.inf)
