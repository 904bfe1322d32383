"""Which way the person walks, which foot is which, and where the next will land."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import LEFT, RIGHT
from footfall.nodes.force.split.tracker import Rhythm

SURE_M = 0.015  # less evidence than this names no side
CLEAR_M = 0.05  # evidence this strong against the alternation of the feet makes a step doubtful
STRONGEST_M = 0.1
SHORTEST_STRIDE_M = 0.2
MEMORY = 0.8
DOUBTFUL_MEMORY = 0.4


@kernel
def forget(rhythm: Rhythm) -> None:
    rhythm.steps, rhythm.leftness_m, rhythm.heading = 0, 0.0, np.nan


@kernel
def last_side(rhythm: Rhythm) -> float:
    return _side(rhythm.leftness_m)


@kernel
def _side(leftness_m: float) -> float:
    if abs(leftness_m) < SURE_M:
        return np.nan
    return LEFT if leftness_m > 0 else RIGHT


@kernel
def other(side: float) -> float:
    return LEFT + RIGHT - side


@kernel
def expect_first(rhythm: Rhythm, jump: complex) -> float:
    """Start afresh, with this jump to come. Returns the side that it lands on."""
    forget(rhythm)
    rhythm.next_jump, rhythm.next_step_s, rhythm.last_step_s = jump, np.nan, np.nan
    return _side(jump.imag * np.sign(jump.real))


@kernel
def learn(rhythm: Rhythm, jump: complex, step_s: float) -> bool:
    """Take in one step. Returns whether it landed clearly on the side that was not its turn."""
    if np.isnan(jump):
        rhythm.leftness_m = -rhythm.leftness_m
        return False
    if rhythm.steps == 0:
        rhythm.last_jump = rhythm.jump_after_next = jump.conjugate()
        rhythm.next_jump = jump
        rhythm.last_step_s = step_s
    # Over two jumps the sideways parts cancel, which leaves the direction of travel, whatever the belt does.
    stride = rhythm.last_jump + jump
    if abs(stride.real) > SHORTEST_STRIDE_M / 2 or rhythm.steps == 0:
        rhythm.heading = 1.0 if stride.real > 0 else -1.0
    leftward_m = (stride.conjugate() * jump).imag / max(abs(stride), SHORTEST_STRIDE_M)
    is_doubtful = leftward_m * rhythm.leftness_m > 0 and min(abs(leftward_m), abs(rhythm.leftness_m)) > CLEAR_M
    remembered_m = -rhythm.leftness_m * (DOUBTFUL_MEMORY if is_doubtful else MEMORY)
    rhythm.leftness_m = remembered_m + max(-STRONGEST_M, min(STRONGEST_M, leftward_m))
    _predict(rhythm, jump)
    rhythm.next_step_s, rhythm.last_step_s = rhythm.last_step_s, step_s
    rhythm.steps += 1
    return is_doubtful


@kernel
def _predict(rhythm: Rhythm, jump: complex) -> None:
    """Each foot's next jump is a running mean of its own; one that surprises replaces the mean."""
    is_usual = abs(jump - rhythm.next_jump) < abs(jump) / 2
    own = (jump + rhythm.next_jump) * 0.5 if is_usual else jump
    rhythm.next_jump, rhythm.jump_after_next, rhythm.last_jump = rhythm.jump_after_next, own, jump
