"""A treadmill with Bluetooth's Fitness Machine service. Writing to it moves the belt, so this is given only bytes."""

import math
import struct

from bleak.uuids import normalize_uuid_16

from footfall.sources.devices.bertec import FASTEST_M_S, STEEPEST_DEG
from footfall.sources.devices.bluetooth.device import Gauge
from footfall.sources.devices.bluetooth.finding import Kind

MORE_DATA, HAS_MEAN_SPEED, HAS_DISTANCE, HAS_INCLINE = 1, 2, 4, 8
NO_SPEED, NO_SLOPE = 0xFFFF, 0x7FFF  # "not available"
COUNTS_PER_M_S = 360  # of 0.01 km/h
FRESH_S = 2.0  # how long the graphs use a reading


class Ftms(Gauge):
    """A record may take several packets. Its last holds the speed, and the incline may be in any of them."""

    kind = Kind("FTMS treadmill", (normalize_uuid_16(0x1826),))
    characteristic = normalize_uuid_16(0x2ACD)
    topic, channels = "belt", ("speed_m_s", "incline_rad")
    connected_patience_s = 30.0  # one that stands still may send nothing

    def __init__(self, address: str | None) -> None:
        super().__init__(address)
        self._incline_rad, self._incline_at_s = math.nan, -math.inf
        self._speed_m_s, self._speed_at_s = math.nan, -math.inf

    def reading_in(self, data: bytes, arrived_s: float) -> list[float] | None:
        try:
            speed_m_s, incline_rad = fields_of(data)
        except struct.error:
            self._drop("a packet is shorter than its flags say")
            return None
        if incline_rad is not None:
            self._incline_rad, self._incline_at_s = incline_rad, arrived_s
        if speed_m_s is None:
            return None
        incline_rad = self._incline_rad if arrived_s - self._incline_at_s <= FRESH_S else math.nan
        self._incline_rad = math.nan
        if speed_m_s > FASTEST_M_S:
            self._drop("a packet holds an impossible speed")
            return None
        self._check(speed_m_s, arrived_s)
        return [speed_m_s, incline_rad]

    def _check(self, speed_m_s: float, arrived_s: float) -> None:
        if math.isnan(speed_m_s):
            self._warnings.tell(f"{self.name} says that its speed is not available, so it is missing.")
        elif self._speed_m_s > 0 and arrived_s - self._speed_at_s > FRESH_S:
            self._warnings.tell(
                f"{self.name} sent no speed for over {FRESH_S:g} s while its belt ran. "
                "In such a pause the graphs use `belt_speed_m_s`, or have no belt speed."
            )
        self._speed_m_s, self._speed_at_s = speed_m_s, arrived_s


def fields_of(data: bytes) -> tuple[float | None, float | None]:
    """Speed in m/s and incline in radians, or None if the packet has none. Makers differ in what follows them."""
    (flags,) = struct.unpack_from("<H", data)
    has_speed = not flags & MORE_DATA
    skipped_bytes = 2 * bool(flags & HAS_MEAN_SPEED) + 3 * bool(flags & HAS_DISTANCE)
    fields = struct.unpack_from(f"<2x{has_speed:d}H{skipped_bytes}x{2 * bool(flags & HAS_INCLINE)}h", data)
    return _speed_m_s(fields[0]) if has_speed else None, _incline_rad(*fields[-2:]) if flags & HAS_INCLINE else None


def _speed_m_s(counts: int) -> float:
    return math.nan if counts == NO_SPEED else counts / COUNTS_PER_M_S


def _incline_rad(grade_per_mille: int, ramp_decidegrees: int) -> float:
    angle_rad = math.radians(ramp_decidegrees / 10) if grade_per_mille == NO_SLOPE else math.atan(grade_per_mille / 1e3)
    return angle_rad if abs(angle_rad) <= math.radians(STEEPEST_DEG) else math.nan
