"""How a foot's two markers move just now, how low they come, and how noisy they are."""

import numpy as np

from footfall.node import State, kernel
from footfall.nodes.markers.events.path import HEEL, SPAN_S, TOE, Path, along, position_m, squared

FORGETTING_M_S = 0.05  # the lowest height rises so fast, to follow a slope
UNEVEN_M = 0.05  # between the heights of the two feet's markers
NEAR_FLOOR_M, HIGHEST_HEEL_M = 0.06, 0.2  # the latter on tiptoe
CLEAN_M_S = 0.1  # the unrest of a standing foot's markers, to good cameras
WILDEST_M_S = 5.0  # so that one absurd sample is soon forgotten
MEMORY_S = 0.6


class Marker(State):
    velocity_m_s: complex  # over the last span
    before_m_s: complex  # over the one before
    unrest_m_s: float  # how far those two are from one steady, level velocity
    lowest_m: float = np.inf
    rise_m: float  # above its lowest


class Sole(State):
    heel: Marker
    toe: Marker
    has_stood: bool
    jitter_m_s: float
    calm_s_m: float = 1 / (2 * CLEAN_M_S)  # a harmonic mean of unrest, so the calmest moments rule it


@kernel
def watch_sole(sole: Sole, other: Sole, path: Path) -> None:
    _watch(sole, sole.heel, other.heel, path, HEEL)
    _watch(sole, sole.toe, other.toe, path, TOE)


@kernel
def clearance_m(sole: Sole) -> float:
    return float(np.fmin(sole.heel.rise_m, sole.toe.rise_m))


@kernel
def stand_here(sole: Sole) -> None:
    """The foot is at rest, so its lower part is on the floor, even if that is higher than it was."""
    for marker in (sole.heel, sole.toe):
        marker.lowest_m += np.fmax(clearance_m(sole), marker.rise_m - HIGHEST_HEEL_M)
    sole.has_stood = True


@kernel
def noise_m_s(sole: Sole) -> float:
    """How fast the foot may seem to move while it stands, beyond what good cameras show."""
    return max(sole.jitter_m_s, 1.5 * (1 / sole.calm_s_m - 2 * CLEAN_M_S))


@kernel
def _watch(sole: Sole, marker: Marker, other: Marker, path: Path, which: int) -> None:
    now, now_m = position_m(path, which, 0.0)
    last, last_m = position_m(path, which, SPAN_S)
    before, before_m = position_m(path, which, 2 * SPAN_S)
    marker.lowest_m = np.fmin(marker.lowest_m + FORGETTING_M_S * path.period_s, now_m)
    if not sole.has_stood:  # it may have been seen in the air only, so the other foot stands in
        marker.lowest_m = min(marker.lowest_m, other.lowest_m + UNEVEN_M)
    marker.rise_m = now_m - marker.lowest_m
    marker.velocity_m_s, marker.before_m_s = (now - last) * (1 / SPAN_S), (last - before) * (1 / SPAN_S)
    swerve_m2 = squared(now - 2 * last + before)
    marker.unrest_m_s = np.sqrt(swerve_m2 + (now_m - last_m) ** 2 + (last_m - before_m) ** 2) / SPAN_S
    earlier_m_s = (before - position_m(path, which, 3 * SPAN_S)[0]) * (1 / SPAN_S)
    _learn_noise(sole, marker, earlier_m_s, path.period_s / MEMORY_S)


@kernel
def _learn_noise(sole: Sole, marker: Marker, earlier_m_s: complex, share: float) -> None:
    if marker.unrest_m_s >= 0 and marker.rise_m < NEAR_FLOOR_M:
        sole.calm_s_m += share * (1 / (marker.unrest_m_s + CLEAN_M_S) - sole.calm_s_m)
    # A real foot keeps speeding up, or slowing, for longer than a span. What turns about so soon is jitter.
    reversal = -along(marker.velocity_m_s - marker.before_m_s, marker.before_m_s - earlier_m_s)
    if not np.isnan(reversal):
        sole.jitter_m_s += share * (min(np.sqrt(max(0.0, reversal)), WILDEST_M_S) - sole.jitter_m_s)
