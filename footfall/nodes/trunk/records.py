"""The streams that trunk nodes exchange."""

from dataclasses import replace

from footfall.node import FootfallError, Measure, Schema, record
from footfall.nodes.common.records import FLAG, PLACE_IN_WALK, SIDE, SPEED, STRIDE_TIME

LOWEST_RATE_HZ = 40.0

TURNING = Measure("Turning", "About the vertical, to the left.")
LEAN = Measure("Lean", "How far the forward axis points below level.")

# Samples. The acceleration less gravity, and the unit vector that points up, both in the sensor's axes.
# `turn_rad_s` is about the vertical, to the left.
TILTED, Tilted = record(
    free_x_m_s2=Measure("Free acceleration x", "Less gravity, in the sensor's axes."),
    free_y_m_s2=Measure("Free acceleration y", "Less gravity, in the sensor's axes."),
    free_z_m_s2=Measure("Free acceleration z", "Less gravity, in the sensor's axes."),
    up_x=Measure("Up x", "The unit vector that points up, in the sensor's axes."),
    up_y=Measure("Up y", "The unit vector that points up, in the sensor's axes."),
    up_z=Measure("Up z", "The unit vector that points up, in the sensor's axes."),
    turn_rad_s=TURNING,
)
# Samples. The same acceleration in level axes that turn with the walker. `lean_rad` grows as they bend forward.
MOTION, Motion = record(
    forward_m_s2=Measure("Forward", "Acceleration less gravity, in level axes that turn with the trunk."),
    left_m_s2=Measure("Left", "Acceleration less gravity, in level axes that turn with the trunk."),
    up_m_s2=Measure("Up", "Acceleration less gravity, in level axes that turn with the trunk."),
    turn_rad_s=TURNING,
    lean_rad=LEAN,
)
# MOTION, integrated once.
VELOCITY, _ = record(
    forward_m_s=Measure("Forward", "The trunk's acceleration, integrated."),
    left_m_s=Measure("Left", "The trunk's acceleration, integrated."),
    up_m_s=Measure("Up", "The trunk's acceleration, integrated."),
    turn_rad_s=TURNING,
    lean_rad=LEAN,
)

# A foot strike. `place` says whether it is the first of a walk or follows the one before.
FOOTFALL, Footfall = record(side=SIDE, place=PLACE_IN_WALK, flag=FLAG)
# A stride of steady, straight walking. `t` is its end.
SPAN, Span = record(stride_time_s=STRIDE_TIME, speed_m_s=SPEED)


def require_samples(given: Schema, maker: str, *expected: Schema) -> float:
    """Refuse a stream that is none of those expected, and return its rate."""
    if replace(given, rate_hz=None) not in expected:
        raise FootfallError(f"it needs the samples of a '{maker}' node, but is given {', '.join(given.channels)}.")
    if (rate_hz := given.require_rate_hz()) < LOWEST_RATE_HZ:
        raise FootfallError(
            f"it needs samples at {LOWEST_RATE_HZ:g} Hz or more, and these are at {rate_hz:g} Hz. "
            "Is the time in seconds?"
        )
    return rate_hz
