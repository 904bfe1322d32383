"""What the tests of the trunk graphs share."""

from functools import cache

import numpy as np

from footfall import Walker, analyze
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE
from tests.support import between, where

SETTINGS = {"forward_axis": "-z", "belt_speed_m_s": 1.2, "sacrum_height_m": 1.0}
STRIKE_ATOL_S = 0.07  # the simulated heel has no impact, so its jolt comes up to 50 ms late


@cache
def treadmill(seconds=24, **walker):
    return Walker(rate_hz=200, marker_noise_m=0, **walker).on_treadmill(seconds)


def run(*recordings, graph="trunk-imu", **settings):
    return analyze(graph, *recordings, settings=SETTINGS | settings)


def strikes_of(trial):
    return where(trial.contacts, trial.contacts["kind"] == "strike")


def remounted(recording, rotation):
    turned = dict(recording)
    for names in (ACCELEROMETER, GYROSCOPE):
        turned |= zip(names, rotation.apply(np.column_stack([recording[name] for name in names])).T, strict=True)
    return turned


def without_gyroscope(recording):
    return {name: recording[name] for name in ("time_s", *ACCELEROMETER)}


def assert_strikes(found, trial, start_s=2.0, end_s=23.0):
    truth = between(strikes_of(trial), start_s, end_s)
    contacts = between(found["contact"], truth["t"][0] - 0.2, truth["t"][-1] + 0.2)
    assert list(contacts["side"]) == list(truth["side"])
    assert np.abs(contacts["t"] - truth["t"]).max() < STRIKE_ATOL_S


def true_path_m(trial, start_s, end_s, count):
    """The sacral marker over a stride, less its straight line and its mean."""
    markers, times_s = trial.markers, np.linspace(start_s, end_s, count + 1)
    path = np.column_stack([np.interp(times_s, markers["time_s"], markers[f"sacrum_{axis}_m"]) for axis in "xyz"])
    path = (path - np.linspace(path[0], path[-1], count + 1))[:-1]
    return path - path.mean(0)


def true_energies_j_kg(trial, strides):
    """The mean APE, MLE and VTE of these strides, from the marker."""
    energies = []
    for end_s, stride_s in zip(strides["t"], strides["stride_time_s"], strict=True):
        path = true_path_m(trial, end_s - stride_s, end_s, 50)
        energies.append(np.mean(((np.roll(path, -1, axis=0) - path) * 50 / stride_s) ** 2, axis=0) / 2)
    return np.mean(energies, axis=0)


def energies_j_kg(oep):
    return np.array([oep[name].mean() for name in ("ape_j_kg", "mle_j_kg", "vte_j_kg")])
