"""Butterworth and notch filters, run as second-order sections."""

from typing import NamedTuple, Self

import numpy as np
from pydantic import model_validator

from footfall.node import Columns, Field, FootfallError, Inputs, Plan, Rows, emit_copy, kernel, new_output
from footfall.nodes.common import ring
from footfall.nodes.common.ring import Ring
from footfall.nodes.signal import sections as design
from footfall.nodes.signal.channels import ChannelNode

RECENT_S = 5.0  # enough for a filter of 0.3 Hz to settle


class Coefficients(NamedTuple):
    sections: Rows
    steady_state: Rows


class _Filter(ChannelNode):
    def sections(self, rate_hz: float) -> Rows:
        raise NotImplementedError

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        columns = schema.columns(self.channels)
        sections = self.sections(schema.require_rate_hz())
        coefficients = Coefficients(sections, design.steady_state(sections))
        memory = np.full((len(columns), len(sections), 2), np.nan)
        recent = ring.new(np.full((schema.samples_in(RECENT_S), schema.width), np.nan))
        return Plan(_step, [schema], parameters=(columns, coefficients), state=(memory, recent))

    def carry_over(self, old: Plan, new: Plan) -> None:
        """The old memory would make other coefficients ring. So the new filter is run over the latest input."""
        _, recent = old.state
        oldest_first = np.roll(recent.items, -recent.cursor.count, axis=0)
        _step(oldest_first, new_output(*oldest_first.shape), *new.parameters, *new.state)


class _Butterworth(_Filter):
    order: int = Field(2, ge=1, le=12, description="The order of the filter, or of each edge of a band.")


class Lowpass(_Butterworth, type="lowpass"):
    """Butterworth low-pass filter.

    It runs forward only, so it lags: by about 0.23 / cutoff_hz seconds at order 2, and 0.42 / cutoff_hz at order 4.
    A missing value stays missing. The filter then starts again as if the next value had always been there.
    """

    cutoff_hz: float = Field(gt=0, description="The frequency at which the gain is -3 dB.")

    def sections(self, rate_hz: float) -> Rows:
        _check_below_nyquist(self.cutoff_hz, rate_hz)
        return design.lowpass(self.order, self.cutoff_hz, rate_hz)


class Highpass(_Butterworth, type="highpass"):
    """Butterworth high-pass filter.

    It runs forward only, so it shifts the phase near the cut-off. Missing values are handled as in `lowpass`.
    """

    cutoff_hz: float = Field(gt=0, description="The frequency at which the gain is -3 dB.")

    def sections(self, rate_hz: float) -> Rows:
        _check_below_nyquist(self.cutoff_hz, rate_hz)
        return design.highpass(self.order, self.cutoff_hz, rate_hz)


class Bandpass(_Butterworth, type="bandpass"):
    """Butterworth band-pass filter.

    It runs forward only, so it shifts the phase near its edges. Missing values are handled as in `lowpass`.
    """

    low_hz: float = Field(gt=0, description="The lower -3 dB frequency.")
    high_hz: float = Field(gt=0, description="The upper -3 dB frequency.")

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        if self.low_hz >= self.high_hz:
            raise ValueError(f"'low_hz' ({self.low_hz:g}) should be below 'high_hz' ({self.high_hz:g}).")
        return self

    def sections(self, rate_hz: float) -> Rows:
        _check_below_nyquist(self.high_hz, rate_hz)
        return design.bandpass(self.order, self.low_hz, self.high_hz, rate_hz)


class Notch(_Filter, type="notch"):
    """Second-order notch filter, for mains hum.

    It takes about 1 / width_hz seconds to settle, and hardly delays other frequencies. Missing values are handled
    as in `lowpass`.
    """

    frequency_hz: float = Field(gt=0, description="The frequency to remove.")
    width_hz: float = Field(2.0, gt=0, description="The distance between the -3 dB frequencies.")

    def sections(self, rate_hz: float) -> Rows:
        _check_below_nyquist(max(self.frequency_hz, self.width_hz), rate_hz)
        return design.notch(self.frequency_hz, self.width_hz, rate_hz)


def _check_below_nyquist(frequency_hz: float, rate_hz: float) -> None:
    if frequency_hz >= rate_hz / 2:
        raise FootfallError(f"{frequency_hz:g} Hz is not below half the sampling rate of {rate_hz:g} Hz. Lower it.")


@kernel
def _step(rows: Rows, output: Rows, columns: Columns, coefficients: Coefficients, memory: Rows, recent: Ring) -> None:
    sections, steady_state = coefficients
    for row in rows:
        ring.push_row(recent, row)
        filtered = emit_copy(output, row)
        for channel, column in enumerate(columns):
            if np.isnan(memory[channel, 0, 0]):
                _settle(memory, channel, steady_state, row[column])
            filtered[column] = _filter(memory, channel, sections, row[column])


@kernel
def _settle(memory: Rows, channel: int, steady_state: Rows, value: float) -> None:
    for section in range(len(steady_state)):
        memory[channel, section, 0] = steady_state[section, 0] * value
        memory[channel, section, 1] = steady_state[section, 1] * value


@kernel
def _filter(memory: Rows, channel: int, sections: Rows, value: float) -> float:
    """Transposed direct form II. A section's row is b0, b1, b2, 1, a1, a2."""
    for k in range(len(sections)):
        result = sections[k, 0] * value + memory[channel, k, 0]
        memory[channel, k, 0] = sections[k, 1] * value - sections[k, 4] * result + memory[channel, k, 1]
        memory[channel, k, 1] = sections[k, 2] * value - sections[k, 5] * result
        value = result
    return value
