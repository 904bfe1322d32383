"""Finds the floor's velocity: the one that the feet keep most while they are low, level and steady.

No part of a foot has to come to rest. Each sample of a heel or toe is evidence for its own velocity, by how much it
looks like standing, and the velocity with the most evidence wins.
"""

from typing import Any, NamedTuple

import numpy as np

from footfall.node import State, kernel, states
from footfall.nodes.markers.events.path import squared
from footfall.nodes.markers.events.sole import Sole, noise_m_s

CANDIDATES = 4
# A marker counts for a quarter when its unrest is this great, or it is this far above its lowest.
STEADY_M_S, STEADY_SHARE, LOW_M = 0.1, 0.04, 0.03
SAME_M_S, SAME_SHARE = 0.15, 0.05  # velocities this near are one
CREEP_M_S = 0.02
# Evidence is in seconds of a marker at perfect rest. Only new evidence displaces it, so it lasts through a swing.
MEMORY_S, VELOCITY_MEMORY_S, ENOUGH_S = 0.5, 0.2, 0.06
# The evidence for a still floor counts double, and that for the speed which the user gave twice that.
STILL_TRUST, GIVEN_TRUST = 2.0, 4.0
GIVEN_STILL_S = 0.15  # a speed of 0 needs no direction, so it holds before there is any evidence
OTHER_FOOT_TRUST = 0.5  # of what it has felt, however trusted, for it may be on another belt


class Candidate(State):
    velocity_m_s: complex
    evidence_s: float
    weight: float  # of the velocity's running mean


class Touch(NamedTuple):
    """What one foot has felt: the evidence for a still floor, and for the likeliest moving ones."""

    still: Candidate
    moving: Any


def new_touch() -> Touch:
    return Touch(Candidate(), states(Candidate, CANDIDATES))


@kernel
def feel_floor(touch: Touch, sole: Sole, period_s: float) -> None:
    rolling_m_s, noise = np.fmax(sole.heel.unrest_m_s, sole.toe.unrest_m_s), noise_m_s(sole)
    for marker in (sole.heel, sole.toe):
        velocity = (marker.velocity_m_s + marker.before_m_s) * 0.5
        steady_m_s = STEADY_M_S + STEADY_SHARE * np.sqrt(squared(velocity)) + noise
        doubt = (marker.unrest_m_s / steady_m_s) ** 2 + (marker.rise_m / LOW_M) ** 2
        if doubt < 100:  # the marker is seen, and not plainly in the air
            _add_evidence(touch, velocity, period_s / (1 + doubt) ** 2, rolling_m_s, noise)


@kernel
def floors_m_s(left: Touch, right: Touch, given_m_s: float, overground_s: float) -> tuple[complex, complex]:
    """Under each foot; NaN until there is enough evidence. `overground_s` is the pelvis's, for a still floor."""
    left_m_s, left_s = _likeliest(left, given_m_s, overground_s)
    right_m_s, right_s = _likeliest(right, given_m_s, overground_s)
    if not max(left_s, right_s) > ENOUGH_S:
        return complex(np.nan, np.nan), complex(np.nan, np.nan)
    return (
        left_m_s if _has_felt_enough(left_s, right_s) else right_m_s,
        right_m_s if _has_felt_enough(right_s, left_s) else left_m_s,
    )


@kernel
def _has_felt_enough(own_s: float, other_s: float) -> bool:
    return own_s > OTHER_FOOT_TRUST * min(other_s, MEMORY_S)


@kernel
def _add_evidence(touch: Touch, velocity: complex, evidence_s: float, rolling_m_s: float, noise_m_s: float) -> None:
    """It goes to the candidate that it best confirms or, if it confirms none, replaces the weakest."""
    still, moving = touch
    kept, same_m_s = 1 - evidence_s / MEMORY_S, SAME_M_S + noise_m_s
    still.evidence_s = kept * still.evidence_s + evidence_s * _likeness(squared(velocity), same_m_s)
    same_m_s += SAME_SHARE * np.sqrt(squared(velocity))
    nearest, weakest, most_s = -1, 0, 0.0
    for number, candidate in enumerate(moving):
        candidate.evidence_s *= kept
        confirmed_s = candidate.evidence_s * _likeness(squared(velocity - candidate.velocity_m_s), same_m_s)
        if confirmed_s > most_s:
            nearest, most_s = number, confirmed_s
        if candidate.evidence_s < moving[weakest].evidence_s:
            weakest = number
    if nearest < 0:
        moving[weakest].evidence_s = moving[weakest].weight = 0.0
    else:
        evidence_s *= most_s / moving[nearest].evidence_s
    _join(moving[weakest if nearest < 0 else nearest], velocity, evidence_s, max(rolling_m_s, noise_m_s))


@kernel
def _join(candidate: Candidate, velocity: complex, evidence_s: float, rolling_m_s: float) -> None:
    """A rolling foot creeps forward, which would slow a belt by some per cent, so its stillest moments count most."""
    weight = evidence_s / (CREEP_M_S**2 + rolling_m_s**2) ** 2
    candidate.evidence_s += evidence_s
    candidate.weight = candidate.weight * max(0.0, 1 - evidence_s / VELOCITY_MEMORY_S) + weight
    candidate.velocity_m_s += (velocity - candidate.velocity_m_s) * (weight / candidate.weight)


@kernel
def _likeliest(touch: Touch, given_m_s: float, overground_s: float) -> tuple[complex, float]:
    velocity, most_s = 0j, overground_s + STILL_TRUST * touch.still.evidence_s
    if given_m_s == 0:
        most_s = max(overground_s, GIVEN_STILL_S) + GIVEN_TRUST * touch.still.evidence_s
    for candidate in touch.moving:
        evidence_s = candidate.evidence_s
        if given_m_s > 0:
            difference_m_s = np.sqrt(squared(candidate.velocity_m_s)) - given_m_s
            evidence_s *= 1 + (GIVEN_TRUST - 1) * _likeness(difference_m_s**2, SAME_M_S + SAME_SHARE * given_m_s)
        if evidence_s > most_s:
            velocity, most_s = candidate.velocity_m_s, evidence_s
    return velocity, most_s


@kernel
def _likeness(squared_difference_m2_s2: float, same_m_s: float) -> float:
    """From 1 for equal velocities to 0 for clearly different ones: Tukey's biweight."""
    return max(0.0, 1 - squared_difference_m2_s2 / same_m_s**2) ** 2
