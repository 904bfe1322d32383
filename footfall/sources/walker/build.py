"""The walker's size, and how each leg is used."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

FootStrike = Literal["heel", "flat", "forefoot", "toes"]

ADULT_HEIGHT_M = 1.75  # lengths and times in this package are those of such an adult
LONGEST_ROLL_S = 0.9  # a foot that stands for longer rolls no slower
HEEL_DOWN_AT = 0.22  # of the roll: the heel is lowest then, after a landing on the ball


class Roll(NamedTuple):
    """How far the centre of pressure is ahead of the foot's middle."""

    strike_m: float
    standing_m: float
    off_m: float


ROLLS = {
    "heel": Roll(-0.06, 0.0, 0.06),
    "flat": Roll(0.0, 0.0, 0.06),
    "forefoot": Roll(0.08, 0.0, 0.08),
    "toes": Roll(0.08, 0.08, 0.10),
}


@dataclass(frozen=True)
class Leg:
    """`strike` is how this foot lands, which for a dragged one is never on the heel."""

    strike: FootStrike
    is_stiff: bool
    is_dragged: bool

    @property
    def is_typical(self) -> bool:
        return self.strike == "heel" and not self.is_stiff

    @property
    def lands_on_ball(self) -> bool:
        return self.strike in ("forefoot", "toes")


@dataclass(frozen=True)
class Build:
    """`size` multiplies lengths. `legs` are (left, right)."""

    size: float
    legs: tuple[Leg, ...]

    @property
    def time_scale(self) -> float:
        """Multiplies times and speeds: bodies of any size move alike at the same Froude number."""
        return math.sqrt(self.size)

    def roll(self, side: int) -> Roll:
        return Roll(*(self.size * ahead_m for ahead_m in ROLLS[self.legs[side].strike]))

    def roll_s(self, stance_s: float) -> float:
        return min(stance_s, LONGEST_ROLL_S * self.time_scale)


def make_leg(strike: FootStrike, is_stiff: bool, is_dragged: bool) -> Leg:
    """A dropped foot cannot lift its toes to land on the heel."""
    return Leg("forefoot" if is_dragged and strike == "heel" else strike, is_stiff, is_dragged)
