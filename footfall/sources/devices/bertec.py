"""The belt speeds and incline of a Bertec treadmill. Writing to its socket moves the belts, so this only reads."""

import math
from contextlib import closing
from itertools import count
from struct import Struct
from time import perf_counter

import numpy as np

from footfall.engine.transport.wire import Block
from footfall.sources.devices.device import THIS_COMPUTER, CorruptPacketError, Device, Reading
from footfall.sources.devices.tcp import Listening

CHANNELS = ["left_speed_m_s", "right_speed_m_s", "incline_rad"]
FASTEST_M_S = 12.0  # with room for the models made for sprinting
STEEPEST_DEG = 45.0
_STATUS = Struct(">x2h4xh21x")


class Bertec(Device):
    """Its packets carry no time, so they are stamped on arrival. Of several that come at once, the last is taken."""

    clock = THIS_COMPUTER

    def __init__(self, host: str, port: int) -> None:
        self.name = f"Bertec at {host}:{port}"
        self._host, self._port = host, port
        self._seq = count()

    def read(self) -> Reading:
        with closing(Listening(self._host, self._port)) as link:
            received = b""
            while True:
                received += link.receive()
                whole = len(received) - len(received) % _STATUS.size
                rows = [_convert(*status) for status in _STATUS.iter_unpack(received[:whole])]
                received = received[whole:]
                if rows:
                    yield [("belt", Block(next(self._seq), perf_counter(), None, CHANNELS, np.array(rows[-1:])))]
                else:
                    yield []


def _convert(right_mm_s: int, left_mm_s: int, incline_centidegrees: int) -> list[float]:
    left_m_s, right_m_s, incline_deg = left_mm_s / 1000, right_mm_s / 1000, incline_centidegrees / 100
    if max(abs(left_m_s), abs(right_m_s)) > FASTEST_M_S or abs(incline_deg) > STEEPEST_DEG:
        raise CorruptPacketError("a packet holds an impossible speed or incline")
    return [left_m_s, right_m_s, math.radians(incline_deg)]
