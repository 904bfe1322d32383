"""Notices a foot on the wrong belt, or on both."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import CROSSOVER
from footfall.nodes.force.history import Sample, samples
from footfall.nodes.force.two_belts.state import Parameters, Plate, Treadmill

FIRM_N = 60.0  # below this a centre of pressure is mostly noise
TRUSTED_N = 150.0
FOOT_LENGTH_M = 0.15  # as far as one foot's centres of pressure lie apart, or move against a belt
TOGETHER_S = 0.03


@kernel
def watch_for_one_foot_on_both(parameters: Parameters, treadmill: Treadmill, left: Sample, right: Sample) -> None:
    """Both plates then find their load at one place, beside the line between them."""
    apart = left.cop - right.cop
    is_together = abs(apart.imag) < parameters.crossover_m and abs(apart.real) < FOOT_LENGTH_M
    is_together = is_together and min(left.smooth_n, right.smooth_n) > FIRM_N
    treadmill.together_samples = treadmill.together_samples + 1 if is_together else 0
    if treadmill.together_samples > samples(TOGETHER_S, parameters.rate_hz):
        treadmill.left.flag = treadmill.right.flag = CROSSOVER


@kernel
def watch_for_both_feet_on_one(plate: Plate, sample: Sample) -> None:
    """The belt carries one foot back, so a centre of pressure that also leaps forward has found another."""
    if sample.smooth_n > TRUSTED_N and not np.isnan(sample.cop):
        x_m, plate.y_m = sample.cop.real, sample.cop.imag
        plate.lowest_m, plate.highest_m = min(plate.lowest_m, x_m), max(plate.highest_m, x_m)
        plate.rise_m, plate.fall_m = max(plate.rise_m, x_m - plate.lowest_m), max(plate.fall_m, plate.highest_m - x_m)
        if has_had_both_feet(plate):
            plate.flag = CROSSOVER


@kernel
def has_had_both_feet(plate: Plate) -> bool:
    return min(plate.rise_m, plate.fall_m) > FOOT_LENGTH_M


@kernel
def begin_watching(plate: Plate) -> None:
    plate.flag, plate.lowest_m, plate.highest_m, plate.rise_m, plate.fall_m = np.nan, np.inf, -np.inf, 0.0, 0.0


@kernel
def is_crossed(treadmill: Treadmill) -> bool:
    """Whether the plates' forces are not the feet's just now."""
    left, right = treadmill.left, treadmill.right
    return (left.is_loaded and left.flag == CROSSOVER) or (right.is_loaded and right.flag == CROSSOVER)
