"""Notices left and right labels that the body contradicts. Legs cannot pass through each other."""

import numpy as np

from footfall.node import Row, State, kernel
from footfall.nodes.markers.labels import LEFT_HEEL, LEFT_TOE, PELVIS, RIGHT_HEEL, RIGHT_TOE
from footfall.nodes.markers.records import point_column

SACRUM, ASIS_LEFT, ASIS_RIGHT = (PELVIS.index(name) for name in ("sacrum", "asis_left", "asis_right"))
ABREAST_M, APART_M, FURTHEST_M = 0.12, 0.02, 0.6
SHORTEST_FACING_M = 0.08
ENOUGH_S = 0.03  # of feet abreast, which one swing gives
TILT_MEMORY_S, LEAST_TILT_M2 = 2.0, 0.005


class Sides(State):
    doubt_s: float
    is_swapped: bool
    tilt_m2: complex  # the mean of the way from the higher heel to the lower, times the difference in height


@kernel
def are_sides_swapped(sides: Sides, markers: Row, feet: Row, period_s: float) -> bool:
    """Judged while the feet are abreast, when neither a long step nor a skewed body can mislead."""
    left, right = _place(feet, LEFT_HEEL), _place(feet, RIGHT_HEEL)
    toes = _place(feet, LEFT_TOE) - _place(feet, RIGHT_TOE)
    apart = left - right if np.isnan(toes) else (left - right + toes) * 0.5
    rise_m = feet[point_column(RIGHT_HEEL) + 2] - feet[point_column(LEFT_HEEL) + 2]
    if not np.isnan(rise_m):
        sides.tilt_m2 += ((left - right) * rise_m - sides.tilt_m2) * min(1.0, period_s / TILT_MEMORY_S)
    leftward = apart * _facing(sides, markers, feet).conjugate()
    if abs(leftward.real) < ABREAST_M and APART_M < abs(leftward.imag) < FURTHEST_M:
        doubt_s = sides.doubt_s + (period_s if leftward.imag < 0 else -period_s)
        sides.doubt_s = min(ENOUGH_S, max(-ENOUGH_S / 2, doubt_s))
        sides.is_swapped = sides.doubt_s >= ENOUGH_S / 2 or (sides.is_swapped and sides.doubt_s > 0)
    return sides.is_swapped


@kernel
def _facing(sides: Sides, markers: Row, feet: Row) -> complex:
    """By cues that swapping the sides leaves alone. The heel that is behind is the higher, walking either way."""
    pelvis = (_place(markers, ASIS_LEFT) + _place(markers, ASIS_RIGHT)) * 0.5 - _place(markers, SACRUM)
    soles = _place(feet, LEFT_TOE) + _place(feet, RIGHT_TOE) - _place(feet, LEFT_HEEL) - _place(feet, RIGHT_HEEL)
    if abs(pelvis) > SHORTEST_FACING_M:
        return pelvis / abs(pelvis)
    if not np.isnan(soles):
        return soles / abs(soles) if abs(soles) > 2 * SHORTEST_FACING_M else complex(np.nan, np.nan)
    return sides.tilt_m2 / abs(sides.tilt_m2) if abs(sides.tilt_m2) > LEAST_TILT_M2 else complex(np.nan, np.nan)


@kernel
def _place(row: Row, point: int) -> complex:
    return complex(row[point_column(point)], row[point_column(point) + 1])
