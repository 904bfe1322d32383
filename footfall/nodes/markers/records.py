"""The streams that marker nodes exchange."""

from collections.abc import Iterable

from footfall.engine.streams import FIRST_CHANNEL
from footfall.node import FootfallError, Inputs, kernel
from footfall.nodes.common.records import record
from footfall.nodes.markers.labels import BODY, FEET, PELVIS


def channels_of(points: Iterable[str]) -> tuple[str, ...]:
    return tuple(f"{point}_{axis}_m" for point in points for axis in "xyz")


# Samples. In a pose, `sacrum` is the point on the pelvis, `spines` the middle of the posterior iliac spines, and the
# axes are unit vectors that turn with the pelvis. `reference_s` is when the reference pose was taken.
MARKERS = channels_of((*PELVIS, "heel_left", "heel_right"))
FEET_MARKERS = channels_of(FEET)
BODY_MARKERS = channels_of(BODY)
POSE = (*channels_of(("sacrum", "spines", "origin", "axis1", "axis2", "axis3")), "reference_s")
PELVIS_POINTS = len(PELVIS)
STANDING_HEELS = FIRST_CHANNEL + 3 * PELVIS_POINTS
SACRUM, SPINES, ORIGIN, AXES, REFERENCE = (FIRST_CHANNEL + offset for offset in (0, 3, 6, 9, 18))

# A strike: the heel's place, the way it had swung, and the velocity of the floor as that foot last felt it.
# An `end` row says that the foot was lost, or has stood for too long to be walking.
FOOTFALL, Footfall = record("side place x_m y_m swing_x swing_y floor_x_m_s floor_y_m_s swing_time_s flag")
# The belt's speed is the one in use, and its velocity is missing if no foot has shown its direction.
CYCLE, Cycle = record(
    "rule side cycle_time_s heel_stride_length_m belt_speed_m_s measured_belt_speed_m_s belt_x_m_s belt_y_m_s "
    "floor_m flag",
    rule=("strike", "heel", "sacrum"),
)
# A stride's way over the ground.
COURSE, Course = record("stride_time_s speed_m_s forward_x forward_y floor_m flag")
STAND, Stand = record("sacrum_height_m")

SHORTEST_STRIDE_S, LONGEST_STRIDE_S = 0.4, 4.0
# A heel marker at rest is about this high. One that seems far from it shows that z is not measured from the floor.
HEEL_HEIGHT_M, HEEL_HEIGHT_DOUBT_M = 0.05, 0.1


@kernel
def point_column(index: int) -> int:
    return FIRST_CHANNEL + 3 * index


@kernel
def floor_under_m(resting_heel_m: float) -> float:
    return resting_heel_m - HEEL_HEIGHT_M if abs(resting_heel_m - HEEL_HEIGHT_M) > HEEL_HEIGHT_DOUBT_M else 0.0


def require_channels(inputs: Inputs, **expected: tuple[str, ...]) -> None:
    for port, channels in expected.items():
        if inputs[port].channels != channels:
            raise FootfallError(
                f"the input '{port}' needs {channels[0]} to {channels[-1]}, as in the `markers` graph, "
                f"but is given {', '.join(inputs[port].channels):.200}."
            )
