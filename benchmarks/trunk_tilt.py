"""Inclination error of the `tilt` node against optical orientation, beside that of the vqf package.

python -m benchmarks.trunk_tilt ../shared/data
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.spatial.transform import Rotation
from vqf import VQF

from footfall import analyze
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE

GRAPH = f"""
sources: {{imu: {{topic: imu, channels: {[*ACCELEROMETER, *GYROSCOPE]}}}}}
nodes: {{tilt: {{type: tilt, input: imu}}}}
publish: {{tilted: tilt}}
"""
# The name, whether the opening rest is kept, and a bias in rad/s to add to each axis of the gyroscope.
CONDITIONS = (("as recorded", True, 0.0), ("no rest", False, 0.0), ("no rest, biased", False, 0.02))


def errors_deg(folder, has_rest, bias_rad_s):
    """Ours and vqf's, as root mean squares over the samples in motion."""
    imu, truth = (np.genfromtxt(folder / name, delimiter=",", names=True) for name in ("imu.csv", "reference.csv"))
    first = 0 if has_rest else np.argmax(truth["moving"])
    imu, truth = imu[first:], truth[first:]
    acc, gyr = (np.column_stack([imu[name] for name in names]) for names in (ACCELEROMETER, GYROSCOPE))
    gyr += bias_rad_s

    recording = dict(zip(("time_s", *ACCELEROMETER, *GYROSCOPE), (imu["time_s"], *acc.T, *gyr.T), strict=True))
    with TemporaryDirectory() as scratch:
        (graph := Path(scratch, "tilt.yaml")).write_text(GRAPH)
        tilted = analyze(graph, recording)["tilted"]
    ours = np.column_stack([tilted[f"up_{axis}"] for axis in "xyz"])
    theirs = _up(VQF(np.diff(imu["time_s"]).mean()).updateBatch(gyr, acc)["quat6D"])

    is_scored = (truth["moving"] == 1) & np.isfinite(truth["q_w"])
    true = _up(np.column_stack([truth[f"q_{part}"] for part in "wxyz"])[is_scored])
    angles_rad = (np.arccos(np.clip((up[is_scored] * true).sum(1), -1, 1)) for up in (ours, theirs))
    return [np.degrees(np.sqrt(np.mean(angle_rad**2))) for angle_rad in angles_rad]


def _up(quaternions):
    """Up in the sensor's axes, from quaternions with w first."""
    return Rotation.from_quat(np.roll(quaternions, -1, axis=1)).inv().apply((0, 0, 1))


if __name__ == "__main__":
    for folder in sorted(Path(sys.argv[1], "orientation").iterdir()):
        for name, *condition in CONDITIONS:
            print("{:36} {:16} tilt {:.2f}°, vqf {:.2f}°".format(folder.name, name, *errors_deg(folder, *condition)))
