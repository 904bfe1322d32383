"""A sheet's force plates: each one zeroed, with its load upward and its centre of pressure in the file's frame."""

import re
from dataclasses import dataclass, field

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries.lazy_arrays import (
    Values,
    excerpt,
    has_values,
    largest,
    least,
    mapped,
    pieces,
    scaled,
    side_by_side,
)
from footfall.sources.files.axes import nearest_axis
from footfall.sources.files.clock import Clock
from footfall.sources.files.contacts import STOOD_ON_N, above, empty_stretches, smoothed, zeroed
from footfall.sources.files.names import KINETIC, TOPICS, side_in
from footfall.sources.files.options import Options
from footfall.sources.files.sheet import Array, Column, Sheet, Upward
from footfall.sources.files.units import Measure
from footfall.sources.files.vectors import extent, gather, gather_in_si, turn

FORCE = Measure("force", "n", "force_unit", (0, 20_000), {"n": (30, 20_000)})
COP = Measure("the centre of pressure", "m", "length_unit", (0, 30), {"m": (0, 10), "mm": (120, 30_000)})
LOCATED_FROM_N = 20.0
OFF_PLATE_M = 0.1


@dataclass
class Plate:
    number: int
    label: str
    force_n: Values
    cop_m: Values
    empties: list[tuple[int, int]] = field(default_factory=list)
    is_loaded: bool = True
    load_points: Array = field(default_factory=lambda: np.zeros(3))  # the way in which the file has the load
    faces: Array | None = None  # the way in which its top faces, if the file says


