"""Motive's NatNet server, by unicast on loopback."""

import socket
import struct
from contextlib import suppress
from select import select
from threading import BoundedSemaphore, Event, Thread
from time import perf_counter

import numpy as np

from tests.sources.devices.simulators import natnet_packets as natnet
from tests.sources.devices.simulators.cameras import frames_mm, labels_of
from tests.sources.devices.simulators.plates import ORIGIN_M, corners_m, on_plate, wrench
from tests.sources.devices.support import adapt

CONNECT, QUESTION, DESCRIBE, DISCONNECT, KEEP_ALIVE = 0, 2, 4, 9, 10
WINDOW = 32  # datagrams on their way, which any system's buffer holds
TO_STREAMED = {"y": np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]), "z": np.eye(3)}  # from the engine's axes


class Motive:
    """Inside `with`, it sends `script` to whoever connected last. A rate or axis of None is one that it does not tell.

    An item of the script is a datagram, or a function of the server that holds up the rest while it returns False.
    In real time, datagrams go at `rate_hz`. Otherwise each waits for room, which `adapt` makes as the adapter reads.
    """

    def __init__(self, version, descriptions, script, rate_hz=100, up="y", is_real_time=False, port=0):
        self.descriptions, self.rate_hz, self.up = descriptions, rate_hz, up
        self.client, self.heard = None, []
        self.socket, self.data_socket = (socket.socket(socket.AF_INET, socket.SOCK_DGRAM) for _ in range(2))
        self.socket.bind(("127.0.0.1", port))
        self.data_socket.bind(("127.0.0.1", 0))
        self.port, self.frames_from = self.socket.getsockname()[1], self.socket
        self.info = natnet.server_info(version, self.data_socket.getsockname()[1])
        self._script, self._is_real_time = iter(script), is_real_time
        self._room, self._stop, self._thread = (
            BoundedSemaphore(WINDOW),
            Event(),
            Thread(target=self._serve, daemon=True),
        )
        self._due_at_s = 0.0

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._stop.set()
        self._thread.join(60)
        self._answer_all(0)
        self.socket.close()
        self.data_socket.close()

    def adapt(self, *options, until=lambda received: False, **samples):
        def after_each_datagram(received):
            with suppress(ValueError):
                self._room.release()
            return until(received)

        return adapt("natnet", "--port", self.port, *options, until=after_each_datagram, **samples)

    def count(self, kind):
        return sum(each == kind for each, _ in self.heard)

    def _serve(self):
        item, wait_s = next(self._script, None), 0
        while not self._stop.is_set():
            self._answer_all(wait_s)
            wait_s = 0.002
            if self.client and item is not None and (item(self) is not False if callable(item) else self._send(item)):
                item, wait_s = next(self._script, None), 0

    def _send(self, datagram):
        if not (perf_counter() >= self._due_at_s if self._is_real_time else self._room.acquire(blocking=False)):
            return False
        self._due_at_s += 1 / self.rate_hz if self._is_real_time else 0
        self.frames_from.sendto(datagram, self.client)
        return True

    def _answer_all(self, wait_s):
        while select([self.socket], [], [], wait_s)[0]:
            wait_s = 0
            with suppress(ConnectionResetError):  # on Windows, once a client has gone
                datagram, sender = self.socket.recvfrom(2**16)
                self.heard.append((int.from_bytes(datagram[:2], "little"), datagram[4:]))
                if answer := self.answer(*self.heard[-1], sender):
                    self.socket.sendto(answer, sender)

    def answer(self, kind, payload, sender):
        if kind == CONNECT:
            self.client, self._due_at_s = sender, perf_counter()
            return self.info
        if kind == DISCONNECT and sender == self.client:
            self.client = None
        if kind == QUESTION and payload == b"FrameRate\0" and self.rate_hz:
            return natnet.packet(3, struct.pack("<f", self.rate_hz))
        if kind == QUESTION and payload == b"UpAxis\0" and self.up:
            return natnet.packet(3, natnet.ints("xyz".index(self.up)))
        return {QUESTION: natnet.packet(100), DESCRIBE: self.descriptions}.get(kind)


def has_described(times):
    return lambda motive: motive.count(DESCRIBE) >= times


def plate_at(middle_m=(0.0, 0.0), up="y", **changes):
    return natnet.Plate(corners_m(*middle_m) @ TO_STREAMED[up], ORIGIN_M)._replace(**changes)


def streaming(markers=None, force=None, version=(4, 1), up="y", rate_hz=None, middles_m=None, **options):
    """A Motive that streams tables in the engine's axes. `middles_m` has a plate for each prefix of force's columns."""
    rate_hz = rate_hz or (_rate_of(markers) if markers else 100)
    points_m = frames_mm(markers) / 1000 @ TO_STREAMED[up] if markers else None
    middles_m = (middles_m or {"": (0.0, 0.0)}) if force else {}
    rows = [wrench(*on_plate(force, middle_m, prefix)) for prefix, middle_m in middles_m.items()]
    each = round(_rate_of(force) / rate_hz) if force else 0
    count = min(len(points_m) if markers else np.inf, len(rows[0]) // each if force else np.inf)

    def frame(n):
        seen = {"sets": {"Walker": points_m[n]}, "markers": natnet.listed(points_m[n])} if markers else {}
        plates = [own[n * each : (n + 1) * each] for own in rows]
        return natnet.frame(version, 6000 + n, (6000 + n) / rate_hz, plates=plates, **seen)

    sets = {"Walker": labels_of(markers)} if markers else {}
    described = natnet.descriptions(version, sets, [plate_at(middle_m, up) for middle_m in middles_m.values()])
    return Motive(version, described, map(frame, range(count)), rate_hz, up, **options)


def _rate_of(table):
    return round((len(table["time_s"]) - 1) / np.ptp(table["time_s"]))
