"""Step time and speed, from the lower back."""

from typing import ClassVar

import numpy as np

from footfall.node import (
    KNOWN_AT,
    PORT,
    Field,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    State,
    T,
    copy_state,
    emit,
    kernel,
    notices,
    ports,
)
from footfall.nodes.common import ring
from footfall.nodes.common.belt_doubt import BeltDoubt, is_too_fast
from footfall.nodes.common.belts import Belts, Odometers, StatedBelts, is_read, read_belts, speed_at, stated_belts
from footfall.nodes.common.notices import wrong_belt_speed
from footfall.nodes.common.records import IMPLAUSIBLE, IRREGULAR, LEFT, NEXT, RIGHT, STEP, Step, require
from footfall.nodes.common.stride_loop import UP
from footfall.nodes.trunk.history import TURN, History, cut, integrate_cycle, new_history
from footfall.nodes.trunk.records import FOOTFALL, MOTION, SPAN, Footfall, require_samples
from footfall.nodes.trunk.steady import Steadiness, follow_step, restart

INPUTS, Port = ports("belt", "motion", "footfalls")

USUAL_HEIGHT_M = 1.0
LONGEST_STEP_PENDULUMS = 2.0  # the pendulum is rough, so it shows only a belt's speed that is far too high
NOTICES, Cause = notices(wrong_belt_speed=wrong_belt_speed("the trunk's rise and fall fit nearer {1:.1f} m/s"))


class Parameters(State):
    rate_hz: float
    belts: StatedBelts
    sacrum_height_m: float
    pendulum_factor: float
    largest_turn_rad: float


class Walk(State):
    odometers: Odometers
    steadiness: Steadiness
    strike_s: float = np.nan
    flag: float
    turn_rad: float  # in the last step
    doubt: BeltDoubt


class TrunkSteps(Node, type="trunk_steps"):
    """Each step's time, speed and length, and which strides are steady walking.

    On a moving belt the speed is the belt's. Otherwise the body is an inverted pendulum of length h that rises by r
    in the step, which is then 2 sqrt(2 h r - r²) long, times a factor (Zijlstra and Hof 2003). Either way the length
    is how far the trunk went, not where the feet were. A step in a turn, or with a flagged strike, is flagged
    `irregular`, and `implausible` if the belt makes it over twice the pendulum's. A step comes with its strike, and
    none spans a gap.

    `steady` has the strides, left strike to left strike, with no flagged step and not among the first two steps of a
    walk. Overground each waits for two more good steps, so the last two are left out as well.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("belt",)
    outputs: ClassVar = ("step", "steady")

    belt_speed_m_s: float | None = Field(None, ge=0, le=15, description="The treadmill's speed; 0 for overground.")
    belt_fresh_s: float = Field(2.0, gt=0, description="How long a `belt` reading overrides that speed.")
    sacrum_height_m: float | None = Field(
        None, ge=0.3, le=1.5, description="The sensor's height in standing. Without it, overground speed is missing."
    )
    pendulum_factor: float = Field(
        1.185, ge=0.5, le=2, description="True step length over the pendulum's. The default is mobgap's MS_ALL."
    )
    largest_turn_rad: float = Field(0.35, gt=0, description="A stride whose heading changes by more is a turn.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, footfalls=FOOTFALL)
        rate_hz = require_samples(inputs["motion"], "body_axes", MOTION)
        parameters = Parameters(
            rate_hz=rate_hz,
            belts=stated_belts(inputs.get("belt"), self.belt_speed_m_s, self.belt_speed_m_s, self.belt_fresh_s),
            sacrum_height_m=self.sacrum_height_m or np.nan,
            pendulum_factor=self.pendulum_factor,
            largest_turn_rad=self.largest_turn_rad,
        )
        return Plan(
            _step,
            [STEP, SPAN],
            parameters=(parameters,),
            state=(new_history(rate_hz), Walk()),
            extra_rows=1,
            notices=NOTICES,
        )

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)
        copy_state(BeltDoubt(), new.state[1].doubt)


@kernel
def _step(
    rows: Rows, steps: Rows, spans: Rows, board: Rows, parameters: Parameters, history: History, walk: Walk
) -> None:
    belts, motion = Belts(parameters.belts, walk.odometers), history.motion
    for row in rows:
        if row[PORT] == Port.belt:
            read_belts(belts, row)
        elif row[PORT] == Port.motion:
            ring.push_row(motion, row)
        else:
            if row[Footfall.place] == NEXT and row[T] > walk.strike_s:
                belt_m_s = (speed_at(belts, LEFT, row[KNOWN_AT]) + speed_at(belts, RIGHT, row[KNOWN_AT])) / 2
                samples = cut(history, parameters.rate_hz, walk.strike_s, row[T])
                step = _emit_step(steps, row, parameters, walk, samples)
                _add_length(step, board, parameters, walk, _rise_m(samples[:, UP], step[Step.step_time_s]), belt_m_s)
                follow_step(spans, walk.steadiness, step, belt_m_s > 0)
            else:
                walk.turn_rad = np.nan
                restart(walk.steadiness)
            walk.strike_s, walk.flag = row[T], row[Footfall.flag]


@kernel
def _emit_step(steps: Rows, footfall: Row, parameters: Parameters, walk: Walk, samples: Rows) -> Row:
    step = emit(steps, footfall[T], footfall[KNOWN_AT])
    step[Step.side] = footfall[Footfall.side]
    step[Step.step_time_s] = time_s = footfall[T] - walk.strike_s
    step[Step.cadence_steps_min] = 60 / time_s
    # The pelvis swings to and fro with each step, so only a whole stride shows a turn.
    turn_rad = samples[:, TURN].mean() * time_s
    is_turning = abs(turn_rad + walk.turn_rad) > parameters.largest_turn_rad
    if is_turning or not (np.isnan(walk.flag) and np.isnan(footfall[Footfall.flag])):
        step[Step.flag] = IRREGULAR
    walk.turn_rad = turn_rad
    return step


@kernel
def _add_length(step: Row, board: Rows, parameters: Parameters, walk: Walk, rise_m: float, belt_m_s: float) -> None:
    time_s, factor, t = step[Step.step_time_s], parameters.pendulum_factor, step[KNOWN_AT]
    length_m = belt_m_s * time_s if belt_m_s > 0 else factor * _pendulum_step_m(parameters.sacrum_height_m, rise_m)
    step[Step.step_length_m], step[Step.speed_m_s] = length_m, length_m / time_s
    rough_m_s = factor * _pendulum_step_m(USUAL_HEIGHT_M, rise_m) / time_s
    is_sent = is_read(Belts(parameters.belts, walk.odometers), LEFT, t)
    speeds = (belt_m_s, rough_m_s, LONGEST_STEP_PENDULUMS * rough_m_s)
    if is_too_fast(board, Cause.wrong_belt_speed, t, walk.doubt, speeds, is_sent) and np.isnan(step[Step.flag]):
        step[Step.flag] = IMPLAUSIBLE


@kernel
def _rise_m(upward: Row, time_s: float) -> float:
    integrate_cycle(upward, time_s)
    integrate_cycle(upward, time_s)
    return float(upward.max() - upward.min())


@kernel
def _pendulum_step_m(height_m: float, rise_m: float) -> float:
    return float(2 * np.sqrt(2 * height_m * rise_m - rise_m**2))
