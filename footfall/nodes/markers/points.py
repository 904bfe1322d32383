"""The markers among a stream's channels, and the parameter that says which landmarks they are."""

import re

from pydantic import field_validator

from footfall.node import Field, FootfallError, Node, Schema
from footfall.nodes.markers.labels import Mapped, check_landmarks, find_landmarks

_CHANNEL = re.compile(r"(.+)_([xyz])_([cm]?m)", re.IGNORECASE)
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}

Points = dict[str, dict[str, tuple[int, float]]]


class LabelledNode(Node):
    labels: dict[str, str | list[str]] | None = Field(
        None, description="The label of each landmark, or several to average. `pelvis` lists further pelvis markers."
    )

    @field_validator("labels")
    @classmethod
    def _check_labels(cls, labels: Mapped | None) -> Mapped | None:
        check_landmarks(labels or {})
        return labels

    def landmarks_among(self, points: Points) -> dict[str, list[str]]:
        """Before a sender is heard there are no points."""
        return find_landmarks(list(points), self.labels or {}) if points else {}


def points_in(schema: Schema) -> Points:
    """For each label with all three axes, each axis's column and its factor to metres."""
    points: Points = {}
    for name in schema.channels:
        if match := _CHANNEL.fullmatch(name):
            points.setdefault(match[1], {})[match[2].lower()] = (schema.column(name), _METRES[match[3].lower()])
    if schema.channels and all(len(axes) < 3 for axes in points.values()):
        raise FootfallError(f"a marker needs NAME_x_m, NAME_y_m and NAME_z_m: {', '.join(schema.channels):.200}.")
    return {label: axes for label, axes in points.items() if len(axes) == 3}