class Plates:
    def __init__(self, name: str, sheet: Sheet, clock: Clock, options: Options) -> None:
        self.name, self._sheet, self._options = name, sheet, options
        self.about = sheet.about.of_stream(sheet.about.stream or "force", TOPICS - {"force"})
        self.clock = clock.evened(self.about)
        self.rate_hz = self.clock.rate_hz or 1.0
        numbers = self._choose(_numbered(list(sheet.by_owner(*KINETIC))))
        forces, cops, moments = ([sheet.by_owner(kind).get(owner, []) for owner in numbers] for kind in KINETIC)
        forces_n = gather_in_si(forces, sheet.first_values, FORCE, _peak, options, self.about)
        self._vertical = self._vertical_axis(forces_n, cops)
        moments = [[] if cop else moment for cop, moment in zip(cops, moments, strict=True)]
        self.has_moments = any(moments)
        has_load = any(column.axis == self._vertical for columns in forces for column in columns)
        located = {each.axis for columns in cops + moments for each in columns if has_values(each.values)}
        has_cop = len(located - {self._vertical}) == 2 or bool(sheet.corners_m)
        self.lacking = "vertical force" if not has_load else "" if has_cop else "centre of pressure"
        self.plates = self._measure(numbers, forces_n, cops, moments)
        for plate in self.plates:
            self._place(plate)
        self.is_in_one_frame = len(self.plates) == 1 or self._cop_origin() == "lab"

    def _choose(self, numbers: dict[str, int]) -> dict[str, int]:
        chosen = self._options.take("plates") or list(numbers.values())
        for number in set(chosen) - set(numbers.values()):
            raise FootfallError(f"{self.name}: it has no plate {number}, but {', '.join(map(str, numbers.values()))}.")
        return {owner: number for owner, number in numbers.items() if number in chosen}

    def _vertical_axis(self, forces_n: Values, cops: list[list[Column]]) -> int:
        if self._sheet.corners_m:
            return 2
        if not largest(mapped(np.abs, forces_n)) > 0:
            return max({0, 1, 2} - {column.axis for column in cops[0]}, default=2)
        sums = [(np.nansum(each**2, (0, 1)), np.isfinite(each).sum((0, 1))) for each in pieces(forces_n)]
        squares, counts = np.sum(sums, axis=0)
        return int(np.nan_to_num(squares / counts, nan=-1).argmax())

    def _measure(
        self, numbers: dict[str, int], forces_n: Values, cops: list[list[Column]], moments: list[list[Column]]
    ) -> list[Plate]:
        """Zero the plates, and find each centre of pressure in the axes of its columns."""
        axis, take, like = self._vertical, self.clock.take, self._sheet.first_values
        wrenches = mapped(lambda *both: np.concatenate(both, axis=2), forces_n, gather(moments, like))
        plates, loads = [], []
        for index, (owner, number) in enumerate(numbers.items()):
            wrench = wrenches[:, index]
            smooth_n = smoothed(wrench[:, axis], self.rate_hz)
            sign = -1.0 if -least(smooth_n) > largest(smooth_n) else 1.0
            # A lone plate whose centre of pressure is given stays as it is, for the graph to zero as it would live.
            is_alone = len(self._sheet.by_owner(*KINETIC)) == 1 and not moments[index]
            empties = [] if is_alone else empty_stretches(scaled(wrench[:, axis], sign), self.rate_hz)
            wrench = zeroed(wrench, empties, self.rate_hz)
            force_n = scaled(wrench[:, :3], sign)
            is_loaded = largest(smoothed(force_n[:, axis], self.rate_hz)) > STOOD_ON_N
            if moments[index]:
                cops[index] = _cop_columns(wrench, axis, moments[index])
            empties = empties if self.clock.stamps_s is None else []
            plates.append(Plate(number, owner, take(force_n), np.empty(0), empties, is_loaded, sign * np.eye(3)[axis]))
            loads.append(mapped(np.abs, wrench[:, axis]))
        loads_n = side_by_side(*loads)
        is_firm = above(loads_n, max(STOOD_ON_N, 0.3 * np.nan_to_num(largest(loads_n))))
        cops_m = gather_in_si(
            cops, like, COP, lambda m: largest(extent(excerpt(m, is_firm))), self._options, self.about
        )
        cops_m = mapped(lambda each: np.where(np.arange(3) == axis, 0.0, each), cops_m)
        if self._sheet.has_middles_when_empty:
            self._doubt_shared_middles(cops_m)
        for index, plate in enumerate(plates):
            # Programs write anything for an empty plate.
            plate.cop_m = take(cops_m[:, index] if moments[index] else where_located(cops_m[:, index], loads[index]))
        return plates

    def _doubt_shared_middles(self, cops_m: Values) -> None:
        rows_at_zero = sum((each == 0).all(axis=2).sum(axis=0) for each in pieces(cops_m))
        if np.sum(rows_at_zero / len(cops_m) > 0.1) > 1 and not self._options.has("cop_origin"):
            self.about.doubts.append(
                "several of its plates have their middle at 0, 0, so each seems to be in its own axes. "
                "Export in global coordinates, or give --read cop_origin=lab if it is."
            )

    def _place(self, plate: Plate) -> None:
        """From the plate's own axes into the lab's, where the file gives its corners."""
        fault = self._sheet.plate_faults.get(plate.label)
        if not fault and (corners_m := self._sheet.corners_m.get(plate.label)) is not None:
            x, y = corners_m[0] - corners_m[1], corners_m[0] - corners_m[3]
            size_m, z = np.linalg.norm([x, y], axis=1), np.cross(x, y)
            load_n = plate.force_n[:, 2]
            firm_m = excerpt(plate.cop_m, above(load_n, max(STOOD_ON_N, 0.5 * largest(load_n))))[:, :2]
            if not (size_m.max() < 30 and np.linalg.norm(z) > 1e-3):
                fault = "has no usable corners"
            elif (np.nanmedian(np.abs(firm_m), axis=0) > size_m / 2 + OFF_PLATE_M).any():
                fault = "puts the centre of pressure beyond its own edges, so its origin or its scales are wrong"
            else:
                rotation = np.column_stack([each / np.linalg.norm(each) for each in (x, np.cross(z, x), z)])
                plate.faces = nearest_axis(-rotation[:, 2])
                plate.load_points = nearest_axis(rotation[:, 2])
                plate.force_n = turn(plate.force_n, rotation * plate.load_points.sum())
                middle_m, is_level = corners_m.mean(axis=0), plate.faces == 0
                plate.cop_m = mapped(lambda each: (each + middle_m) * is_level, turn(plate.cop_m, rotation))
        if not fault:
            return
        if plate.is_loaded or len(self._sheet.plate_faults) == len(self._sheet.corners_m):
            self.about.doubts.append(f"plate {plate.number} {fault}. Name the plates to use with --read plates=1,2.")
        else:
            self.about.warnings.append(f"plate {plate.number} {fault}, so it counts as floor.")
        plate.load_points, plate.cop_m = np.zeros(3), scaled(plate.cop_m, np.nan)

    def _cop_origin(self) -> str:
        is_by_side = sorted(side_in(plate.label) or "" for plate in self.plates) == ["left", "right"]
        if chosen := self._options.take("cop_origin"):
            return str(chosen)
        if self.has_moments and not self._sheet.corners_m:  # a plate's moments are about its own middle
            return "plate"
        return self._sheet.cop_origin or ("lab" if is_by_side else "")

    @property
    def load_axis(self) -> Array | None:
        """The file's axis that carries the load. `force_n` has the load toward its positive end."""
        plates = [plate for plate in self.plates if plate.load_points.any()]
        return np.abs(max(plates, key=lambda plate: plate.is_loaded).load_points) if plates else None

    def up(self) -> Array | None:
        if (axis := self.load_axis) is None:
            return None
        plate = max(self.plates, key=lambda each: (each.load_points.any(), each.is_loaded))
        upward = self._sheet.upward
        if plate.faces is not None:
            return plate.faces
        if upward is Upward.UNKNOWN or not plate.is_loaded:
            return None
        if upward is Upward.KISTLER and axis[2]:
            return -axis
        return plate.load_points if upward is Upward.WITH_LOAD else axis

    def guess_up(self) -> Array | None:
        """For a table that says nothing of its axes. Moments or a negative load are signs of a plate's own."""
        axis = self.load_axis
        signs = {plate.load_points.sum() for plate in self.plates if plate.is_loaded}
        if axis is None or self.has_moments or signs != {1}:
            return None
        name = "xyz"[axis.argmax()]
        self.about.warnings.append(
            f"{name} is taken to point up. If it points into the floor, as a plate's own axis does, left and right are "
            f"swapped: give --read up_axis=-{name}, or up_axis={name} to confirm."
        )
        return axis


