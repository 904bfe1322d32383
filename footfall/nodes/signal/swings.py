"""Finds a rhythm in a signal, with no model of gait."""

import numpy as np

from footfall.node import KNOWN_AT, Columns, Field, Inputs, Plan, Rows, State, T, emit, kernel
from footfall.nodes.common.records import SWING, Swing
from footfall.nodes.signal.channels import ChannelNode

MEAN_S = 1.0
QUICKEST_S, SLOWEST_S = 0.2, 3.5
EVEN_RATIO = 1.3
LONGEST_GAP_S = 0.01


class Parameters(State):
    period_s: float
    least: float
    smoothing_s: float


class Wave(State):
    early: float = np.nan
    smooth: float
    mean: float
    seen_s: float
    missing_s: float
    was_low: bool
    rose_s: float = np.nan
    last_s: float = np.nan  # between the last two rises
    before_s: float = np.nan
    rhythm_s: float


class Swings(ChannelNode, type="swings"):
    """A record each time a signal swings from below its mean to above it, with how long it has done so evenly.

    The signal is the length of the channels' vector. A swing is even if it takes within 30 % of the time of one of
    the two before, which allows for a limp. It lags by about twice `smoothing_s`. A gap ends the rhythm.
    """

    least: float = Field(gt=0, description="How far it must swing to each side, in the channels' unit.")
    smoothing_s: float = Field(0.05, gt=0, description="The time constant of each of two smoothing stages.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        parameters = Parameters(period_s=1 / schema.require_rate_hz(), least=self.least, smoothing_s=self.smoothing_s)
        return Plan(_step, [SWING], parameters=(schema.columns(self.channels), parameters), state=(Wave(),))


@kernel
def _step(rows: Rows, swings: Rows, columns: Columns, parameters: Parameters, wave: Wave) -> None:
    for row in rows:
        squares = 0.0
        for column in columns:
            squares += row[column] ** 2
        wave.missing_s = wave.missing_s + parameters.period_s if np.isnan(squares) else 0.0
        if wave.missing_s > LONGEST_GAP_S:
            wave.early = wave.rose_s = np.nan
        elif wave.missing_s == 0 and _has_risen(wave, parameters, np.sqrt(squares)):
            emit(swings, row[T], row[KNOWN_AT])[Swing.rhythm_s] = _keep_time(wave, row[T])


@kernel
def _has_risen(wave: Wave, parameters: Parameters, value: float) -> bool:
    if np.isnan(wave.early):
        wave.early = wave.smooth = wave.mean = value
        wave.seen_s = 0.0
    wave.seen_s = min(MEAN_S, wave.seen_s + parameters.period_s)
    share = min(1.0, parameters.period_s / min(parameters.smoothing_s, wave.seen_s))
    wave.early += share * (value - wave.early)
    wave.smooth += share * (wave.early - wave.smooth)
    wave.mean += min(1.0, parameters.period_s / wave.seen_s) * (value - wave.mean)
    has_risen = wave.was_low and wave.smooth > wave.mean + parameters.least
    wave.was_low = (wave.was_low and not has_risen) or wave.smooth < wave.mean - parameters.least
    return has_risen


@kernel
def _keep_time(wave: Wave, t: float) -> float:
    swing_s = t - wave.rose_s
    if not QUICKEST_S < swing_s < SLOWEST_S:
        wave.rhythm_s = 0.0
    elif _is_like(swing_s, wave.last_s) or _is_like(swing_s, wave.before_s):
        wave.rhythm_s += swing_s
    else:
        wave.rhythm_s = min(swing_s, MEAN_S)
    wave.rose_s, wave.last_s, wave.before_s = t, swing_s, wave.last_s
    return wave.rhythm_s


@kernel
def _is_like(one_s: float, other_s: float) -> bool:
    return one_s < EVEN_RATIO * other_s and other_s < EVEN_RATIO * one_s
