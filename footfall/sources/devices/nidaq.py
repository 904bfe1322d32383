"""Force plates on a National Instruments card."""

from time import sleep

import nidaqmx
import numpy as np
from nidaqmx.constants import AcquisitionType, TerminalConfiguration
from nidaqmx.errors import DaqError, DaqNotFoundError, DaqNotSupportedError
from nidaqmx.stream_readers import AnalogMultiChannelReader

from footfall.engine.errors import FootfallError
from footfall.engine.transport.wire import Block
from footfall.sources.devices.device import Device, DeviceLostError, Reading, Warnings
from footfall.sources.devices.nidaq_wiring import check_wiring
from footfall.sources.devices.plates import Plates

POLL_S = 0.004
BUFFER_S = 10.0
CLIPPED = 0.999  # of the range
# A channel that the card lacks, a setting that it cannot have, and a rate too high for so many channels.
MISTAKES = (-200170, -200077, -200081)


class NiDaq(Device):
    """The card has no clock but its count, so each acquisition starts at 0 s."""

    name = "NI-DAQ"

    def __init__(self, plates: Plates, rate_hz: float, range_v: float, wiring: str) -> None:
        self._plates, self._rate_hz, self._range_v = plates, rate_hz, range_v
        self._wiring = TerminalConfiguration[wiring.upper()]
        self._warnings = Warnings()

    def read(self) -> Reading:
        try:
            with nidaqmx.Task() as task:
                self._start(task)
                yield from self._acquire(task)
        except (DaqNotFoundError, DaqNotSupportedError):
            raise FootfallError("the NI-DAQmx driver is missing. Install it: python -m nidaqmx installdriver") from None
        except DaqError as error:
            cause = _cause_of(error)
            if error.error_code in MISTAKES:
                raise FootfallError(f"{self.name}: {cause}.") from None
            raise DeviceLostError(cause) from None

    def _start(self, task: nidaqmx.Task) -> None:
        channels = {
            name: task.ai_channels.add_ai_voltage_chan(
                name, terminal_config=self._wiring, min_val=-self._range_v, max_val=self._range_v
            )
            for name in self._plates.inputs
        }
        task.timing.cfg_samp_clk_timing(
            self._rate_hz, sample_mode=AcquisitionType.CONTINUOUS, samps_per_chan=round(BUFFER_S * self._rate_hz)
        )
        is_default, unchecked = self._wiring == TerminalConfiguration.DEFAULT, None
        try:  # only now, as the driver verifies the whole task when it is asked about a channel
            check_wiring({name: each.ai_term_cfg if is_default else self._wiring for name, each in channels.items()})
        except DaqError as error:
            unchecked = _cause_of(error)
        task.start()  # if the card itself is at fault, this says so
        if unchecked:
            self._warnings.tell(f"{self.name}: the wiring of the channels could not be checked: {unchecked}.")

    def _acquire(self, task: nidaqmx.Task) -> Reading:
        reader, inputs, seq = AnalogMultiChannelReader(task.in_stream), self._plates.inputs, 0
        rate_hz = float(task.timing.samp_clk_rate)  # the nearest that the card's clock divides into
        while True:
            if not (count := task.in_stream.avail_samp_per_chan):
                yield []
                sleep(POLL_S)
                continue
            volts = np.empty((len(inputs), count))
            reader.read_many_sample(volts, number_of_samples_per_channel=count)
            is_clipped = np.abs(volts) >= CLIPPED * self._range_v
            for channel in np.flatnonzero(is_clipped.any(axis=1)):
                self._warnings.tell(f"{inputs[channel]} reaches {self._range_v:g} V. Such samples are sent as missing.")
            yield self._plates.convert(
                Block(seq, seq / rate_hz, rate_hz, inputs, np.where(is_clipped, np.nan, volts).T)
            )
            seq += count


def _cause_of(error: DaqError) -> str:
    return " ".join(str(error).split()).partition(" Task Name:")[0].rstrip(".")
