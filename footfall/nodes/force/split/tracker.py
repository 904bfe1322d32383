"""The split's parameters, and what it remembers between samples."""

import numpy as np

from footfall.node import State
from footfall.nodes.common.ring import Cursor
from footfall.nodes.force.feet import FeetParameters, Footfall, Progress
from footfall.nodes.force.history import PlateColumns
from footfall.nodes.force.split.geometry import Line

# UNSEEN: the stream has just begun or resumed. SINGLE: one foot, or a stand. HALTED: a transfer stopped part way.
UNSEEN, EMPTY, SINGLE, DOUBLE, HALTED = range(5)
# ARRIVED: loaded with no step seen yet.
ARRIVED, WALKING, RUNNING = range(3)


class Parameters(FeetParameters):
    strike_share: float
    sideways_weight: float
    fit_samples: int
    columns: PlateColumns


class Foot(Footfall):
    """The foot that landed last."""

    alone_from: int  # the sample from which it has carried all the load
    double_support_s: float = np.nan  # at the start of its stance


class Transfer(State):
    """A double support under way."""

    trailing: Line
    leading: Line
    course: Line
    stance: Line  # through the single stance before it
    onset: int
    start: int
    strike_s: float
    moved_at: int  # the latest sample at which the weight was still shifting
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
    roll_per_sample: float  # in shares of the next jump, as is the lead
    needed_lead: float
    noise_m: float  # the longest weighted move that noise can make
    is_split_uncertain: bool  # in the transfer to come
    weighed_at: int  # the onset up to which the noise has been measured
    quick_variance: float
    first_step_by: int  # the sample by which a walk's first transfer is known to be over


class Noise(State):
    """How far the centre of pressure strays from one foot's own path. Each value is a pair: x + iy."""

    variance_m2: complex
    trust: complex  # from 1 for a clean axis to 0
    weights: complex  # of distances


class Search(State):
    """What tells a rest from a move, in the look back for a walk's first step."""

    noise: Noise
    leading: Line
    trailing: Line
    drift_per_sample: float  # along x
    oldest: int
    tick: int
    span: int  # a move is measured over this many samples
    resting_m: float  # the longest weighted move in a rest


class Tracker(Progress):
    cursor: Cursor  # in the history
    phase: int = UNSEEN
    gait: int = ARRIVED
    loaded_samples: int
    peak_n: float
    lifted_s: float = -np.inf
    lifted_at: complex  # where the last running foot left the ground

    foot: Foot
    transfer: Transfer
    rhythm: Rhythm
    watch: Watch
    search: Search
    noise: Noise  # of the smoothed centre of pressure
    sharp_noise: Noise  # of the less smoothed one, which gives the forces
    place_variance_m2: float  # of a foot's place along x
