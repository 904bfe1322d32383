"""Plain rules for the time of a foot event, which the networks are held against.

Each is told where to look, and may use the future, so it does better here than it could live.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.marker_training import Film, smoothed

NEAR_S = 0.1


class Motion(NamedTuple):
    """Speeds are forward."""

    times_s: np.ndarray
    heel_m_s: np.ndarray
    toe_m_s: np.ndarray
    pitching_rad_s: np.ndarray


def motion_of(film: Film) -> Motion:
    times_s = film.times_s
    heel_m, toe_m = (smoothed(path_m, 1 / (times_s[1] - times_s[0])) for path_m in (film.heel_m, film.toes_m[0]))
    way = (toe_m[-1] - toe_m[0]) * (1, 1, 0)
    way /= np.linalg.norm(way)
    pitch_rad = np.unwrap(np.arctan2((heel_m - toe_m)[:, 2], (toe_m - heel_m) @ way))
    return Motion(times_s, *(np.gradient(values, times_s) for values in (heel_m @ way, toe_m @ way, pitch_rad)))


def _falls_s(times_s: np.ndarray, values: np.ndarray, level: float, until_s: float) -> float:
    """When the values fall to this level, after the highest that they reach before `until_s`."""
    top = np.where((times_s > -3 * NEAR_S) & (times_s < until_s), values, -np.inf).argmax()
    below = top + (values[top:] < level).argmax()
    return float(np.interp(level, values[[below, below - 1]], times_s[[below, below - 1]]))


def _corner_s(motion: Motion, lag_s: float) -> float:
    jerks = np.gradient(np.gradient(motion.heel_m_s))
    return motion.times_s[np.where(abs(motion.times_s) < NEAR_S, jerks, -np.inf).argmax()] + lag_s


def _slowed_s(motion: Motion, share: float) -> float:
    return _falls_s(motion.times_s, motion.heel_m_s, share * motion.heel_m_s.max(), 0.0)


def _pitched_s(motion: Motion, share: float) -> float:
    highest_rad_s = motion.pitching_rad_s[motion.times_s < NEAR_S].max()
    return _falls_s(motion.times_s, motion.pitching_rad_s, share * highest_rad_s, NEAR_S)


def _toe_left_s(motion: Motion, share: float) -> float:
    return -_falls_s(-motion.times_s[::-1], motion.toe_m_s[::-1], share * motion.toe_m_s.max(), 0.0)


# By kind of event: each rule, and the values that its one constant may take.
RULES: dict[str, dict[str, tuple[Callable[[Motion, float], float], np.ndarray]]] = {
    "strike": {
        "the sharpest corner in the heel's speed": (_corner_s, np.arange(-0.02, 0.02, 0.002)),
        "the heel slows to a share of its peak": (_slowed_s, np.arange(0.02, 0.4, 0.02)),
    },
    "off": {
        "pitching slows to a share of its peak": (_pitched_s, np.arange(0.5, 1, 0.02)),
        "the toe reaches a share of its peak speed": (_toe_left_s, np.arange(0.1, 0.6, 0.02)),
    },
}
