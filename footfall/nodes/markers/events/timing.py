"""How long ago a foot landed or left, by a small network that reads the last 0.2 s of its motion.

`benchmarks/marker_training.py` fits the weights to force plates, and must be run again when the features change.
"""

import json
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from footfall.node import Row, copy_row, kernel
from footfall.nodes.markers.events.path import HEEL, TOE, Path, along, position_m, velocity_m_s

WEIGHTS_FILE = "timing.json"
LAGS_S = (0.0, 0.01, 0.02, 0.035, 0.05, 0.07, 0.095, 0.125, 0.16, 0.2)
SPANS = len(LAGS_S) - 1
# Each of these has a value for each span. Then come the overall speed, the highest pitching rate, and the pitch.
HEEL_FORWARD, HEEL_UP, TOE_FORWARD, TOE_UP, PITCHING, SPEED = (number * SPANS for number in range(6))
FEATURES, UNITS = SPEED + 3, 64
SLOW_M_S, SLOW_RAD_S = 0.3, 0.3  # keep the noise of a foot that hardly moves from being scaled up


class Networks(NamedTuple):
    """The networks, by kind of event and then without and with a toe. The last row of each layer is its bias."""

    hidden: Any
    output: Any


@cache
def trained_networks() -> Networks:
    weights = json.loads(files(__package__).joinpath(WEIGHTS_FILE).read_text("utf-8"))
    return Networks(np.array(weights["hidden"]), np.array(weights["output"]))


@kernel
def age_s(networks: Networks, kind: int, features: Row, has_toe: bool, levels: Row) -> float:
    """Negative if the event is still to come. `levels` is room for the hidden layer."""
    hidden, output = networks.hidden[kind, int(has_toe)], networks.output[kind, int(has_toe)]
    copy_row(levels, hidden[FEATURES])
    for feature in range(FEATURES):
        value, weights = features[feature], hidden[feature]
        for unit in range(len(levels)):
            levels[unit] += weights[unit] * value
    total_s = output[-1]
    for unit, level in enumerate(levels):
        total_s += output[unit] * (1 - 2 / (np.exp(2 * level) + 1))  # tanh, but quicker
    return float(total_s)


@kernel
def describe(features: Row, path: Path, floor_m_s: complex, ago_s: float) -> bool:
    """Fill in the foot's motion up to that moment, free of its heading and nearly so of its size and speed.

    Returns whether the toe was seen throughout. If not, the heel stands in for it.
    """
    has_toe = _is_toe_seen(path, ago_s)
    rear, front = HEEL, TOE if has_toe else HEEL
    forward = _way(path, floor_m_s, front, ago_s)
    if has_toe and _goes_backward(path, forward, ago_s):
        rear, front = TOE, HEEL  # the toe does what the heel usually does
    _put_velocities(features[HEEL_FORWARD:], path, rear, floor_m_s, forward, ago_s)
    _put_velocities(features[TOE_FORWARD:], path, front, floor_m_s, forward, ago_s)
    _put_pitching(features, path, rear, front, forward, ago_s)
    _scale_velocities(features)
    return has_toe


@kernel
def _is_toe_seen(path: Path, ago_s: float) -> bool:
    for lag_s in LAGS_S:
        if np.isnan(position_m(path, TOE, ago_s + lag_s)[1]) and not np.isnan(position_m(path, HEEL, ago_s + lag_s)[1]):
            return False
    return True


@kernel
def _goes_backward(path: Path, way: complex, ago_s: float) -> bool:
    """A runner's foot can tip past the vertical, and so point backward, but its heel is then high."""
    heel, heel_m = position_m(path, HEEL, ago_s)
    toe, toe_m = position_m(path, TOE, ago_s)
    return along(toe - heel, way) < 0 and heel_m - toe_m < abs(toe - heel)


@kernel
def _way(path: Path, floor_m_s: complex, front: int, ago_s: float) -> complex:
    """In which the foot has moved, for as long as it has been seen."""
    for span_s in LAGS_S[::-1]:
        way = velocity_m_s(path, HEEL, ago_s, span_s)[0] + velocity_m_s(path, front, ago_s, span_s)[0] - 2 * floor_m_s
        if not np.isnan(way.real):
            break
    return complex(way * (1 / abs(way)))


@kernel
def _put_velocities(features: Row, path: Path, marker: int, floor_m_s: complex, forward: complex, ago_s: float) -> None:
    """Before a marker came into view, it is taken to have moved as it did then."""
    forward_m_s = up_m_s = np.nan
    for span in range(SPANS):
        velocity, climb_m_s = velocity_m_s(path, marker, ago_s + LAGS_S[span], LAGS_S[span + 1] - LAGS_S[span])
        if not np.isnan(climb_m_s):
            forward_m_s, up_m_s = along(velocity - floor_m_s, forward), climb_m_s
        features[span], features[SPANS + span] = forward_m_s, up_m_s


@kernel
def _put_pitching(features: Row, path: Path, rear: int, front: int, forward: complex, ago_s: float) -> None:
    features[SPEED + 2] = pitch_rad = _pitch_rad(path, rear, front, forward, ago_s)
    fastest_rad_s = rate_rad_s = 0.0
    for span in range(SPANS):
        before_rad = _pitch_rad(path, rear, front, forward, ago_s + LAGS_S[span + 1])
        if not np.isnan(pitch_rad - before_rad):
            rate_rad_s = (pitch_rad - before_rad) / (LAGS_S[span + 1] - LAGS_S[span])
        features[PITCHING + span], pitch_rad = rate_rad_s, before_rad
        fastest_rad_s = max(fastest_rad_s, abs(rate_rad_s))
    for span in range(SPANS):
        features[PITCHING + span] *= 3 / (fastest_rad_s + SLOW_RAD_S)
    features[SPEED + 1] = np.log(fastest_rad_s + SLOW_RAD_S)


@kernel
def _pitch_rad(path: Path, rear: int, front: int, forward: complex, ago_s: float) -> float:
    """Positive with the rear of the foot raised."""
    rear_place, rear_m = position_m(path, rear, ago_s)
    front_place, front_m = position_m(path, front, ago_s)
    return 0.0 if rear == front else float(np.arctan2(rear_m - front_m, along(front_place - rear_place, forward)))


@kernel
def _scale_velocities(features: Row) -> None:
    """As shares of the overall speed, on a scale that is finest near rest."""
    total = 0.0
    for span in range(SPANS):
        total += features[HEEL_FORWARD + span] ** 2 + features[TOE_FORWARD + span] ** 2
    speed_m_s = np.sqrt(total / (2 * SPANS)) + SLOW_M_S
    for first, gain in ((HEEL_FORWARD, 2.0), (HEEL_UP, 5.0), (TOE_FORWARD, 2.0), (TOE_UP, 5.0)):
        for index in range(first, first + SPANS):
            features[index] = np.arcsinh(features[index] / speed_m_s * gain)
    features[SPEED] = np.log(speed_m_s)
