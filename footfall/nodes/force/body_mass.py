"""Body mass, from the mean vertical force."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import KNOWN_AT, PORT, Field, Inputs, Node, Plan, Row, Rows, State, T, emit, kernel, ports
from footfall.nodes.common import ring
from footfall.nodes.common.records import GRAVITY_M_S2, LANDING, MASS, NEXT, Landing, Mass, require
from footfall.nodes.common.ring import Cursor, Ring
from footfall.nodes.force.history import samples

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


class Scale(State):
    cursor: Cursor  # in the latest forces
    landed_at: int  # the count of samples when the latest landing came
    strike_s: float = np.nan
    stand_from: int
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
        stored_n = np.full(2 ** force.samples_in(LONGEST_STEP_S).bit_length(), np.nan)
        return Plan(_step, [MASS], parameters=(parameters,), state=(Scale(), stored_n))


@kernel
def _step(rows: Rows, output: Rows, parameters: Parameters, scale: Scale, stored_n: Row) -> None:
    forces_n = Ring(stored_n, scale.cursor)
    for row in rows:
        if row[PORT] == Port.force:
            ring.push(forces_n, row[parameters.column])
            if ring.count(forces_n) - scale.stand_from >= STAND_S * parameters.rate_hz:
                _weigh_stand(output, parameters, scale, row, forces_n)
        else:
            _weigh_step(output, parameters, scale, row, forces_n)


@kernel
def _weigh_step(output: Rows, parameters: Parameters, scale: Scale, row: Row, forces_n: Ring) -> None:
    """Any span as long as a step is a whole one. Landings that come together would only count the same span twice."""
    step_s, is_news = row[T] - scale.strike_s, ring.count(forces_n) > scale.landed_at
    scale.strike_s, scale.landed_at = row[T], ring.count(forces_n)
    if row[Landing.place] == NEXT and is_news and SHORTEST_STEP_S < step_s <= LONGEST_STEP_S:
        _weigh(output, parameters, scale, row, _last_mean_n(forces_n, samples(step_s, parameters.rate_hz)), step_s)


@kernel
def _weigh_stand(output: Rows, parameters: Parameters, scale: Scale, row: Row, forces_n: Ring) -> None:
    count = ring.count(forces_n)
    mean_n, scale.stand_from = _last_mean_n(forces_n, count - scale.stand_from), count
    is_standing = count - scale.landed_at > LONGEST_STEP_S * parameters.rate_hz or scale.weighed_s == 0
    if mean_n < NOBODY_N:
        scale.weighed_s = 0.0
    elif is_standing and abs(mean_n - scale.earlier_second_n) < STEADY_SHARE * mean_n:
        _weigh(output, parameters, scale, row, mean_n, STAND_S)
    scale.earlier_second_n = mean_n


@kernel
def _last_mean_n(forces_n: Ring, count: int) -> float:
    total_n = 0.0
    for number in range(ring.count(forces_n) - count, ring.count(forces_n)):
        total_n += ring.at(forces_n, number)
    return total_n / count


@kernel
def _weigh(output: Rows, parameters: Parameters, scale: Scale, row: Row, mean_n: float, duration_s: float) -> None:
    if not mean_n > NOBODY_N:
        return
    if not abs(mean_n - scale.weight_n) < SOMEONE_ELSE_SHARE * scale.weight_n:
        scale.weight_n, scale.weighed_s = mean_n, 0.0
    scale.weighed_s = min(scale.weighed_s, parameters.memory_s) + duration_s
    scale.weight_n += (mean_n - scale.weight_n) * duration_s / scale.weighed_s
    emit(output, row[KNOWN_AT], row[KNOWN_AT])[Mass.mass_kg] = scale.weight_n / GRAVITY_M_S2
