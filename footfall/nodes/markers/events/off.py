"""Foot off: the foot stops pitching over its toes."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.markers.events.foot import (
    HEEL,
    TOE,
    Foot,
    Path,
    Peak,
    along,
    climb_m_s,
    height_m,
    place,
    time_s,
    velocity_m_s,
)

AT_REST_M_S = 0.1
SETTLING_S = 0.1  # after a strike the foot pitches down too, onto its sole
# Foot off is where a rate has fallen to this share of its peak, if that peak is high enough to tell.
PITCHING_SHARE, LEAST_PITCHING_RAD_S = 0.77, 1.0
RISING_SHARE, LEAST_RISING_M_S = 0.93, 0.15
LEAVING_M_S, LATEST_LEAVING_S = 0.4, 0.12
SWING_FROM_M = 0.08


@kernel
def start_afresh(foot: Foot, path: Path, now: int) -> None:
    foot.pointing = place(path, now, TOE) - place(path, now, HEEL)
    foot.heel_travel_m = foot.toe_travel_m = 0j
    foot.pitching.highest = foot.rising.highest = 0.0
    foot.pitching.fell_s = foot.rising.fell_s = foot.left_s = np.nan


@kernel
def watch_for_off(foot: Foot, path: Path, now: int, period_s: float) -> float:
    """The time of foot off, once the foot is surely swinging; until then NaN."""
    t = time_s(path, now)
    heel = velocity_m_s(path, now, HEEL) - foot.floor_m_s
    toe = velocity_m_s(path, now, TOE) - foot.floor_m_s
    if abs(heel) < AT_REST_M_S or t - foot.strike_s < SETTLING_S:
        start_afresh(foot, path, now)
        return np.nan
    foot.heel_travel_m += heel * period_s
    foot.toe_travel_m += toe * period_s  # NaN from here on, if the toe is hidden for one sample
    rising_m_s = climb_m_s(path, now, HEEL)
    _follow(foot.rising, rising_m_s, RISING_SHARE, t, period_s)
    _follow(foot.pitching, _pitching_rad_s(foot, path, now), PITCHING_SHARE, t, period_s)
    if abs(heel if np.isnan(toe.real) else toe) < LEAVING_M_S:
        foot.left_s = t
    if abs(foot.heel_travel_m) < SWING_FROM_M or not (rising_m_s < 0 or abs(foot.toe_travel_m) > SWING_FROM_M):
        return np.nan
    return _off_s(foot, t)


@kernel
def _pitching_rad_s(foot: Foot, path: Path, now: int) -> float:
    ahead_m = along(place(path, now, TOE) - place(path, now, HEEL), foot.pointing)
    above_m = height_m(path, now, TOE) - height_m(path, now, HEEL)
    ahead_m_s = along(velocity_m_s(path, now, TOE) - velocity_m_s(path, now, HEEL), foot.pointing)
    above_m_s = climb_m_s(path, now, TOE) - climb_m_s(path, now, HEEL)
    return (above_m * ahead_m_s - ahead_m * above_m_s) / (ahead_m**2 + above_m**2)


@kernel
def _follow(peak: Peak, value: float, share: float, t: float, period_s: float) -> None:
    if value > peak.highest:
        peak.highest, peak.fell_s = value, np.nan
    elif np.isnan(peak.fell_s) and value < share * peak.highest:
        peak.fell_s = t - period_s * (share * peak.highest - value) / (peak.previous - value)
    peak.previous = value


@kernel
def _off_s(foot: Foot, now_s: float) -> float:
    """A foot that is lifted or dragged flat has no such peak, and is off when it starts to move."""
    if np.isnan(abs(foot.toe_travel_m + foot.pointing)):
        if foot.rising.highest > LEAST_RISING_M_S:
            return foot.rising.fell_s
    elif foot.pitching.highest > LEAST_PITCHING_RAD_S and abs(foot.pitching.fell_s - foot.left_s) < LATEST_LEAVING_S:
        return foot.pitching.fell_s
    return now_s if np.isnan(foot.left_s) else foot.left_s
