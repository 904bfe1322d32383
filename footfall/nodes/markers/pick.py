"""From a lab's markers to named landmarks."""

import re
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import field_validator

from footfall.node import (
    FIRST_CHANNEL,
    NO_COLUMN,
    Columns,
    Field,
    FootfallError,
    Inputs,
    Node,
    Plan,
    Row,
    Rows,
    Schema,
    State,
    emit_for,
    kernel,
)
from footfall.nodes.common.vectors import put
from footfall.nodes.markers.labels import BODY, FEET, MOST_LABELS, PELVIS, Mapped, check_landmarks, find_landmarks
from footfall.nodes.markers.plausibility import MISTAKES, Evidence, is_plausible
from footfall.nodes.markers.records import BODY_MARKERS, FEET_MARKERS, MARKERS

_CHANNEL = re.compile(r"(.+)_([xyz])_([cm]?m)", re.IGNORECASE)
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
# For each up axis, the sender's axes that become x, y and z. All keep a right hand.
_TURNS = {"z": "x y z", "-z": "x -y -z", "y": "x -z y", "-y": "x z -y", "x": "y z x", "-x": "y -z -x"}
_LANDMARKS = (*PELVIS, "heel_left", "heel_right", *FEET, *BODY)
FEET_FROM, BODY_FROM = len(MARKERS), len(MARKERS) + len(FEET_MARKERS)


class Outputs(NamedTuple):
    markers: Rows
    feet: Rows
    body: Rows


class Parameters(State):
    period_s: float
    has_body: bool


class Sources(NamedTuple):
    """Each channel that is picked is a weighted sum of these columns of the input."""

    columns: Columns
    weights: Rows


class PickMarkers(Node, type="pick_markers"):
    """Finds the pelvis, feet and joints among a lab's markers, in metres with z up.

    Usual labels are recognised, and `labels` maps the rest. With no sacral marker, the middle of the posterior iliac
    spines stands in. There is no delay. A marker at exactly (0, 0, 0) is hidden, and markers that cannot be those of
    an upright person in metres are all missing. `body` comes only if every joint of the segment model is there.
    """

    outputs: ClassVar = Outputs._fields
    mistakes: ClassVar = MISTAKES

    labels: dict[str, str | list[str]] | None = Field(
        None, description="The label of each landmark, or several to average. `pelvis` lists further pelvis markers."
    )
    up_axis: Literal["x", "y", "z", "+x", "+y", "+z", "-x", "-y", "-z"] = Field(
        "z", description="The input's axis that points up."
    )

    @field_validator("labels")
    @classmethod
    def _check_labels(cls, labels: Mapped | None) -> Mapped | None:
        check_landmarks(labels or {})
        return labels

    def plan(self, inputs: Inputs) -> Plan:
        schema, points = inputs["input"], _points_in(inputs["input"])
        # Before a sender is heard there are no channels.
        found = find_landmarks(list(points), self.labels or {}) if schema.channels else {}
        columns = np.full((3 * len(_LANDMARKS), MOST_LABELS), NO_COLUMN, np.int64)
        weights = np.zeros(columns.shape)
        for index, landmark in enumerate(_LANDMARKS):
            for place, label in enumerate(found.get(landmark, ())):
                for channel, axis in enumerate(_TURNS[self.up_axis.lstrip("+")].split(), 3 * index):
                    columns[channel, place], factor = points[label][axis[-1]]
                    weights[channel, place] = (-factor if "-" in axis else factor) / len(found[landmark])
        parameters = Parameters(period_s=1 / schema.require_rate_hz(), has_body=found.keys() >= {*BODY})
        evidence = Evidence()
        return Plan(
            _step,
            [schema.with_channels(channels) for channels in (MARKERS, FEET_MARKERS, BODY_MARKERS)],
            parameters=(parameters, Sources(columns, weights)),
            state=(evidence,),
            counts=evidence.mistakes,
            named_outputs=Outputs,
        )


def _points_in(schema: Schema) -> dict[str, dict[str, tuple[int, float]]]:
    """For each label with all three axes, each axis's column and its factor to metres."""
    points: dict[str, dict[str, tuple[int, float]]] = {}
    for name in schema.channels:
        if match := _CHANNEL.fullmatch(name):
            points.setdefault(match[1], {})[match[2].lower()] = (schema.column(name), _METRES[match[3].lower()])
    if schema.channels and all(len(axes) < 3 for axes in points.values()):
        raise FootfallError(f"a marker needs NAME_x_m, NAME_y_m and NAME_z_m: {', '.join(schema.channels):.200}.")
    return {label: axes for label, axes in points.items() if len(axes) == 3}


@kernel
def _step(rows: Rows, outputs: Outputs, parameters: Parameters, sources: Sources, evidence: Evidence) -> None:
    columns, weights = sources
    for row in rows:
        picked, picked_feet = emit_for(outputs.markers, row), emit_for(outputs.feet, row)
        _pick(picked, row, columns, weights)
        is_right = is_plausible(evidence, picked, parameters.period_s)
        if is_right:
            _pick(picked_feet, row, columns[FEET_FROM:], weights[FEET_FROM:])
        else:
            picked[FIRST_CHANNEL:] = np.nan
        if parameters.has_body:
            picked_body = emit_for(outputs.body, row)
            if is_right:
                _pick(picked_body, row, columns[BODY_FROM:], weights[BODY_FROM:])


@kernel
def _pick(picked: Row, row: Row, columns: Columns, weights: Rows) -> None:
    for first in range(0, len(picked) - FIRST_CHANNEL, 3):
        x = y = z = np.nan if columns[first, 0] == NO_COLUMN else 0.0
        for place in range(MOST_LABELS):
            if columns[first, place] != NO_COLUMN:
                a, b, c = row[columns[first, place]], row[columns[first + 1, place]], row[columns[first + 2, place]]
                if not abs(a) + abs(b) + abs(c) > 0:
                    a = b = c = np.nan
                x, y, z = (
                    x + a * weights[first, place],
                    y + b * weights[first + 1, place],
                    z + c * weights[first + 2, place],
                )
        put(picked, FIRST_CHANNEL + first, (x, y, z))
