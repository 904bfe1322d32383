"""An Xsens MTi on a serial port."""

import math
import struct
from collections.abc import Iterator

import numpy as np
from serial import Serial

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries.timestamps import find_sampling
from footfall.sources.devices import xbus
from footfall.sources.devices.counting import Counter, StampCounter, Stamped
from footfall.sources.devices.device import IMU_CHANNELS, WAIT_S, Device, Reading, Warnings

GO_TO_MEASUREMENT, GO_TO_CONFIG, DATA, ERROR, SET_OUTPUT = 0x10, 0x30, 0x36, 0x42, 0xC0
SAMPLE_TIME, ACCELERATION, RATE_OF_TURN = 0x1060, 0x4020, 0x8020
EVERY_FRAME = 0xFFFF
TICKS_HZ = 10_000
MEASURED_SAMPLES = 50  # the rate is found from these, and they are held until it is
UNUSABLE_FRAMES = 100
ADVICE = "Add --configure-hz 100, or set it in MT Manager."


class Xsens(Device):
    """Samples are counted by their stamps, as the sensor's packet counter also counts frames of other kinds."""

    def __init__(self, port: str, baud: int, topic: str, configure_hz: int | None) -> None:
        self.name = f"Xsens on {port}"
        self._port, self._baud, self._topic, self._configure_hz = port, baud, topic, configure_hz
        self._warnings = Warnings()

    def read(self) -> Reading:
        with Serial(self._port, self._baud, timeout=WAIT_S, write_timeout=WAIT_S) as serial:
            self._frames, self._clock, self._unusable = xbus.Frames(), Counter(), 0
            if self._configure_hz:
                outputs = (SAMPLE_TIME, EVERY_FRAME, ACCELERATION, self._configure_hz, RATE_OF_TURN, self._configure_hz)
                yield from self._command(serial, GO_TO_CONFIG)
                yield from self._command(serial, SET_OUTPUT, struct.pack(">6H", *outputs))
                yield from self._command(serial, GO_TO_MEASUREMENT)
            yield from self._stream(serial)

    def _receive(self, serial: Serial) -> Iterator[tuple[int, bytes]]:
        yield from self._frames.feed(serial.read(max(1, serial.in_waiting)))
        self.corrupt, self._frames.corrupt = self.corrupt + self._frames.corrupt, 0

    def _command(self, serial: Serial, message_id: int, payload: bytes = b"") -> Reading:
        serial.write(xbus.encode(message_id, payload))
        while True:
            for reply_id, _ in self._receive(serial):
                if reply_id == message_id + 1:
                    return
                if reply_id == ERROR and message_id == SET_OUTPUT:
                    serial.write(xbus.encode(GO_TO_MEASUREMENT))
                    raise FootfallError(f"{self.name} refuses to send at {self._configure_hz} Hz.")
            yield []

    def _stream(self, serial: Serial) -> Reading:
        held: list[Stamped] = []
        rate_hz = None
        while rate_hz is None:
            yield []
            held += self._samples(serial)
            if len(held) >= MEASURED_SAMPLES:
                rate_hz = find_sampling(np.array([t for t, _ in held[:MEASURED_SAMPLES]]))[0]
                held = held if rate_hz else held[MEASURED_SAMPLES:]
        counter = StampCounter(rate_hz, IMU_CHANNELS)
        yield [(self._topic, block) for block in counter.blocks(held)]
        while True:
            yield [(self._topic, block) for block in counter.blocks(self._samples(serial))]

    def _samples(self, serial: Serial) -> Iterator[Stamped]:
        for message_id, payload in self._receive(serial):
            if message_id == ERROR:
                self._warnings.tell(f"{self.name} reports error 0x{payload[:1].hex()}; 0x29 asks for a higher --baud.")
            elif message_id == DATA and (sample := self._sample_in(xbus.items_of(payload))):
                yield sample

    def _sample_in(self, items: dict[int, tuple[int, bytes]]) -> Stamped | None:
        # A satellite receiver's frames lack acceleration, and their stamps run behind.
        if ACCELERATION not in items or SAMPLE_TIME not in items:
            self._unusable += 1
            if self._unusable == UNUSABLE_FRAMES:
                raise FootfallError(f"{self.name} does not send acceleration and fine sample time. {ADVICE}")
            return None
        self._unusable = 0
        try:
            (ticks,) = struct.unpack(">I", items[SAMPLE_TIME][1])
            turn = xbus.vector_of(*items[RATE_OF_TURN]) if RATE_OF_TURN in items else [math.nan] * 3
            row = np.array(xbus.vector_of(*items[ACCELERATION]) + turn)
        except struct.error:
            self.corrupt += 1
            return None
        return self._clock.unwrap(ticks) / TICKS_HZ, row
