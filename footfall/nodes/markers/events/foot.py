"""What is known of one foot."""

from typing import NamedTuple

import numpy as np

from footfall.node import Row, State, kernel
from footfall.nodes.markers.events.path import Path
from footfall.nodes.markers.events.sole import Sole
from footfall.nodes.markers.events.timing import Networks, age_s, describe

LOST, STANCE, SWING = range(3)
LONGEST_RUNNING_CONTACT_S = 0.42
LONGEST_AGO_S = 0.3


class Foot(State):
    phase: int
    since_s: float  # when the phase began, or was first seen
    floor_m_s: complex = complex(np.nan, np.nan)
    speed_m_s: float  # over the floor, of the part that moves least
    moved_s: float  # when no part of it was last at rest
    side_flag: float = np.nan
    idle_s: float  # how long it has moved since it last landed
    stayed_s: float  # when it was last not on its way

    heel_travel_m: complex  # in this swing
    fastest_m_s: float

    strike_s: float = np.nan
    off_s: float = np.nan
    swing_time_s: float = np.nan
    contact_time_s: float = np.nan  # of the last whole stance
    flag: float = np.nan  # of the last strike


class Leg(NamedTuple):
    foot: Foot
    sole: Sole
    path: Path


class Timer(NamedTuple):
    networks: Networks
    features: Row
    levels: Row


@kernel
def event_age_s(timer: Timer, kind: int, leg: Leg, clearest_s: float) -> float:
    """NaN until the event is `clearest_s` old. The networks are surest then, so they look back at an older one."""
    ago_s = found_s = 0.0
    for _ in range(4):
        has_toe = describe(timer.features, leg.path, leg.foot.floor_m_s, ago_s)
        found_s = ago_s + age_s(timer.networks, kind, timer.features, has_toe, timer.levels)
        if not found_s - ago_s > 1.5 * clearest_s:
            break
        ago_s = min(found_s - clearest_s, LONGEST_AGO_S)
    return found_s if found_s > clearest_s - leg.path.period_s / 2 else np.nan
