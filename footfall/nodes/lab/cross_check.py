"""One sensor against another."""

from itertools import combinations
from typing import Any, ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    PORT,
    Field,
    Inputs,
    Node,
    Notice,
    Plan,
    Row,
    Rows,
    T,
    clear,
    copy_row,
    copy_state,
    emit,
    kernel,
    notices,
    ports,
    states,
    tell,
)
from footfall.nodes.common.notices import LINGER_S, SENSOR_FAULT, SIDES_IN_DOUBT
from footfall.nodes.common.records import CONTACT, STEP, STRIKE, Contact, Step, require
from footfall.nodes.lab.lengths import Lengths, are_of_one_step, compare_step
from footfall.nodes.lab.sensors import (
    DOUBTS,
    FORCE,
    LENGTHS,
    MARKERS,
    SENSOR_COUNT,
    SENSORS,
    SIDES,
    SPEED,
    doubt_column,
)
from footfall.nodes.lab.votes import TOLD_AFTER, Pair, Strike, compare_strike, do_differ, is_outvoted

INPUTS, Port = ports(*SENSORS, "force_steps", "marker_steps")

FIRST_STRIKE_BY, NEXT_STRIKE_BY = 10, 20  # of another sensor; a walkway's plates are not under every step

NAMES = ("the plate", "the markers", "the shoes", "the trunk sensor")
SUSPECTS = ("the sign of the plate's y axis", "the markers' labels", "which shoe is which", "`forward_axis`")
NOTICES, Cause = notices(
    sides_disagree=Notice(
        "{word}, and that their clocks agree. Until then results by side come from a majority, or are flagged.",
        words=tuple(
            f"{NAMES[one]} and {NAMES[other]} disagree on left and right. Check {SUSPECTS[one]} and {SUSPECTS[other]}"
            for one, other in combinations(range(SENSOR_COUNT), 2)
        ),
        brief=SIDES_IN_DOUBT,
    ),
    steps_disagree=Notice(
        "the plate gives a step of {0:.2f} m and the markers one of {1:.2f} m, so lengths are flagged. Check the "
        "plate's calibration, and that both have the same axes and units.",
        brief=SENSOR_FAULT,
    ),
    sensor_finds_no_steps=Notice(
        "other sensors find steps, but none come from {word}. Check that all is in place, and sending.",
        words=NAMES,
        lasts_s=LINGER_S,
    ),
)


class Memory(NamedTuple):
    strikes: Any
    pairs: Any
    unmatched: Any  # for each sensor, each other's strikes since its own last
    steps: Rows  # the latest of the plate and of the markers
    told: Row
    heard_at: Row


