"""A lab's node that uses only the names of the first release. It must go on working as it is."""

import numpy as np

from footfall.node import KNOWN_AT, PORT, Field, Node, Plan, Schema, State, T, emit, kernel

PEAK = Schema(["peak_n", "level"], labels={"level": ["low", "high"]})
PEAK_N, LEVEL = PEAK.columns(["peak_n", "level"])
FORCE = 0  # its place in `inputs`


class Highest(State):
    force_n: float = np.nan


class Peak(Node, type="first_style_peak"):
    """The highest force since the action `reset`, with each belt reading. It passes over missing samples."""

    inputs = ("force", "belt")

    high_n: float = Field(750, gt=0, description="A peak over this is high.")

    def plan(self, inputs):
        highest = Highest()

        def reset():
            highest.force_n = np.nan

        state = (highest, inputs["force"].column("fz_n"), self.high_n)
        return Plan(step, [PEAK], state, actions={"reset": reset})

    def carry_over(self, old, new):
        new.state[0].force_n = old.state[0].force_n


@kernel
def step(rows, output, highest, column, high_n):
    for row in rows:
        if row[PORT] == FORCE:
            highest.force_n = np.fmax(highest.force_n, row[column])
        elif not np.isnan(highest.force_n):
            record = emit(output, row[T], row[KNOWN_AT])
            record[PEAK_N], record[LEVEL] = highest.force_n, highest.force_n > high_n
