"""A live view of an engine's results, for a terminal. It runs in its own process."""

import math
import re
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from time import perf_counter
from typing import Any

import zmq
from rich import box
from rich.columns import Columns
from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from footfall.engine.errors import printable
from footfall.engine.measures import Catalogue, Measure, measure_of
from footfall.engine.notices import is_notice
from footfall.engine.protocol.status import PHASE_TOPIC
from footfall.engine.transport import sockets
from footfall.engine.transport.requests import CONTROL_TOPIC, GRAPH_TOPIC, Request, encode_request
from footfall.engine.transport.subscriber import Subscriber
from footfall.engine.transport.wire import STALE_AFTER_S, Record
from footfall.sinks.guesses import CALIBRATION, GUESSED, LACKS, POPULATION
from footfall.sinks.jsonl import samples_of
from footfall.sinks.live_phases import VISIT_TOPICS, VisitLines, describe_phase, is_phase_start
from footfall.sinks.standing_notices import FOLLOWED_TOPICS, StandingNotices, change_line, one_line, with_remedy

FRAME_S = 1 / 15
SIGNAL_LASTS_S, RECORD_LASTS_S = 0.5, 4.0
STEPS_SHOWN = 6
LEAST_FULL_SCALE_N = 1000.0
STEP_COLUMNS = {"t": 2, "side": 0, "step_time_s": 3, "step_length_m": 3, "speed_m_s": 2, "cadence_steps_min": 0}
SIDE_COLOURS = {"left": "cyan", "right": "magenta"}
COMPARED = ("step_time_s", "step_length_m")
HEADLINES = {
    "symmetry": ("step_time_pct", "step_length_pct", "contact_time_pct"),
    "oep": ("oep_pct", "ape_pct", "mle_pct", "vte_pct"),
    "pace": ("speed_m_s", "distance_m", "power_w"),
}
INPUT_COLUMNS = ("input", "rate_hz", "lost", "clock_offset_s")
TIME = Measure("Time", unit="s")
OF_THE_ENGINE = ("health", PHASE_TOPIC)
BOOKKEEPING = ("v", "t", "known_at", "age_s")


