"""A treadmill and cameras that watch one endless walk in real time, and can be switched off and on."""

import socket
from contextlib import suppress
from threading import Event, Thread
from time import perf_counter

from footfall import Walker
from tests.sources.devices.simulators import cameras, treadmills
from tests.sources.devices.simulators.server import Peer

SPEED_M_S, STEP_TIME_S = 1.2, 0.5
WALK = Walker(speed_m_s=SPEED_M_S, cadence_steps_min=60 / STEP_TIME_S, variability_pct=0, rate_hz=1000).on_treadmill(4)


class Device:
    """`samples` is how many its adapters were sent, or could tell from its counter that they had missed."""

    def __init__(self, began_s):
        self.port, self.samples, self._began_s = 0, 0, began_s
        self._is_off, self._thread = Event(), None

    def switch_on(self):
        server = socket.create_server(("127.0.0.1", self.port))
        server.settimeout(0.05)
        self.port, self._packets = server.getsockname()[1], None
        self._is_off.clear()
        self._thread = Thread(target=self._serve, args=(server,), daemon=True)
        self._thread.start()

    def switch_off(self):
        self._is_off.set()
        self._thread.join()

    def _serve(self, server):
        with server:
            while not self._is_off.is_set():
                with suppress(OSError), server.accept()[0] as connection:
                    connection.settimeout(60)
                    self._greet(peer := Peer(connection))
                    self._stream(connection)
                    peer.hang_up()
                    peer.listen_to_the_end()

    def _stream(self, connection):
        tick = int((perf_counter() - self._began_s) / self.packet_s)
        if self._packets is None:
            self._first_tick, self._packets = tick, 0
        while not self._is_off.wait(self._began_s + (tick + 1) * self.packet_s - perf_counter()):
            number = tick - self._first_tick
            connection.sendall(self._packet(tick, number))
            self.samples += (number + 1 - self._packets) * self.packet_samples
            tick, self._packets = tick + 1, number + 1


class Treadmill(Device):
    """Its count starts again with each connection."""

    packet_samples = treadmills.PACKET_SAMPLES
    packet_s = packet_samples / 1000

    def _greet(self, peer):
        self._packets = None
        treadmills.gaitway([], 1000)(peer)

    def _packet(self, tick, number):
        start = tick * self.packet_samples % len(WALK.force["time_s"])
        force = {name: values[start : start + self.packet_samples] for name, values in WALK.force.items()}
        return treadmills.gaitway_packets(force, SPEED_M_S, first_id=number)[0]


class Cameras(Device):
    """They count frames from when they are first asked for them, whether or not an adapter listens."""

    packet_samples, packet_s = 1, 0.01
    _frames_mm = cameras.frames_mm(WALK.markers)

    def _greet(self, peer):
        cameras.first_principles(cameras.rtc3d_xml(cameras.labels_of(WALK.markers), 100), [])(peer)

    def _packet(self, tick, number):
        points_mm = self._frames_mm[tick % len(self._frames_mm)]
        return cameras.rtc3d_frame(cameras.rtc3d_points(number, number * self.packet_s, points_mm))
