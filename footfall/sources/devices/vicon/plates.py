"""The force plates in Vicon's frames, with all their subsamples."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Row, Rows
from footfall.engine.transport.wire import MAX_CHANNELS, MAX_RATE_HZ, Block
from footfall.sources.devices.device import CorruptPacketError, Message, Warnings
from footfall.sources.devices.floor import COP, FZ, LEAST_LOAD_N, LOAD_CHANNELS, Floor, as_loads
from footfall.sources.devices.vicon.client import Client, as_text

UNUSED = "unused"
LARGEST_FORCE_N = 1e5
FARTHEST_M = 50.0
NEAREST_MIDDLES_M = 0.05
_OWN_COP = re.compile(r"plate\d+_cop_[xy]_m")


class ViconPlates:
    """The library gives no plate's place, so `plate1` and on have a centre of pressure only if their middles are given.

    One in the lab's frame would pass for one from the plate's middle, and give wrong step lengths.
    """

    switch = "EnableDeviceData"

    def __init__(
        self,
        names: Sequence[str],
        middles_mm: Sequence[str],
        turn: Rows,
        is_expected: bool,
        announce: Callable[[str], None],
    ) -> None:
        used = [name for name in names if name != UNUSED]
        if names and not 0 < len(used) == len(set(used)):
            raise FootfallError("the plates that are used need different names, and there must be one.")
        self.problem = ""
        self._names, self._middles_m = names, _read_middles_m(middles_mm, turn)
        self._turn, self._is_expected, self._announce = turn, is_expected, announce
        self._devices: list[bytes] = []
        self._counts: dict[str, int] = {}  # each plate's subsamples, when it last had any
        self._per_frame = 0
        self._warnings = Warnings()

    def convert(self, client: Client, seq: int, rate_hz: float) -> list[Message]:
        if not (devices := client.plate_names()):
            self.problem = "it has no force plate, so no force is sent." if self._is_expected or self._devices else ""
            return []
        if devices != self._devices:
            self._lay_out(devices)
        each = {name: client.subsamples(place) for name, place in self._places.items()}
        silent = next((name for name, rows in each.items() if not len(rows)), None)
        self.problem = f"plate '{silent}' sends nothing, so the total force is missing." if silent else ""
        self._follow_rates({name: len(rows) for name, rows in each.items() if len(rows)})
        if not self._per_frame:
            return []
        if (force_rate_hz := self._per_frame * rate_hz) > MAX_RATE_HZ:
            self._counts, self._per_frame = {}, 0
            raise CorruptPacketError(f"it gives force at {force_rate_hz:g} Hz")
        data = self._floor.combine([self._loads(name, rows) for name, rows in each.items()])[:, self._columns]
        return [("force", Block(seq * self._per_frame, seq / rate_hz, force_rate_hz, self._channels, data))]

    def _lay_out(self, devices: list[bytes]) -> None:
        has = f"Vicon's plates are {_listed(devices)}"
        if self._devices and (self._names or self._middles_m):
            raise FootfallError(f"{has}, but were {_listed(self._devices)}. Check their order, and start again.")
        names = self._names or [f"plate{number}" for number in range(1, len(devices) + 1)]
        if len(names) != len(devices):
            raise FootfallError(f"{has}. Give --plate once for each, as {UNUSED} for any that is to be left out.")
        if len(LOAD_CHANNELS) * (len(devices) + 1) > MAX_CHANNELS:
            raise CorruptPacketError(f"a frame claims {len(devices)} plates")
        self._places = {name: place for place, name in enumerate(names) if name != UNUSED}
        if self._middles_m and len(self._middles_m) != len(self._places):
            raise FootfallError(f"{has}. Give --plate-middle-mm once for each that is used.")
        middles_m = dict(zip(self._places, self._middles_m or np.zeros((len(self._places), 2)), strict=True))
        self._floor = Floor(middles_m, "Check its zero and its orientation in Nexus.")
        self._channels = [name for name in self._floor.channels if self._middles_m or not _OWN_COP.fullmatch(name)]
        self._columns = [self._floor.channels.index(name) for name in self._channels]
        self._devices, self._per_frame = devices, 0
        self._counts = {}
        pairs = ", ".join(f"{name} is {as_text(devices[place])!r}" for name, place in self._places.items())
        self._announce(f"Vicon: {pairs}.")
        if len(self._places) > 1 and self._channels != self._floor.channels:
            self._announce("Vicon: for the walkway graph, give each plate's --plate-middle-mm X,Y.")

    def _follow_rates(self, counts: dict[str, int]) -> None:
        """A rate that is no multiple of the cameras' gives one subsample fewer in some frames, and is no new rate."""
        self._counts |= counts
        if not 0 <= self._per_frame - (most := max(self._counts.values(), default=0)) <= 1:
            self._per_frame = most

    def _loads(self, name: str, rows: Rows) -> Rows:
        if not len(rows):
            return np.full((self._per_frame, len(LOAD_CHANNELS)), np.nan)
        if len(rows) != self._per_frame:
            self._warnings.tell(
                f"plate '{name}' has some of its samples repeated. In Nexus, give all plates one rate, "
                "which is a multiple of the cameras'."
            )
            rows = rows[np.arange(self._per_frame) * len(rows) // self._per_frame]
        on_plate_n, cop_m = _within(rows[:, :3], LARGEST_FORCE_N), _within(rows[:, 3:], FARTHEST_M)
        loads = as_loads(-on_plate_n @ self._turn, (cop_m @ self._turn)[:, :2])
        if np.isnan(loads[loads[:, FZ] >= LEAST_LOAD_N, COP]).any():
            self._warnings.tell(f"plate '{name}' gave no centre of pressure within {FARTHEST_M:g} m, though loaded.")
        return loads


def _within(vectors: Rows, largest: float) -> Rows:
    with np.errstate(invalid="ignore"):
        return np.where((np.abs(vectors) < largest).all(axis=1, keepdims=True), vectors, np.nan)


def _listed(devices: list[bytes]) -> str:
    return ", ".join(repr(as_text(device)) for device in devices)


def _read_middles_m(texts: Sequence[str], turn: Rows) -> list[Row]:
    """Each has the two level coordinates in Vicon's axes, in the order x, y, z."""
    level = turn[turn[:, 2] == 0, :2]
    middles_m = []
    for text in texts:
        if not re.fullmatch(r"\s*[+-]?\d{1,5}(\.\d*)?\s*,\s*[+-]?\d{1,5}(\.\d*)?\s*", text):
            raise FootfallError(f"{text!r:.40} is not a plate's middle. Write two numbers in mm, such as 750,-300.")
        middles_m.append(np.array([float(number) for number in text.split(",")]) @ level / 1000)
    if any(np.linalg.norm(one - other) < NEAREST_MIDDLES_M for one, other in combinations(middles_m, 2)):
        raise FootfallError(f"two plates' middles are under {1000 * NEAREST_MIDDLES_M:g} mm apart. Are they in metres?")
    return middles_m
