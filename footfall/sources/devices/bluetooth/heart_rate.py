"""A strap or watch with Bluetooth's Heart Rate service."""

import math

from bleak.uuids import normalize_uuid_16

from footfall.sources.devices.bluetooth.device import Gauge
from footfall.sources.devices.bluetooth.finding import Kind

IS_WIDE, CONTACT, CONTACT_LOST = 0b001, 0b110, 0b100
FASTEST_BPM = 250


class HeartRate(Gauge):
    """A strap that is off the skin may repeat its last rate, so that reading is missing whatever it says."""

    kind = Kind("heart-rate strap", (normalize_uuid_16(0x180D),))
    characteristic = normalize_uuid_16(0x2A37)
    topic, channels = "heart_rate", ("heart_rate_bpm",)
    connected_patience_s = 10.0

    def reading_in(self, data: bytes, arrived_s: float) -> list[float] | None:
        end = 3 if data and data[0] & IS_WIDE else 2
        if len(data) < end:
            self._drop("a packet is too short to hold a rate")
            return None
        rate_bpm = int.from_bytes(data[1:end], "little")
        if data[0] & CONTACT == CONTACT_LOST or not 0 < rate_bpm <= FASTEST_BPM:
            self._warnings.tell(f"{self.name} finds no pulse, so the rate is missing. Wet the strap, and tighten it.")
            return [math.nan]
        return [float(rate_bpm)]
