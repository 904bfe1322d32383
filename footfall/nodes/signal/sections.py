"""Designs filters as second-order sections, each a row of b0, b1, b2, 1, a1, a2.

SciPy gives the same filters, and the tests hold these to it. Importing its signal package would double the time that
the engine takes to start.
"""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from footfall.node import Rows


def lowpass(order: int, cutoff_hz: float, rate_hz: float) -> Rows:
    edge = _warped(cutoff_hz, rate_hz)
    groups = [_with_conjugate(edge * pole) for pole in _butterworth_poles(order)]
    return np.array([_section([-1] * len(poles), poles, unity_at=1) for poles in groups])


def highpass(order: int, cutoff_hz: float, rate_hz: float) -> Rows:
    edge = _warped(cutoff_hz, rate_hz)
    groups = [_with_conjugate(edge / pole) for pole in _butterworth_poles(order)]
    return np.array([_section([1] * len(poles), poles, unity_at=-1) for poles in groups])


def bandpass(order: int, low_hz: float, high_hz: float, rate_hz: float) -> Rows:
    low, high = _warped(low_hz, rate_hz), _warped(high_hz, rate_hz)
    groups: list[list[complex]] = []
    for pole in _butterworth_poles(order):
        middle = pole * (high - low) / 2
        spread = cmath.sqrt(middle**2 - low * high)
        pair = [middle + spread, middle - spread]
        groups += map(_with_conjugate, pair) if pole.imag else [pair]
    centre = _bilinear(1j * math.sqrt(low * high))
    return np.array([_section([1, -1], poles, unity_at=centre) for poles in groups])


def notch(frequency_hz: float, width_hz: float, rate_hz: float) -> Rows:
    gain, twice_cosine = 1 / (1 + _warped(width_hz, rate_hz)), 2 * math.cos(2 * math.pi * frequency_hz / rate_hz)
    return np.array([[gain, -gain * twice_cosine, gain, 1, -gain * twice_cosine, 2 * gain - 1]])


def steady_state(sections: Rows) -> Rows:
    """Each section's two memories once the input has always been 1."""
    memories, level = [], 1.0
    for b0, b1, b2, _, a1, a2 in sections:
        gain = (b0 + b1 + b2) / (1 + a1 + a2)
        memories.append([level * (gain - b0), level * (b2 - a2 * gain)])
        level *= gain
    return np.array(memories)


def _butterworth_poles(order: int) -> list[complex]:
    """One of each conjugate pair, for an edge at 1 rad/s. The most damped come first."""
    steps = range(1 - order % 2, order, 2)
    return [-cmath.exp(1j * math.pi * step / (2 * order)) for step in steps]


def _warped(frequency_hz: float, rate_hz: float) -> float:
    return math.tan(math.pi * frequency_hz / rate_hz)


def _bilinear(analog: complex) -> complex:
    return (1 + analog) / (1 - analog)


def _with_conjugate(pole: complex) -> list[complex]:
    return [pole, pole.conjugate()] if pole.imag else [pole]


def _section(zeros: Sequence[float], analog_poles: Sequence[complex], unity_at: complex) -> list[float]:
    above, below = np.poly(zeros), np.poly([_bilinear(pole) for pole in analog_poles]).real
    gain = abs(np.polyval(below, unity_at) / np.polyval(above, unity_at))
    padding = [0.0] * (2 - len(zeros))
    return [*gain * above, *padding, *below, *padding]
