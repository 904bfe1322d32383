"""Picks the strides of steady walking out of a run of steps."""

import numpy as np

from footfall.node import KNOWN_AT, Row, Rows, State, T, emit, kernel
from footfall.nodes.common.records import LEFT, Step
from footfall.nodes.trunk.records import Span

END_STEPS = 2


class Steadiness(State):
    steps: int
    good_steps: int  # in a row, the first of the walk aside
    step_s: float
    step_m: float
    # The stride that waits to be shown not to be the last.
    end_s: float = np.nan
    stride_s: float
    stride_m: float


@kernel
def restart(walk: Steadiness) -> None:
    walk.steps, walk.good_steps, walk.end_s = 0, 0, np.nan


@kernel
def follow_step(spans: Rows, walk: Steadiness, step: Row, is_on_belt: bool) -> None:
    walk.steps += 1
    if not np.isnan(step[Step.flag]):
        walk.good_steps, walk.end_s = 0, np.nan
    elif walk.steps > END_STEPS:
        walk.good_steps += 1
    if step[Step.side] == LEFT and walk.good_steps >= 2:
        _release(spans, walk, step[KNOWN_AT])
        walk.end_s = step[T]
        walk.stride_s, walk.stride_m = walk.step_s + step[Step.step_time_s], walk.step_m + step[Step.step_length_m]
        if is_on_belt:
            _release(spans, walk, step[KNOWN_AT])
    walk.step_s, walk.step_m = step[Step.step_time_s], step[Step.step_length_m]


@kernel
def _release(spans: Rows, walk: Steadiness, known_at: float) -> None:
    if not np.isnan(walk.end_s):
        span = emit(spans, walk.end_s, known_at)
        span[Span.stride_time_s], span[Span.speed_m_s] = walk.stride_s, walk.stride_m / walk.stride_s
        walk.end_s = np.nan
