"""The force plates that QTM describes, and their samples."""

from collections.abc import Sequence
from contextlib import suppress
from xml.etree.ElementTree import Element

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import Block
from footfall.sources.devices import parameters
from footfall.sources.devices.axes import metres_in
from footfall.sources.devices.counting import Aligner, Counter, Numbered, runs_of
from footfall.sources.devices.device import CorruptPacketError, Warnings
from footfall.sources.devices.floor import Floor, Place, as_loads
from footfall.sources.devices.qtm.force_clock import ForceClock, PlateError
from footfall.sources.devices.qtm.pace import Gaps

LONGEST_WAIT_S = 2.0  # for force, while frames come

Part = tuple[int, int, list[tuple[float, ...]]]  # a plate's id, its first sample's number, and force, moment and point


class QtmPlates:
    """Each plate's samples come in runs of their own length, so they are joined by their numbers."""

    def __init__(
        self, root: Element, turn: Rows, names: Sequence[str], is_in_lab_axes: bool, warnings: Warnings
    ) -> None:
        plates = root.findall("Force/Plate")
        if names and not len(set(names)) == len(names) == len(plates):
            raise FootfallError(f"QTM has {len(plates)} plates. Give --plate once for each, with different names.")
        self._turn, self._is_in_lab_axes, self._warnings = turn, is_in_lab_axes, warnings
        self._metres = _metres_in(root)
        self.ids, rates_hz, self._places = zip(*map(self._read, plates, range(1, len(plates) + 1)), strict=True)
        if len(set(rates_hz)) > 1 or root.findtext("Force/Unit_Force", "N") != "N":
            raise PlateError("they must all have one rate, and give newtons")
        if len(set(self.ids)) < len(plates):
            raise PlateError("two of them have the same id")
        names = names or [f"plate{number}" for number in range(1, len(plates) + 1)]
        middles_m = {name: place.middle_m for name, place in zip(names, self._places, strict=True)}
        self._floor = Floor(middles_m, "Check its zero and its sign in QTM.")
        self._counters, self._aligner = [Counter() for _ in plates], Aligner(len(plates))
        self._clock = ForceClock(rates_hz[0], _capture_hz(root), self._floor.channels)
        self._gaps = Gaps("force samples", warnings)
        self._joined_at_t = np.inf
        self._heard: set[int] = set()  # the plates that have sent samples since then

    def _read(self, plate: Element, number: int) -> tuple[float, float, Place]:
        """Its id, rate and place."""
        has_index = plate.find("Plate_ID") is None and plate.find("Force_Plate_Index") is not None
        try:
            plate_id = parameters.number_at(plate, "Force_Plate_Index" if has_index else "Plate_ID")
            rate_hz = parameters.rate_at(plate, "Frequency")
        except CorruptPacketError as error:
            raise PlateError(f"for plate {number}, {error}") from None
        try:
            corners = [[parameters.number_at(plate, f"Location/Corner{n}/{axis}") for axis in "XYZ"] for n in "1234"]
            return plate_id, rate_hz, Place(np.array(corners) @ self._turn * self._metres)
        except (CorruptPacketError, ValueError) as error:
            raise PlateError(f"set the location of plate {number} in QTM: {error}") from None

    def convert(self, frame_number: int, t: float, parts: list[Part]) -> list[Block]:
        """Takes every frame, with or without force. The parts' ids must be among `ids`."""
        numbered: list[Numbered] = []
        with np.errstate(all="ignore"):  # a corrupt value may be infinite
            for plate_id, first, rows in parts:
                if rows:
                    self._heard.add(plate := self.ids.index(plate_id))
                    loads = self._loads(self._places[plate], np.array(rows))
                    for number, load in enumerate(loads, self._counters[plate].unwrap(first)):
                        numbered += self._aligner.add(plate, number, load)
            runs = [(seq, self._floor.combine(np.hsplit(run, len(self.ids)))) for seq, run in runs_of(numbered)]
        if runs or t < self._joined_at_t:
            self._joined_at_t, self._heard = t, set()
        elif t - self._joined_at_t > LONGEST_WAIT_S:
            self._tell_why_none_is_joined()
        return [self._gaps.see(block) for block in self._clock.add(frame_number, t, runs)]

    def release(self) -> list[Block]:
        return self._clock.release()

    def _tell_why_none_is_joined(self) -> None:
        if silent := [str(plate + 1) for plate in range(len(self.ids)) if plate not in self._heard]:
            self._warnings.tell(
                f"QTM gives no samples of plate {', '.join(silent)}, so no force is sent. Check that it is connected, "
                "and that 'Calculate force data' is among the real-time actions (Project Options, Processing)."
            )
        else:
            self._warnings.tell("QTM's plates do not number their samples alike, so no force is sent.")

    def _loads(self, place: Place, rows: Rows) -> Rows:
        force_n, point_m = rows[:, :3], rows[:, 6:] * self._metres
        if not self._is_in_lab_axes:
            return place.loads(force_n, point_m[:, :2])
        return as_loads(force_n @ self._turn, (point_m @ self._turn)[:, :2])


def _metres_in(root: Element) -> float:
    try:
        return metres_in(root.findtext("Force/Unit_Length") or "mm")
    except FootfallError as error:
        raise PlateError(str(error).rstrip(".")) from None


def _capture_hz(root: Element) -> float:
    """Or 0, as plates can do without it."""
    with suppress(CorruptPacketError):
        return parameters.rate_at(root, "General/Frequency")
    return 0.0
