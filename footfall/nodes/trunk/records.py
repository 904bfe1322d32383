"""The streams that trunk nodes exchange."""

from dataclasses import replace

from footfall.node import FootfallError, Schema
from footfall.nodes.common.records import record

LOWEST_RATE_HZ = 40.0

# Samples. The acceleration less gravity, and the unit vector that points up, both in the sensor's axes.
# `turn_rad_s` is about the vertical, to the left.
TILTED, Tilted = record("free_x_m_s2 free_y_m_s2 free_z_m_s2 up_x up_y up_z turn_rad_s")
# Samples. The same acceleration in level axes that turn with the walker. `lean_rad` grows as they bend forward.
MOTION, Motion = record("forward_m_s2 left_m_s2 up_m_s2 turn_rad_s lean_rad")
# MOTION, integrated once.
VELOCITY, _ = record("forward_m_s left_m_s up_m_s turn_rad_s lean_rad")

# A foot strike. `place` says whether it is the first of a walk or follows the one before.
FOOTFALL, Footfall = record("side place flag")
# A stride of steady, straight walking. `t` is its end.
SPAN, Span = record("stride_time_s speed_m_s")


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
