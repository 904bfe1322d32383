"""What every node that finds two feet in force has in common, whatever the plates."""

from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    SEQ,
    Field,
    Measure,
    Node,
    Row,
    Rows,
    Schema,
    State,
    emit,
    kernel,
    record,
)
from footfall.nodes.common.records import CONTACT, END, FIRST, LANDING, NEXT, SUPPORT, Contact, Landing
from footfall.nodes.force.history import History, Sample, last_crossing, samples
from footfall.nodes.force.smoothing import smoothing_span

FEET, (LEFT_N, RIGHT_N) = record(
    left_n=Measure("Left", "The vertical force under the left foot."),
    right_n=Measure("Right", "The vertical force under the right foot."),
)
# With no step to prompt it, the final split follows in blocks, a little behind.
FINAL_LAG_S, FINAL_BLOCK_S = 0.5, 0.25
SEARCH_S = 1.0
SHORTEST_CONTACT_S = 0.06


class Outputs(NamedTuple):
    live: Rows
    final: Rows
    contacts: Rows
    landings: Rows
    supports: Rows


class FeetNode(Node):
    outputs: ClassVar = Outputs._fields

    contact_n: float = Field(25.0, gt=0, le=200, description="A foot's force at its strike and off, in walking.")
    flight_n: float = Field(50.0, gt=0, le=200, description="The same, while no other foot is down.")
    pause_s: float = Field(2.5, ge=0.5, le=3, description="The time without a strike that ends a walk.")

    def finder_fields(self, force: Schema) -> dict[str, float]:
        parameters = self.model_dump(include=set(FeetNode.model_fields))
        return {"rate_hz": force.require_rate_hz(), "smoothing_span": smoothing_span(force), **parameters}


class Finder(State):
    """The parameters of a FeetNode, and how far it has come in its stream."""

    rate_hz: float
    smoothing_span: int
    contact_n: float
    flight_n: float
    pause_s: float

    newest: int = -1
    now: int  # the newest sample that has been smoothed
    whole_from: int  # no sample since this one is missing
    published: int  # samples before this one have had their final split
    known_at: float
    is_walk_open: bool


class Footfall(State):
    """One foot's contact. `strike_s` is NaN if its strike was not seen."""

    side: float = np.nan
    strike_s: float = np.nan
    strike: int
    flag: float = np.nan
    is_placed: bool  # its landing has been published


def output_schemas(force: Schema) -> list[Schema]:
    feet = replace(FEET, rate_hz=force.rate_hz)
    return [feet, feet, CONTACT, LANDING, SUPPORT]


@kernel
def advance(finder: Finder, row: Row) -> None:
    finder.newest += 1
    finder.now, finder.known_at = finder.newest - finder.smoothing_span // 2, row[KNOWN_AT]


@kernel
def find_crossing(
    finder: Finder, history: History, half_width: int, level_n: float, is_rising: bool
) -> tuple[int, float]:
    """The latest crossing of a level, never from before a gap."""
    oldest = max(finder.whole_from, finder.newest - samples(SEARCH_S, finder.rate_hz))
    return last_crossing(history, finder.newest, oldest, half_width, level_n, is_rising)


@kernel
def emit_final(finder: Finder, out: Outputs, sample: Sample) -> Row:
    row = emit(out.final, sample.t, finder.known_at)
    row[SEQ] = sample.seq
    return row


@kernel
def publish_contact(finder: Finder, out: Outputs, t: float, side: float, kind: int, flag: float) -> None:
    contact = emit(out.contacts, t, finder.known_at)
    contact[Contact.side], contact[Contact.kind], contact[Contact.flag] = side, kind, flag


@kernel
def publish_landing(
    finder: Finder, out: Outputs, foot: Footfall, heading: float, point: complex, placed_s: float, drift_x_m_s: float
) -> None:
    landing = emit(out.landings, foot.strike_s, finder.known_at)
    landing[Landing.side], landing[Landing.flag] = foot.side, foot.flag
    landing[Landing.place] = NEXT if finder.is_walk_open else FIRST
    landing[Landing.x_m], landing[Landing.y_m], landing[Landing.placed_s] = point.real, point.imag, placed_s
    landing[Landing.heading], landing[Landing.drift_m_s] = heading, heading * drift_x_m_s
    finder.is_walk_open = foot.is_placed = True


@kernel
def close_walk(finder: Finder, out: Outputs, flag: float) -> None:
    if finder.is_walk_open:
        end = emit(out.landings, finder.known_at, finder.known_at)
        end[Landing.place], end[Landing.flag] = END, flag
    finder.is_walk_open = False
