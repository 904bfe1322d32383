"""A short table of a finished run."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from rich import box
from rich.table import Table as TextTable
from rich.text import Text

from footfall.engine.errors import printable
from footfall.engine.streams import Rows, Schema, Table
from footfall.sinks.guesses import CALIBRATION, GUESSED, POPULATION
from footfall.sinks.notices import Cause
from footfall.sinks.tables import as_table

# Of these topics, only these fields. Any other topic shows all its numbers.
HEADLINES = {
    "contact": (),
    "step": ("step_time_s", "step_length_m", "step_width_m", "speed_m_s"),
    "stance": ("contact_time_s", "double_support_s", "peak_force_bw", "braking_bw", "propulsion_bw"),
    "stride": ("stride_time_s", "stride_length_m", "stance_pct"),
    "pass": ("speed_m_s",),
    "pace": ("speed_m_s", "pace_s_km", "power_w"),
    "cycle": ("cycle_time_s", "belt_speed_m_s"),
    "oep": ("toe_j_kg", "oep_pct", "ape_pct", "mle_pct", "vte_pct"),
    "feedback": ("value",),
    **dict.fromkeys(("loop", "mean_effort", "median_effort", "mean_oep", "steady_stride"), ()),
}
NEAR_ONE = ("plr", "geei", "ageei")
GROUPS = ("left", "right", "all")
HELD_ROWS = 256  # of a topic, which are then counted together


@dataclass
class _Moments:
    count: int = 0
    mean: float = 0.0
    squares: float = 0.0  # of the distances from the mean
    largest: float = 0.0

    def add(self, values: NDArray[np.float64]) -> None:
        if len(values := values[np.isfinite(values)]):
            shift, share = values.mean() - self.mean, len(values) / (self.count + len(values))
            self.squares += len(values) * values.var() + shift**2 * self.count * share
            self.mean += shift * share
            self.count += len(values)
            self.largest = max(self.largest, np.abs(values).max())

    def describe(self, name: str) -> str:
        if not self.count:
            return "-"
        is_small = 0 < self.largest < 0.05 or name in NEAR_ONE
        digits = 1 if name.endswith("_pct") or self.largest >= 10 else 4 if is_small else 3
        spread = f" ({(self.squares / (self.count - 1)) ** 0.5:.{digits}f})" if self.count > 1 else ""
        return f"{self.mean:.{digits}f}{spread}"


class _Part:
    """The records of one topic, or of one of its points. A sensor's own topic is shown like the plain one."""

    def __init__(self, topic: str, schema: Schema) -> None:
        shown = HEADLINES.get(topic.rpartition("/")[2], schema.channels)
        self._measures = [name for name in schema.channels if name in shown and name not in schema.labels]
        self._groups = GROUPS if "side" in schema.channels else ("all",)
        self._counts: Counter[tuple[str, str]] = Counter()
        self._moments: defaultdict[tuple[str, str], _Moments] = defaultdict(_Moments)

    def add(self, table: Table) -> None:
        everything = np.ones(len(table["t"]), bool)
        is_clean = np.array([flag is None for flag in table["flag"]], bool) if "flag" in table else everything
        is_guess = table[CALIBRATION] == POPULATION if CALIBRATION in table else ~everything
        for group in self._groups:
            is_in = everything if group == "all" else table["side"] == group
            for kind, is_counted in (("records", everything), ("flagged", ~is_clean), ("population guess", is_guess)):
                self._counts[kind, group] += int((is_in & is_counted).sum())
            for name in self._measures:
                is_measured = ~is_guess if name in GUESSED else everything
                self._moments[name, group].add(table[name][is_in & is_clean & is_measured])

    @property
    def has_guesses(self) -> bool:
        return self._counts["population guess", "all"] > 0

    def rows(self) -> Iterator[list[str]]:
        blanks = [""] * (len(GROUPS) - len(self._groups))
        for kind in ("records", "flagged", "population guess"):
            if kind == "records" or self._counts[kind, "all"]:
                yield [kind, *blanks, *(str(self._counts[kind, group]) for group in self._groups)]
        for name in self._measures:
            if self._moments[name, "all"].count:
                yield [name, *blanks, *(self._moments[name, group].describe(name) for group in self._groups)]


class Summary:
    """A listener that keeps the mean and standard deviation of unflagged records, and counts samples."""

    def __init__(self, schemas: Mapping[str, Schema]) -> None:
        self._schemas = dict(schemas)
        self._rows_seen = dict.fromkeys(schemas, 0)
        self._held: dict[str, list[Rows]] = {topic: [] for topic in schemas}
        self._parts: dict[str, dict[str, _Part]] = {topic: {} for topic in schemas}

    def __call__(self, topic: str, schema: Schema, rows: Rows) -> None:
        before, self._rows_seen[topic] = self._rows_seen[topic], self._rows_seen[topic] + len(rows)
        if schema.rate_hz is None:
            self._held[topic].append(rows.copy())
            if before // HELD_ROWS < self._rows_seen[topic] // HELD_ROWS:
                self._count_held(topic)

    def _count_held(self, topic: str) -> None:
        """The points on and in the pelvis are not averaged together."""
        if not self._held[topic]:
            return
        schema, parts = self._schemas[topic], self._parts[topic]
        table, self._held[topic] = as_table(schema, *self._held[topic]), []
        has_points = "point" in table and HEADLINES.get(topic.rpartition("/")[2]) != ()
        tables = {
            f"{topic} {point}": {name: values[table["point"] == point] for name, values in table.items()}
            for point in (dict.fromkeys(table["point"]) if has_points else ())
        }
        for title, own in (tables or {topic: table}).items():
            parts.setdefault(title, _Part(topic, schema)).add(own)

    def _rows(self, topic: str) -> dict[str, list[list[str]]]:
        if (schema := self._schemas[topic]).rate_hz is not None:
            return {topic: [["samples", "", "", str(self._rows_seen[topic])]]}
        self._count_held(topic)
        parts = self._parts[topic] or {topic: _Part(topic, schema)}
        return {title: list(part.rows()) for title, part in parts.items()}

    @property
    def has_guesses(self) -> bool:
        """Whether `finish` has left any out."""
        return any(part.has_guesses for parts in self._parts.values() for part in parts.values())

    def finish(self) -> TextTable:
        """Topics with nothing are left out, unless all are so."""
        summary = TextTable(
            "topic",
            "measure",
            box=box.SIMPLE_HEAD,
            show_edge=False,
            pad_edge=False,
            collapse_padding=True,
            caption="mean (SD) of unflagged records",
        )
        for heading in GROUPS:
            summary.add_column(heading, justify="right", no_wrap=True)
        for topic, count in self._rows_seen.items():
            for title, rows in self._rows(topic).items() if count or not any(self._rows_seen.values()) else ():
                for index, row in enumerate(rows):
                    summary.add_row(*(Text(printable(cell)) for cell in ("" if index else title, *row)))
        return summary


def notice_lines(causes: Iterable[Cause]) -> list[Text]:
    """They follow the table, which pushes the warnings off the screen. One that has cleared still bears on it."""
    lines = [Text(f"- {printable(cause.in_full())}") for cause in causes]
    return [Text("Notices:", style="bold red"), *lines] if lines else []