class CrossCheck(Node, type="cross_check"):
    """Holds the sensors against each other, and tells `best` which are in doubt.

    Each sensor's port takes its contacts. Where two name different feet for a strike, a clear majority decides, and
    with none all are in doubt. Lengths are in doubt while the plate's and the markers' steps differ by over 0.12 m
    and a quarter, and speed while either contradicts the belt's. A record comes at once with each change.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = INPUTS

    belt_speed_m_s: float | None = Field(
        None, ge=0, le=15, description="The treadmill's speed. At 0, a plate's doubt of it concerns no other sensor."
    )

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, **{port: CONTACT if port in SENSORS else STEP for port in inputs})
        square, heard_at = (SENSOR_COUNT, SENSOR_COUNT), np.full(len(INPUTS), np.inf)
        memory = Memory(
            states(Strike, 2 * SENSOR_COUNT).reshape(-1, 2),
            states(Pair, SENSOR_COUNT**2).reshape(square),
            np.zeros(square, np.int64),
            np.full((2, STEP.width), np.nan),
            np.full(DOUBTS.width, np.nan),
            heard_at,
        )
        parameters, state = (self.belt_speed_m_s != 0,), (memory, Lengths())
        return Plan(_step, [DOUBTS], parameters=parameters, state=state, notices=NOTICES, heard_at=heard_at)

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state[0], new.state[0])  # only what it knew of the belt is outdated


@kernel
def _step(rows: Rows, doubts: Rows, board: Rows, is_on_belt: bool, memory: Memory, lengths: Lengths) -> None:
    for row in rows:
        if row[PORT] >= Port.force_steps:
            compare_step(lengths, memory.steps, int(row[PORT]) - Port.force_steps, row)
            _tell_lengths(board, row[KNOWN_AT], memory.steps, lengths)
        elif row[Contact.kind] == STRIKE:
            _count_strike(board, row, memory)
            if np.isnan(row[Contact.flag]) and not np.isnan(row[Contact.side]):
                compare_strike(memory.strikes, memory.pairs, int(row[PORT]), row[T], row[Contact.side])
                _tell_sides(board, row[KNOWN_AT], memory.pairs)
        if _update(memory.told, memory.pairs, lengths, is_on_belt):
            copy_row(emit(doubts, row[KNOWN_AT], row[KNOWN_AT])[FIRST_CHANNEL:], memory.told[FIRST_CHANNEL:])


@kernel
def _tell_lengths(board: Rows, t: float, latest: Rows, lengths: Lengths) -> None:
    plate_m, markers_m = latest[FORCE, Step.step_length_m], latest[MARKERS, Step.step_length_m]
    if lengths.differences == 0:
        clear(board, Cause.steps_disagree, t)
    elif lengths.differences >= TOLD_AFTER and are_of_one_step(latest) and not np.isnan(plate_m + markers_m):
        tell(board, Cause.steps_disagree, t, plate_m, markers_m)


@kernel
def _count_strike(board: Rows, contact: Row, memory: Memory) -> None:
    sensor, t, unmatched = int(contact[PORT]), contact[KNOWN_AT], memory.unmatched
    unmatched[sensor] = 0
    unmatched[sensor, sensor] = 1  # it has struck
    idle = -1
    for other in range(SENSOR_COUNT):
        if other != sensor and memory.heard_at[other] <= t:
            unmatched[other, sensor] += 1
        if unmatched[other].max() >= (NEXT_STRIKE_BY if unmatched[other, other] else FIRST_STRIKE_BY):
            idle = other
    if idle >= 0:
        tell(board, Cause.sensor_finds_no_steps, t, word=idle)
    else:
        clear(board, Cause.sensor_finds_no_steps, t)


@kernel
def _tell_sides(board: Rows, t: float, pairs: Any) -> None:
    word, is_any_apart = 0, False
    for one in range(SENSOR_COUNT):
        for other in range(one + 1, SENSOR_COUNT):
            if pairs[one, other].differences >= TOLD_AFTER:
                tell(board, Cause.sides_disagree, t, word=word)
                return
            word, is_any_apart = word + 1, is_any_apart or do_differ(pairs, one, other)
    if not is_any_apart:
        clear(board, Cause.sides_disagree, t)


@kernel
def _update(told: Row, pairs: Any, lengths: Lengths, is_on_belt: bool) -> bool:
    """Returns whether any doubt stands or has just gone. One that stands is repeated, for a node that starts late."""
    is_news = False
    is_belt_wrong = lengths.is_belt_wrong_by_markers or (lengths.is_belt_wrong_by_force and is_on_belt)
    for sensor in range(SENSOR_COUNT):
        are_sides_wrong, are_lengths_wrong = (
            is_outvoted(pairs, sensor),
            lengths.differences > 0 and sensor in (FORCE, MARKERS),
        )
        for aspect, is_doubted in ((SIDES, are_sides_wrong), (LENGTHS, are_lengths_wrong), (SPEED, is_belt_wrong)):
            is_news |= is_doubted or told[doubt_column(aspect, sensor)] != 0
            told[doubt_column(aspect, sensor)] = is_doubted
    return is_news
