"""Holds a belt's given speed against a plate, where the stance foot shows it roughly.

A foot's point of support moves back with the belt, and forward by the foot's roll. So a given speed implies a roll,
which must be one that a foot can have.
"""

from typing import NamedTuple

import numpy as np

from footfall.node import Rows, State, clear, kernel, tell
from footfall.nodes.common.notices import MEND_READINGS, SET_IT, wrong_belt_speed

# Over a step. A toe walker's is backward, and that of a runner's impact counts for more as the contact is short.
LEAST_ROLL_M, MOST_WALKING_ROLL_M, MOST_RUNNING_ROLL_M = -0.08, 0.33, 0.85
BRISK_ROLL_S = 0.1  # a brisk foot rolls most early in its stance, which is when two belts measure it
USUAL_WALKING_ROLL_M, USUAL_RUNNING_ROLL_M = 0.17, 0.48
RUNNING_STEP_S = 0.45
LEAST_STRIDE_M = 0.3  # a walker who gets further than this is not on a belt
TOLD_AFTER, MOST_DOUBT = 2, 3
KM_H_PER_M_S = 3.6

WRONG_BELT_SPEED = wrong_belt_speed(
    "the plate shows roughly {1:.1f} m/s",
    "If that was in km/h, divide `belt_speed_m_s` by 3.6.",
    "For a walk overground, set `belt_speed_m_s` to 0.",
)
IN_KM_H, OVERGROUND = MEND_READINGS + 1, MEND_READINGS + 2


class Claim(NamedTuple):
    """The speeds of two belts, which are the same for one."""

    slower_m_s: float
    faster_m_s: float
    is_read: bool


class Evidence(NamedTuple):
    """`progress_m` is how far the last two steps got over the plate."""

    drift_m_s: float
    step_s: float
    progress_m: float
    has_crossed_floor: bool


class Doubt(State):
    steps: int  # against the given speed, less those for it
    shown_m_s: float


@kernel
def is_belt_wrong(board: Rows, cause: int, t: float, doubt: Doubt, claim: Claim, evidence: Evidence) -> bool:
    """By this step, or by those before it."""
    if np.isnan(claim.slower_m_s + claim.faster_m_s):
        doubt.steps = 0
    is_against = not _could_be(claim.slower_m_s, claim.faster_m_s, evidence)
    if is_against:
        share = 1 / (1 + doubt.steps)
        doubt.shown_m_s += share * (_rough_speed_m_s(evidence) - doubt.shown_m_s)
    if not np.isnan(evidence.drift_m_s):
        doubt.steps = min(MOST_DOUBT, doubt.steps + 1) if is_against else max(0, doubt.steps - 1)
    if is_against and doubt.steps >= TOLD_AFTER:
        _tell(board, cause, t, doubt.shown_m_s, claim, evidence)
    elif doubt.steps == 0:
        clear(board, cause, t)
    return is_against or doubt.steps >= TOLD_AFTER


@kernel
def _could_be(slower_m_s: float, faster_m_s: float, evidence: Evidence) -> bool:
    most_m = (
        MOST_RUNNING_ROLL_M if evidence.step_s < RUNNING_STEP_S else MOST_WALKING_ROLL_M + BRISK_ROLL_S * faster_m_s
    )
    if faster_m_s > 0 and (slower_m_s + evidence.drift_m_s) * evidence.step_s > most_m:
        return False
    is_too_slow = (faster_m_s + evidence.drift_m_s) * evidence.step_s < LEAST_ROLL_M
    return not is_too_slow or evidence.progress_m > LEAST_STRIDE_M


@kernel
def _rough_speed_m_s(evidence: Evidence) -> float:
    roll_m = USUAL_RUNNING_ROLL_M if evidence.step_s < RUNNING_STEP_S else USUAL_WALKING_ROLL_M
    return 0.0 if evidence.has_crossed_floor else max(0.0, roll_m / evidence.step_s - evidence.drift_m_s)


@kernel
def _tell(board: Rows, cause: int, t: float, shown_m_s: float, claim: Claim, evidence: Evidence) -> None:
    """The rough speed can be out by a quarter, so it is never offered as the remedy."""
    given_m_s = (claim.slower_m_s + claim.faster_m_s) / 2
    converted_m_s, word, remedy = given_m_s / KM_H_PER_M_S, SET_IT, np.nan
    if claim.is_read:
        word = MEND_READINGS
    elif evidence.has_crossed_floor:
        word, remedy, shown_m_s = OVERGROUND, 0.0, 0.0
    elif given_m_s > 0 and abs(converted_m_s - shown_m_s) < 0.25 * shown_m_s:
        word, remedy = IN_KM_H, converted_m_s
    tell(board, cause, t, given_m_s, shown_m_s, word, remedy)
