"""Cuts a walk into cycles."""

from typing import ClassVar, Literal, NamedTuple

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    PORT,
    Field,
    Inputs,
    Plan,
    Row,
    Rows,
    State,
    T,
    copy_state,
    emit,
    kernel,
    ports,
)
from footfall.nodes.common.belts import StatedBelts
from footfall.nodes.common.records import GAP, IMPLAUSIBLE, IRREGULAR, LEFT, NEXT, RIGHT, require
from footfall.nodes.common.vectors import vector_at
from footfall.nodes.markers.ground import (
    NOTICES,
    Floor,
    Ground,
    GroundNode,
    are_apart,
    belt_m_s,
    floor_velocity_m_s,
    measured_m_s,
    note_footfall,
    note_reading,
)
from footfall.nodes.markers.period import (
    SHORTEST_WINDOW_S,
    Rhythm,
    Ticks,
    is_time_to_look,
    new_rhythm,
    stride_time_s,
    ticks_of,
)
from footfall.nodes.markers.records import (
    CYCLE,
    FEET_MARKERS,
    FOOTFALL,
    LONGEST_STRIDE_S,
    POSE,
    SACRUM,
    SHORTEST_STRIDE_S,
    Cycle,
    Footfall,
    floor_under_m,
    require_channels,
)
from footfall.nodes.markers.troughs import Troughs, ends_low_run, lowest_m, range_m

INPUTS, Port = ports("belt", "footfalls", "feet", "pelvis")

BY_STRIKE, BY_HEEL, BY_SACRUM = 0, 1, 2
STILL_HEEL_M = 0.02
UNEVEN_SHARE = 0.25


class Parameters(State):
    rule: int
    belts: StatedBelts
    ticks: Ticks


class Chain(State):
    """The latest boundary of one marker. A break in the chain clears `t`, but not a heel's `cut_s`."""

    t: float = np.nan
    heel: complex
    flag: float = np.nan
    cut_s: float = -np.inf


class Chains(State):
    left: Chain
    right: Chain
    sacrum: Chain


class Counts(State):
    occluded_strides: int
    wrong_belt_speed: int


class Walk(State):
    known_at: float
    floor: Floor
    left: Troughs
    right: Troughs
    chains: Chains
    sacrum_cycle_s: float = np.nan
    counts: Counts


class Cutter(NamedTuple):
    """A rule, at work on a walk over some ground."""

    rule: int
    ground: Ground
    walk: Walk


