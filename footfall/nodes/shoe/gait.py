"""Stances, strides and steps, from the events of one shoe or two."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    PORT,
    Field,
    FootfallError,
    Inputs,
    Plan,
    Row,
    Rows,
    State,
    T,
    emit,
    kernel,
    notices,
    ports,
)
from footfall.nodes.common.belt_doubt import BeltDoubt, is_too_fast
from footfall.nodes.common.belts import Belts, Odometers, StatedBelts, is_read, read_belts, speed_at, stated_belts
from footfall.nodes.common.notices import wrong_belt_speed
from footfall.nodes.common.records import (
    CONTACT,
    IMPLAUSIBLE,
    IRREGULAR,
    LEFT,
    OFF,
    RIGHT,
    RUN,
    STANCE,
    STEP,
    STRIDE,
    STRIKE,
    WALK,
    Contact,
    Stance,
    Step,
    Stride,
    lacking,
    require,
)
from footfall.nodes.common.ring import Ring
from footfall.nodes.common.variation import StrideNode, add_variation
from footfall.nodes.shoe.events import FOOT_EVENT, FootEvent

INPUTS, Port = ports("belt", "left", "right")

LONGEST_RUNNING_CONTACT_S = 0.45
QUICKEST_STEP_S, SLOWEST_STEP_S = 0.15, 2.5
IRREGULAR_RATIO = 1.35
USUAL_CARRY_M, LONGEST_CARRY_M = 0.8, 1.5  # how far a belt carries a foot in one contact
NOTICES, Cause = notices(wrong_belt_speed=wrong_belt_speed("the shoe's contact time fits nearer {1:.1f} m/s"))


class Outputs(NamedTuple):
    contact: Rows
    stance: Rows
    stride: Rows
    step: Rows


class Foot(State):
    """Its walk so far. `flag` is that of its latest stance."""

    strike_s: float = np.nan
    off_s: float = np.nan
    contact_s: float = np.nan
    earlier_contact_s: float = np.nan
    flag: float = np.nan


class Feet(State):
    left: Foot
    right: Foot
    doubt: BeltDoubt


class ShoeGait(StrideNode, type="shoe_gait"):
    """Contacts, stances and strides from either shoe's events, and steps when there are both.

    A stance is a run's if it lasts under 0.45 s and less than the swing before it. One that differs by over 35 % from
    both of that foot's last two is flagged `irregular`, with the stride and step that follow. Stride length is the
    belt's travel, so it is missing overground, and flagged `implausible` if that would carry a foot over 1.5 m in one
    contact. Each record comes with its event. None spans a pause or a gap.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = INPUTS
    outputs: ClassVar = Outputs._fields

    belt_speed_m_s: float | None = Field(None, ge=0, le=15, description="The treadmill's speed; 0 for overground.")
    belt_fresh_s: float = Field(2.0, gt=0, description="How long a `belt` reading overrides that speed.")

    def plan(self, inputs: Inputs) -> Plan:
        shoes = inputs.keys() - {"belt"}
        if not shoes:
            raise FootfallError("connect `left`, `right` or both to a 'shoe_events' node.")
        require(inputs, **dict.fromkeys(shoes, FOOT_EVENT))
        stated = stated_belts(inputs.get("belt"), self.belt_speed_m_s, self.belt_speed_m_s, self.belt_fresh_s)
        state = (Odometers(), Feet(), self.new_recent_strides())
        return Plan(
            _step,
            [CONTACT, STANCE, STRIDE, lacking(STEP, "a force plate or markers", "step_length_m", "speed_m_s")],
            parameters=(stated,),
            state=state,
            named_outputs=Outputs,
            notices=NOTICES,
        )


