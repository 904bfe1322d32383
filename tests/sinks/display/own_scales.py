"""A lab's own node whose notice has a remedy, and a graph of it."""

import numpy as np

from footfall.node import KNOWN_AT, Node, Notice, Plan, Schema, State, T, clear, emit, kernel, notices, tell

NOTICES, Cause = notices(
    other_mass=Notice("The plate carries {0:.0f} kg, not {1:.0f} kg.", brief="The mass is wrong", setting="given_kg")
)
WEIGHED = Schema(["mass_kg"])
MASS_KG = WEIGHED.column("mass_kg")
GRAPH = """
settings: {mass_kg: {default: 70}}
sources: {plate: {topic: force, channels: [fz_n]}}
nodes: {scales: {type: own_scales, input: plate, given_kg: $mass_kg}}
publish: {TOPIC: scales}
"""


class Weighing(State):
    began_s: float = np.nan
    sum_n: float
    count: int


class Scales(Node, type="own_scales"):
    """The mean load of each second, against the mass that is given."""

    given_kg: float

    def plan(self, inputs):
        parameters = (inputs["input"].column("fz_n"), self.given_kg)
        return Plan(step, [WEIGHED], parameters=parameters, state=(Weighing(),), notices=NOTICES)


@kernel
def step(rows, output, board, column, given_kg, weighing):
    for row in rows:
        if row[T] - weighing.began_s > 0.9999:
            mass_kg = weighing.sum_n / weighing.count / 9.81
            emit(output, row[T], row[KNOWN_AT])[MASS_KG] = mass_kg
            if abs(mass_kg / given_kg - 1) > 0.1:
                tell(board, Cause.other_mass, row[T], mass_kg, given_kg, 0, mass_kg)
            else:
                clear(board, Cause.other_mass, row[T])
            weighing.sum_n, weighing.count = 0.0, 0
        if weighing.count == 0:
            weighing.began_s = row[T]
        weighing.sum_n += row[column]
        weighing.count += 1