class View:
    """The newest message of each topic. What has grown old is not shown, but a notice stays until it clears."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[Record, float]] = {}
        self._steps: deque[Record] = deque(maxlen=STEPS_SHOWN)
        self._full_scale_n = LEAST_FULL_SCALE_N
        self._visit: object = None
        self._person: object = None
        self._catalogue = Catalogue()
        self._notices = StandingNotices()
        self.has_graph = False

    def take(self, topic: str, message: Record, now_s: float) -> None:
        if topic == GRAPH_TOPIC:
            self._take_graph(message)
        self._notices.take(topic, message)
        if topic in (CONTROL_TOPIC, GRAPH_TOPIC) or is_notice(topic, message) or is_phase_start(topic, message):
            return
        if topic in OF_THE_ENGINE or (message.get("age_s") or 0) <= STALE_AFTER_S:
            self._latest[topic] = (message, now_s)
            if topic == "step":
                self._steps.append(message)

    def _take_graph(self, graph: Record) -> None:
        self.has_graph = True
        self._catalogue = Catalogue.from_message(graph["measures"]) if "measures" in graph else Catalogue()
        if graph.get("visit") != self._visit:
            self._latest = {topic: kept for topic, kept in self._latest.items() if topic == "health"}
            self._steps.clear()
            self._full_scale_n = LEAST_FULL_SCALE_N
        self._visit, self._person = graph.get("visit"), graph.get("person")

    def draw(self, now_s: float) -> RenderableType:
        parts: list[RenderableType]
        if "grf_live" in self._latest or self._steps:
            parts = [self._forces(now_s)] if "grf_live" in self._latest else []
            parts.append(self._recent_steps(now_s))
            parts += [self._fields(topic, now_s, names) for topic, names in HEADLINES.items() if topic in self._latest]
        else:
            parts = [self._fields(topic, now_s) for topic in self._latest if topic not in OF_THE_ENGINE]
        # Notices come first, as a short terminal cuts off the end.
        notices = [Text(f"! {with_remedy(each)}", style="bold red") for each in self._notices.by_code.values()]
        return Group(*notices, *self._heading(now_s), *parts, self._health(now_s))

    def _heading(self, now_s: float) -> list[Text]:
        status = self._fresh(PHASE_TOPIC, now_s)
        person = one_line(f"Person {self._person}.") if self._person else ""
        line = " ".join(filter(None, [person, describe_phase(status) if status else ""]))
        return [Text(line, style="bold")] if line else []

    def _fresh(self, topic: str, now_s: float) -> Record:
        message, taken_s = self._latest.get(topic, ({}, -math.inf))
        if "data" not in message:
            return message if now_s - taken_s <= RECORD_LASTS_S else {}
        return [{}, *samples_of(message)][-1] if now_s - taken_s <= SIGNAL_LASTS_S else {}

    def _measures(self, topic: str, names: Iterable[str]) -> list[Measure]:
        declared = self._catalogue.declared_for(topic)
        return [measure_of(name, declared) for name in names]

    def _forces(self, now_s: float) -> Table:
        sample, bars = self._fresh("grf_live", now_s), Table.grid(padding=(0, 2))
        for side, colour in SIDE_COLOURS.items():
            force_n = sample.get(f"{side}_n")
            self._full_scale_n = max(self._full_scale_n, 1.1 * (force_n or 0))
            bar = ProgressBar(self._full_scale_n, max(0, force_n or 0), width=50, complete_style=colour)
            bars.add_row(side, bar, f"{_format(force_n, 0):>5} N")
        return bars

    def _recent_steps(self, now_s: float) -> Table:
        table = _table(TIME, *self._measures("step", list(STEP_COLUMNS)[1:]), Measure(""))
        steps = list(self._steps) if self._fresh("step", now_s) else []
        for step in steps + [{}] * (STEPS_SHOWN - len(steps)):
            cells = (_format(step.get(name), digits) if step else "" for name, digits in STEP_COLUMNS.items())
            style = "dim" if "flag" in step else SIDE_COLOURS.get(step.get("side", ""))
            table.add_row(*map(Text, cells), Text(printable(step.get("flag") or step.get("source") or "")), style=style)
        return table

    def _fields(self, topic: str, now_s: float, names: Sequence[str] = ()) -> Table:
        record = self._fresh(topic, now_s)
        wanted = [*names, "flag"] if names else record.keys() - BOOKKEEPING
        guessed = GUESSED if record.get(CALIBRATION) == POPULATION else ()
        shown = {name: value for name, value in record.items() if name in wanted and name not in guessed}
        readings = list(map(_reading, self._measures(topic, shown), shown.values()))
        readings += [Text(f"It needs {LACKS}.", style="dim")] if guessed else []
        line = Table.grid(padding=(0, 1))
        line.add_row(Text(printable(f"{topic}:")), Columns(readings, padding=(0, 2)) if readings else "-")
        return line

    def _health(self, now_s: float) -> RenderableType:
        health = self._fresh("health", now_s)
        topics = [key[6:-8] for key, count in health.items() if re.fullmatch(r"input\..+\.samples", key) and count]
        measures = COMPARED if any(topic.endswith("/step") for topic in self._latest) else ()
        table = _table(*(measure_of(name, {}) for name in INPUT_COLUMNS), *self._measures("step", measures))
        for topic in topics:
            table.add_row(*self._input_cells(topic, health, measures, now_s))
        notes = [] if topics else ["Waiting for samples."]
        notes += [f"{health['rejected']} messages rejected."] if health.get("rejected") else []
        notes += ["Recording."] if health.get("recording.behind_s") is not None else []
        problems = filter(None, (health.get("problem"), health.get("recording.problem")))
        told = " ".join(notice["text"] for notice in self._notices.by_code.values())
        untold = [line for problem in problems for line in problem.splitlines() if line not in told]
        alarm = [Text(printable(line), style="bold red") for line in untold]
        return Group(*([table] if topics else []), *alarm, Text(" ".join([*notes, "Ctrl-C stops."]), style="dim"))

    def _input_cells(self, topic: str, health: Record, measures: Sequence[str], now_s: float) -> list[Text | str]:
        """An input's health and, where sensors publish under a prefix, its own last step."""
        rate_hz, lost, is_stale, offset_s, uncertainty_s = (
            health.get(f"input.{topic}.{name}")
            for name in ("rate_hz", "lost", "stale", "clock_offset_s", "clock_uncertainty_s")
        )
        step = {} if is_stale else self._fresh(f"{topic.partition('_')[0]}/step", now_s)
        style = "dim" if "flag" in step else SIDE_COLOURS.get(step.get("side", ""), "")
        return [
            Text(printable(topic)),
            Text("stale", style="bold red") if is_stale else _format(rate_hz, 0),
            str(lost),
            _format(offset_s, 3) + (f" ±{uncertainty_s:.4f}" if uncertainty_s else ""),
            *(Text(_format(step.get(name), 3), style=style) for name in measures),
        ]


