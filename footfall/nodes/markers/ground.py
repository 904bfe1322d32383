"""The velocity of the floor under each foot: stated, read from the treadmill, or measured by the feet."""

from typing import NamedTuple

import numpy as np

from footfall.node import Field, Inputs, Node, Row, State, T, kernel
from footfall.nodes.common.belts import Belts, Odometers, StatedBelts, read_belts, speed_at, stated_belts
from footfall.nodes.common.records import LEFT
from footfall.nodes.markers.records import LONGEST_STRIDE_S, Footfall

BELT_FRESH_S = 2.0
SLOWEST_BELT_M_S = 0.08  # a heel on the floor can creep nearly this fast
DIRECTION_MEMORY = 0.9  # what each strike keeps of those before
CONTRADICTION_M_S, CONTRADICTION_SHARE = 0.15, 0.15


class Felt(State):
    speed_m_s: float = np.nan
    at_s: float = -np.inf


class Floor(State):
    """What the treadmill and the feet have shown."""

    odometers: Odometers
    left: Felt
    right: Felt
    backward: complex  # the way the belt runs, of any length


class Ground(NamedTuple):
    stated: StatedBelts
    floor: Floor


class GroundNode(Node):
    belt_speed_m_s: float | None = Field(
        None, ge=0, le=15, description="The treadmill's speed; 0 for overground. By default the feet measure it."
    )

    def stated_belts(self, inputs: Inputs) -> StatedBelts:
        return stated_belts(inputs.get("belt"), self.belt_speed_m_s, self.belt_speed_m_s, BELT_FRESH_S)


@kernel
def note_reading(ground: Ground, reading: Row) -> None:
    read_belts(Belts(ground.stated, ground.floor.odometers), reading)


@kernel
def note_footfall(ground: Ground, footfall: Row) -> None:
    floor_m_s = complex(footfall[Footfall.floor_x_m_s], footfall[Footfall.floor_y_m_s])
    swing = complex(footfall[Footfall.swing_x], footfall[Footfall.swing_y])
    if not np.isnan(abs(floor_m_s + swing)):
        felt, is_belt = _felt_by(ground, footfall[Footfall.side]), abs(floor_m_s) > SLOWEST_BELT_M_S
        felt.speed_m_s, felt.at_s = abs(floor_m_s) if is_belt else 0.0, footfall[T]
        backward = floor_m_s if is_belt else -SLOWEST_BELT_M_S * swing
        ground.floor.backward = DIRECTION_MEMORY * ground.floor.backward + backward


@kernel
def _felt_by(ground: Ground, side: float) -> Felt:
    return ground.floor.left if side == LEFT else ground.floor.right


@kernel
def measured_m_s(ground: Ground, side: float, t: float) -> float:
    """By that foot or, if it is not tracked, the other."""
    for felt in (_felt_by(ground, side), _felt_by(ground, 1 - side)):
        if t - felt.at_s < LONGEST_STRIDE_S:
            return felt.speed_m_s
    return np.nan


@kernel
def belt_m_s(ground: Ground, side: float, t: float) -> float:
    given_m_s = speed_at(Belts(ground.stated, ground.floor.odometers), side, t)
    return measured_m_s(ground, side, t) if np.isnan(given_m_s) else given_m_s


@kernel
def floor_velocity_m_s(ground: Ground, speed_m_s: float) -> complex:
    return 0j if speed_m_s == 0 else ground.floor.backward * (speed_m_s / abs(ground.floor.backward))


@kernel
def is_contradicted(given_m_s: float, felt_m_s: float) -> bool:
    return abs(given_m_s - felt_m_s) > max(CONTRADICTION_M_S, CONTRADICTION_SHARE * given_m_s)
