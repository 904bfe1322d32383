"""The file in which a lab describes its force plates."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from footfall.engine.errors import FootfallError
from footfall.engine.graph.yaml_document import Document, validate
from footfall.engine.node.contract import StrictModel
from footfall.sources.devices.floor import LONGEST_SIDE_M, Place

Pair = Annotated[list[float], Field(min_length=2, max_length=2)]
Triple = Annotated[list[float], Field(min_length=3, max_length=3)]
Six = Annotated[list[float], Field(min_length=6, max_length=6)]

LARGEST_ORIGIN_M = 2.0
_NEEDS = {
    1: {"gains", "corners_m"},
    2: {"gains", "corners_m", "origin_m"},
    3: {"gains", "corners_m", "origin_m"},
    4: {"matrix", "corners_m", "origin_m"},
    "vertical": {"gains", "sensors_m"},
}
_ANY_MAY_HAVE = {"type", "channels", "gains", "inverted", "largest_offset_n"}


class Plate(StrictModel):
    type: Literal[1, 2, 3, 4, "vertical"] = Field(description="1 to 4 as in C3D, or vertical for corner sensors.")
    channels: list[str] = Field(description="The device's channels in the type's order, such as [Dev1/ai0:5].")
    gains: list[float] = Field([1.0], description="N, N m or m for each volt: one for all channels, or one for each.")
    matrix: list[Six] = Field([], min_length=6, max_length=6, description="Rows for Fx, Fy, Fz, Mx, My and Mz.")
    corners_m: list[Triple] = Field([], min_length=4, max_length=4, description="In the lab's frame.")
    origin_m: Triple = Field([0.0, 0.0, 0.0], description="From the sensors' origin to the middle of the surface.")
    cop_correction_mm: list[Six] = Field([], min_length=2, max_length=2, description="Kistler's polynomials, x and y.")
    sensors_m: list[Pair] = Field([], min_length=3, description="Where each vertical sensor sits, in the lab's frame.")
    inverted: bool = Field(False, description="Whether the vertical force reads negative under a person.")
    largest_offset_n: float = Field(100.0, ge=0, description="The most that the empty plate may read.")

    @field_validator("channels")
    @classmethod
    def _expand_ranges(cls, names: list[str]) -> list[str]:
        expanded = []
        for name in names:
            if span := re.fullmatch(r"(.*?)(\d{1,3}):(\d{1,3})", name):
                first, last = int(span[2]), int(span[3])
                step = 1 if first <= last else -1
                expanded += [f"{span[1]}{number}" for number in range(first, last + step, step)]
            else:
                expanded.append(name)
        return expanded

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        for key in sorted(_NEEDS[self.type] - self.model_fields_set):
            raise ValueError(f"a plate of type {self.type} needs '{key}'.")
        for key in sorted(self.model_fields_set - _NEEDS[self.type] - _ANY_MAY_HAVE):
            if (key, self.type) != ("cop_correction_mm", 3):
                raise ValueError(f"a plate of type {self.type} has no use for '{key}'.")
        count = len(self.sensors_m) or (8 if self.type == 3 else 6)
        if len(self.channels) != count:
            raise ValueError(f"this plate needs {count} channels, not {len(self.channels)}.")
        if len(self.gains) not in (1, count):
            raise ValueError(f"'gains' should hold 1 number or {count}, not {len(self.gains)}.")
        return self

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if self.type == "vertical":
            if np.ptp(self.sensors_m, axis=0).max() > LONGEST_SIDE_M:
                raise ValueError(f"its sensors are over {LONGEST_SIDE_M:g} m apart; are they in millimetres?")
            return self
        if np.abs(self.origin_m).max() > LARGEST_ORIGIN_M:
            raise ValueError(f"'origin_m' is over {LARGEST_ORIGIN_M:g} m; is it in millimetres?")
        if Place(np.array(self.corners_m)).upward * self.origin_m[2] < 0:
            raise ValueError("'origin_m' puts the surface under the sensors. Check its sign, and the corners' order.")
        if self.type == 3 and min(self.origin_m[:2]) <= 0:
            raise ValueError("for type 3, 'origin_m' starts with the sensors' distances a and b, both above 0.")
        return self


class PlateFile(StrictModel):
    plates: dict[str, Plate] = Field(min_length=1, description="The plates, by name.")


def read_plate_file(path: Path) -> dict[str, Plate]:
    document = Document(path)
    plates = validate(PlateFile, document.data, document.where).plates
    taken: set[str] = set()
    for name, plate in plates.items():
        for channel in plate.channels:
            if channel in taken:
                raise FootfallError(f"{document.where('plates', name, 'channels')}: '{channel}' is used twice.")
            taken.add(channel)
    return plates
