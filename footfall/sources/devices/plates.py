"""From amplifiers' channels to force and centre of pressure."""

import logging
from collections.abc import Mapping

import numpy as np

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import Block
from footfall.sources.devices.device import Message
from footfall.sources.devices.floor import FZ, Floor, Place, as_loads, per_newton
from footfall.sources.devices.plate_file import Plate

log = logging.getLogger("footfall")

ZEROING_SPANS, SPAN_S = 5, 0.1
STEADY_N = 10.0  # how far the means of those spans may differ on an empty plate


class Calibration:
    """One plate's arithmetic."""

    def __init__(self, plate: Plate) -> None:
        self._plate = plate
        self._offsets = np.zeros(len(plate.channels))
        self._sign = -1.0 if plate.inverted else 1.0
        self._place = Place(np.array(plate.corners_m)) if plate.corners_m else None
        self._mixing = _mixing(plate) * plate.gains
        self.middle_m = self._place.middle_m if self._place else np.mean(plate.sensors_m, axis=0)

    def loads(self, readings: Rows) -> Rows:
        mixed = (readings - self._offsets) @ self._mixing.T
        force_n = self._sign * mixed[:, :3]
        cop_m = mixed[:, 3:] if self._plate.type == 1 else per_newton(mixed[:, 3:], mixed[:, [2]])
        if self._plate.cop_correction_mm:
            cop_m = cop_m - _kistler_error_mm(1000 * cop_m, np.array(self._plate.cop_correction_mm)) / 1000
        return self._place.loads(force_n, cop_m) if self._place else as_loads(force_n, cop_m)

    def zero_if_empty(self, readings: Rows) -> bool:
        means_n = np.array([span.mean() for span in np.array_split(self.loads(readings)[:, FZ], ZEROING_SPANS)])
        if not (np.abs(means_n).max() <= self._plate.largest_offset_n and np.ptp(means_n) < STEADY_N):
            return False
        self._offsets = readings.mean(axis=0)
        if self._plate.type == 1:
            self._offsets[3:] = 0.0  # an empty plate's centre of pressure is no offset
        return True


def _mixing(plate: Plate) -> Rows:
    """The matrix from channels to Fx, Fy, Fz and then Fz times the centre of pressure; for type 1, that centre."""
    if plate.type == 1:
        return np.eye(5, 6)
    if plate.type == "vertical":
        ones = np.ones(len(plate.sensors_m))
        return np.array([ones * np.nan, ones * np.nan, ones, *np.transpose(plate.sensors_m)])  # shear is unknown
    x_m, y_m, z_m = plate.origin_m
    if plate.type == 3:
        fx, fy, fz = [1, 1, 0, 0, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 1, 1, 1]
        mx, my = [0, 0, 0, 0, y_m, y_m, -y_m, -y_m], [0, 0, 0, 0, -x_m, x_m, x_m, -x_m]
        wrench, x_m, y_m = np.array([fx, fy, fz, mx, my]), 0.0, 0.0
    else:
        wrench = np.array(plate.matrix or np.eye(6))[:5]
    to_surface = np.vstack([np.eye(3, 5), [z_m, 0, -x_m, 0, -1], [0, z_m, -y_m, 1, 0]])
    return np.asarray(to_surface @ wrench)


def _kistler_error_mm(cop_mm: Rows, coefficients: Rows) -> Rows:
    """Along each axis it is odd in that coordinate, and even in the other."""
    across_mm2 = cop_mm[:, ::-1] ** 2
    cubic, linear = ((a * across_mm2 + b) * across_mm2 + c for a, b, c in (coefficients.T[:3], coefficients.T[3:]))
    return np.asarray(cubic * cop_mm**3 + linear * cop_mm)


class Plates:
    """The first half second is held back, to zero the plates that are empty during it."""

    def __init__(self, plates: Mapping[str, Plate]) -> None:
        self.inputs = [channel for plate in plates.values() for channel in plate.channels]
        self._plates = plates
        self._calibrations = {name: Calibration(plate) for name, plate in plates.items()}
        middles_m = {name: calibration.middle_m for name, calibration in self._calibrations.items()}
        self._floor = Floor(middles_m, "If someone is standing on it, change its 'inverted'.")
        self._held: list[Block] | None = []

    def convert(self, block: Block) -> list[Message]:
        """The block holds the device's own channels, at a rate."""
        for channel in self.inputs:
            if channel not in block.channels:
                raise FootfallError(f"the device has no channel '{channel}'. {suggest(channel, block.channels)}")
        blocks = [block] if self._held is None else self._hold(block, self._held)
        return [("force", block._replace(channels=self._floor.channels, data=self._loads(block))) for block in blocks]

    def _loads(self, block: Block) -> Rows:
        with np.errstate(all="ignore"):  # a corrupt reading may be infinite
            loads = [each.loads(self._readings(name, block)) for name, each in self._calibrations.items()]
            return self._floor.combine(loads)

    def _readings(self, name: str, block: Block) -> Rows:
        return block.data[:, [block.channels.index(channel) for channel in self._plates[name].channels]]

    def _hold(self, block: Block, held: list[Block]) -> list[Block]:
        held.append(block)
        needed = ZEROING_SPANS * max(1, round(SPAN_S * (block.rate_hz or 0)))
        if sum(len(each.data) for each in held) < needed:
            return []
        for name, calibration in self._calibrations.items():
            if not calibration.zero_if_empty(np.vstack([self._readings(name, each) for each in held])[:needed]):
                log.warning("plate '%s' was not empty at the start, so its amplifier's own zero is used.", name)
        self._held = None
        return held
