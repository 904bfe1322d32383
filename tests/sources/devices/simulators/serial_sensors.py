"""An Xsens MTi and a BNO055, on pseudo-terminals."""

import os
import select
import struct
from contextlib import contextmanager, suppress
from threading import Event, Thread

import numpy as np
import pytest
from serial import Serial


class Line:
    def __init__(self):
        tty = pytest.importorskip("tty", reason="a pseudo-terminal stands for the port, and this system has none")
        self._own, self._other = os.openpty()
        tty.setraw(self._other)
        os.set_blocking(self._own, False)
        self.name, self.heard = os.ttyname(self._other), b""
        self.is_open, self.is_over = Event(), Event()

    def send(self, data):
        while data:
            self._wait([], [self._own])
            data = data[os.write(self._own, data[:61]) :]

    def take(self, size):
        data = b""
        while len(data) < size:
            self._wait([self._own], [])
            data += os.read(self._own, size - len(data))
        self.heard += data
        return data

    def close(self):
        os.close(self._own)
        os.close(self._other)

    def _wait(self, reading, writing):
        while not any(select.select(reading, writing, [], 0.02)):
            if self.is_over.is_set():
                raise ConnectionAbortedError


@contextmanager
def on_a_line(monkeypatch, sensor):
    """The sensor starts once the port is open, as opening it discards what has been sent."""
    line, open_port = Line(), Serial.open
    monkeypatch.setattr(Serial, "open", lambda port: (open_port(port), line.is_open.set()))

    def run():
        with suppress(ConnectionAbortedError):
            line.is_open.wait(60)
            sensor(line)

    thread = Thread(target=run, daemon=True)
    thread.start()
    try:
        yield line
    finally:
        line.is_over.set()
        line.is_open.set()
        thread.join(60)
        line.close()


def xbus_frame(message_id, payload=b""):
    length = bytes([len(payload)]) if len(payload) < 255 else struct.pack(">BH", 255, len(payload))
    body = b"\xff" + bytes([message_id]) + length + payload
    return b"\xfa" + body + bytes([(256 - sum(body)) & 0xFF])


def xsens_frames(rows, rate_hz=100, first_tick=0):
    return [
        xbus_frame(
            0x36,
            struct.pack(">HBH", 0x1020, 2, (65_530 + n) % 2**16)
            + struct.pack(">HBI", 0x1060, 4, (first_tick + round(10_000 * n / rate_hz)) % 2**32)
            + struct.pack(">HB3fHB3f", 0x4020, 12, *row[:3], 0x8020, 12, *row[3:]),
        )
        for n, row in enumerate(rows)
    ]


def configurable_xsens(frames, fastest_hz=400):
    def sensor(line):
        line.send(b"".join(frames[:3]))
        while True:
            _, _, message_id, length = line.take(4)
            payload = line.take(length + 1)[:-1]
            if message_id == 0xC0 and struct.unpack(">6H", payload)[3] > fastest_hz:
                line.send(xbus_frame(0x42, b"\x21"))
            else:
                line.send(xbus_frame(message_id + 1, payload) + (b"".join(frames) if message_id == 0x10 else b""))

    return sensor


class Bno055:
    """Its motion is the row for the present time. Time is simulated, and passes when the adapter sleeps.

    `faults` has, by row, what goes wrong before that row is read: 'busy', 'garbled', 'mute', 'slow' or 'reset'.
    """

    def __init__(self, monkeypatch, rows, faults=()):
        self.now_s, self._rows, self._faults = 0.0, rows, dict(faults)
        self._began_s = None
        self.reset()
        self.pages[0][0x3B] = 0x03  # an earlier program left it in mg and rad/s
        monkeypatch.setattr("footfall.sources.devices.bno055.perf_counter", lambda: self.now_s)
        monkeypatch.setattr("footfall.sources.devices.bno055.sleep", self._sleep)
        monkeypatch.setattr("footfall.sources.devices.bno055.WAIT_S", 0.5)  # this thread may be slow to answer

    def reset(self):
        self.pages, self._page = [{0x00: 0xA0, 0x07: 0, 0x3B: 0, 0x3D: 0}, {0x08: 0x0D}], 0

    def _sleep(self, seconds):
        self.now_s += seconds

    def __call__(self, line):
        while True:
            start, is_read, register, length = line.take(4)
            assert start == 0xAA
            line.send(self._read(register, length) if is_read else self._write(register, *line.take(length)))

    def _write(self, register, value):
        if register == 0x07:
            self._page = value
        elif (register == 0x3D and not self._page) or not self.pages[0][0x3D]:  # only the mode can change as it runs
            self.pages[self._page][register] = value
        return b"\xee\x01"

    def _read(self, register, length):
        if register != 0x08:
            return bytes([0xBB, 1, self.pages[self._page][register]])
        self._began_s = self.now_s if self._began_s is None else self._began_s
        row = min(int(100 * (self.now_s - self._began_s) + 1e-6), len(self._rows) - 1)
        per_unit = [100] * 3 + [16 * 180 / np.pi] * 3 if self.pages[0][0x3B] == 0 else [102] * 3 + [900] * 3
        limit = 2 ** (1 + self.pages[1][0x08] % 4) * 981
        counts = np.round(self._rows[row] * per_unit).astype(int)
        data = struct.pack("<9h", *counts[:3].clip(-limit, limit), 1, 2, 3, *counts[3:])
        reply = bytes([0xBB, length]) + (data if self.pages[0][0x3D] else bytes(18))
        fault = self._faults.pop(row, None)
        self.now_s += 0.1 * (fault == "slow")
        if fault == "reset":
            self.reset()
        return {"busy": b"\xee\x07", "garbled": reply[:9] + b"?" + reply[9:], "mute": b""}.get(fault, reply)
