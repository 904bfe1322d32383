"""Each stance's forces in body weights."""

from typing import ClassVar

import numpy as np

from footfall.node import PORT, Field, FootfallError, Inputs, Node, Plan, Rows, State, emit_copy, kernel, ports
from footfall.nodes.common.records import GRAVITY_M_S2, MASS, STANCE, SUPPORT, Mass, Stance, require

INPUTS, Port = ports("mass", "supports")
IN_BODY_WEIGHTS = (
    Stance.peak_force_bw,
    Stance.loading_rate_bw_s,
    Stance.impulse_bw_s,
    Stance.braking_bw,
    Stance.propulsion_bw,
)


class Body(State):
    measured_kg: float = np.nan


class StanceForce(Node, type="stance_force"):
    """Divides each stance's forces by body weight, from `mass_kg` or else the latest measured mass.

    There is no delay. Until a mass is known the forces are missing, and the times still come.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("mass",)

    mass_kg: float | None = Field(None, ge=5, le=500, description="Body mass. It overrides the `mass` input.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, supports=SUPPORT)
        if "mass" in inputs:
            require(inputs, mass=MASS)
        elif self.mass_kg is None:
            raise FootfallError("give `mass_kg`, or connect `mass` to a 'body_mass' node.")
        return Plan(_step, [STANCE], parameters=(self.mass_kg or np.nan,), state=(Body(),))


@kernel
def _step(rows: Rows, stances: Rows, given_kg: float, body: Body) -> None:
    for row in rows:
        if row[PORT] == Port.mass:
            body.measured_kg = row[Mass.mass_kg]
        else:
            mass_kg = body.measured_kg if np.isnan(given_kg) else given_kg
            stance = emit_copy(stances, row)
            for column in IN_BODY_WEIGHTS:
                stance[column] /= GRAVITY_M_S2 * mass_kg
