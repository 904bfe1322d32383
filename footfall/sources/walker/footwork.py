"""Where and when the feet land. A point on the floor is the complex number x + iy, in the lab's frame."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from footfall.sources.walker.build import HEEL_DOWN_AT, Build

LEFT, RIGHT = 0, 1
PAUSE_SHARE = 0.4  # of the weight is on the new foot while a transfer pauses
SHIFT_S = 0.5  # to move a standing weight onto one foot


@dataclass(frozen=True)
class Gait:
    """One steady gait. Pairs are (left, right), and a step belongs to the foot that ends it."""

    step_times_s: tuple[float, float]
    step_lengths_m: tuple[float, float]
    width_m: float
    double_support_s: float  # negative for the flight of a run
    pause_s: float  # a part of the double support
    build: Build


@dataclass(frozen=True)
class Landing:
    """`step_length_m` is NaN for a foot that only closes up or turns. The transfer ends at `loaded_s`."""

    side: int
    strike_s: float
    step_length_m: float
    loaded_s: float


@dataclass(frozen=True)
class Plant:
    """Where a foot is put down: its middle, the way it points, and the velocity of the floor under it."""

    strike_s: float
    place: complex
    direction: complex
    floor_m_s: complex = 0j
    is_stood_on: bool = False  # the walker stops before lifting it again


@dataclass
class Footwork:
    """Knots to interpolate: the left foot's share of the load, each foot's centre of pressure, and its places."""

    gait: Gait
    landings: list[Landing] = field(default_factory=list)
    left_shares: list[tuple[float, float]] = field(default_factory=list)
    paths: tuple[list[tuple[float, complex]], ...] = field(default_factory=lambda: ([], []))
    plants: tuple[list[Plant], ...] = field(default_factory=lambda: ([], []))

    def transfer(self, landing: Landing, share: float = 1.0) -> None:
        """Give the landing foot this share of the weight. Only a whole transfer pauses."""
        shares = [(landing.strike_s, 0.0), (landing.loaded_s, share)]
        if self.gait.pause_s and share == 1:
            start_s = landing.strike_s + PAUSE_SHARE * (self.gait.double_support_s - self.gait.pause_s)
            shares[1:1] = [(start_s, PAUSE_SHARE), (start_s + self.gait.pause_s, PAUSE_SHARE)]
        self.landings.append(landing)
        self.left_shares += [(time_s, own if landing.side == LEFT else 1 - own) for time_s, own in shares]

    def plant(self, side: int, plant: Plant, stance_s: float, ahead_m: float) -> None:
        """Put a foot down, pressing this far ahead of its middle. The pressure goes back if the heel then sinks."""
        build = self.gait.build
        self.plants[side].append(plant)
        self.paths[side].append((plant.strike_s, plant.place + ahead_m * plant.direction))
        if build.legs[side].lands_on_ball:
            drop_s = HEEL_DOWN_AT * build.roll_s(stance_s)
            place = plant.place + plant.floor_m_s * drop_s + build.roll(side).standing_m * plant.direction
            self.paths[side].append((plant.strike_s + drop_s, place))


def steady(
    gait: Gait, belts_m_s: tuple[float, float], heading: int, steps: range, jitter: NDArray[np.float64]
) -> Footwork:
    """Steps in mid-walk. `jitter` has rows of seconds, metres forward and metres sideways, and repeats."""
    footwork = Footwork(gait)
    stride_s = sum(gait.step_times_s)

    def strike_s(step: int) -> float:
        return step // 2 * stride_s + step % 2 * gait.step_times_s[RIGHT] + float(jitter[step % len(jitter), 0])

    gain_m = [gait.step_lengths_m[side] - belts_m_s[1 - side] * gait.step_times_s[side] for side in (LEFT, RIGHT)]

    def place(step: int) -> complex:
        _, forward_m, sideways_m = jitter[step % len(jitter)]
        x_m = step // 2 * sum(gain_m) + step % 2 * gain_m[RIGHT] + forward_m
        return complex(x_m, (0.5 - step % 2) * gait.width_m + sideways_m)

    for step in steps:
        side, start_s, off_s = step % 2, strike_s(step), strike_s(step + 1) + gait.double_support_s
        carried_m = belts_m_s[1 - side] * (start_s - strike_s(step - 1))
        length_m, roll = (place(step) - place(step - 1)).real + carried_m, gait.build.roll(side)
        footwork.transfer(Landing(side, start_s, length_m, start_s + max(0.0, gait.double_support_s)))
        plant = Plant(start_s, heading * place(step), heading, -heading * belts_m_s[side])
        footwork.plant(side, plant, off_s - start_s, roll.strike_m)
        toe = place(step) + roll.off_m - belts_m_s[side] * (off_s - start_s)
        footwork.paths[side].append((off_s, heading * toe))
    return footwork


class Stroll:
    """Builds the footwork of someone who stands, walks and turns on the floor."""

    def __init__(self, gait: Gait, heading: int) -> None:
        self.footwork, self.now_s = Footwork(gait, left_shares=[(0.0, 0.5)]), 0.0
        self._gait, self._heading = gait, complex(heading)
        self._places = [self._beside(0j, LEFT), self._beside(0j, RIGHT)]
        for plants, place in zip(self.footwork.plants, self._places, strict=True):
            plants.append(Plant(-1.0, place, self._heading))
        self._mark_both_feet()

    def stand(self, seconds: float) -> None:
        self.now_s += seconds
        self.footwork.left_shares.append((self.now_s, 0.5))
        self._mark_both_feet()
        for plants in self.footwork.plants:
            plants[-1] = replace(plants[-1], is_stood_on=True)

    def walk(self, steps: int) -> None:
        """Set off with the left foot, then bring the other up beside the last."""
        self._lean_on(RIGHT)
        centre = sum(self._places) / 2
        for step in range(steps):
            length_m = self._gait.step_lengths_m[step % 2]
            centre += self._heading * length_m
            self._step(step % 2, self._beside(centre, step % 2), length_m, is_last=False)
        self._step(steps % 2, self._beside(centre, steps % 2), np.nan, is_last=True)

    def turn(self) -> None:
        """Half a turn to the left, in four steps on the spot."""
        self._lean_on(RIGHT)
        centre = sum(self._places) / 2
        for quarter in range(2):
            self._heading *= 1j
            self._step(LEFT, self._beside(centre, LEFT), np.nan, is_last=False)
            self._step(RIGHT, self._beside(centre, RIGHT), np.nan, is_last=quarter == 1)

    def _beside(self, centre: complex, side: int) -> complex:
        return centre + 1j * self._heading * (0.5 - side) * self._gait.width_m

    def _mark_both_feet(self) -> None:
        for side, path in enumerate(self.footwork.paths):
            path.append((self.now_s, self._standing_cop(side)))

    def _standing_cop(self, side: int) -> complex:
        plant = self.footwork.plants[side][-1]
        return plant.place + self._gait.build.roll(side).standing_m * plant.direction

    def _lean_on(self, side: int) -> None:
        self.now_s += SHIFT_S
        self.footwork.left_shares.append((self.now_s, 1 - side))
        self._mark_both_feet()

    def _step(self, side: int, place: complex, length_m: float, is_last: bool) -> None:
        gait, footwork = self._gait, self.footwork
        build, is_forward = gait.build, not np.isnan(length_m)
        strike_s = self.now_s + gait.step_times_s[side] - gait.double_support_s
        self.now_s = strike_s + (SHIFT_S if is_last else gait.double_support_s)
        footwork.transfer(Landing(side, strike_s, length_m, self.now_s), 0.5 if is_last else 1.0)
        ahead_m = build.roll(side).strike_m if is_forward or build.legs[side].lands_on_ball else 0.0
        stance_s = gait.step_times_s[1 - side] + gait.double_support_s
        footwork.plant(side, Plant(strike_s, place, self._heading), stance_s, ahead_m)
        toe = self._places[1 - side] + self._heading * build.roll(1 - side).off_m
        footwork.paths[1 - side].append((self.now_s, toe if is_forward else self._standing_cop(1 - side)))
        self._places[side] = place
