"""A Movella DOT, formerly Xsens DOT."""

from contextlib import closing
from functools import partial
from struct import Struct

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.sources.devices.bluetooth.claim import claimed
from footfall.sources.devices.bluetooth.device import BluetoothDevice
from footfall.sources.devices.bluetooth.finding import Kind
from footfall.sources.devices.bluetooth.link import Link, Notification
from footfall.sources.devices.bluetooth.radio import Radio, Waiting
from footfall.sources.devices.counting import Counter, StampCounter, Stamped
from footfall.sources.devices.device import IMU_CHANNELS, DeviceLostError, Message, Reading

CONFIGURATION, SETTINGS, REPORTS, MEASUREMENT, CONTROL, SAMPLES = (
    f"1517{number:x}-4947-11e9-8646-d663bd873d93" for number in (0x1000, 0x1002, 0x1004, 0x2000, 0x2001, 0x2003)
)
MOVELLA = 2182  # its Bluetooth company identifier
RATES_HZ = (1, 4, 10, 12, 15, 20, 30, 60)
RATE_QUANTITIES = 21  # the mode with acceleration, gravity included, and rate of turn
START, STOP = bytes([1, 1, RATE_QUANTITIES]), bytes([1, 0, RATE_QUANTITIES])
ONLY_THE_RATE = 0x10  # the first byte says which settings to take. Its other bits rename it or switch it off
FAREWELLS = {b"\x01": "it was switched off, or its battery is empty", b"\x04": "it went to sleep. Move it to wake it"}
LARGEST = np.repeat([320.0, 4000.0], 3)  # twice its ranges, in m/s² and degrees a second
TO_SI = np.repeat([1.0, np.pi / 180], 3)
_SETTINGS = Struct("<B23sH6s")
_SAMPLE = np.dtype([("stamp_us", "<u4"), ("values", "<f4", 6)])


class DotLink(Link):
    """All the writing there is. It is shown no service but a DOT's, and names no characteristic but a DOT's."""

    def start(self) -> Waiting[None]:
        yield from self._radio.wait(self._client.write_gatt_char(CONTROL, START, True), "cannot start it")

    def stop(self) -> Waiting[None]:
        yield from self._radio.wait(self._client.write_gatt_char(CONTROL, STOP, True), "cannot stop it")

    def stop_on_leaving(self) -> None:
        self._radio.tidy(self._client.write_gatt_char(CONTROL, STOP, True))

    def rate_hz(self) -> Waiting[int]:
        _, _, rate_hz, _ = _SETTINGS.unpack_from((yield from self._settings()))
        return int(rate_hz)

    def set_rate(self, rate_hz: int) -> Waiting[None]:
        _, before, _, after = _SETTINGS.unpack_from((yield from self._settings()))
        settings = _SETTINGS.pack(ONLY_THE_RATE, before, rate_hz, after)
        yield from self._radio.wait(self._client.write_gatt_char(SETTINGS, settings, True), "cannot set its rate")

    def _settings(self) -> Waiting[bytearray]:
        settings = yield from self._radio.wait(self._client.read_gatt_char(SETTINGS), "cannot read its settings")
        if len(settings) < _SETTINGS.size:
            raise DeviceLostError("its settings are too short to hold its rate. Update its firmware")
        return settings


class Dot(BluetoothDevice):
    """Its samples have stamps from its own clock, and no counter."""

    kind = Kind("Movella DOT", (MEASUREMENT, CONFIGURATION), MOVELLA, ("movella dot", "xsens dot"))

    def __init__(self, address: str | None, topic: str, configure_hz: int | None) -> None:
        if configure_hz not in (None, *RATES_HZ):
            raise FootfallError(f"a DOT cannot send at {configure_hz} Hz. Choose from: {str(RATES_HZ)[1:-1]}.")
        super().__init__(address)
        self._topic, self._configure_hz = topic, configure_hz

    def read(self) -> Reading:
        with closing(Radio()) as radio:
            device = yield from self._finder.find(radio)
            with claimed(device.address), closing(DotLink(radio, device, self.kind.services)) as link:
                yield from self._connect(link, SETTINGS, REPORTS, CONTROL, SAMPLES)
                yield from link.stop()  # one that was left measuring keeps its mode and its rate
                counter = StampCounter((yield from self._settle_rate(link)), IMU_CHANNELS)
                self._stamps, self._last_stamp_us, self._farewell = Counter(), -1, ""
                yield from link.subscribe(REPORTS)
                yield from link.subscribe(SAMPLES)
                try:
                    yield from link.start()
                    for messages in link.stream(partial(self._convert, counter), self.connected_patience_s):
                        yield messages
                        if self._farewell:
                            raise DeviceLostError(self._farewell)
                finally:
                    link.stop_on_leaving()

    def _settle_rate(self, link: DotLink) -> Waiting[int]:
        rate_hz = yield from link.rate_hz()
        if self._configure_hz and self._configure_hz != rate_hz:
            yield from link.set_rate(self._configure_hz)
            if (rate_hz := (yield from link.rate_hz())) != self._configure_hz:
                raise FootfallError(f"{self.name} keeps to {rate_hz} Hz. Switch it off and on, and try again.")
        if rate_hz not in RATES_HZ:
            raise FootfallError(f"{self.name} is set to {rate_hz} Hz, at which it cannot send. Add --configure-hz 60.")
        if rate_hz < max(RATES_HZ) and not self._configure_hz:
            self._warnings.tell(f"{self.name} is set to {rate_hz} Hz, too slow for gait. Add --configure-hz 60.")
        return rate_hz

    def _convert(self, counter: StampCounter, arrived: list[Notification]) -> list[Message]:
        packets = []
        for characteristic, _, data in arrived:
            if characteristic == REPORTS:
                self._farewell = FAREWELLS.get(data[:1], self._farewell)
            elif len(data) < _SAMPLE.itemsize:
                self._drop("a packet is cut short. If all are, the computer's radio is too old")
            else:
                packets.append(data[: _SAMPLE.itemsize])
        return [(self._topic, block) for block in counter.blocks(self._samples(b"".join(packets)))]

    @np.errstate(invalid="ignore")  # a corrupt value may be no number
    def _samples(self, packets: bytes) -> list[Stamped]:
        samples, stamped = np.frombuffer(packets, _SAMPLE), []
        are_possible = (np.abs(samples["values"]) <= LARGEST).all(axis=1)
        rows = samples["values"] * TO_SI
        for stamp_us, row, is_possible in zip(samples["stamp_us"].tolist(), rows, are_possible, strict=True):
            if not is_possible:
                self._drop("a packet holds an impossible value")
            elif stamp_us == self._last_stamp_us:
                self._drop("a packet came twice")
            else:
                self._last_stamp_us = stamp_us
                stamped.append((self._stamps.unwrap(stamp_us) / 1e6, row))
        return stamped
