"""The plate's steps against the markers'."""

import numpy as np

from footfall.node import Row, Rows, State, T, copy_row, kernel
from footfall.nodes.common.records import IMPLAUSIBLE, Step
from footfall.nodes.lab.sensors import FORCE, MARKERS
from footfall.nodes.lab.votes import SAME_STRIKE_S, TOLD_AFTER

# A plate measures between centres of pressure, and markers between heels. On toes these differ by up to 0.1 m.
SAME_LENGTH_M, SAME_LENGTH_SHARE, SAME_STEP_TIME_S = 0.12, 0.25, 0.15
LONGEST_STEP_S = 1.5
MARKERS_OVERRULE_S = 10.0  # they measure a belt far better than a plate does


class Lengths(State):
    differences: int  # steps in a row
    is_belt_wrong_by_markers: bool
    is_belt_wrong_by_force: bool


@kernel
def compare_step(lengths: Lengths, latest: Rows, sensor: int, step: Row) -> None:
    """`latest` keeps the last step of each."""
    copy_row(latest[sensor], step)
    plate, markers = latest[FORCE], latest[MARKERS]
    is_sound = np.isnan(step[Step.flag]) and not np.isnan(step[Step.step_length_m])
    if is_sound or step[Step.flag] == IMPLAUSIBLE:
        if sensor == MARKERS:
            lengths.is_belt_wrong_by_markers = not is_sound
        lengths.is_belt_wrong_by_force = not is_sound and not step[T] - markers[T] < MARKERS_OVERRULE_S
    if are_of_one_step(latest):
        lengths.differences = lengths.differences + 1 if _are_apart(plate, markers) else 0
    elif lengths.differences < TOLD_AFTER and abs(plate[T] - markers[T]) > LONGEST_STEP_S:
        lengths.differences = 0  # one of them has stopped, and an odd step says nothing of the other's next


@kernel
def are_of_one_step(latest: Rows) -> bool:
    """And both unflagged."""
    plate, markers = latest[FORCE], latest[MARKERS]
    return bool(abs(plate[T] - markers[T]) < SAME_STRIKE_S and np.isnan(np.fmax(plate[Step.flag], markers[Step.flag])))


@kernel
def _are_apart(plate: Row, markers: Row) -> bool:
    length_m, time_s = markers[Step.step_length_m], markers[Step.step_time_s]
    is_another_length = abs(plate[Step.step_length_m] - length_m) > max(SAME_LENGTH_M, SAME_LENGTH_SHARE * length_m)
    return bool(is_another_length or abs(plate[Step.step_time_s] - time_s) > SAME_STEP_TIME_S)
