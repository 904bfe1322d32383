"""The exchange between potential and kinetic energy over a stride."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    PORT,
    Inputs,
    Measure,
    Node,
    Plan,
    Row,
    Rows,
    T,
    copy_row,
    emit,
    kernel,
    ports,
    record,
)
from footfall.nodes.common.energy import ETASEG, GEEI, WHOLE_BODY, WholeBody, efficiency_index
from footfall.nodes.common.records import FLAG, GRAVITY_M_S2, SAME_TIME_S, require
from footfall.nodes.common.stride_loop import FORWARD, LEFTWARD, ON, UP, Loop, Turns, harmonics_of, trace, turns

EXCHANGE, Exchange = record(
    geei=GEEI,
    ageei=Measure("aGEEI", "An index of energy exchange at the pelvis."),
    recovery_pct=Measure("Recovery", "The work saved by swinging like a pendulum."),
    congruity_pct=Measure("Congruity", "Time in which height and speed change the same way."),
    etaseg_j_kg_m=ETASEG,
    flag=FLAG,
)
INPUTS, Port = ports("whole_body", "loops")
SAMPLES = 200


class Energies(NamedTuple):
    """Room for one stride's."""

    potential: Row
    kinetic: Row


class EnergyExchange(Node, type="exchange"):
    """AGEEI (Gider, Matjačič and Bajd), Cavagna's recovery and the congruity of the pelvis's two energies.

    A record comes with each loop of the point on the pelvis, and takes its flag. GEEI and ETASEG are copied from the
    same stride's `whole_body` record, if there is one. All need a speed, and AGEEI the height above the floor too.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("whole_body",)

    def plan(self, inputs: Inputs) -> Plan:
        if "whole_body" in inputs:
            require(inputs, whole_body=WHOLE_BODY)
        parameters = (harmonics_of(inputs["loops"]), turns(SAMPLES))
        state = (np.full(WHOLE_BODY.width, np.nan), Energies(np.empty(SAMPLES), np.empty(SAMPLES)))
        return Plan(_step, [EXCHANGE], parameters=parameters, state=state)


@kernel
def _step(rows: Rows, exchanges: Rows, harmonics: int, stride: Turns, body: Row, energies: Energies) -> None:
    potential, kinetic = energies
    for row in rows:
        if row[PORT] == Port.whole_body:
            copy_row(body, row)
        elif row[Loop.point] == ON:
            exchange = emit(exchanges, row[T], row[KNOWN_AT])
            exchange[Exchange.flag] = row[Loop.flag]
            _trace_energies(potential, kinetic, row, harmonics, stride)
            exchange[Exchange.recovery_pct] = _recovery_pct(potential, kinetic)
            exchange[Exchange.congruity_pct] = _congruity_pct(potential, kinetic)
            exchange[Exchange.ageei] = efficiency_index(potential, kinetic, row[Loop.height_m])
            if abs(body[T] - row[T]) < SAME_TIME_S:
                exchange[Exchange.geei] = body[WholeBody.geei]
                exchange[Exchange.etaseg_j_kg_m] = body[WholeBody.etaseg_j_kg_m]


@kernel
def _trace_energies(potential: Row, kinetic: Row, loop: Row, harmonics: int, stride: Turns) -> None:
    """In J/kg, with the potential energy about its mean."""
    for index, turn in enumerate(stride):
        velocity = trace(loop, harmonics, turn, 1)
        potential[index] = GRAVITY_M_S2 * trace(loop, harmonics, turn, 0)[UP]
        kinetic[index] = ((loop[Loop.speed_m_s] + velocity[FORWARD]) ** 2 + velocity[LEFTWARD] ** 2) / 2


@kernel
def _recovery_pct(potential: Row, kinetic: Row) -> float:
    """Round a closed loop the gains equal the losses, so absolute changes stand for the positive ones."""
    apart = together = 0.0
    for index in range(len(potential)):
        rise, speeding = potential[index] - potential[index - 1], kinetic[index] - kinetic[index - 1]
        apart += abs(rise) + abs(speeding)
        together += abs(rise + speeding)
    return 100 * (apart - together) / apart


@kernel
def _congruity_pct(potential: Row, kinetic: Row) -> float:
    alike = 0.0
    for index in range(len(potential)):
        product = (potential[index] - potential[index - 1]) * (kinetic[index] - kinetic[index - 1])
        alike += (1 + np.sign(product)) / 2
    return 100 * alike / len(potential)
