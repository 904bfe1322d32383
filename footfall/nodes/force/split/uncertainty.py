"""Says when the noise leaves a split, an event or a foot's place too uncertain to act on."""

from footfall.node import kernel
from footfall.nodes.force.split.geometry import per_axis
from footfall.nodes.force.split.tracker import Noise, Tracker

# All are standard deviations.
LINE_ERROR_M = complex(0.012, 0.002)  # of a foot's line in double support, on a clean plate: it rolls fore and aft
UNCERTAIN_SHARE, UNCERTAIN_S, UNCERTAIN_PLACE_M = 0.05, 0.015, 0.008


@kernel
def _added_error(noise: Noise, jump: complex) -> float:
    """What the noise adds to the error of a share, also by leaving it to one axis. It is 0 on a clean plate."""
    clean_m2 = per_axis(LINE_ERROR_M, LINE_ERROR_M)
    rig_m2 = per_axis(noise.variance_m2, complex(1, 1) - noise.trust)
    return float((_share_variance(jump, clean_m2 + rig_m2) - _share_variance(jump, clean_m2)) ** 0.5)


@kernel
def _share_variance(jump: complex, error_m2: complex) -> float:
    return 1 / (jump.real**2 / error_m2.real + jump.imag**2 / error_m2.imag)


@kernel
def is_split_uncertain(noise: Noise, jump: complex) -> bool:
    return _added_error(noise, jump) > UNCERTAIN_SHARE


@kernel
def is_event_uncertain(noise: Noise, jump: complex, share_per_s: float) -> bool:
    """The slower the weight moves, the more time an error in its share is worth."""
    return _added_error(noise, jump) > min(UNCERTAIN_SHARE, UNCERTAIN_S * share_per_s)


@kernel
def is_place_uncertain(tracker: Tracker) -> bool:
    """A brisk foot's own roll can scatter as much, so the axis must be noisy too."""
    return tracker.noise.trust.real < 1 and tracker.place_variance_m2 > UNCERTAIN_PLACE_M**2
