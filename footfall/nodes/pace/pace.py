"""Speed, distance and energy from contact time."""

from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from pydantic import field_validator

from footfall.node import (
    KNOWN_AT,
    PORT,
    Field,
    Inputs,
    Measure,
    Node,
    Notice,
    Plan,
    Row,
    Rows,
    State,
    T,
    emit,
    kernel,
    notices,
    ports,
    record,
    tell,
)
from footfall.nodes.common.mass import mass_flag_column
from footfall.nodes.common.notices import LINGER_S
from footfall.nodes.common.records import (
    DISTANCE,
    FLAG,
    GAIT,
    GRAVITY_M_S2,
    IMPLAUSIBLE,
    RUN,
    SIDE,
    SPEED,
    STANCE,
    Mass,
    Stance,
    require,
)
from footfall.nodes.pace.lines import FASTEST_M_S, POPULATION, Calibration, Gait, read_calibration

PACE, Pace = record(
    side=SIDE,
    gait=GAIT,
    speed_m_s=SPEED,
    pace_s_km=Measure("Pace", "Time for a kilometre.", cues=("Go slower", "Go faster")),
    distance_m=DISTANCE,
    power_w=Measure("Power", "Metabolic, from a model."),
    energy_j=Measure("Energy", "Metabolic power, summed so far."),
    leg_stiffness_n_m=Measure(
        "Leg stiffness", "Of a spring with this contact time.", cues=("Land firmer", "Land softer"), unit="N/m"
    ),
    calibration=Measure(
        "Calibration", "The person's own line, or a guess from the population's.", labels=("population", "personal")
    ),
    flag=FLAG,
)
INPUTS, Port = ports("mass", "stances")
LONGEST_SWING_S = 1.0
LONGEST_UNCOUNTED_S = 3.0  # of flagged stances; more than that may not have been gait at all
NOTICES, Cause = notices(
    uncalibrated=Notice(
        "the calibration has a line for only one gait, so the pace of the other is a population guess.",
        lasts_s=LINGER_S,
    )
)


class Model(State):
    intercept_s: float
    slope_m: float
    is_personal: bool
    fastest_m_s: float
    cost_j_n: float


class Parameters(State):
    walk: Model
    run: Model
    has_calibration: bool
    given_kg: float


class Counts(State):
    uncalibrated: int


class Journey(State):
    measured_kg: float = np.nan
    last_off_s: float = np.nan
    uncounted_s: float
    distance_m: float
    energy_j_kg: float


class PaceFromContact(Node, type="pace"):
    """Speed, pace, distance, metabolic power, energy and leg stiffness, from each stance's contact time.

    Pace is linear in contact time, with a line for each gait and person (Sastry 1999). Without this person's line,
    `calibration` says `population`. Power above rest is a cost coefficient times body weight over contact time (Kram
    and Taylor), and a runner's leg is a spring whose half period is the contact time. Distance and energy are totals.

    There is no delay. A flagged stance keeps its flag, and up to 3 s of those are counted with the next unflagged
    one. Time spent standing, or in a gap, is not counted. With no mass, power, energy and stiffness are missing.
    """

    inputs: ClassVar = INPUTS
    optional_inputs: ClassVar = ("mass",)

    calibration: str | None = Field(None, min_length=1, description="A file written by `footfall calibrate`.")
    mass_kg: float | None = Field(None, ge=5, le=500, description="Body mass. It overrides the `mass` input.")
    run_cost_j_n: float = Field(
        0.32, gt=0, le=2, description="The cost coefficient of running; by default, from Hoyt et al. 1994."
    )
    walk_cost_j_n: float = Field(
        0.25, gt=0, le=2, description="The cost coefficient of walking; by default, from Hoyt et al. 1994."
    )

    @field_validator("calibration", mode="before")
    @classmethod
    def _accept_a_path(cls, value: Any) -> Any:
        return str(value) if isinstance(value, Path) else value

    @cached_property
    def _lines(self) -> Calibration | None:
        """Read once: a sender's restart must not bring in a file that has changed since."""
        return None if self.calibration is None else read_calibration(Path(self.calibration))

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, stances=STANCE)
        mass_flag_column(inputs)  # the stances have taken that flag
        parameters = Parameters(
            walk=self._model("walk", self.walk_cost_j_n),
            run=self._model("run", self.run_cost_j_n),
            has_calibration=self._lines is not None,
            given_kg=self.mass_kg or np.nan,
        )
        counts = Counts()
        return Plan(_step, [PACE], parameters=(parameters,), state=(Journey(), counts), counts=counts, notices=NOTICES)

    def _model(self, gait: Gait, cost_j_n: float) -> Model:
        own = self._lines.line(gait) if self._lines else None
        line = own or POPULATION[gait]
        return Model(
            intercept_s=line.intercept_s,
            slope_m=line.slope_m,
            is_personal=own is not None,
            fastest_m_s=FASTEST_M_S[gait],
            cost_j_n=cost_j_n,
        )


