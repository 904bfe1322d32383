"""How a foot moves that lands flat or on its ball, is dragged, or hangs from a stiff leg.

Its track, which is where its middle would be if it lay flat, its clearance and its pitch are separate curves. The heel
follows from them, so whatever the pitch, the lowest part of the sole is never under the floor.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from footfall.sources.walker.body import Points, Signal
from footfall.sources.walker.build import HEEL_DOWN_AT, Build, Leg
from footfall.sources.walker.feet import (
    FLAT_FROM,
    FLAT_UNTIL,
    HEEL_TO_MIDDLE_M,
    HEEL_TO_TOES_M,
    OFF_PITCH_RATE,
    foot_offs_s,
    stride_vigour,
    through,
)
from footfall.sources.walker.footwork import Plant


class Pitches(NamedTuple):
    """In a full stride; a shorter one keeps nearer to `resting_rad`. Toes up is positive."""

    strike_rad: float
    resting_rad: float
    off_rad: float


PITCHES = {
    "heel": Pitches(0.12, 0.0, -0.95),  # on a stiff leg
    "flat": Pitches(0.0, 0.0, -0.95),
    "forefoot": Pitches(-0.18, 0.0, -1.0),
    "toes": Pitches(-0.28, -0.17, -1.2),
}
EARLY_RISE = 0.15  # the share of a toe walker's heel rise that comes before push-off
FOLLOW_THROUGH = 0.12  # of the swing, for which the foot goes on tipping
MOST_TIPPING_RAD = 0.6  # or a sprinter's foot would turn right over
# The sole gives as it lands, and the ball peels off as the last of the load passes to the toes. Shares of the roll.
SETTLE, PEEL = 0.06, 0.07
LANDING_FORWARD_M_S, LANDING_DOWN_M_S = 0.6, 0.2
LEAVING_FORWARD_M_S, LEAVING_UP_M_S = 0.8, 0.25
WALKING_LIFT_M, RUNNING_LIFT_M = 0.01, 0.08
STIFF_PUSH, DROPPED_PUSH = 0.45, 0.7  # shares of the usual heel rise
STIFF_LIFT = 0.4  # of the usual clearance
CIRCUMDUCTION_M = 0.07
DRAGGED_UNTIL = 0.75  # of the swing

Knot = tuple[float, float, float]  # time, value and slope


class Stance(NamedTuple):
    """One plant, with the vigour of the strides that begin and end it."""

    plant: Plant
    off_s: float
    next_strike_s: float
    roll_s: float
    arriving: float
    leaving: float

    @property
    def swing_s(self) -> float:
        return self.next_strike_s - self.off_s


def move_atypical_foot(
    plants: list[Plant], load: Signal, times_s: Signal, build: Build, side: int, is_running: bool
) -> tuple[Points, Signal, Signal, Signal]:
    """The heel's place and height, and the foot's yaw and pitch."""
    leg, stances = build.legs[side], _stances(plants, load, times_s, build)
    pitch_rad = through(np.array([knot for each in stances for knot in _pitch_knots(each, leg)]))(times_s)
    yaw_rad = _yaw_rad(stances, times_s)
    mid_swing, rounding_rad = _swing_shapes(stances, leg, pitch_rad, times_s)

    knots_s, places, velocities = np.array([knot for each in stances for knot in _track_knots(each, leg, build)]).T
    track = CubicHermiteSpline(knots_s.real, places, velocities)(times_s)
    clearance_m = through(np.array([knot for each in stances for knot in _clearance_knots(each, leg, build)]))(times_s)
    if not leg.is_dragged:
        clearance_m += build.size * _lift(leg) * (RUNNING_LIFT_M if is_running else WALKING_LIFT_M) * mid_swing

    rise_rad = np.maximum(0, -pitch_rad)
    forward_m = HEEL_TO_TOES_M * (1 - np.cos(rise_rad)) - HEEL_TO_MIDDLE_M
    leftward_m = leg.is_stiff * (1 - 2 * side) * CIRCUMDUCTION_M * mid_swing
    heel = track + build.size * (forward_m + 1j * leftward_m) * np.exp(1j * yaw_rad)
    return heel, clearance_m + build.size * HEEL_TO_TOES_M * (np.sin(rise_rad) + rounding_rad), yaw_rad, pitch_rad


def _stances(plants: list[Plant], load: Signal, times_s: Signal, build: Build) -> list[Stance]:
    """The last foot off is put well after the trial."""
    end_s = max(times_s[-1], plants[-1].strike_s) + 10
    offs_s = [*foot_offs_s(plants, load, times_s, build), end_s]
    strikes_s = [*(plant.strike_s for plant in plants[1:]), end_s + 1]
    vigours = [0.0, *(stride_vigour(*pair, build) for pair in pairwise(plants)), 0.0]
    return [
        Stance(plant, off_s, strike_s, build.roll_s(off_s - plant.strike_s), *pair)
        for plant, off_s, strike_s, pair in zip(plants, offs_s, strikes_s, pairwise(vigours), strict=True)
    ]


def _push(leg: Leg) -> float:
    return STIFF_PUSH if leg.is_stiff else DROPPED_PUSH if leg.is_dragged else 1.0


def _lift(leg: Leg) -> float:
    return STIFF_LIFT if leg.is_stiff else 1.0


def _pitch_knots(stance: Stance, leg: Leg) -> list[Knot]:
    """The foot comes down to its resting pitch, rises to push off, and tips a little further in the air."""
    strike_rad, resting_rad, off_rad = PITCHES[leg.strike]
    strike_s, off_s = stance.plant.strike_s, stance.off_s
    drop_s = (HEEL_DOWN_AT if leg.lands_on_ball else FLAT_FROM) * stance.roll_s
    drop_rad = stance.arriving * (resting_rad - strike_rad)
    knots = [(strike_s, resting_rad - drop_rad, drop_rad / drop_s), (strike_s + drop_s, resting_rad, 0.0)]

    push_s, rise_rad = (1 - FLAT_UNTIL) * stance.roll_s, stance.leaving * _push(leg) * (off_rad - resting_rad)
    early_rad = EARLY_RISE * rise_rad if leg.strike == "toes" and not stance.plant.is_stood_on else 0.0
    early_s = off_s - push_s - strike_s - drop_s
    rate_rad_s = OFF_PITCH_RATE * (rise_rad - early_rad) / push_s
    tipping_s = FOLLOW_THROUGH * stance.swing_s
    tipping_s /= max(1.0, -rate_rad_s * tipping_s / 2 / MOST_TIPPING_RAD)
    return [
        *knots,
        (off_s - push_s, resting_rad + early_rad, 1.5 * early_rad / early_s),
        (off_s, resting_rad + rise_rad, rate_rad_s),
        (off_s + tipping_s, resting_rad + rise_rad + rate_rad_s * tipping_s / 2, 0.0),
    ]


def _track_knots(stance: Stance, leg: Leg, build: Build) -> list[tuple[float, complex, complex]]:
    """The foot brakes evenly to its place, goes with the floor, and speeds up evenly. A dragged one has no peel."""
    plant, settle_s, peel_s = stance.plant, SETTLE * stance.roll_s, PEEL * stance.roll_s
    landing = build.time_scale * stance.arriving * LANDING_FORWARD_M_S * plant.direction
    leaving = build.time_scale * stance.leaving * _push(leg) * LEAVING_FORWARD_M_S * plant.direction
    leaving *= not leg.is_dragged
    over_the_floor = [
        (plant.strike_s, -landing * settle_s / 2, landing),
        (plant.strike_s + settle_s, 0j, 0j),
        (stance.off_s - peel_s, 0j, 0j),
        (stance.off_s, leaving * peel_s / 2, leaving),
    ]
    return [
        (time_s, plant.place + plant.floor_m_s * (time_s - plant.strike_s) + offset, plant.floor_m_s + velocity)
        for time_s, offset, velocity in over_the_floor
    ]


def _clearance_knots(stance: Stance, leg: Leg, build: Build) -> list[Knot]:
    strike_s, settle_s, peel_s = stance.plant.strike_s, SETTLE * stance.roll_s, PEEL * stance.roll_s
    down_m_s = build.time_scale * _lift(leg) * stance.arriving * LANDING_DOWN_M_S
    landing = [(strike_s, down_m_s * settle_s / 2, -down_m_s), (strike_s + settle_s, 0.0, 0.0)]
    if leg.is_dragged:
        return [*landing, (stance.off_s + DRAGGED_UNTIL * stance.swing_s, 0.0, 0.0)]
    up_m_s = build.time_scale * _lift(leg) * stance.leaving * LEAVING_UP_M_S
    return [*landing, (stance.off_s - peel_s, 0.0, 0.0), (stance.off_s, up_m_s * peel_s / 2, up_m_s)]


def _yaw_rad(stances: list[Stance], times_s: Signal) -> Signal:
    yaws_rad = np.unwrap([np.angle(stance.plant.direction) for stance in stances])
    ends_s = np.ravel([(stance.plant.strike_s, stance.off_s) for stance in stances])
    return through(np.column_stack((ends_s, np.repeat(yaws_rad, 2), 0 * ends_s)))(times_s)


def _swing_shapes(stances: list[Stance], leg: Leg, pitch_rad: Signal, times_s: Signal) -> tuple[Signal, Signal]:
    """A hump from 0 to 1 in each swing, and what rounds the heel's path where it takes over as the lowest part."""
    mid_swing, rounding_rad = np.zeros((2, len(times_s)))
    for stance in stances:
        span = slice(*np.searchsorted(times_s, (stance.off_s, stance.next_strike_s)))
        mid_swing[span] = np.sin(np.pi * (times_s[span] - stance.off_s) / stance.swing_s) ** 2
        if (strike_rad := stance.leaving * PITCHES[leg.strike].strike_rad) > 0:
            rounding_rad[span] = np.maximum(0, strike_rad - np.abs(pitch_rad[span])) ** 2 / (4 * strike_rad)
    return mid_swing, rounding_rad
