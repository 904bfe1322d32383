"""What the Bluetooth devices share."""

import math
from abc import abstractmethod
from contextlib import closing
from itertools import count

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.transport.wire import Block
from footfall.sources.devices.bluetooth.finding import Finder, Kind
from footfall.sources.devices.bluetooth.link import Link, Notification
from footfall.sources.devices.bluetooth.radio import Radio, Waiting
from footfall.sources.devices.device import THIS_COMPUTER, Device, DeviceLostError, Message, Reading, Warnings


class BluetoothDevice(Device):
    kind: Kind
    patience_s = math.inf  # finding and connecting have limits of their own
    connected_patience_s = 3.0

    def __init__(self, address: str | None) -> None:
        self.name = f"{self.kind.noun} {address}" if address else self.kind.noun
        self._finder = Finder(self.kind, address)
        self._warnings = Warnings()
        self._has_been_right = False

    def _connect(self, link: Link, *needed: str) -> Waiting[None]:
        yield from link.connect()
        if not all(map(link.offers, needed)):
            if self._has_been_right:
                raise DeviceLostError("its services did not all show")
            raise FootfallError(f"that device is no {self.kind.noun}. Leave out --address to list those that are.")
        self._has_been_right = True

    def _drop(self, cause: str) -> None:
        self.corrupt += 1
        self._warnings.tell(f"{self.name}: {cause}. Such packets are dropped.")


class Gauge(BluetoothDevice):
    """Sends single readings with no time, so they are stamped on arrival. A subclass is given only their bytes."""

    clock = THIS_COMPUTER
    characteristic: str
    topic: str
    channels: tuple[str, ...]

    def __init__(self, address: str | None) -> None:
        super().__init__(address)
        self._seq = count()

    @abstractmethod
    def reading_in(self, data: bytes, arrived_s: float) -> list[float] | None:
        """None if the packet completes no reading."""

    def read(self) -> Reading:
        with closing(Radio()) as radio:
            device = yield from self._finder.find(radio)
            with closing(Link(radio, device, self.kind.services)) as link:
                yield from self._connect(link, self.characteristic)
                yield from link.subscribe(self.characteristic)
                yield from link.stream(self._convert, self.connected_patience_s)

    def _convert(self, arrived: list[Notification]) -> list[Message]:
        return [
            (self.topic, Block(next(self._seq), arrived_s, None, list(self.channels), np.array([row])))
            for _, arrived_s, data in arrived
            if (row := self.reading_in(data, arrived_s))
        ]
