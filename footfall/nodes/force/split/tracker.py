"""What the split remembers between samples."""

import numpy as np

from footfall.node import State
from footfall.nodes.force.split.geometry import Line

# UNSEEN: the stream has just begun or resumed. SINGLE: one foot, or a stand. HALTED: a transfer stopped part way.
UNSEEN, EMPTY, SINGLE, DOUBLE, HALTED = range(5)
# ARRIVED: loaded with no step seen yet.
ARRIVED, WALKING, RUNNING = range(3)


class Foot(State):
    """The foot that landed last. `strike_s` is NaN if its strike was not seen."""

    strike_s: float = np.nan
    strike: int
    alone_from: int  # the sample from which it has carried all the load
    side: float = np.nan
    double_support_s: float = np.nan  # at the start of its stance
    flag: float = np.nan
    is_placed: bool  # its landing has been published


class Transfer(State):
    """A double support under way."""

    trailing: Line
    leading: Line
    course: Line
    onset: int
    start: int
    strike_s: float
    moved_at: int  # the latest sample at which the weight was still shifting
    is_announced: bool
    flag: float


class Rhythm(State):
    """What the last steps predict. A jump leads from the trailing foot to the leading one in double support."""

    steps: int
    last_jump: complex
    next_jump: complex
    jump_after_next: complex
    last_step_s: float
    next_step_s: float
    leftness_m: float  # accumulated evidence that the foot that landed last is the left
    heading: float


class Watch(State):
    """The lookout for the next foot. `course` is where the stance foot's centre of pressure drifts if none lands."""

    onset: int
    course: Line
    share_variance: float
    quick_variance: float


class Tracker(State):
    rate_hz: float
    contact_n: float
    flight_n: float
    strike_share: float
    sideways_weight: float
    fit_samples: int
    pause_s: float
    force_column: int
    x_column: int
    y_column: int

    newest: int = -1
    now: int  # the newest sample that has been smoothed
    whole_from: int  # no sample since this one is missing
    published: int  # samples before this one have had their final split
    known_at: float
    phase: int = UNSEEN
    gait: int = ARRIVED
    is_walk_open: bool
    loaded_samples: int
    peak_n: float
    lifted_s: float = -np.inf
    lifted_at: complex  # where the last running foot left the ground

    foot: Foot
    transfer: Transfer
    rhythm: Rhythm
    watch: Watch
