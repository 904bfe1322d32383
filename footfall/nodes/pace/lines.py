"""The line of contact time against pace for each gait, and the file that keeps a person's own."""

from pathlib import Path
from typing import Literal, Self

from pydantic import model_validator

from footfall.node import Field, FootfallError, StrictModel
from footfall.nodes.common.yaml_files import Document, validate

Gait = Literal["walk", "run"]
VERSION = 1
FASTEST_M_S: dict[Gait, float] = {"walk": 3.0, "run": 12.5}


class Point(StrictModel):
    speed_m_s: float = Field(gt=0, description="A known speed.")
    contact_time_s: float = Field(gt=0, description="The contact time at that speed.")


class Line(StrictModel):
    """Contact time = intercept_s + slope_m / speed (Sastry 1999)."""

    intercept_s: float = Field(ge=-2, le=2, description="The contact time at zero pace.")
    slope_m: float = Field(gt=0, le=5, description="The seconds of contact added by each s/m of pace.")
    points: list[Point] = Field(default=[], description="What the line was fitted to. It is kept for the record only.")


# Their intercepts are the pivots of a one-point calibration. benchmarks/pace_population.py derives them.
POPULATION: dict[Gait, Line] = {
    "walk": Line(intercept_s=0.34, slope_m=0.41),
    "run": Line(intercept_s=0.100, slope_m=0.445),
}


class Calibration(StrictModel):
    version: Literal[1] = Field(description="The version of the format, as `version: 1`.")
    walk: Line | None = Field(None, description="The line for walking.")
    run: Line | None = Field(None, description="The line for running.")

    @model_validator(mode="after")
    def _check_lines(self) -> Self:
        if not (self.walk or self.run):
            raise ValueError("it has no line for `walk` or `run`. Make one with `footfall calibrate`.")
        return self

    def line(self, gait: Gait) -> Line | None:
        return self.walk if gait == "walk" else self.run


def read_calibration(path: Path) -> Calibration:
    document = Document(path)
    data = document.data if isinstance(document.data, dict) else {}
    version = data.get("version")
    if isinstance(version, int) and version > VERSION:
        raise FootfallError(f"{path}: this calibration has format version {version}, and needs a later footfall.")

    def where(*keys: str | int) -> str:
        return f"{document.where(*keys)}: not a valid calibration"

    return validate(Calibration, data, where)
