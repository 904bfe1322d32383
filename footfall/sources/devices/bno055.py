"""A Bosch BNO055 on a serial port."""

import math
import struct
from itertools import count
from time import perf_counter, sleep

import numpy as np
from serial import Serial

from footfall.engine.errors import FootfallError
from footfall.engine.transport.wire import Block
from footfall.sources.devices.device import IMU_CHANNELS, THIS_COMPUTER, WAIT_S, Device, DeviceLostError, Reading

BAUD = 115_200
RATE_HZ = 100.0
TRIES = 5  # the chip often answers that it is busy
SWITCHING_S = 0.02

REQUEST, WRITE, READ, DATA, WRITTEN = 0xAA, 0x00, 0x01, 0xBB, b"\xee\x01"
CHIP_ID, PAGE, MOTION, UNITS, MODE, POWER = 0x00, 0x07, 0x08, 0x3B, 0x3D, 0x3E
ACCELEROMETER, GYROSCOPE = 0x08, 0x0A  # on page 1
BNO055, CONFIGURING, RAW_SENSORS = b"\xa0", 0x00, 0x07
RANGE_16_G_AT_62_HZ, RANGE_2000_DEG_S_AT_47_HZ = 0x0F, 0x18
_MOTION = struct.Struct("<3h6x3h")  # the magnetic field lies between acceleration and rate of turn
_UNITS_PER_COUNT = np.repeat([1 / 100, math.radians(1 / 16)], 3)


class Bno055(Device):
    """The chip has no clock and only answers, so a sample's time is when it was asked for. The engine evens them out.

    Its fusion modes are not used: only outside them can the range be set high enough for a shoe.
    """

    clock = THIS_COMPUTER

    def __init__(self, port: str, topic: str) -> None:
        self.name = f"BNO055 on {port}"
        self._port, self._topic = port, topic
        self._seq = count()

    def read(self) -> Reading:
        with Serial(self._port, BAUD, timeout=WAIT_S, write_timeout=WAIT_S) as serial:
            self._set_up(serial)
            due_s = perf_counter()
            while True:
                sleep(max(0.0, due_s - perf_counter()))
                asked_at_s = perf_counter()
                data = self._try_read(serial, MOTION, _MOTION.size)
                if data:
                    due_s = max(due_s + 1 / RATE_HZ, asked_at_s)
                if data and any(data):  # a chip that has lost power comes back configuring, and reads all zeros
                    row = _UNITS_PER_COUNT * _MOTION.unpack(data)
                    yield [(self._topic, Block(next(self._seq), asked_at_s, None, IMU_CHANNELS, row[None]))]
                else:
                    yield []

    def _set_up(self, serial: Serial) -> None:
        chip = next(filter(None, (self._try_read(serial, CHIP_ID, 1) for _ in range(TRIES))), None)
        if chip is None:
            raise DeviceLostError("it does not answer")
        if chip != BNO055 and self._try_read(serial, PAGE, 1) == b"\0":
            raise FootfallError(f"the chip on {self._port} is not a BNO055: its id is 0x{chip.hex()}.")
        self._write(serial, (PAGE, 0), (MODE, CONFIGURING))
        sleep(SWITCHING_S)
        self._write(serial, (POWER, 0), (UNITS, 0), (PAGE, 1))
        self._write(serial, (ACCELEROMETER, RANGE_16_G_AT_62_HZ), (GYROSCOPE, RANGE_2000_DEG_S_AT_47_HZ))
        self._write(serial, (PAGE, 0), (MODE, RAW_SENSORS))
        sleep(SWITCHING_S)

    def _write(self, serial: Serial, *settings: tuple[int, int]) -> None:
        for register, value in settings:
            if not any(self._ask(serial, WRITE, register, 1, value) == WRITTEN for _ in range(TRIES)):
                raise DeviceLostError(f"its register 0x{register:02x} cannot be written")

    def _try_read(self, serial: Serial, register: int, length: int) -> bytes | None:
        head = self._ask(serial, READ, register, length)
        if head == bytes([DATA, length]) and len(data := serial.read(length)) == length and not serial.in_waiting:
            return bytes(data)
        if head and head[0] != WRITTEN[0]:  # there is no checksum, so a reply of the wrong length is the only sign
            self.corrupt += 1
            sleep(SWITCHING_S / 4)  # let the rest of it come, to be thrown away
        return None

    def _ask(self, serial: Serial, *request: int) -> bytes:
        serial.read(serial.in_waiting)
        serial.write(bytes([REQUEST, *request]))
        return bytes(serial.read(2))
