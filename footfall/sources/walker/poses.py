"""The pelvis and the feet as rigid bodies, for the sensors that are worn on them."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from footfall.sources.walker.atypical_feet import move_atypical_foot
from footfall.sources.walker.body import Body, Signal
from footfall.sources.walker.build import Build
from footfall.sources.walker.feet import move_foot
from footfall.sources.walker.footwork import Footwork

GRID_HZ = 400.0
CUSHION_S = 0.006  # a shoe does not stop at once
PELVIS_SMOOTHING_S = 0.06
TWIST_RAD_PER_M, LIST_RAD, TILT_RAD_PER_M = 0.12, 0.05, 0.6
HIP_HIKE_RAD = 0.11  # turns the drop of a stiff leg's hip into a rise


class Pose:
    """A body's origin and its yaw, pitch and roll over time. Its own axes are forward, left and up.

    Points on it are given as on an adult, and multiplied by `size`.
    """

    def __init__(self, times_s: Signal, origin_m: Signal, angles_rad: Signal, size: float = 1.0) -> None:
        self._size = size
        self._origin_m, self._angles_rad = CubicSpline(times_s, origin_m), CubicSpline(times_s, angles_rad)

    def rotation(self, times_s: Signal) -> Rotation:
        """From the body's axes to the lab's."""
        return Rotation.from_euler("ZYX", self._angles_rad(times_s))

    def position_m(self, times_s: Signal, point_m: tuple[float, float, float]) -> Signal:
        """Where a point of the body is in the lab."""
        return np.asarray(self._origin_m(times_s) + self.rotation(times_s).apply(np.multiply(self._size, point_m)))


@dataclass(frozen=True)
class Poses:
    """The pelvis turns about the centre of mass, and a foot's origin is under its heel."""

    pelvis: Pose
    feet: list[Pose]


def follow(footwork: Footwork, body: Body, force_times_s: Signal) -> Poses:
    times_s = np.arange(force_times_s[0], force_times_s[-1] + 2 / GRID_HZ, 1 / GRID_HZ)
    loads = [np.interp(times_s, force_times_s, load) for load in body.vertical_m_s2]
    feet, heels, yaws_rad = [], [], []
    build, is_running = footwork.gait.build, footwork.gait.double_support_s < 0
    for side, (plants, load) in enumerate(zip(footwork.plants, loads, strict=True)):
        heel, height_m, yaw_rad, pitch_rad = (
            move_foot(plants, load, times_s, build)
            if build.legs[side].is_typical
            else move_atypical_foot(plants, load, times_s, build, side, is_running)
        )
        motion = np.column_stack((heel.real, heel.imag, height_m, yaw_rad, -pitch_rad, 0 * yaw_rad))
        motion = _smooth(motion, CUSHION_S * build.time_scale)
        feet.append(Pose(times_s, motion[:, :3], motion[:, 3:], build.size))
        heels.append(heel)
        yaws_rad.append(yaw_rad)

    # The hip of the leading leg goes forward, that of the swinging leg drops, and the pelvis nods with each step.
    centre_m = CubicSpline(force_times_s, np.column_stack((body.centre.real, body.centre.imag, body.height_m)))(times_s)
    facing_rad = (yaws_rad[0] + yaws_rad[1]) / 2
    left_lead_m = ((heels[0] - heels[1]) * np.exp(-1j * facing_rad)).real / build.size
    left_excess = (loads[0] - loads[1]) / np.maximum(loads[0] + loads[1], 1.0)
    rise_m = (centre_m[:, 2] - centre_m[:, 2].mean()) / build.size
    angles_rad = (facing_rad - TWIST_RAD_PER_M * left_lead_m, TILT_RAD_PER_M * rise_m, _list_rad(left_excess, build))
    smooth_rad = _smooth(np.column_stack(angles_rad), PELVIS_SMOOTHING_S * build.time_scale)
    return Poses(Pose(times_s, centre_m, smooth_rad, build.size), feet)


def _list_rad(left_excess: Signal, build: Build) -> Signal:
    """Positive with the left hip up. A stiff leg's hip is hiked while the other leg has the weight."""
    list_rad = LIST_RAD * left_excess
    for leg, sign in zip(build.legs, (1, -1), strict=True):
        if leg.is_stiff:
            list_rad += sign * HIP_HIKE_RAD * np.maximum(0, -sign * left_excess)
    return list_rad


def _smooth(signals: Signal, width_s: float) -> Signal:
    return np.asarray(gaussian_filter1d(signals, width_s * GRID_HZ, axis=0, mode="nearest"))
