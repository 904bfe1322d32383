"""The h/p/cosmos gaitway-3D treadmill, through its program's data stream."""

from contextlib import closing, suppress
from struct import Struct
from time import perf_counter

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import Block
from footfall.sources.devices.axes import direction
from footfall.sources.devices.counting import Counter
from footfall.sources.devices.device import CorruptPacketError, Device, DeviceLostError, Message, Reading
from footfall.sources.devices.floor import LEAST_LOAD_N
from footfall.sources.devices.tcp import Conversation, text_of

RATES_HZ = (100, 200, 250, 400, 500, 1000, 2000)
BELT_RATE_HZ, HEART_RATE_HZ = 50, 1  # both divide every one of those
STOPPING_S = 1.0
MOST_LOST_PACKETS = 10_000

SETTINGS, TOTAL_FORCE, PER_STEP, ACCEPTED, REFUSED = 0x00, 0x01, 0x02, 0x06, 0x15
_HEADER, _PACKET_ID = Struct("<HH"), Struct("<I8x")
_FLOATS = ("fz_n", "fy_n", "fx_n", "cop_y_m", "cop_x_m", "tz_n_m", "speed_m_s", "incline_pct")
_SAMPLE = np.dtype([*((name, "<f4") for name in _FLOATS), ("heart_rate_bpm", "<u2"), ("inputs", "<u2")])


class Gaitway(Device):
    """It has no clock but its count, so each connection starts at 0 s. Shear is left out: its sign is not known."""

    def __init__(self, host: str, port: int, rate_hz: int, forward: str, left: str) -> None:
        if rate_hz not in RATES_HZ:
            raise FootfallError(f"the gaitway has no rate of {rate_hz} Hz. Choose from: {str(RATES_HZ)[1:-1]}.")
        self._to_engine = np.column_stack([direction(forward), direction(left)])[:2]
        if not np.linalg.det(self._to_engine):
            raise FootfallError("of --forward and --left, one should be x and the other y.")
        self.name = self.clock = f"gaitway at {host}:{port}"
        self._host, self._port, self._rate_hz = host, port, rate_hz

    def read(self) -> Reading:
        with closing(Conversation(self._host, self._port, _HEADER)) as link:
            # A stream that an earlier client left running would swallow any other command.
            link.send(b"stopDS\r\n")
            give_up_at_s = perf_counter() + STOPPING_S
            while perf_counter() < give_up_at_s and not any(kind in (ACCEPTED, REFUSED) for kind, _ in link.packets()):
                yield []
            link.send(f"startDS {self._rate_hz} 0 0 0 2 0\r\n".encode())
            try:
                yield from self._stream(link)
            finally:
                with suppress(OSError):
                    link.send(b"stopDS\r\n")

    def _stream(self, link: Conversation) -> Reading:
        counter, last_id, seq, is_started = Counter(), None, 0, False
        while True:
            for kind, body in link.packets():
                if kind in (ACCEPTED, REFUSED) and body.startswith(b"startDS"):
                    if kind == REFUSED:
                        raise DeviceLostError(f"it refused '{text_of(body)}'. Put its program in stream data mode")
                    is_started = True
                elif kind == TOTAL_FORCE and is_started:
                    if len(body) < _PACKET_ID.size or (len(body) - _PACKET_ID.size) % _SAMPLE.itemsize:
                        raise CorruptPacketError("a packet does not hold whole samples")
                    packet_id = counter.unwrap(*_PACKET_ID.unpack_from(body))
                    lost_packets = 0 if last_id is None else packet_id - last_id - 1
                    if not 0 <= lost_packets <= MOST_LOST_PACKETS:
                        raise CorruptPacketError(f"packet {packet_id} follows packet {last_id}")
                    samples = np.frombuffer(body, _SAMPLE, offset=_PACKET_ID.size)
                    seq += lost_packets * len(samples)
                    yield self._convert(seq, samples) if len(samples) else []
                    last_id, seq = packet_id, seq + len(samples)
                elif kind not in (SETTINGS, TOTAL_FORCE, PER_STEP, ACCEPTED, REFUSED):
                    raise CorruptPacketError(f"a packet is of the unknown type {kind}")
            yield []

    @np.errstate(invalid="ignore")  # a corrupt value may be infinite
    def _convert(self, seq: int, samples: np.ndarray) -> list[Message]:
        fz_n = samples["fz_n"].astype(np.float64)
        cop_m = np.column_stack([samples["cop_x_m"], samples["cop_y_m"]]) @ self._to_engine
        cop_m[~(fz_n >= LEAST_LOAD_N) | (cop_m == 0).all(axis=1)] = np.nan  # exact zeros are no measurement
        force = np.column_stack([fz_n, cop_m])
        belt = np.column_stack([samples["speed_m_s"], np.arctan(samples["incline_pct"] / np.float64(100))])
        hearts = self._thinned(seq, HEART_RATE_HZ, ["heart_rate_bpm"], samples["heart_rate_bpm"][:, None] * 1.0)
        return [
            ("force", Block(seq, seq / self._rate_hz, self._rate_hz, ["fz_n", "cop_x_m", "cop_y_m"], force)),
            *(("belt", block) for block in self._thinned(seq, BELT_RATE_HZ, ["speed_m_s", "incline_rad"], belt)),
            *(("heart_rate", block) for block in hearts if block.data.item()),  # 0 is no strap
        ]

    def _thinned(self, seq: int, rate_hz: int, channels: list[str], rows: Rows) -> list[Block]:
        """Single readings at a lower rate."""
        step = self._rate_hz // rate_hz
        return [
            Block((seq + index) // step, (seq + index) / self._rate_hz, None, channels, rows[[index]])
            for index in range(-seq % step, len(rows), step)
        ]
