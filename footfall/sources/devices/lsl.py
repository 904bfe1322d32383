"""Any Lab Streaming Layer stream."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import count
from time import perf_counter, sleep

import numpy as np
import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import MAX_TIME_S, Block
from footfall.sources.devices import lsl_channels, parameters
from footfall.sources.devices.counting import StampCounter
from footfall.sources.devices.device import THIS_COMPUTER, WAIT_S, Device, DeviceLostError, Message, Reading
from footfall.sources.devices.lsl_channels import Choice, Conversion
from footfall.sources.devices.plates import Plates

LOOKING_S = 3.0
OTHERS_ANSWER_WITHIN_S = 0.5
CALL_S = 0.6


@dataclass
class Lsl(Device):
    """Stamps are put on this computer's LSL clock, so streams from several computers share one."""

    stream: str
    topic: str
    choices: Sequence[Choice]
    plates: Plates | None
    rotation: Rows
    unit: str | None
    rate_hz: float | None
    dejitter: bool
    patience_s = 10.0  # a heart-rate strap is slow

    def __post_init__(self) -> None:
        self.name, self.clock = f"LSL stream '{self.stream}'", f"LSL on {THIS_COMPUTER}"
        if self.plates and (self.choices or self.topic != "force"):
            raise FootfallError("--plates goes with --topic force, and without --channel.")
        if len({choice.name for choice in self.choices}) < len(self.choices):
            raise FootfallError("--channel gives one name twice.")

    def read(self) -> Reading:
        found = yield from self._find()
        if found.channel_format() == pylsl.cf_string:
            raise FootfallError(f"{self.name} holds text, not numbers.")
        inlet = pylsl.StreamInlet(found, recover=False, processing_flags=pylsl.proc_dejitter * self.dejitter)
        try:
            yield from self._stream(inlet, found)
        except LostError:
            raise DeviceLostError("it has gone") from None
        except LslTimeoutError:
            raise DeviceLostError("it does not answer") from None
        finally:
            inlet.close_stream()

    def _find(self) -> Generator[list[Message], None, pylsl.StreamInfo]:
        resolver = pylsl.ContinuousResolver()  # names are compared here, as in a query they would be XPath
        decide_at_s, matches = perf_counter() + LOOKING_S, []
        while perf_counter() < decide_at_s:
            yield []
            sleep(WAIT_S)
            seen = resolver.results()
            if matches := [info for info in seen if self.stream in (info.name(), info.source_id())]:
                decide_at_s = min(decide_at_s, perf_counter() + OTHERS_ANSWER_WITHIN_S)
        if len(matches) > 1:
            ids = ", ".join(repr(info.source_id()) for info in matches)
            raise FootfallError(f"several streams are called '{self.stream}'. Give --stream a source id: {ids}.")
        if not matches:
            others = ", ".join(sorted(repr(info.name()) for info in seen))
            raise DeviceLostError(f"not found among {others}" if others else "no stream is found")
        return matches[0]

    def _stream(self, inlet: pylsl.StreamInlet, found: pylsl.StreamInfo) -> Reading:
        rate_hz = self.rate_hz or found.nominal_srate()
        if self.plates and not rate_hz:
            raise FootfallError(f"{self.name} states no rate, and plates need one. Give --rate-hz.")
        conversion = self._conversion(inlet.info(CALL_S).as_xml(), found.channel_count())
        yield []
        while (offset_s := _clock_offset_s(inlet)) is None:
            yield []
        inlet.open_stream(CALL_S)
        counter, seq = StampCounter(rate_hz, conversion.channels), count()
        while True:
            first, first_s = inlet.pull_sample(WAIT_S)
            if first is None:
                yield []
                continue
            others, others_s = inlet.pull_chunk()
            offset_s = _clock_offset_s(inlet) or offset_s
            rows = conversion.apply(np.array([first, *others], np.float64))
            stamps_s = np.add([first_s, *others_s], offset_s).tolist()
            samples = [(t, row) for t, row in zip(stamps_s, rows, strict=True) if abs(t) < MAX_TIME_S]
            if rate_hz:
                blocks = counter.blocks(samples)
            else:
                blocks = [Block(next(seq), t, None, conversion.channels, row[None]) for t, row in samples]
            if self.plates:
                yield [message for block in blocks for message in self.plates.convert(block)]
            else:
                yield [(self.topic, block) for block in blocks]

    def _conversion(self, xml: str, channel_count: int) -> Conversion:
        description = parameters.parse(xml.encode())
        labels = lsl_channels.labels_of(description, channel_count)
        if self.plates:
            return Conversion(labels, lambda rows: rows)
        if self.choices:
            return lsl_channels.chosen(self.choices, labels)
        if self.topic == "markers":
            return lsl_channels.as_markers(description, channel_count, self.rotation, self.unit)
        return lsl_channels.as_labelled(labels)


def _clock_offset_s(inlet: pylsl.StreamInlet) -> float | None:
    """None until it has first been measured, which takes over half a second."""
    try:
        return float(inlet.time_correction(WAIT_S))
    except LslTimeoutError:
        return None
