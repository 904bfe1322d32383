"""The stride loop, from the lower back's acceleration."""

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
    ports,
)
from footfall.nodes.common import ring
from footfall.nodes.common.records import require
from footfall.nodes.common.stride_loop import FORWARD, LEFTWARD, ON, UP, Loop, fit_loop, loop_schema
from footfall.nodes.trunk.history import TURN, History, cut, integrate_cycle, new_history
from footfall.nodes.trunk.records import MOTION, SPAN, VELOCITY, Span, require_samples

INPUTS, Port = ports("motion", "strides")


class Parameters(State):
    rate_hz: float
    harmonics: int
    integrations: int
    sacrum_height_m: float


class TrunkLoops(Node, type="trunk_loops"):
    """The sensor's path over each steady stride, as the loop that `oep`, `effort` and `exchange` read.

    The stride is cut from history by its own times, and turned into axes that do not swing with the pelvis. It is
    integrated twice, each time less its mean, which closes the loop and leaves nothing to drift. `motion` may also be
    velocities, as in `trunk-imu-paper`. A loop comes with its stride, and one with a missing sample gives none.
    """

    inputs: ClassVar = INPUTS
    outputs: ClassVar = ("loops",)

    harmonics: int = Field(6, ge=2, le=12, description="How many harmonics of the stride the loop keeps.")
    sacrum_height_m: float | None = Field(None, ge=0.3, le=1.5, description="The sensor's height in standing.")

    def plan(self, inputs: Inputs) -> Plan:
        require(inputs, strides=SPAN)
        rate_hz = require_samples(inputs["motion"], "body_axes", MOTION, VELOCITY)
        parameters = Parameters(
            rate_hz=rate_hz,
            harmonics=self.harmonics,
            integrations=2 if inputs["motion"].channels == MOTION.channels else 1,
            sacrum_height_m=self.sacrum_height_m or np.nan,
        )
        return Plan(_step, [loop_schema(self.harmonics)], parameters=(parameters,), state=(new_history(rate_hz),))

    def carry_over(self, old: Plan, new: Plan) -> None:
        copy_state(old.state, new.state)


@kernel
def _step(rows: Rows, loops: Rows, parameters: Parameters, history: History) -> None:
    motion = history.motion
    for row in rows:
        if row[PORT] == Port.motion:
            ring.push_row(motion, row)
        elif row[Span.stride_time_s] > 0:
            samples = cut(history, parameters.rate_hz, row[T] - row[Span.stride_time_s], row[T])
            if not np.isnan(samples.sum()):
                _emit_loop(loops, row, samples, parameters)


@kernel
def _emit_loop(loops: Rows, span: Row, samples: Rows, parameters: Parameters) -> None:
    stride_s = span[Span.stride_time_s]
    _undo_swing(samples, stride_s)
    for axis in (FORWARD, LEFTWARD, UP):
        for _ in range(parameters.integrations):
            integrate_cycle(samples[:, axis], stride_s)
    loop = emit(loops, span[T], span[KNOWN_AT])
    loop[Loop.point], loop[Loop.stride_time_s], loop[Loop.speed_m_s] = ON, stride_s, span[Span.speed_m_s]
    loop[Loop.height_m] = loop[Loop.sacrum_height_m] = parameters.sacrum_height_m
    fit_loop(loop, parameters.harmonics, samples)


@kernel
def _undo_swing(samples: Rows, stride_s: float) -> None:
    """Turn each sample from the way the pelvis faced then to the way it faced on average."""
    integrate_cycle(samples[:, TURN], stride_s)
    for sample in samples:
        level = complex(sample[FORWARD], sample[LEFTWARD]) * np.exp(1j * sample[TURN])
        sample[FORWARD], sample[LEFTWARD] = level.real, level.imag
