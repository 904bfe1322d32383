"""The node that finds both feet's events."""

from typing import ClassVar, NamedTuple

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
    State,
    copy_state,
    kernel,
    notices,
    ports,
    tell,
)
from footfall.nodes.common import ring
from footfall.nodes.common.notices import LINGER_S, MARKER_FAULT, NO_STEPS
from footfall.nodes.common.records import CONFLICT, CONTACT, LEFT, RIGHT, STANCE
from footfall.nodes.common.ring import Ring
from footfall.nodes.markers.events.floor import Touch, feel_floor, floors_m_s, new_touch
from footfall.nodes.markers.events.foot import Foot, Leg, Timer
from footfall.nodes.markers.events.path import HISTORY_S, Path
from footfall.nodes.markers.events.pelvis import Travel, follow_pelvis
from footfall.nodes.markers.events.phases import Counts, follow, stand_on
from footfall.nodes.markers.events.report import Outputs
from footfall.nodes.markers.events.sole import Sole, watch_sole
from footfall.nodes.markers.events.timing import FEATURES, UNITS, Networks, trained_networks
from footfall.nodes.markers.records import FEET_MARKERS, FOOTFALL, MARKERS, require_channels
from footfall.nodes.markers.sides import Sides, are_sides_swapped

INPUTS, Port = ports("pelvis", "input")
NOTICES, Cause = notices(
    jittery_events=Notice(
        "the foot markers jump about too much to time some steps, which are flagged `uncertain`.",
        brief=MARKER_FAULT,
        lasts_s=LINGER_S,
    ),
    motion_without_steps=Notice(
        "a foot's markers keep moving but do not land, so they give no steps. Check their labels, and give "
        "`belt_speed_m_s`: 0 for overground.",
        brief=NO_STEPS,
        lasts_s=LINGER_S,
    ),
)


class Parameters(State):
    period_s: float
    pause_s: float
    given_m_s: float


class Body(State):
    left: Foot
    right: Foot
    left_sole: Sole
    right_sole: Sole
    travel: Travel
    sides: Sides
    counts: Counts


class Memory(NamedTuple):
    samples: Ring
    left: Touch
    right: Touch
    pelvis: Row
    features: Row
    levels: Row


class FootEvents(Node, type="foot_events"):
    """Foot strike and foot off from smoothed heel and toe markers, on a treadmill or the floor, in any direction.

    The floor's velocity is the one that heels and toes keep most while they are low and level, and a `pelvis` that
    crosses the room shows that it is zero. No part of the foot has to rest. Small trained networks time each event,
    which is known 20 ms after a strike and about 40 ms after a foot off, beside the smoother's lag. A stance is a run's
    if the other foot is in the air throughout. A hidden heel ends that foot's walk. Events are flagged `conflict`
    while each foot is on the other's side of the body.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("pelvis",)
    outputs: ClassVar = Outputs._fields

    pause_s: float = Field(3.0, ge=0.5, le=10, description="A stance longer than this is standing, and ends the walk.")
    belt_speed_m_s: float | None = Field(
        None, ge=0, le=15, description="The treadmill's speed; 0 for overground. Strong evidence overrules it."
    )

    def plan(self, inputs: Inputs) -> Plan:
        require_channels(inputs, input=FEET_MARKERS, **({"pelvis": MARKERS} if "pelvis" in inputs else {}))
        schema, given_m_s = inputs["input"], np.nan if self.belt_speed_m_s is None else self.belt_speed_m_s
        parameters = Parameters(period_s=1 / schema.require_rate_hz(), pause_s=self.pause_s, given_m_s=given_m_s)
        capacity = 1 << (schema.samples_in(HISTORY_S) + 2).bit_length()  # a power of two is quickest
        samples = ring.new(np.full((capacity, schema.width), np.nan))
        pelvis, body = np.full(FIRST_CHANNEL + len(MARKERS), np.nan), Body()
        return Plan(
            _step,
            [CONTACT, STANCE, FOOTFALL],
            parameters=(parameters, trained_networks()),
            state=(Memory(samples, new_touch(), new_touch(), pelvis, np.zeros(FEATURES), np.zeros(UNITS)), body),
            extra_rows=4,
            counts=body.counts,
            named_outputs=Outputs,
            notices=NOTICES,
        )

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)


@kernel
def _step(
    rows: Rows, outputs: Outputs, board: Rows, parameters: Parameters, networks: Networks, memory: Memory, body: Body
) -> None:
    samples, left_touch, right_touch, pelvis, features, levels = memory
    left = Leg(body.left, body.left_sole, Path(samples, LEFT, parameters.period_s))
    right = Leg(body.right, body.right_sole, Path(samples, RIGHT, parameters.period_s))
    timer = Timer(networks, features, levels)
    for row in rows:
        if row[PORT] == Port.pelvis:
            follow_pelvis(body.travel, pelvis, row)
            continue
        ring.push_row(samples, row)
        is_swapped = are_sides_swapped(body.sides, pelvis, row, parameters.period_s)
        body.left.side_flag = body.right.side_flag = CONFLICT if is_swapped else np.nan
        watch_sole(left.sole, right.sole, left.path)
        watch_sole(right.sole, left.sole, right.path)
        feel_floor(left_touch, left.sole, parameters.period_s)
        feel_floor(right_touch, right.sole, parameters.period_s)
        left_m_s, right_m_s = floors_m_s(left_touch, right_touch, parameters.given_m_s, body.travel.overground_s)
        stand_on(outputs.footfalls, left, left_m_s)
        stand_on(outputs.footfalls, right, right_m_s)
        jittery, idle = body.counts.jittery_events, body.counts.motion_without_steps
        follow(outputs, timer, left, right.foot, parameters.pause_s, body.counts)
        follow(outputs, timer, right, left.foot, parameters.pause_s, body.counts)
        if body.counts.jittery_events > jittery:
            tell(board, Cause.jittery_events, row[KNOWN_AT])
        if body.counts.motion_without_steps > idle:
            tell(board, Cause.motion_without_steps, row[KNOWN_AT])
