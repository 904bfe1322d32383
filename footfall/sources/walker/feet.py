"""How a typical foot moves: it lands on its heel, lies flat, rises onto its toes, and swings to its next place."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from footfall.sources.walker.body import Points, Signal
from footfall.sources.walker.build import Build
from footfall.sources.walker.footwork import Plant

HEEL_TO_MIDDLE_M, HEEL_TO_TOES_M = 0.09, 0.19
# For a stride of 1.3 m or more, and in proportion for a shorter one. Toes up is positive.
FULL_STRIDE_M = 1.3
STRIKE_PITCH_RAD, OFF_PITCH_RAD = 0.35, -0.95
LANDING_FORWARD_M_S, LANDING_DOWN_M_S = 0.5, 0.3
LIFT_M = 0.015  # of even the shortest step
FLAT_FROM, FLAT_UNTIL = 0.17, 0.55  # shares of the roll
OFF_PITCH_RATE = 2.2  # times the mean rate of the heel's rise
SHORTEST_SWING_S = 0.1


def move_foot(
    plants: list[Plant], load: Signal, times_s: Signal, build: Build
) -> tuple[Points, Signal, Signal, Signal]:
    """The heel's place and height, and the foot's yaw and pitch. It is on the floor while it has a load."""
    heel, height_m = np.zeros(len(times_s), complex), np.zeros(len(times_s))
    yaws_rad = np.unwrap([np.angle(plant.direction) for plant in plants])
    offs_s, size = foot_offs_s(plants, load, times_s, build), build.size
    pitch_knots, yaw_knots, swings = [(plants[0].strike_s, 0.0, 0.0)], [(plants[0].strike_s, yaws_rad[0])], []
    for number, (plant, following) in enumerate(pairwise(plants)):
        off_s, vigour = offs_s[number], stride_vigour(plant, following, build)
        roll_s = build.roll_s(off_s - plant.strike_s)
        rise_s, drop_s = (1 - FLAT_UNTIL) * roll_s, FLAT_FROM * roll_s
        off_rad, strike_rad = vigour * OFF_PITCH_RAD, vigour * STRIKE_PITCH_RAD
        pitch_knots += [(off_s - rise_s, 0, 0), (off_s, off_rad, OFF_PITCH_RATE * off_rad / rise_s)]
        pitch_knots += [(following.strike_s, strike_rad, -strike_rad / drop_s), (following.strike_s + drop_s, 0, 0)]
        yaw_knots += [(off_s, yaws_rad[number]), (following.strike_s, yaws_rad[number + 1])]
        swings.append((plant, off_s, following, vigour))
    pitch_at, yaw_at = through(np.array(pitch_knots)), through(np.pad(yaw_knots, ((0, 0), (0, 1))))
    pitch = pitch_at(times_s)

    for plant, end_s in zip(plants, [*(each.strike_s for each in plants[1:]), np.inf], strict=True):
        span = slice(*np.searchsorted(times_s, (plant.strike_s, end_s)))
        heel[span], height_m[span] = _standing(plant, times_s[span], pitch[span], size)
    for plant, off_s, following, vigour in swings:
        span = slice(*np.searchsorted(times_s, (off_s, following.strike_s)))
        ends_s = np.array([off_s - 1e-4, off_s])
        (before, start), (before_m, start_m) = _standing(plant, ends_s, pitch_at(ends_s), size)
        end = following.place - size * HEEL_TO_MIDDLE_M * following.direction
        landing = following.floor_m_s + vigour * build.time_scale * LANDING_FORWARD_M_S * following.direction
        knots_s = (off_s, following.strike_s)
        heel[span] = CubicHermiteSpline(knots_s, (start, end), ((start - before) / 1e-4, landing))(times_s[span])
        slopes = ((start_m - before_m) / 1e-4, -vigour * build.time_scale * LANDING_DOWN_M_S)
        lift_m = size * LIFT_M * np.sin(np.pi * (times_s[span] - off_s) / (following.strike_s - off_s)) ** 2
        height_m[span] = CubicHermiteSpline(knots_s, (start_m, 0), slopes)(times_s[span]) + lift_m
    return heel, height_m, yaw_at(times_s), pitch


def foot_offs_s(plants: list[Plant], load: Signal, times_s: Signal, build: Build) -> list[float]:
    """When the foot leaves each plant but the last."""
    lifted_s = np.append(times_s[1:][(load[:-1] > 0) & (load[1:] <= 0)], np.inf)
    swing_s = SHORTEST_SWING_S * build.time_scale
    return [
        min(lifted_s[np.searchsorted(lifted_s, plant.strike_s)], following.strike_s - swing_s)
        for plant, following in pairwise(plants)
    ]


def stride_vigour(plant: Plant, following: Plant, build: Build) -> float:
    """From 0 for a step on the spot to 1 for a full stride."""
    carried = plant.floor_m_s * (following.strike_s - plant.strike_s)
    return min(1.0, abs(following.place - plant.place - carried) / (build.size * FULL_STRIDE_M))


def through(knots: Signal) -> Callable[[Signal], Signal]:
    """A curve through rows of time, value and slope, which keeps its end values beyond them."""
    knots = np.vstack((knots, (knots[-1, 0] + 1, knots[-1, 1], 0)))
    curve = CubicHermiteSpline(*knots[knots[:, 0] > np.maximum.accumulate(np.append(-np.inf, knots[:-1, 0]))].T)
    return lambda times_s: np.asarray(curve(np.clip(times_s, knots[0, 0], knots[-1, 0])))


def _standing(plant: Plant, times_s: Signal, pitch_rad: Signal, size: float) -> tuple[Points, Signal]:
    rise_rad = np.maximum(0, -pitch_rad)
    forward_m = HEEL_TO_TOES_M * (1 - np.cos(rise_rad)) - HEEL_TO_MIDDLE_M
    place = plant.place + plant.floor_m_s * (times_s - plant.strike_s) + size * forward_m * plant.direction
    return place, size * HEEL_TO_TOES_M * np.sin(rise_rad)
