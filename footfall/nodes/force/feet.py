"""The outputs of every node that finds two feet in force, whatever the plates."""

from typing import NamedTuple

from footfall.engine.streams import FIRST_CHANNEL
from footfall.node import Rows, Schema, emit, kernel
from footfall.nodes.gait.records import CONTACT, END, LANDING, SUPPORT, Contact, Landing

LEFT_N, RIGHT_N = FIRST_CHANNEL, FIRST_CHANNEL + 1
# With no step to prompt it, the final split follows in blocks, a little behind.
FINAL_LAG_S, FINAL_BLOCK_S = 0.5, 0.25


class Outputs(NamedTuple):
    live: Rows
    final: Rows
    contacts: Rows
    landings: Rows
    supports: Rows


def output_schemas(force: Schema) -> list[Schema]:
    feet = force.with_channels(["left_n", "right_n"])
    return [feet, feet, CONTACT, LANDING, SUPPORT]


@kernel
def emit_contact(out: Outputs, t: float, known_at: float, side: float, kind: int, flag: float) -> None:
    contact = emit(out.contacts, t, known_at)
    contact[Contact.side], contact[Contact.kind], contact[Contact.flag] = side, kind, flag


@kernel
def emit_end_of_walk(out: Outputs, known_at: float, flag: float) -> None:
    end = emit(out.landings, known_at, known_at)
    end[Landing.place], end[Landing.flag] = END, flag
