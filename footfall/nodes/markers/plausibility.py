"""Notices markers in the wrong unit, or with the wrong axis up."""

import numpy as np

from footfall.node import Row, State, kernel
from footfall.nodes.common.vectors import NOWHERE, Vector, length, minus, put, vector_at
from footfall.nodes.markers.records import PELVIS_POINTS, STANDING_HEELS, point_column

_REMEDY = "For a file, give its own up axis, as in `--read up_axis={0}`. For live samples, use `--set up_axis={0}`."
_AXIS = "the markers seem to have {0} up, not z. " + _REMEDY
MISTAKES = {
    "not_metres": "the markers are tens of metres apart or high, so they are probably millimetres. Send metres, "
    "or end the channels' names in _mm.",
    "x_is_up": _AXIS.format("x"),
    "y_is_up": _AXIS.format("y"),
    "upside_down": "the heels are above the pelvis, so an axis is probably reversed. " + _REMEDY.format("-z"),
}
RIGHT, NOT_METRES, X_IS_UP, Y_IS_UP, UPSIDE_DOWN = range(5)
LARGEST_M = 10.0
LOWEST_PELVIS_M, HIGHEST_PELVIS_M = 0.3, 1.6
PATIENCE_S = 0.5
UPRIGHT_FOR_S = 1.0
DROP_M, FORGOTTEN_M_S = 0.4, 0.1  # sitting down lowers a pelvis by less, or more slowly
NONE = -1


class Mistakes(State):
    not_metres: int
    x_is_up: int
    y_is_up: int
    upside_down: int


class Evidence(State):
    """`doubt_s` is how much longer the markers have looked wrong than right."""

    doubt_s: float
    pelvis_m: float = np.nan  # its height when it last looked right
    mistakes: Mistakes


@kernel
def hide_dropped(evidence: Evidence, markers: Row) -> int:
    """Hide the pelvis markers that are as low as the feet, and return one of them.

    That needs a sign that z is up: another that is high, or a person who has been upright.
    """
    heel_m = _lowest(markers, STANDING_HEELS, 2)[2]
    highest_m, dropped = -np.inf, NONE
    for index in range(PELVIS_POINTS):
        highest_m = np.fmax(highest_m, markers[point_column(index) + 2])
    if evidence.doubt_s < -UPRIGHT_FOR_S:
        highest_m = np.fmax(highest_m, evidence.pelvis_m)
    for index in range(PELVIS_POINTS):
        height_m = markers[point_column(index) + 2]
        if DROP_M < highest_m - height_m < HIGHEST_PELVIS_M and not abs(height_m - heel_m) > LOWEST_PELVIS_M:
            put(markers, point_column(index), NOWHERE)
            dropped = index
    return dropped


@kernel
def is_plausible(evidence: Evidence, markers: Row, period_s: float) -> bool:
    pelvis, heel = _lowest(markers, point_column(0), PELVIS_POINTS), _lowest(markers, STANDING_HEELS, 2)
    if np.isnan(pelvis[2]) and np.isnan(heel[2]):
        return True
    verdict = _judge(pelvis, heel)
    if verdict == RIGHT and not np.isnan(pelvis[2]):
        evidence.pelvis_m = np.fmax(pelvis[2], evidence.pelvis_m - FORGOTTEN_M_S * period_s)
    evidence.doubt_s += period_s if verdict != RIGHT else -period_s
    evidence.doubt_s = min(2 * PATIENCE_S, max(-10 * PATIENCE_S, evidence.doubt_s))
    if evidence.doubt_s <= 0 or (evidence.doubt_s > PATIENCE_S and verdict != RIGHT):
        found, standing = evidence.mistakes, verdict if evidence.doubt_s > 0 else RIGHT
        found.not_metres, found.upside_down = int(standing == NOT_METRES), int(standing == UPSIDE_DOWN)
        found.x_is_up, found.y_is_up = int(standing == X_IS_UP), int(standing == Y_IS_UP)
    # One odd frame of an upright person, such as a runner's lone heel kicked up behind, may pass.
    return verdict != NOT_METRES and evidence.doubt_s <= 0


@kernel
def _lowest(markers: Row, first_column: int, count: int) -> Vector:
    """Of the points in view."""
    lowest = NOWHERE
    for column in range(first_column, first_column + 3 * count, 3):
        if np.isnan(lowest[2]) or markers[column + 2] < lowest[2]:
            lowest = vector_at(markers, column)
    return lowest


@kernel
def _judge(pelvis: Vector, heel: Vector) -> int:
    leg = minus(pelvis, heel)
    if abs(pelvis[2]) > LARGEST_M or abs(heel[2]) > LARGEST_M or length(leg) > LARGEST_M:
        return NOT_METRES
    if np.isnan(heel[2]):  # then only the height tells, and that only if the origin is on the floor
        could_be_y = LOWEST_PELVIS_M < pelvis[1] < HIGHEST_PELVIS_M
        return Y_IS_UP if could_be_y and not LOWEST_PELVIS_M < pelvis[2] < HIGHEST_PELVIS_M else RIGHT
    if np.isnan(pelvis[2]) or leg[2] > length(leg) / 2:
        return RIGHT
    if max(leg) < -min(leg):
        return UPSIDE_DOWN
    return X_IS_UP if leg[0] > leg[1] else Y_IS_UP
