"""Says why there are no steps."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from footfall.node import (
    KNOWN_AT,
    PORT,
    Field,
    Inputs,
    Node,
    Notice,
    Plan,
    Rows,
    State,
    T,
    clear,
    emit_copy,
    kernel,
    notices,
    ports,
    tell,
)
from footfall.nodes.common.notices import LINGER_S, NO_STEPS
from footfall.nodes.common.records import SWING, Swing, require

INPUTS, Port = ports("steps", "swings")
NOTICES, Cause = notices(
    no_steps=Notice(
        "{input}: the signal has the rhythm of a walk, but no steps are found. {word}",
        brief=NO_STEPS,
        lasts_s=LINGER_S,
    )
)


class Latest(State):
    step_s: float = -np.inf


class ExpectSteps(Node, type="expect_steps"):
    """Raises a notice when a sensor's signal keeps a rhythm, yet gives no steps.

    `swings` come from a `swings` node, and `steps` are any records that a walk should give. The notice comes with a
    swing, and clears with the next step. The output is the swings that it was raised for.
    """

    inputs: ClassVar = INPUTS

    patience_s: float = Field(3.5, gt=0, description="How long the rhythm may last with no step.")
    advice: str = Field("Check the sensor.", description="The likely causes, for the operator.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, swings=SWING)
        advised = {code: replace(notice, words=(self.advice,)) for code, notice in NOTICES.items()}
        return Plan(_step, [SWING], parameters=(self.patience_s,), state=(Latest(),), notices=advised)


@kernel
def _step(rows: Rows, unexplained: Rows, board: Rows, patience_s: float, latest: Latest) -> None:
    for row in rows:
        if row[PORT] == Port.steps:
            latest.step_s = row[KNOWN_AT]
            clear(board, Cause.no_steps, row[KNOWN_AT])
        elif row[Swing.rhythm_s] > patience_s and row[T] - latest.step_s > patience_s:
            emit_copy(unexplained, row)
            tell(board, Cause.no_steps, row[KNOWN_AT])
