"""Which sensors to doubt when they name different feet for one strike."""

from typing import Any

import numpy as np

from footfall.node import State, kernel
from footfall.nodes.lab.sensors import SENSOR_COUNT, TRUNK

SAME_STRIKE_S = 0.15
TRUNK_VOTE = 0.5  # it names the wrong foot at about one strike in twenty
CLEAR_MARGIN = 1.0
# In strikes: those on which two sensors differ, less those on which they agree.
TRUNK_DOUBTED_AFTER, MOST_AGREED, TOLD_AFTER = 2, 3, 4


class Strike(State):
    t: float = -np.inf
    side: float


class Pair(State):
    """Of two sensors."""

    differences: int
    compared_s: float = -np.inf


@kernel
def compare_strike(strikes: Any, pairs: Any, sensor: int, t: float, side: float) -> None:
    """`strikes` has each sensor's last two, since one may report a strike after another has seen the next."""
    for other in range(SENSOR_COUNT):
        for strike in strikes[other]:
            if other != sensor and abs(strike.t - t) < SAME_STRIKE_S:
                _count(pairs[min(sensor, other), max(sensor, other)], strike.side != side, TRUNK in (sensor, other), t)
    earlier, latest = strikes[sensor, 0], strikes[sensor, 1]
    earlier.t, earlier.side, latest.t, latest.side = latest.t, latest.side, t, side


@kernel
def _count(pair: Pair, do_differ: bool, has_trunk: bool, t: float) -> None:
    fewest = -MOST_AGREED if has_trunk else 0
    pair.differences = min(TOLD_AFTER, pair.differences + 1) if do_differ else max(fewest, pair.differences - 2)
    pair.compared_s = t


@kernel
def do_differ(pairs: Any, one: int, other: int) -> bool:
    differences = pairs[min(one, other), max(one, other)].differences
    return bool(differences >= (TRUNK_DOUBTED_AFTER if TRUNK in (one, other) else 1))


@kernel
def is_outvoted(pairs: Any, sensor: int) -> bool:
    """Unless it has a clear lead over those that differ from it."""
    lead, is_opposed = _vote(sensor), False
    for other in range(SENSOR_COUNT):
        if do_differ(pairs, sensor, other):
            lead, is_opposed = lead - _vote(other), True
        elif pairs[min(sensor, other), max(sensor, other)].compared_s > -np.inf:
            lead += _vote(other)
    return is_opposed and lead < CLEAR_MARGIN


@kernel
def _vote(sensor: int) -> float:
    return TRUNK_VOTE if sensor == TRUNK else 1.0