def show(publish: str, listen: str, should_stop: Callable[[], bool], keys: Path | None = None) -> None:
    """Draw the view on a terminal. Anywhere else, print a line for each step, notice, person and phase."""
    console = Console()
    if not console.is_terminal:
        _print_lines(Subscriber(publish, ["step", *FOLLOWED_TOPICS, *VISIT_TOPICS], keys), should_stop)
        return
    subscriber, view, live = Subscriber(publish, keys=keys), View(), Live(console=console, auto_refresh=False)
    requests, drawn_s = sockets.connect(zmq.PUSH, listen, keys=keys), -math.inf
    try:
        while not should_stop():
            for topic, message in subscriber.read(FRAME_S):
                view.take(topic, message, perf_counter())
                # Only once the engine is heard can its answer be. `health` comes again if that is lost.
                if topic == "health" and not view.has_graph:
                    sockets.offer(requests, CONTROL_TOPIC, encode_request(Request(None, "describe", True)))
                live.start()  # only now, as the engine's progress bar has the terminal until it is ready
            if live.is_started and perf_counter() - drawn_s >= FRAME_S:
                drawn_s = perf_counter()
                live.update(view.draw(drawn_s), refresh=True)
    finally:
        live.stop()
        sockets.close(requests)


def _print_lines(subscriber: Subscriber, should_stop: Callable[[], bool]) -> None:
    notices, visit = StandingNotices(), VisitLines()
    while not should_stop():
        for topic, message in subscriber.read(FRAME_S):
            for line in (*visit.take(topic, message), *map(change_line, notices.take(topic, message))):
                print(line, flush=True)
            if topic.startswith("step"):
                print(_step_line(message), flush=True)


def _step_line(step: Record) -> str:
    fields = (f"{name}={_format(step.get(name), digits)}" for name, digits in STEP_COLUMNS.items())
    source = [f"source={printable(step['source'])}"] if "source" in step else []
    return " ".join(["step", *fields, *source, *([printable(step["flag"])] if "flag" in step else [])])


def _table(*columns: Measure) -> Table:
    """Units go below names, so that it fits 80 columns."""
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 1), pad_edge=False, collapse_padding=True)
    for measure in columns:
        table.add_column(Text(printable(f"{measure.name}\n{measure.unit or ''}")))
    return table


def _reading(measure: Measure, value: Any) -> Text:
    words = [measure.name, _format(value, 1 if measure.unit == "%" else 3), measure.unit]
    return Text(printable(" ".join(filter(None, words))))


def _format(value: Any, digits: int) -> str:
    return "-" if value is None else printable(value) if isinstance(value, str) else f"{value:.{digits}f}"