@kernel
def _step(rows: Rows, paces: Rows, board: Rows, parameters: Parameters, journey: Journey, counts: Counts) -> None:
    for row in rows:
        if row[PORT] == Port.mass:
            journey.measured_kg = row[Mass.mass_kg]
        else:
            model = parameters.run if row[Stance.gait] == RUN else parameters.walk
            mass_kg = journey.measured_kg if np.isnan(parameters.given_kg) else parameters.given_kg
            if parameters.has_calibration and not model.is_personal:
                counts.uncalibrated += 1
                tell(board, Cause.uncalibrated, row[KNOWN_AT])
            _add_time(journey, row)
            _emit_pace(paces, row, model, mass_kg, journey)


@kernel
def _add_time(journey: Journey, stance: Row) -> None:
    """A stance stands for the time since the last foot off: a step with both feet seen, and a stride with one."""
    contact_s, elapsed_s = stance[Stance.contact_time_s], stance[T] - journey.last_off_s
    if np.isnan(elapsed_s) or elapsed_s > contact_s + LONGEST_SWING_S:
        elapsed_s = contact_s
    if elapsed_s > 0:
        journey.uncounted_s = min(journey.uncounted_s, LONGEST_UNCOUNTED_S) + elapsed_s
        journey.last_off_s = stance[T]


@kernel
def _emit_pace(paces: Rows, stance: Row, model: Model, mass_kg: float, journey: Journey) -> None:
    pace = emit(paces, stance[T], stance[KNOWN_AT])
    pace[Pace.side], pace[Pace.gait], pace[Pace.flag] = stance[Stance.side], stance[Stance.gait], stance[Stance.flag]
    pace[Pace.calibration] = model.is_personal
    contact_s = stance[Stance.contact_time_s]
    speed_m_s = model.slope_m / (contact_s - model.intercept_s)
    if 0 < speed_m_s <= model.fastest_m_s:
        power_w_kg = model.cost_j_n * GRAVITY_M_S2 / contact_s
        pace[Pace.speed_m_s], pace[Pace.pace_s_km] = speed_m_s, 1000 / speed_m_s
        pace[Pace.power_w] = mass_kg * power_w_kg
        if stance[Stance.gait] == RUN:
            pace[Pace.leg_stiffness_n_m] = mass_kg * (np.pi / contact_s) ** 2
        if np.isnan(stance[Stance.flag]):
            journey.distance_m += speed_m_s * journey.uncounted_s
            journey.energy_j_kg += power_w_kg * journey.uncounted_s
            journey.uncounted_s = 0.0
    elif np.isnan(stance[Stance.flag]):
        pace[Pace.flag] = IMPLAUSIBLE
    if journey.distance_m > 0:
        pace[Pace.distance_m], pace[Pace.energy_j] = journey.distance_m, mass_kg * journey.energy_j_kg