def _numbered(owners: list[str]) -> dict[str, int]:
    """Plates keep the numbers in their names if all have one, and are otherwise counted."""
    numbers = [int(match[1]) for owner in owners if (match := re.search(r"(?<!\d)(\d\d?)\D*$", owner))]
    return dict(zip(owners, numbers if len(set(numbers)) == len(owners) else range(1, len(owners) + 1), strict=True))


def _peak(forces: Values) -> float:
    return largest(np.nanpercentile(np.abs(excerpt(forces)), 99.9, axis=0)) or np.nan


def where_located(cop_m: Values, load_n: Values) -> Values:
    return mapped(lambda m, n: np.where(n[:, None] < LOCATED_FROM_N, np.nan, m), cop_m, load_n)


def _cop_columns(wrench: Values, axis: int, moments: list[Column]) -> list[Column]:
    """The point of the surface about which the load has no tilting moment."""
    level = [each for each in range(3) if each != axis]

    def locate(piece: Array) -> Array:
        points = np.cross(np.eye(3)[axis], np.nan_to_num(piece[:, 3:])) / piece[:, [axis]]
        return np.where(np.isnan(piece[:, 3:][:, level]).any(axis=1, keepdims=True), np.nan, points)

    cop = mapped(locate, wrench)
    unit, fault = moments[0].unit.removeprefix("n_"), max(column.fault for column in moments)
    return [Column("", "cop", axis=each, unit=unit, values=cop[:, each], fault=fault) for each in level]
