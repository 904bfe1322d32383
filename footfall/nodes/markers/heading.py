"""Which way a stride went over the ground, and how fast."""

import numpy as np

from footfall.node import Row, State, kernel
from footfall.nodes.common.stride_loop import UP, cosine_column
from footfall.nodes.common.vectors import Vector
from footfall.nodes.markers.records import Cycle

SLOWEST_WALK_M_S = 0.05
SURELY_OVERGROUND_M_S = 0.3  # nobody drifts along a treadmill so fast
RUNNING_BOUNCE_M_S2 = 7.5
MEMORY = 0.9  # what each stride keeps of those before


class Heading(State):
    """For a belt that no foot has shown. An axis has no sign, so `axis` holds twice its angle."""

    axis: complex
    downhill: complex


@kernel
def ground_velocity(heading: Heading, cycle: Row, travel: Vector, loop: Row) -> tuple[complex, float]:
    """The direction, of length 1, and the speed, which is NaN if unknown. The loop is in the lab's axes."""
    drift_m_s, belt_m_s = complex(travel[0], travel[1]) / cycle[Cycle.cycle_time_s], cycle[Cycle.belt_speed_m_s]
    velocity_m_s = drift_m_s - complex(cycle[Cycle.belt_x_m_s], cycle[Cycle.belt_y_m_s])
    if np.isnan(belt_m_s) and abs(drift_m_s) > SURELY_OVERGROUND_M_S:
        velocity_m_s = drift_m_s
    if abs(velocity_m_s) > SLOWEST_WALK_M_S:
        return velocity_m_s / abs(velocity_m_s), abs(velocity_m_s)
    forward = _forward_from_sway(heading, loop, cycle[Cycle.cycle_time_s])
    is_on_belt = np.isnan(velocity_m_s.real) and belt_m_s > 0
    return forward, belt_m_s + (drift_m_s * forward.conjugate()).real if is_on_belt else np.nan


@kernel
def _forward_from_sway(heading: Heading, loop: Row, stride_s: float) -> complex:
    """A walker sways sideways once a stride and fore and aft twice, and goes fastest forward when lowest.

    A runner, who falls freely for part of each step, is then slowest.
    """
    once_cos, once_sin = _horizontal(loop, 1)
    twice_cos, twice_sin = _horizontal(loop, 2)
    up = cosine_column(2, UP)
    heading.axis = MEMORY * heading.axis + twice_cos**2 + twice_sin**2 - once_cos**2 - once_sin**2
    is_running = np.hypot(loop[up], loop[up + 1]) * (4 * np.pi / stride_s) ** 2 > RUNNING_BOUNCE_M_S2
    downhill = twice_cos * loop[up + 1] - twice_sin * loop[up]
    heading.downhill = MEMORY * heading.downhill + (-downhill if is_running else downhill)
    forward = complex(np.exp(0.5j * np.angle(heading.axis)))
    return -forward if (heading.downhill * forward.conjugate()).real < 0 else forward


@kernel
def _horizontal(loop: Row, harmonic: int) -> tuple[complex, complex]:
    column = cosine_column(harmonic, 0)
    return complex(loop[column], loop[column + 2]), complex(loop[column + 1], loop[column + 3])
