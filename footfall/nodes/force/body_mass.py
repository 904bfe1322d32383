"""Body mass, from the mean vertical force."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import KNOWN_AT, PORT, Field, Inputs, Node, Plan, Row, Rows, State, emit, kernel, ports
from footfall.nodes.common.records import GRAVITY_M_S2, LANDING, MASS, NEXT, Landing, Mass, require

INPUTS, Port = ports("force", "landings")
STAND_S = 1.0
STEADY_SHARE = 0.01  # how far two seconds of a quiet stand may differ
LONGEST_STEP_S = 2.5
SHORTEST_STEP_S = 0.15
NOBODY_N = 100.0
SOMEONE_ELSE_SHARE = 0.25


class Parameters(NamedTuple):  # on the path of every sample, and quicker to hand to a kernel than a State
    column: int
    rate_hz: float
    memory_s: float


class Span(State):
    sum_n: float
    samples: int


class Scale(State):
    step: Span  # since the latest landing
    second: Span
    earlier_second_n: float = np.nan
    weight_n: float = np.nan
    weighed_s: float = 0.0


class BodyMass(Node, type="body_mass"):
    """Body mass: the mean vertical force over whole steps, or over a quiet stand, divided by g.

    The first value comes after one step or two seconds of standing, and each later one refines it. It starts afresh
    once the plate has been empty for a second. A span with a missing sample is left out. Weight taken by a handrail
    or a harness is not seen.
    """

    inputs: ClassVar = INPUTS

    memory_s: float = Field(60.0, gt=0, description="The time constant with which older steps are forgotten.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, landings=LANDING)
        force = inputs["force"]
        parameters = Parameters(force.column("fz_n"), float(force.require_rate_hz()), self.memory_s)
        return Plan(_step, [MASS], parameters=(parameters,), state=(Scale(),))


@kernel
def _step(rows: Rows, output: Rows, parameters: Parameters, scale: Scale) -> None:
    for row in rows:
        if row[PORT] == Port.force:
            for span in (scale.step, scale.second):
                span.sum_n += row[parameters.column]
                span.samples += 1
            if scale.second.samples >= STAND_S * parameters.rate_hz:
                _weigh_stand(output, parameters, scale, row)
        else:
            # Landings become known at the same point of each step, so the span between two is a whole step.
            duration_s = scale.step.samples / parameters.rate_hz
            mean_n = _take_mean_n(scale.step)
            if row[Landing.place] == NEXT and SHORTEST_STEP_S < duration_s <= LONGEST_STEP_S:
                _weigh(output, parameters, scale, row, mean_n, duration_s)


@kernel
def _weigh_stand(output: Rows, parameters: Parameters, scale: Scale, row: Row) -> None:
    mean_n = _take_mean_n(scale.second)
    is_standing = scale.step.samples > LONGEST_STEP_S * parameters.rate_hz or scale.weighed_s == 0
    if mean_n < NOBODY_N:
        scale.weighed_s = 0.0
    elif is_standing and abs(mean_n - scale.earlier_second_n) < STEADY_SHARE * mean_n:
        _weigh(output, parameters, scale, row, mean_n, STAND_S)
    scale.earlier_second_n = mean_n


@kernel
def _take_mean_n(span: Span) -> float:
    mean_n = span.sum_n / span.samples
    span.sum_n, span.samples = 0.0, 0
    return mean_n


@kernel
def _weigh(output: Rows, parameters: Parameters, scale: Scale, row: Row, mean_n: float, duration_s: float) -> None:
    if not mean_n > NOBODY_N:
        return
    if not abs(mean_n - scale.weight_n) < SOMEONE_ELSE_SHARE * scale.weight_n:
        scale.weight_n, scale.weighed_s = mean_n, 0.0
    scale.weighed_s = min(scale.weighed_s, parameters.memory_s) + duration_s
    scale.weight_n += (mean_n - scale.weight_n) * duration_s / scale.weighed_s
    emit(output, row[KNOWN_AT], row[KNOWN_AT])[Mass.mass_kg] = scale.weight_n / GRAVITY_M_S2
