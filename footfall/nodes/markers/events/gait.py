"""Tells a run from a walk. A run has flight, however long or short its contacts."""

import numpy as np

from footfall.node import kernel
from footfall.nodes.common.records import RUN, WALK
from footfall.nodes.markers.events.foot import LONGEST_RUNNING_CONTACT_S, STANCE, SWING, Foot


@kernel
def gait_of_stance(foot: Foot, other: Foot, off_s: float) -> float:
    """NaN if it cannot be told yet."""
    if other.off_s > foot.strike_s or foot.strike_s < other.strike_s < off_s:
        return WALK
    if other.phase == STANCE and other.since_s < off_s:
        return WALK
    if (other.phase == SWING and other.since_s < foot.strike_s) or other.strike_s > off_s:
        return RUN
    return _by_one_foot(foot, off_s - foot.strike_s)


@kernel
def _by_one_foot(foot: Foot, contact_s: float) -> float:
    """With feet that take equal turns, there is flight if each is mostly in the air. A run takes two such strides."""
    if contact_s > LONGEST_RUNNING_CONTACT_S or contact_s > foot.swing_time_s:
        return WALK
    return RUN if foot.contact_time_s < foot.swing_time_s else np.nan
