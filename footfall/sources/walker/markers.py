"""What cameras see of the simulated walker."""

import numpy as np
from numpy.typing import NDArray

from footfall.engine.streams import Table
from footfall.sources.walker.body import Signal
from footfall.sources.walker.feet import HEEL_TO_TOES_M
from footfall.sources.walker.poses import Poses
from footfall.sources.walker.truth import SIDES

PELVIS_M = {
    "sacrum": (-0.11, 0.0, 0.05),
    "psis_left": (-0.10, 0.045, 0.07),
    "psis_right": (-0.10, -0.045, 0.07),
    "asis_left": (0.09, 0.12, 0.04),
    "asis_right": (0.09, -0.12, 0.04),
}
FOOT_M = {"heel": (-0.02, 0.0, 0.04), "toe": (HEEL_TO_TOES_M - 0.02, 0.0, 0.03)}
MEAN_OCCLUSION_S = 0.06


def film(poses: Poses, times_s: Signal, noise_m: float, occlusion_pct: float, random: np.random.Generator) -> Table:
    paths_m = {name: poses.pelvis.position_m(times_s, point_m) for name, point_m in PELVIS_M.items()}
    for side, foot in zip(SIDES, poses.feet, strict=True):
        paths_m |= {f"{name}_{side}": foot.position_m(times_s, point_m) for name, point_m in FOOT_M.items()}
    columns = {"time_s": times_s}
    for name, path_m in paths_m.items():
        seen_m = path_m + random.normal(0, noise_m, path_m.shape)
        seen_m[_occlusions(times_s, occlusion_pct / 100, random.spawn(1)[0])] = np.nan
        columns |= {f"{name}_{axis}_m": values for axis, values in zip("xyz", seen_m.T, strict=True)}
    return columns


def _occlusions(times_s: Signal, share: float, random: np.random.Generator) -> NDArray[np.bool_]:
    """Spells in view and hidden take turns. Most are short, and a few are long."""
    if not share or not len(times_s):
        return np.zeros(len(times_s), bool)
    means_s = (MEAN_OCCLUSION_S * (1 - share) / share, MEAN_OCCLUSION_S)
    spells_s = random.exponential(means_s, (20 + round(2 * times_s[-1] / sum(means_s)), 2))
    return np.asarray(np.searchsorted(np.cumsum(spells_s), times_s) % 2 == 1)
