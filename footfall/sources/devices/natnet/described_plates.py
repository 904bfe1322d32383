"""Force from plates as Motive describes them. It states no unit, sign or axis, so each is checked under load."""

from collections.abc import Sequence

import numpy as np
from pydantic import ValidationError

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Row, Rows
from footfall.engine.transport.wire import Block
from footfall.sources.devices.device import Message, Warnings
from footfall.sources.devices.floor import COP, FZ, Floor, Place
from footfall.sources.devices.natnet.descriptions import PlateDescription
from footfall.sources.devices.plate_file import Plate
from footfall.sources.devices.plates import Calibration

WRENCH = ("fx", "fy", "fz", "mx", "my", "mz")
UNITS_M = (1.0, 0.0254, 0.001, 0.01)
SHALLOWEST_M, DEEPEST_M = 0.005, 0.2  # of the sensors, under the surface
FIRM_N = 200.0
OFF_PLATE_M = 0.1
TELLING_SAMPLES = 50


class UnusablePlateError(Exception):
    """Its text goes after the plate's name."""


class Majority:
    """Whether most of the samples so far showed a fault."""

    def __init__(self) -> None:
        self._faulty = self._count = 0

    def is_faulty_after(self, are_faulty: np.ndarray) -> bool:
        self._faulty, self._count = self._faulty + int(are_faulty.sum()), self._count + len(are_faulty)
        return 2 * self._faulty > self._count

    @property
    def is_sure(self) -> bool:
        return self._faulty >= TELLING_SAMPLES


class DescribedPlate:
    def __init__(self, name: str, described: PlateDescription, turn: Rows, is_inverted: bool) -> None:
        self._name, self._corners_m = name, np.array(described.corners_m) @ turn
        if described.is_in_volts:
            raise UnusablePlateError("comes in volts")
        try:
            upward = Place(self._corners_m).upward
        except ValueError:
            raise UnusablePlateError("has no usable position in Motive") from None
        kind, self._columns = _kind_and_columns(described)
        plate = {"type": kind, "channels": [*map(str, self._columns)], "gains": [1.0], "inverted": is_inverted}
        if kind != 1:
            plate["origin_m"] = _origin_m(described, kind, upward).tolist()
        try:
            self._calibration = Calibration(Plate.model_validate(plate | {"corners_m": self._corners_m.tolist()}))
        except ValidationError:
            raise UnusablePlateError("has an origin that cannot be right") from None
        self.middle_m = self._calibration.middle_m
        self._reach_m = np.ptp(self._corners_m[:, :2], axis=0) / 2 + OFF_PLATE_M
        self._sideways, self._off_plate = Majority(), Majority()

    def loads(self, readings: Rows, warnings: Warnings) -> Rows:
        loads = self._calibration.loads(readings[:, self._columns])
        vertical_n, shear_n = np.abs(loads[:, FZ]), np.hypot(*loads[:, -2:].T)
        is_off = (np.abs(loads[:, COP] - self.middle_m) > self._reach_m).any(axis=1)
        if self._sideways.is_faulty_after((shear_n > vertical_n)[np.hypot(shear_n, vertical_n) > FIRM_N]):
            loads[:] = np.nan
            if self._sideways.is_sure:
                warnings.tell(
                    f"plate '{self._name}' is loaded more sideways than down, so its force is left out. "
                    "Give its channels' order with --plates FILE."
                )
        elif self._off_plate.is_faulty_after(is_off[vertical_n > FIRM_N]):
            loads[:, COP] = np.nan
            if self._off_plate.is_sure:
                warnings.tell(
                    f"plate '{self._name}' puts the centre of pressure beyond its edges, so that is left out. "
                    "If its moments are not in N m, give their gains with --plates FILE."
                )
        return loads


class DescribedPlates:
    def __init__(
        self, described: list[PlateDescription], names: Sequence[str], turn: Rows, is_inverted: bool, warnings: Warnings
    ) -> None:
        if names and not len(set(names)) == len(names) == len(described):
            raise FootfallError(
                f"Motive has {len(described)} plates. Give --plate once for each, with different names."
            )
        self._plates: dict[str, DescribedPlate] = {}
        for number, each in enumerate(described, 1):
            name = names[number - 1] if names else f"plate{number}"
            try:
                self._plates[name] = DescribedPlate(name, each, turn, is_inverted)
            except UnusablePlateError as error:
                raise UnusablePlateError(f"plate '{name}' {error}") from None
        self._ends, self._warnings = np.cumsum([len(each.channels) for each in described])[:-1], warnings
        advice = "Zero it in Motive while it is empty. If someone is standing on it, give --invert-force."
        middles_m = {name: plate.middle_m for name, plate in self._plates.items()}
        self._floor = Floor(middles_m, "Zero it in Motive, or do not invert it." if is_inverted else advice)

    def convert(self, block: Block) -> list[Message]:
        readings = zip(self._plates.values(), np.hsplit(block.data, self._ends), strict=True)
        loads = [plate.loads(own, self._warnings) for plate, own in readings]
        return [("force", block._replace(channels=self._floor.channels, data=self._floor.combine(loads)))]


def up_shown_by(plates: Sequence[PlateDescription]) -> str | None:
    """The axis across which all plates that have a position lie, as far as a treadmill's incline allows."""
    axes = set()
    for plate in plates:
        corners_m = np.array(plate.corners_m)
        normal = np.abs(np.cross(corners_m[0] - corners_m[1], corners_m[0] - corners_m[3]))
        if 0 < normal.max() < np.inf:
            axes.add("xyz"[normal.argmax()])
    return axes.pop() if len(axes) == 1 else None


def _kind_and_columns(described: PlateDescription) -> tuple[int, list[int]]:
    """Calibrated channels of type 4 have been through its matrix already."""
    names = [name.strip().lower() for name in described.channels]
    if set(WRENCH) <= set(names):
        return 2, [names.index(name) for name in WRENCH]
    if len(names) != {1: 6, 2: 6, 3: 8, 4: 6}.get(described.c3d_type):
        raise UnusablePlateError(f"is of type {described.c3d_type} with {len(names)} channels, which is not known")
    return 2 if described.c3d_type == 4 else described.c3d_type, list(range(len(names)))


def _origin_m(described: PlateDescription, kind: int, upward: float) -> Row:
    """Makers give it in their own unit, and from either end. The plate's size shows which unit is likeliest."""
    origin, corners_m = np.array(described.origin), np.array(described.corners_m)
    sides_m = np.linalg.norm(corners_m[0] - corners_m[[1, 3]], axis=1).sum()
    units_m = sorted(UNITS_M, key=lambda unit_m: not 0.8 < unit_m * sum(described.size) / sides_m < 1.25)
    fitting_m = [unit_m for unit_m in units_m if not origin[2] or SHALLOWEST_M < abs(origin[2]) * unit_m < DEEPEST_M]
    origin_m = origin * (fitting_m or units_m)[0]
    if kind == 3:  # the first two are the sensors' distances from the middle
        return np.asarray(np.abs(origin_m) * [1, 1, upward])
    if described.c3d_type == 3:
        origin_m[:2] = 0.0
    return np.asarray(-origin_m if upward * origin_m[2] < 0 else origin_m)
