"""Bluetooth straps, treadmills and DOT sensors, on the air of a stand-in for the radio under the real bleak.

In this process:    with on_air(monkeypatch, tmp_path, strap(), ...): adapt("heart-rate", "--address", STRAP, ...)
In other processes: subprocess.Popen(..., env=environment(folder, treadmill(), dot(...), ...)), then logged(folder, ...)

This file needs no bleak until one of those is called, which skips the test without it.
"""

import json
import os
import pickle
import struct
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest

STRAP, TREADMILL, LEFT_DOT, RIGHT_DOT = (
    "C0:00:00:00:00:01",
    "C0:00:00:00:00:02",
    "D4:22:CD:00:00:0A",
    "D4:22:CD:00:00:0B",
)
HANG_UP = None  # in place of a packet
NEEDS_BLEAK = "Bluetooth needs bleak, which is not installed"


def standard(number):
    return f"0000{number:04x}-0000-1000-8000-00805f9b34fb"


def movella(number):
    return f"1517{number:04x}-4947-11e9-8646-d663bd873d93"


HEART_RATE, TREADMILL_DATA, CONTROL_POINT = standard(0x2A37), standard(0x2ACD), standard(0x2AD9)
DOT_SETTINGS, DOT_REPORTS, DOT_CONTROL, DOT_SAMPLES = map(movella, (0x1002, 0x1004, 0x2001, 0x2003))


@dataclass
class Peripheral:
    """Each connection plays the next session: a list of (seconds, characteristic, packet). Later ones are silent.

    `log` has what was done to it, as (verb, characteristic, bytes). `faults` gives a verb's errors in turn, where
    None is no error and "hang" never answers.
    """

    address: str
    name: str | None
    services: dict
    sessions: list
    advertised: list = field(default_factory=list)
    makers: dict = field(default_factory=dict)
    strength_dbm: int = -60
    is_on: bool = True
    is_connected: bool = False
    faults: dict = field(default_factory=dict)
    log: list = field(default_factory=list)

    def done(self, verb):
        return [(characteristic, data) for each, characteristic, data in self.log if each == verb]

    def is_sending(self, subscribed):
        return bool(subscribed)

    def read(self, characteristic):
        return bytes(8)

    def write(self, characteristic, data):
        pass


@dataclass
class DotSensor(Peripheral):
    rate_hz: int = 60
    mode: int | None = None  # while it measures
    is_rate_locked: bool = False  # as after synchronising
    settings_size: int = 32

    def is_sending(self, subscribed):
        return self.mode == 21 and DOT_SAMPLES in subscribed

    def read(self, characteristic):
        assert characteristic == DOT_SETTINGS
        settings = struct.pack("<8B16sHB5x", 0, 0, 2, 10, 0, 30, 0, 9, b"left shoe", self.rate_hz, 1)
        return settings[: self.settings_size]

    def write(self, characteristic, data):
        if characteristic == DOT_CONTROL:
            self.mode = (self.mode or data[2]) if data[1] else None
        elif data[0] & 0x10 and self.mode is None and not self.is_rate_locked:
            self.rate_hz = int.from_bytes(data[24:26], "little")


def timed(characteristic, packets, rate_hz=1):
    """A packet may be (characteristic, packet), for another than the usual one."""
    pairs = (each if isinstance(each, tuple) else (characteristic, each) for each in packets)
    return [(number / rate_hz, *pair) for number, pair in enumerate(pairs)]


def strap_packet(rate_bpm, contact=3, is_wide=False, intervals=(800,)):
    flags = is_wide | contact << 1 | 16 * bool(intervals)
    return struct.pack(f"<B{'H' if is_wide else 'B'}{len(intervals)}H", flags, rate_bpm, *intervals)


def treadmill_packet(speed_km_h=None, incline_pct=None, ramp_deg=np.nan, mean_km_h=None, distance_m=None, time_s=None):
    """None leaves a field out, and NaN sends "not available". With no speed, more of the record is to follow."""

    def number(value, scale, code):
        return struct.pack(f"<{code}", {"H": 0xFFFF, "h": 0x7FFF}[code] if np.isnan(value) else round(value * scale))

    flags, body = (1, b"") if speed_km_h is None else (0, number(speed_km_h, 100, "H"))
    if mean_km_h is not None:
        flags, body = flags | 1 << 1, body + number(mean_km_h, 100, "H")
    if distance_m is not None:
        flags, body = flags | 1 << 2, body + distance_m.to_bytes(3, "little")
    if incline_pct is not None:
        flags, body = flags | 1 << 3, body + number(incline_pct, 10, "h") + number(ramp_deg, 10, "h")
    if time_s is not None:
        flags, body = flags | 1 << 10, body + number(time_s, 1, "H")
    return struct.pack("<H", flags) + body