@kernel
def _step(
    rows: Rows, outputs: Outputs, board: Rows, stated: StatedBelts, odometers: Odometers, feet: Feet, recent: Ring
) -> None:
    belts = Belts(stated, odometers)
    for row in rows:
        if row[PORT] == Port.belt:
            read_belts(belts, row)
            continue
        is_left = row[PORT] == Port.left
        foot, other = (feet.left, feet.right) if is_left else (feet.right, feet.left)
        if row[FootEvent.kind] == STRIKE:
            _emit_contact(outputs.contact, row)
            if foot.strike_s < foot.off_s < row[T]:
                stride = _emit_stride(outputs.stride, row, foot, recent)
                _add_length(stride, board, belts, LEFT if is_left else RIGHT, feet.doubt)
            _emit_step(outputs.step, row, foot, other)
            foot.strike_s = row[T]
        elif row[FootEvent.kind] == OFF:
            _emit_contact(outputs.contact, row)
            _emit_stance(outputs.stance, row, foot)
            foot.off_s = row[T]
        else:
            foot.strike_s = foot.off_s = foot.contact_s = foot.earlier_contact_s = foot.flag = np.nan


@kernel
def _emit_contact(contacts: Rows, row: Row) -> None:
    contact = emit(contacts, row[T], row[KNOWN_AT])
    contact[Contact.side], contact[Contact.kind] = row[FootEvent.side], row[FootEvent.kind]


@kernel
def _emit_stance(stances: Rows, row: Row, foot: Foot) -> None:
    contact_s, swing_s = row[T] - foot.strike_s, foot.strike_s - foot.off_s
    if not contact_s > 0:
        return
    is_irregular = _differs(contact_s, foot.contact_s) and _differs(contact_s, foot.earlier_contact_s)
    foot.contact_s, foot.earlier_contact_s, foot.flag = contact_s, foot.contact_s, IRREGULAR if is_irregular else np.nan
    stance = emit(stances, row[T], row[KNOWN_AT])
    stance[Stance.side], stance[Stance.contact_time_s], stance[Stance.flag] = row[FootEvent.side], contact_s, foot.flag
    stance[Stance.gait] = WALK if contact_s > LONGEST_RUNNING_CONTACT_S or contact_s > swing_s else RUN


@kernel
def _differs(contact_s: float, before_s: float) -> bool:
    return contact_s > IRREGULAR_RATIO * before_s or before_s > IRREGULAR_RATIO * contact_s


@kernel
def _emit_stride(strides: Rows, row: Row, foot: Foot, recent: Ring) -> Row:
    stride = emit(strides, row[T], row[KNOWN_AT])
    stride[Stride.side], stride[Stride.flag] = row[FootEvent.side], foot.flag
    stride[Stride.stride_time_s] = time_s = row[T] - foot.strike_s
    stride[Stride.swing_time_s] = row[T] - foot.off_s
    stride[Stride.stance_pct] = 100 * (foot.off_s - foot.strike_s) / time_s
    add_variation(stride, recent)  # before the length is set, whose variation would only repeat the time's
    return stride


@kernel
def _add_length(stride: Row, board: Rows, belts: Belts, side: int, doubt: BeltDoubt) -> None:
    t, contact_s = stride[KNOWN_AT], stride[Stride.stride_time_s] - stride[Stride.swing_time_s]
    speeds = (speed_at(belts, side, t), USUAL_CARRY_M / contact_s, LONGEST_CARRY_M / contact_s)
    if speeds[0] > 0:
        stride[Stride.stride_length_m] = speeds[0] * stride[Stride.stride_time_s]
    if np.isnan(stride[Stride.flag]):
        is_wrong = is_too_fast(board, Cause.wrong_belt_speed, t, doubt, speeds, is_read(belts, side, t))
        stride[Stride.flag] = IMPLAUSIBLE if is_wrong else np.nan


@kernel
def _emit_step(steps: Rows, row: Row, foot: Foot, other: Foot) -> None:
    time_s = row[T] - other.strike_s
    # Only a foot seen to leave the ground is known not to have struck in between.
    takes_its_turn = foot.off_s < row[T] and not foot.strike_s > other.strike_s
    if takes_its_turn and QUICKEST_STEP_S < time_s < SLOWEST_STEP_S:
        step = emit(steps, row[T], row[KNOWN_AT])
        step[Step.side], step[Step.flag] = row[FootEvent.side], foot.flag
        step[Step.step_time_s], step[Step.cadence_steps_min] = time_s, 60 / time_s
