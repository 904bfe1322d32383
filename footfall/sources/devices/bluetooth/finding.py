"""Finds the one device that the user named. The nearest may be another patient's, so it is never taken unasked."""

import asyncio
from contextlib import suppress
from typing import NamedTuple

from bleak import BleakAdapter, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData
from bleak.exc import BleakError

from footfall.engine.errors import FootfallError
from footfall.sources.devices.bluetooth.radio import ANSWER_S, Radio, Waiting
from footfall.sources.devices.device import DeviceLostError, Warnings

LISTENING_S = 5.0
MOST_LISTED = 20
WAKE_IT = "Switch it on, and close any app that is connected to it"


class Kind(NamedTuple):
    """`services` are all that an adapter is shown of a device. The first, or its maker, marks one of this kind."""

    noun: str
    services: tuple[str, ...]
    maker_id: int | None = None
    factory_names: tuple[str, ...] = ()  # in lower case


class Heard(NamedTuple):
    device: BLEDevice
    name: str
    is_of_kind: bool
    strength_dbm: int | None  # None for one that this computer is connected to

    def __str__(self) -> str:
        return f"{self.device.address} {self.name[:60]!r}"  # anyone nearby chooses that text


class Finder:
    def __init__(self, kind: Kind, wanted: str | None) -> None:
        self._kind, self._wanted = kind, (wanted or "").strip()
        self._address: str | None = None
        self._warnings = Warnings()
        if self._wanted.casefold() in kind.factory_names:
            raise FootfallError(f"every {kind.noun} is called {self._wanted!r}. Leave out --address to list them.")

    def find(self, radio: Radio) -> Waiting[BLEDevice]:
        """A name stands for the device that it first found, as a namesake may come while that one is away."""
        failure = "this computer's Bluetooth service is absent or busy"
        try:
            heard = yield from radio.wait(self._listen(), failure, LISTENING_S + 2 * ANSWER_S)
        except DeviceLostError as error:
            if self._wanted:
                raise
            raise FootfallError(f"cannot list devices: {error}.") from None
        if not self._wanted:
            raise FootfallError(self._choices(heard))
        found = [each for each in heard if self._has_address(each.device)]
        if not found and self._address is None:
            found = [each for each in heard if each.name.casefold() == self._wanted.casefold()]
        if len(found) > 1:
            raise FootfallError(f"{len(found)} devices have that name. Give one's address as --address:{_list(found)}")
        if not found:
            for each in heard:
                if each.is_of_kind and self._address is None:
                    self._warnings.tell(f"another {self._kind.noun} is heard: {each}.")
            raise DeviceLostError(f"it is not heard. {WAKE_IT}")
        self._address = found[0].device.address
        return found[0].device

    def _has_address(self, device: BLEDevice) -> bool:
        return _plain(device.address) == _plain(self._address or self._wanted)

    async def _listen(self) -> list[Heard]:
        """An address ends it at once. A name has to be listened out, in case two have it."""
        heard = {each.device.address: each for each in await self._connected()}
        is_found = asyncio.Event()

        def hear(device: BLEDevice, advertisement: AdvertisementData) -> None:
            before = heard.get(device.address, Heard(device, "", False, None))  # its name may come in another packet
            name = (advertisement.local_name or device.name or before.name).strip()
            is_of_kind = (
                self._kind.services[0] in (*advertisement.service_uuids, *advertisement.service_data)
                or self._kind.maker_id in advertisement.manufacturer_data
                or name.casefold() in self._kind.factory_names
            )
            heard[device.address] = Heard(device, name, is_of_kind or before.is_of_kind, advertisement.rssi)
            if self._has_address(device):
                is_found.set()

        if not any(self._has_address(each.device) for each in heard.values()):
            async with BleakScanner(hear):
                with suppress(TimeoutError):
                    await asyncio.wait_for(is_found.wait(), LISTENING_S)
        return list(heard.values())

    async def _connected(self) -> list[Heard]:
        """These do not advertise. Linux keeps the connection of an adapter that was killed."""
        try:
            devices = await (await BleakAdapter.get()).get_connected_devices([self._kind.services[0]])
        except (BleakError, OSError, NotImplementedError):  # listening will name the cause, if it matters
            return []
        return [Heard(device, (device.name or "").strip(), True, None) for device in devices]

    def _choices(self, heard: list[Heard]) -> str:
        if of_kind := [each for each in heard if each.is_of_kind]:
            return f"say which {self._kind.noun} is yours, with --address. These are heard:{_list(of_kind)}"
        others = _list([each for each in heard if each.name])  # not every device advertises what it is
        return f"no {self._kind.noun} is heard. {WAKE_IT}." + (others and f" Other devices:{others}")


def _plain(address: str) -> str:
    return address.casefold().replace("-", ":")


def _list(heard: list[Heard]) -> str:
    """The strongest first."""
    lines = [
        f"\n  {each}, " + ("connected to this computer" if each.strength_dbm is None else f"{each.strength_dbm} dBm")
        for each in sorted(heard, key=lambda each: -(each.strength_dbm or 0))
    ]
    more = len(lines) - MOST_LISTED
    return "".join(lines[:MOST_LISTED]) + (f"\n  and {more} weaker" if more > 0 else "")