def dot_packets(rows, rate_hz=60, first_us=5_000_000):
    """From rows of acceleration in m/s² and rate of turn in rad/s."""
    return [
        struct.pack("<I6f12x", (first_us + round(1e6 * number / rate_hz)) % 2**32, *row[:3], *np.degrees(row[3:]))
        for number, row in enumerate(rows)
    ]


def dot_report(kind):
    return DOT_REPORTS, bytes([kind]).ljust(36, b"\0")


def strap(*sessions, address=STRAP, name="Polar H10 0A1B2C3D", **more):
    """Each session is a list of packets, one a second."""
    service = standard(0x180D)
    sessions = [timed(HEART_RATE, each) for each in sessions]
    return Peripheral(address, name, {service: {HEART_RATE: ["notify"]}}, sessions, [service], **more)


def treadmill(*sessions, address=TREADMILL, name="Treadmill 7", rate_hz=1, **more):
    """It has a control point, and a maker's own way in as many do."""
    services = {
        standard(0x1826): {
            TREADMILL_DATA: ["notify"],
            standard(0x2ACC): ["read"],
            CONTROL_POINT: ["write", "indicate"],
        },
        standard(0xFFF0): {standard(0xFFF1): ["notify"], standard(0xFFF2): ["write-without-response"]},
    }
    sessions = [timed(TREADMILL_DATA, each, rate_hz) for each in sessions]
    return Peripheral(address, name, services, sessions, [standard(0x1826)], **more)


def dot(*sessions, address=LEFT_DOT, name="Movella DOT", **more):
    services = {
        movella(0x1000): {DOT_SETTINGS: ["read", "write"], DOT_REPORTS: ["notify"]},
        movella(0x2000): {DOT_CONTROL: ["read", "write"], DOT_SAMPLES: ["notify"]},
    }
    sessions = [timed(DOT_SAMPLES, each, 60) for each in sessions]
    return DotSensor(address, name, services, sessions, makers={2182: b"\0"}, **more)


@contextmanager
def on_air(monkeypatch, folder, *peripherals):
    """Sessions play at once, and a reading is stamped with its time in them. Gives the Air, for its `faults`."""
    pytest.importorskip("bleak", reason=NEEDS_BLEAK)
    from footfall.sources.devices.bluetooth import finding, link
    from tests.sources.devices.simulators.bluetooth_radio import Air

    air = Air(peripherals)
    air.install(monkeypatch.setattr)
    monkeypatch.setattr(link, "perf_counter", air.clock)
    monkeypatch.setattr(finding, "LISTENING_S", 0.02)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield air
    assert not air.connections, "a connection was left open"


STARTUP = """\
import os, sys, traceback
try:
    sys.path.append({root!r})
    from tests.sources.devices.simulators.bluetooth_radio import take_over
    take_over({folder!r})
except BaseException:  # Python would go on, with the real radio
    traceback.print_exc()
    os._exit(1)
"""


def environment(folder, *peripherals, together=False):
    """For `footfall` in other processes, and their children. There, sessions play in real time.

    Each process starts from the first session. With `together`, none plays until all are being read, as on one walker.
    """
    pytest.importorskip("bleak", reason=NEEDS_BLEAK)
    (folder := Path(folder, "air")).mkdir()
    (folder / "peripherals.pickle").write_bytes(pickle.dumps((peripherals, together)))
    startup = STARTUP.format(root=str(Path(__file__).parents[4]), folder=str(folder))
    (folder / "sitecustomize.py").write_text(startup, encoding="utf-8")
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")])),
        "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder / 'none'}",
        "TMPDIR": str(folder),
    }


def log_path(folder, peripheral):
    return Path(folder, f"{peripheral.address.replace(':', '')}.log")


def logged(folder, peripheral):
    """Its `log`, from the other processes."""
    path = log_path(Path(folder, "air"), peripheral)
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return [(verb, characteristic, bytes.fromhex(data)) for verb, characteristic, data in map(json.loads, lines)]
