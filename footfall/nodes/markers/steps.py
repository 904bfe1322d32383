"""Steps and strides from heel strikes."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import KNOWN_AT, PORT, Inputs, Plan, Row, Rows, T, copy_row, copy_state, emit, kernel, ports
from footfall.nodes.common.belts import StatedBelts
from footfall.nodes.common.records import IMPLAUSIBLE, NEXT, STEP, STRIDE, Step, Stride, require
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.steps import LONGEST_STEP_M, measure_step
from footfall.nodes.common.variation import StrideNode, add_variation
from footfall.nodes.markers.ground import (
    NOTICES,
    Floor,
    Ground,
    GroundNode,
    belt_m_s,
    floor_velocity_m_s,
    is_contradicted,
    note_footfall,
    note_reading,
)
from footfall.nodes.markers.records import FOOTFALL, SHORTEST_STRIDE_S, Footfall

INPUTS, Port = ports("belt", "footfalls")


class Latest(NamedTuple):
    footfalls: Rows  # of the left foot, the right, and either
    strides: Ring


class HeelSteps(GroundNode, StrideNode, type="heel_steps"):
    """Steps from two heels' places, and strides from one's, for any heading.

    Step length is along the belt, with its travel added, or overground along the leading foot's swing. Both come with
    their strike, and neither spans a gap or a pause. They are flagged `implausible` if the feet contradict the belt's
    given speed, and otherwise take their strikes' flags.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("belt",)
    outputs: ClassVar = ("step", "stride")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, footfalls=FOOTFALL)
        latest = Latest(np.full((3, FOOTFALL.width), np.nan), self.new_recent_strides())
        stated = self.stated_belts(inputs)
        return Plan(_step, [STEP, STRIDE], parameters=(stated,), state=(Floor(), latest), notices=NOTICES)

    def carry_over(self, old: Plan, new: Plan) -> None:
        (old_floor, old_latest), (floor, latest) = old.state, new.state
        copy_state(old_floor, floor)
        copy_state(old_latest.footfalls, latest.footfalls)
        if len(old_latest.strides.items) == self.cv_strides:
            copy_state(old_latest.strides, latest.strides)


@kernel
def _step(
    rows: Rows, steps: Rows, strides: Rows, board: Rows, stated: StatedBelts, floor: Floor, latest: Latest
) -> None:
    ground = Ground(stated, floor)
    for row in rows:
        if row[PORT] == Port.belt:
            note_reading(ground, row)
            continue
        if np.isnan(row[Footfall.side]):
            continue
        note_footfall(ground, board, row)
        own, last = latest.footfalls[int(row[Footfall.side])], latest.footfalls[-1]
        if row[Footfall.place] == last[Footfall.place] == NEXT and row[Footfall.side] != last[Footfall.side]:
            _emit_step(steps, last, row, ground)
        if row[Footfall.place] == own[Footfall.place] == NEXT:
            add_variation(_emit_stride(strides, own, row, ground), latest.strides)
        copy_row(own, row)
        copy_row(last, row)


@kernel
def _emit_step(steps: Rows, trailing: Row, leading: Row, ground: Ground) -> None:
    step = emit(steps, leading[T], leading[KNOWN_AT])
    reach, step[Step.flag] = _reach_m(trailing, leading, ground)
    step[Step.side] = leading[Footfall.side]
    measure_step(step, leading[T] - trailing[T], reach.real, abs(reach.imag))


@kernel
def _emit_stride(strides: Rows, first: Row, second: Row, ground: Ground) -> Row:
    stride, swing_s = emit(strides, second[T], second[KNOWN_AT]), second[Footfall.swing_time_s]
    reach, stride[Stride.flag] = _reach_m(first, second, ground)
    stride[Stride.side], stride[Stride.stride_length_m] = second[Footfall.side], reach.real
    stride[Stride.stride_time_s] = time_s = second[T] - first[T]
    stride[Stride.swing_time_s], stride[Stride.stance_pct] = swing_s, 100 * (1 - swing_s / time_s)
    if time_s < SHORTEST_STRIDE_S or abs(reach) > 2 * LONGEST_STEP_M:
        stride[Stride.flag] = IMPLAUSIBLE
    return stride


@kernel
def _reach_m(earlier: Row, later: Row, ground: Ground) -> tuple[complex, float]:
    """From one footfall to another over the ground, as forward + i left, and a flag."""
    speed_m_s = belt_m_s(ground, earlier[Footfall.side], later[T])
    floor_m_s = floor_velocity_m_s(ground, speed_m_s)
    forward = -floor_m_s / speed_m_s if speed_m_s > 0 else complex(later[Footfall.swing_x], later[Footfall.swing_y])
    reach = (_heel(later) - _heel(earlier) - floor_m_s * (later[T] - earlier[T])) * forward.conjugate()
    is_wrong = is_contradicted(ground, earlier[Footfall.side], later[T])
    return reach, IMPLAUSIBLE if is_wrong else np.fmin(earlier[Footfall.flag], later[Footfall.flag])


@kernel
def _heel(footfall: Row) -> complex:
    return complex(footfall[Footfall.x_m], footfall[Footfall.y_m])
