"""The stride loop: one stride of a point's path, less its straight line, as a few harmonics of the stride.

A loop row has the fields of `Loop`, and then for each harmonic the cosine and sine amplitudes of each axis. `t` is the
stride's end. The axes are the walker's own: forward, to the left, and up.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from footfall.node import FootfallError, Measure, Row, Rows, Schema, kernel, record
from footfall.nodes.common.records import FLAG, HEEL_STRIDE_LENGTH, SACRUM_HEIGHT, SPEED, STRIDE_TIME
from footfall.nodes.common.vectors import Vector

FORWARD, LEFTWARD, UP = 0, 1, 2
ON, IN = 0, 1
_AXES = ("forward", "left", "up")
POINT = Measure("Point", "The point on the pelvis, or the one in it that moves least.", labels=("on", "in"))

_HEAD, Loop = record(
    point=POINT,
    stride_time_s=STRIDE_TIME,
    speed_m_s=SPEED,
    heel_stride_length_m=HEEL_STRIDE_LENGTH,
    height_m=Measure("Height", "The point's mean height."),
    sacrum_height_m=SACRUM_HEIGHT,
    flag=FLAG,
)
FIRST_AMPLITUDE = _HEAD.width

Turns = NDArray[np.complex128]


def loop_schema(harmonics: int) -> Schema:
    amplitudes = [f"{axis}_{part}{k}_m" for k in range(1, harmonics + 1) for axis in _AXES for part in ("cos", "sin")]
    return replace(_HEAD, channels=[*_HEAD.channels, *amplitudes])


def harmonics_of(schema: Schema) -> int:
    """Raises FootfallError for a stream that is not of loops."""
    harmonics = (schema.width - FIRST_AMPLITUDE) // 6
    if harmonics < 1 or schema != loop_schema(harmonics):
        raise FootfallError("it needs stride loops. Connect the `loops` of a node such as 'stride_loops'.")
    return harmonics


@kernel
def cosine_column(harmonic: int, axis: int) -> int:
    """The sine's is the next. Harmonics count from 1."""
    return FIRST_AMPLITUDE + 6 * (harmonic - 1) + 2 * axis


@kernel
def fit_loop(loop: Row, harmonics: int, samples: Rows) -> None:
    """Set the amplitudes from rows of (forward, left, up) that divide one stride evenly, without its end."""
    for column in range(FIRST_AMPLITUDE, FIRST_AMPLITUDE + 6 * harmonics):
        loop[column] = 0.0
    for index in range(len(samples)):
        turn = np.exp(2j * np.pi * index / len(samples))
        wave = 2 / len(samples) + 0j
        for harmonic in range(1, harmonics + 1):
            wave *= turn
            for axis in range(3):
                loop[cosine_column(harmonic, axis)] += samples[index, axis] * wave.real
                loop[cosine_column(harmonic, axis) + 1] += samples[index, axis] * wave.imag


@kernel
def trace(loop: Row, harmonics: int, turn: complex, order: int) -> Vector:
    """The loop's position (order 0), velocity (1), acceleration or jerk, where `turn` is exp(2 pi i t / T)."""
    forward = left = up = 0.0
    wave, stride_rad_s = 1 + 0j, 2 * np.pi / loop[Loop.stride_time_s]
    for harmonic in range(1, harmonics + 1):
        wave *= turn
        term, rate_rad_s = wave, harmonic * stride_rad_s
        for _ in range(order):
            term = complex(-rate_rad_s * term.imag, rate_rad_s * term.real)
        column = cosine_column(harmonic, FORWARD)
        forward += loop[column] * term.real + loop[column + 1] * term.imag
        left += loop[column + 2] * term.real + loop[column + 3] * term.imag
        up += loop[column + 4] * term.real + loop[column + 5] * term.imag
    return forward, left, up


def turns(count: int) -> Turns:
    """Values of `turn` that divide a stride evenly."""
    return np.exp(2j * np.pi * np.arange(count) / count)
