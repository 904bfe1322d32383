"""Backends for the real bleak, which reach simulated devices in place of a radio."""

import asyncio
import json
import pickle
from functools import partial
from itertools import count
from pathlib import Path
from time import perf_counter

import bleak
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakError

from tests.sources.devices.simulators.bluetooth import HANG_UP, log_path

BURST = 7  # packets that come together, when sessions play at once
ADVERTISING_S = 0.005


class Air:
    """`faults` are the errors of each scan in turn."""

    def __init__(self, peripherals):
        self.peripherals, self.faults, self.connections, self.scans = list(peripherals), [], set(), 0
        self._stamp_s, self.skipped_s = None, 0.0

    def install(self, set_attribute):
        for part, backend in (
            ("scanner", partial(Scanner, self)),
            ("client", partial(Client, self)),
            ("adapter", self),
        ):
            set_attribute(bleak, f"get_platform_{part}_backend_type", lambda backend=backend: (backend, "stand-in"))

    async def get(self, **options):
        return self

    async def get_connected_devices(self, services):
        held = [each for each in self.peripherals if each.is_connected and services & each.services.keys()]
        return [BLEDevice(each.address, each.name, each) for each in held]

    def note(self, peripheral, verb, characteristic, data):
        peripheral.log.append((verb, characteristic, bytes(data)))

    def clock(self):
        """A packet's time while it is delivered. Otherwise the real one, and what a test has skipped."""
        return perf_counter() + self.skipped_s if self._stamp_s is None else self._stamp_s

    async def play(self, peripheral, session, deliver):
        for number, (at_s, characteristic, packet) in enumerate(session):
            if number % BURST == 0:
                await asyncio.sleep(0)
            self._stamp_s = 100 * len(peripheral.done("connect")) + at_s
            deliver(characteristic, packet)
            self._stamp_s = None


class SharedAir(Air):
    """Of several processes, in real time."""

    def __init__(self, folder):
        peripherals, self._is_together = pickle.loads((folder / "peripherals.pickle").read_bytes())
        super().__init__(peripherals)
        self._folder = folder

    def note(self, peripheral, verb, characteristic, data):
        with log_path(self._folder, peripheral).open("a", encoding="utf-8") as log:
            print(json.dumps([verb, characteristic, data.hex()]), file=log)

    async def play(self, peripheral, session, deliver):
        began_s = await self._when_all_are_read(peripheral) if self._is_together else perf_counter()
        for at_s, characteristic, packet in session:
            await asyncio.sleep(began_s + at_s - perf_counter())
            deliver(characteristic, packet)

    async def _when_all_are_read(self, peripheral):
        marks = [log_path(self._folder, each).with_suffix(".read") for each in (peripheral, *self.peripherals)]
        marks[0].write_text(repr(perf_counter()), encoding="utf-8")
        while not all(each.exists() and each.stat().st_size for each in marks):
            await asyncio.sleep(0.01)
        return 0.05 + max(float(each.read_text(encoding="utf-8")) for each in marks)


def take_over(folder):
    SharedAir(Path(folder)).install(setattr)


async def _suffer(faults):
    await asyncio.sleep(0)
    if (fault := faults.pop(0) if faults else None) == "hang":
        await asyncio.Event().wait()
    elif fault:
        raise fault


class Scanner(BaseBleakScanner):
    def __init__(self, air, detection_callback, service_uuids, scanning_mode, **options):
        super().__init__(detection_callback, service_uuids)
        self._air = air

    async def start(self):
        self._air.scans += 1
        await _suffer(self._air.faults)
        self._advertise()

    async def stop(self):
        self._next.cancel()

    def _advertise(self):
        """The name comes in a packet of its own, as a scan response does."""
        for each in self._air.peripherals:
            for name, services, makers in ((None, each.advertised, each.makers), (each.name, [], {})):
                if each.is_on and not each.is_connected:
                    data = AdvertisementData(name, makers, {}, services, None, each.strength_dbm, ())
                    device = self.create_or_update_device(each.address, each.address, name, each, data)
                    self.call_detection_callbacks(device, data)
        self._next = asyncio.get_running_loop().call_later(ADVERTISING_S, self._advertise)


class Client(BaseBleakClient):
    """Whatever is asked of a device goes in its log, even if it would be refused."""

    mtu_size = 247

    def __init__(self, air, device, services, **options):
        super().__init__(device, **options)
        self._air, self._peripheral, self._shown = air, device.details, services
        self._subscribed, self._playing = {}, None

    @property
    def is_connected(self):
        return self in self._air.connections

    async def _do(self, verb, characteristic=None, data=b""):
        self._air.note(self._peripheral, verb, characteristic and characteristic.uuid, data)
        await _suffer(self._peripheral.faults.get(verb))
        if verb != "connect" and not self.is_connected:
            raise BleakError("Not connected")

    async def connect(self, pair, **options):
        await self._do("connect")
        if pair:
            await self.pair()
        self.services, handles = BleakGATTServiceCollection(), count(1)
        for uuid, characteristics in self._peripheral.services.items():
            if self._shown is None or uuid in self._shown:
                self.services.add_service(service := BleakGATTService(None, next(handles), uuid))
                for each, properties in characteristics.items():
                    characteristic = BleakGATTCharacteristic(None, next(handles), each, properties, int, service)
                    self.services.add_characteristic(characteristic)
        self._peripheral.is_connected = True
        self._air.connections.add(self)

    async def disconnect(self):
        if self.is_connected:
            try:
                await self._do("disconnect")
            finally:
                self._hang_up()

    def _hang_up(self):
        self._air.connections.discard(self)
        self._peripheral.is_connected, self.services, self._subscribed = False, None, {}
        if self._playing:
            self._playing.cancel()
        self._disconnected_callback()

    async def start_notify(self, characteristic, callback, **options):
        await self._do("subscribe", characteristic)
        self._subscribed[characteristic.uuid] = callback
        self._play_if_asked()

    async def stop_notify(self, characteristic):
        await self._do("unsubscribe", characteristic)
        del self._subscribed[characteristic.uuid]

    async def read_gatt_char(self, characteristic, **options):
        await self._do("read", characteristic)
        return bytearray(self._peripheral.read(characteristic.uuid))

    async def write_gatt_char(self, characteristic, data, response):
        await self._do("write", characteristic, data)
        self._peripheral.write(characteristic.uuid, bytes(data))
        self._play_if_asked()

    async def read_gatt_descriptor(self, descriptor, **options):
        await self._do("read", descriptor)

    async def write_gatt_descriptor(self, descriptor, data):
        await self._do("write", descriptor, data)

    async def pair(self, *arguments, **options):
        await self._do("pair")

    async def unpair(self):
        await self._do("unpair")

    def _play_if_asked(self):
        peripheral = self._peripheral
        if not self._playing and peripheral.sessions and peripheral.is_sending(self._subscribed):
            self._playing = asyncio.create_task(self._air.play(peripheral, peripheral.sessions.pop(0), self._deliver))

    def _deliver(self, characteristic, packet):
        if packet is HANG_UP:
            self._hang_up()
        elif characteristic in self._subscribed and self._peripheral.is_sending(self._subscribed):
            self._subscribed[characteristic](bytearray(packet))
