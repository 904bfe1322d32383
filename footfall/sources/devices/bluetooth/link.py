"""A connection to one device, which can only listen."""

import asyncio
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from bleak import BleakClient
from bleak.backends.device import BLEDevice

from footfall.sources.devices.bluetooth.radio import ANSWER_S, Radio, Waiting
from footfall.sources.devices.device import DeviceLostError, Message, Reading

CONNECTING_S = 20.0


class Notification(NamedTuple):
    characteristic: str
    arrived_s: float
    data: bytes


class Link:
    def __init__(self, radio: Radio, device: BLEDevice, services: tuple[str, ...]) -> None:
        self._radio = radio
        self._arrived: list[Notification] = []
        self._has_news = asyncio.Event()
        self._client = BleakClient(device, lambda _: self._has_news.set(), services, timeout=CONNECTING_S)

    def connect(self) -> Waiting[None]:
        yield from self._radio.wait(self._client.connect(), "cannot connect", CONNECTING_S + ANSWER_S)

    def close(self) -> None:
        self._radio.tidy(self._client.disconnect())

    def offers(self, characteristic: str) -> bool:
        self._check()
        return any(each.uuid == characteristic for each in self._client.services.characteristics.values())

    def subscribe(self, characteristic: str) -> Waiting[None]:
        def take(_: object, data: bytearray) -> None:
            self._arrived.append(Notification(characteristic, perf_counter(), bytes(data)))
            self._has_news.set()

        yield from self._radio.wait(self._client.start_notify(characteristic, take), "cannot subscribe")

    def stream(self, convert: Callable[[list[Notification]], list[Message]], patience_s: float) -> Reading:
        """What came before the link was lost is still passed on."""
        heard_at_s = perf_counter()
        while True:
            self._radio.pause_for(self._has_news)
            self._has_news.clear()
            arrived, self._arrived = self._arrived, []
            messages = convert(arrived)
            if not messages and perf_counter() - heard_at_s > patience_s:
                raise DeviceLostError(f"no samples for {patience_s:g} s")
            yield messages
            if messages:
                heard_at_s = perf_counter()
            self._check()

    def _check(self) -> None:
        if not self._client.is_connected:
            raise DeviceLostError("the connection was lost")
