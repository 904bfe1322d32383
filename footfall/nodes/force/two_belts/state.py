"""What two_belts remembers between samples."""

import numpy as np

from footfall.node import State


class Plate(State):
    """One belt's plate, and its contact under way. `strike_s` is NaN if that has no known strike."""

    side: float
    force_column: int
    x_column: int
    y_column: int
    shear_column: int

    is_loaded: bool
    strike_s: float = np.nan
    strike: int
    flag: float = np.nan
    is_placed: bool
    shared_s: float  # its double support so far
    shared_from_s: float
    alone_samples: int
    y_m: float = np.nan  # of its latest firm centre of pressure
    # The extremes of the centre of pressure along x, and its largest moves from them.
    lowest_m: float
    highest_m: float
    rise_m: float
    fall_m: float


class Treadmill(State):
    rate_hz: float
    contact_n: float
    flight_n: float
    pause_s: float
    crossover_m: float

    newest: int = -1
    now: int  # the newest sample that has been smoothed
    whole_from: int  # no sample since this one is missing
    published: int  # samples before this one have had their final forces
    known_at: float
    is_walk_open: bool
    last_strike_s: float = np.nan
    last_side: float = np.nan
    together_samples: int

    left: Plate
    right: Plate