class Cycles(GroundNode, type="cycles"):
    """Gait cycles, by heel strike, by the heel's lowest frame (Pierrynowski) or by the sacrum's rhythm.

    The left heel is used, or the right if only that gives boundaries; with neither, the sacrum. A cycle comes with
    its strike, as the heel rises, or within 0.2 s. None spans an occlusion of its marker, which is counted.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("belt",)

    rule: Literal["strike", "heel", "sacrum"] = Field("strike", description="What marks a cycle's boundary.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, footfalls=FOOTFALL)
        require_channels(inputs, feet=FEET_MARKERS, pelvis=POSE)
        rule = CYCLE.labels["rule"].index(self.rule)
        parameters = Parameters(rule=rule, belts=self.stated_belts(inputs), ticks=ticks_of(inputs["pelvis"]))
        rhythm, walk = new_rhythm(inputs["pelvis"]), Walk()
        return Plan(_step, [CYCLE], parameters=(parameters,), state=(rhythm, walk), counts=walk.counts, notices=NOTICES)

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)
        (old_parameters,), (parameters,), (_, walk) = old.parameters, new.parameters, new.state
        if parameters.rule != old_parameters.rule:  # no cycle runs from one rule's boundary to another's
            copy_state(Chains(), walk.chains)


@kernel
def _step(rows: Rows, cycles: Rows, board: Rows, parameters: Parameters, rhythm: Rhythm, walk: Walk) -> None:
    cutter = Cutter(parameters.rule, Ground(parameters.belts, walk.floor), walk)
    for row in rows:
        walk.known_at = row[KNOWN_AT]
        if row[PORT] == Port.belt:
            note_reading(cutter.ground, row)
        elif row[PORT] == Port.footfalls:
            note_footfall(cutter.ground, board, row)
            _take_footfall(cycles, cutter, row)
        elif row[PORT] == Port.feet:
            _take_heel(cycles, cutter, LEFT, row, FIRST_CHANNEL)
            _take_heel(cycles, cutter, RIGHT, row, FIRST_CHANNEL + 6)
        else:
            _take_sacrum(cycles, cutter, rhythm, parameters.ticks, row)


@kernel
def _chain_of(cutter: Cutter, side: float) -> Chain:
    return cutter.walk.chains.left if side == LEFT else cutter.walk.chains.right


@kernel
def _leading_side(cutter: Cutter, t: float) -> float:
    """NaN if neither heel has marked a boundary lately."""
    if cutter.rule != BY_SACRUM:
        for side in (LEFT, RIGHT):
            if t - _chain_of(cutter, side).cut_s < LONGEST_STRIDE_S:
                return side
    return np.nan


@kernel
def _take_footfall(cycles: Rows, cutter: Cutter, row: Row) -> None:
    side = row[Footfall.side]
    if cutter.rule == BY_STRIKE and row[Footfall.place] == NEXT:
        _cut_at_heel(cycles, cutter, side, row[T], complex(row[Footfall.x_m], row[Footfall.y_m]), row[Footfall.flag])
    elif cutter.rule == BY_STRIKE:
        is_lost = row[Footfall.flag] == GAP and side == _leading_side(cutter, row[T])
        _break(cutter, _chain_of(cutter, side), is_lost)


@kernel
def _take_heel(cycles: Rows, cutter: Cutter, side: float, row: Row, column: int) -> None:
    troughs, height_m = cutter.walk.left if side == LEFT else cutter.walk.right, row[column + 2]
    if np.isnan(height_m) and cutter.rule == BY_HEEL:
        _break(cutter, _chain_of(cutter, side), side == _leading_side(cutter, row[T]))
    if ends_low_run(troughs, row[T], height_m, complex(row[column], row[column + 1])) and cutter.rule == BY_HEEL:
        _cut_at_heel(cycles, cutter, side, troughs.t, troughs.place, np.nan)


@kernel
def _cut_at_heel(cycles: Rows, cutter: Cutter, side: float, t: float, place: complex, flag: float) -> None:
    chain = _chain_of(cutter, side)
    time_s, chain.cut_s = t - chain.t, t
    if side == _leading_side(cutter, t) and SHORTEST_STRIDE_S < time_s < LONGEST_STRIDE_S:
        cycle = _emit_cycle(cycles, cutter, cutter.rule, t, time_s)
        floor_m_s = complex(cycle[Cycle.belt_x_m_s], cycle[Cycle.belt_y_m_s])
        cycle[Cycle.side], cycle[Cycle.heel_stride_length_m] = side, abs(place - chain.heel - floor_m_s * time_s)
        cycle[Cycle.flag] = np.fmin(cycle[Cycle.flag], np.fmin(chain.flag, flag))
    chain.t, chain.heel, chain.flag = t, place, flag


@kernel
def _take_sacrum(cycles: Rows, cutter: Cutter, rhythm: Rhythm, ticks: Ticks, row: Row) -> None:
    walk, chain = cutter.walk, cutter.walk.chains.sacrum
    is_standing = 0 <= max(range_m(walk.left), range_m(walk.right)) < STILL_HEEL_M
    is_used = np.isnan(_leading_side(cutter, row[T])) and not is_standing
    if np.isnan(row[SACRUM]):
        _break(cutter, chain, is_used)
    if not (is_time_to_look(rhythm, ticks, row[T], vector_at(row, SACRUM)) and is_used):
        return
    time_s = stride_time_s(rhythm, ticks.period_s)
    if row[T] - chain.t < time_s or np.isnan(time_s):
        return
    if not row[T] - chain.t < 2 * time_s + SHORTEST_WINDOW_S / 2:  # the rhythm is new, or was lost for a while
        chain.t, walk.sacrum_cycle_s = row[T] - SHORTEST_WINDOW_S / 2 - time_s, np.nan
    chain.t += time_s
    cycle = _emit_cycle(cycles, cutter, BY_SACRUM, chain.t, time_s)
    if abs(time_s / walk.sacrum_cycle_s - 1) > UNEVEN_SHARE:
        cycle[Cycle.flag] = IRREGULAR
    walk.sacrum_cycle_s = time_s


@kernel
def _break(cutter: Cutter, chain: Chain, is_counted: bool) -> None:
    cutter.walk.counts.occluded_strides += is_counted and not np.isnan(chain.t)
    chain.t = np.nan


@kernel
def _emit_cycle(cycles: Rows, cutter: Cutter, rule: int, t: float, time_s: float) -> Row:
    cycle, ground = emit(cycles, t, cutter.walk.known_at), cutter.ground
    cycle[Cycle.rule], cycle[Cycle.cycle_time_s] = rule, time_s
    cycle[Cycle.belt_speed_m_s] = speed_m_s = (belt_m_s(ground, LEFT, t) + belt_m_s(ground, RIGHT, t)) / 2
    cycle[Cycle.measured_belt_speed_m_s] = (measured_m_s(ground, LEFT, t) + measured_m_s(ground, RIGHT, t)) / 2
    floor_m_s = floor_velocity_m_s(ground, speed_m_s)
    cycle[Cycle.belt_x_m_s], cycle[Cycle.belt_y_m_s] = floor_m_s.real, floor_m_s.imag
    heel_m = min(lowest_m(cutter.walk.left), lowest_m(cutter.walk.right))
    cycle[Cycle.floor_m] = floor_under_m(heel_m) if np.isfinite(heel_m) else 0.0
    if are_apart(ground, speed_m_s, cycle[Cycle.measured_belt_speed_m_s], t):
        cycle[Cycle.flag] = IMPLAUSIBLE
        cutter.walk.counts.wrong_belt_speed += 1
    return cycle
