"""Measures the noise along each axis, and weighs the axes by it.

One foot moves its centre of pressure along a gentle curve. So in single stance, what a parabola leaves over, beyond a
few millimetres, is the rig's: hiss, hum and ringing alike.
"""

import numpy as np

from footfall.node import kernel
from footfall.nodes.force.history import History, at, mean_cop, samples
from footfall.nodes.force.split.geometry import FIT_POINTS, dot, per_axis
from footfall.nodes.force.split.tracker import Noise, Parameters, Tracker

FOOT_SCATTER_M = 0.008  # a foot's own, fore and aft. Sideways it is less, by `sideways_weight`.
SHARP_HALF_WIDTH_S = 0.005
SHORTEST_STANCE_S, LONGEST_CURVE_S = 0.15, 0.4
MEMORY = 0.7  # from step to step. A rise counts at once.


@kernel
def scatter_m2(history: History, first: int, last: int, half_width: int) -> complex:
    """The variance about a parabola of the centre of pressure's mean over a width, or with none of the smoothed one."""
    first, last = first + half_width, last - half_width
    stride = max(1, (last - first) // FIT_POINTS)
    count = (last - first) // stride + 1
    origin = at(history, last).cop
    squares, total, lean, bend, lean_spread, bend_spread = 0j, 0j, 0j, 0j, 0.0, 0.0
    for number in range(count):
        index, line = last - number * stride, number - (count - 1) / 2
        curve = line**2 - (count**2 - 1) / 12  # orthogonal to a constant and to the line
        cop = mean_cop(history, index - half_width, index + half_width) if half_width else at(history, index).cop
        offset = cop - origin
        squares += per_axis(offset, offset)
        total, lean, bend = total + offset, lean + offset * line, bend + offset * curve
        lean_spread, bend_spread = lean_spread + line**2, bend_spread + curve**2
    squares -= per_axis(total, total) * (1 / count)
    squares -= per_axis(lean, lean) * (1 / lean_spread) + per_axis(bend, bend) * (1 / bend_spread)
    return complex(abs(squares.real), abs(squares.imag)) * (1 / count)


@kernel
def weigh(noise: Noise, variance_m2: complex, sideways_weight: float) -> None:
    """Each axis counts inversely to its scatter, or to a foot's own if that is more. The cleaner counts in full."""
    along = min(1.0, FOOT_SCATTER_M**2 / variance_m2.real)
    across = min(1.0, (FOOT_SCATTER_M / sideways_weight) ** 2 / variance_m2.imag)
    most = max(along, across)
    noise.variance_m2, noise.trust = variance_m2, complex(along, across)
    noise.weights = complex((along / most) ** 0.5, sideways_weight * (across / most) ** 0.5)


@kernel
def restart_noise(parameters: Parameters, tracker: Tracker, variance_m2: complex) -> None:
    weigh(tracker.noise, variance_m2, parameters.sideways_weight)
    weigh(tracker.sharp_noise, variance_m2, parameters.sideways_weight)
    tracker.place_variance_m2 = 0.0


@kernel
def learn_noise(parameters: Parameters, tracker: Tracker, history: History, last: int) -> None:
    """From both ends of the single stance up to this sample, since ringing may die away or build up."""
    first = tracker.foot.alone_from
    if last - first < samples(SHORTEST_STANCE_S, parameters.rate_hz):
        return
    span = min(last - first, samples(LONGEST_CURVE_S, parameters.rate_hz))
    sharp = samples(SHARP_HALF_WIDTH_S, parameters.rate_hz)
    for noise, half_width in ((tracker.noise, 0), (tracker.sharp_noise, sharp)):
        early_m2 = scatter_m2(history, first, first + span, half_width)
        late_m2 = scatter_m2(history, last - span, last, half_width)
        _remember(noise, _larger(early_m2, late_m2), parameters.sideways_weight)


@kernel
def _remember(noise: Noise, measured_m2: complex, sideways_weight: float) -> None:
    mean_m2 = MEMORY * noise.variance_m2 + (1 - MEMORY) * measured_m2
    if not np.isnan(mean_m2):
        weigh(noise, _larger(mean_m2, measured_m2), sideways_weight)


@kernel
def _larger(a: complex, b: complex) -> complex:
    return complex(max(a.real, b.real), max(a.imag, b.imag))


@kernel
def learn_place_noise(parameters: Parameters, tracker: Tracker, history: History) -> None:
    """A foot's place is a mean over `fit_s`. See how much slow ringing such a mean kept in the stance just ended."""
    last, half_width = tracker.transfer.onset, parameters.fit_samples // 2
    first = max(tracker.foot.alone_from, last - samples(LONGEST_CURVE_S, parameters.rate_hz) - 2 * half_width)
    if last - first - 2 * half_width >= samples(SHORTEST_STANCE_S, parameters.rate_hz):
        measured_m2 = scatter_m2(history, first, last, half_width).real
        tracker.place_variance_m2 += (1 - MEMORY) * (measured_m2 - tracker.place_variance_m2)


@kernel
def spread_m(noise: Noise) -> complex:
    """The standard deviation along each axis."""
    return complex(noise.variance_m2.real**0.5, noise.variance_m2.imag**0.5)


@kernel
def share_noise(noise: Noise, jump: complex) -> float:
    """The standard deviation that the noise gives a share along this jump."""
    pull = per_axis(per_axis(noise.weights, noise.weights), jump)
    variance = pull.real**2 * noise.variance_m2.real + pull.imag**2 * noise.variance_m2.imag
    return float(variance**0.5 / dot(jump, jump, noise.weights))
