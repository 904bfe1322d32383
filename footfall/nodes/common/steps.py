"""Fills in a step, whatever sensor found it."""

from footfall.node import Row, kernel
from footfall.nodes.common.records import IMPLAUSIBLE, Step

LONGEST_STEP_M = 3.5
SHORTEST_STRIDE_M = 0.05  # a festinating one can be 0.1 m
WIDEST_STEP_M = 1.0
QUICKEST_STEP_S = 0.15


@kernel
def measure_step(step: Row, time_s: float, length_m: float, width_m: float) -> None:
    step[Step.step_time_s], step[Step.cadence_steps_min] = time_s, 60 / time_s
    if abs(length_m) > LONGEST_STEP_M or width_m > WIDEST_STEP_M or time_s < QUICKEST_STEP_S:
        step[Step.flag] = IMPLAUSIBLE
    else:
        step[Step.step_length_m], step[Step.step_width_m], step[Step.speed_m_s] = length_m, width_m, length_m / time_s
