"""From a lab's markers to named landmarks."""

from typing import ClassVar, Literal, NamedTuple

import numpy as np

from footfall.node import (
    FIRST_CHANNEL,
    KNOWN_AT,
    NO_COLUMN,
    Columns,
    Field,
    Inputs,
    Plan,
    Row,
    Rows,
    State,
    emit_for,
    kernel,
    tell,
    tell_while,
)
from footfall.nodes.common.vectors import put
from footfall.nodes.markers.labels import BODY, FEET, MOST_LABELS, PELVIS
from footfall.nodes.markers.landmark_notices import Cause, Sightings, notices_naming, watch_heels
from footfall.nodes.markers.plausibility import MISTAKES, NONE, Evidence, hide_dropped, is_plausible
from footfall.nodes.markers.points import LabelledNode, points_in
from footfall.nodes.markers.records import BODY_MARKERS, FEET_MARKERS, MARKERS
from footfall.nodes.markers.sides import Sides, are_sides_swapped

# For each up axis, the sender's axes that become x, y and z. All keep a right hand.
_TURNS = {"z": "x y z", "-z": "x -y -z", "y": "x -z y", "-y": "x z -y", "x": "y z x", "-x": "y -z -x"}
_LANDMARKS = (*PELVIS, "heel_left", "heel_right", *FEET, *BODY)
FEET_FROM, BODY_FROM = len(MARKERS), len(MARKERS) + len(FEET_MARKERS)
SWAP_TOLD_AFTER_S = 1.5  # a step across, as in a turn, is over by then


class Outputs(NamedTuple):
    markers: Rows
    feet: Rows
    body: Rows


class Parameters(State):
    period_s: float
    has_body: bool
    has_left_heel: bool
    has_right_heel: bool


class Watch(State):
    evidence: Evidence
    sides: Sides
    swapped_s: float
    sightings: Sightings


class Sources(NamedTuple):
    """Each channel that is picked is a weighted sum of these columns of the input."""

    columns: Columns
    weights: Rows


class PickMarkers(LabelledNode, type="pick_markers"):
    """Finds the pelvis, feet and joints among a lab's markers, in metres with z up.

    Usual labels are recognised, and `labels` maps the rest. With no sacral marker, the middle of the posterior iliac
    spines stands in. There is no delay. A marker at exactly (0, 0, 0) is hidden, and markers that cannot be those of
    an upright person in metres are all missing. So is a pelvis marker that has dropped. Labels whose sides the body
    contradicts are named in a notice. `body` comes only if every joint of the segment model is there.
    """

    outputs: ClassVar = Outputs._fields
    mistakes: ClassVar = MISTAKES

    up_axis: Literal["x", "y", "z", "+x", "+y", "+z", "-x", "-y", "-z"] = Field(
        "z", description="The input's axis that points up."
    )
    left_handed: bool = Field(False, description="Whether the input's axes are a mirror image of the usual ones.")

    def plan(self, inputs: Inputs) -> Plan:
        schema, points = inputs["input"], points_in(inputs["input"])
        found = self.landmarks_among(points)
        columns = np.full((3 * len(_LANDMARKS), MOST_LABELS), NO_COLUMN, np.int64)
        weights = np.zeros(columns.shape)
        for index, landmark in enumerate(_LANDMARKS):
            for place, label in enumerate(found.get(landmark, ())):
                for channel, axis in enumerate(_TURNS[self.up_axis.lstrip("+")].split(), 3 * index):
                    columns[channel, place], factor = points[label][axis[-1]]
                    weights[channel, place] = (-factor if "-" in axis else factor) / len(found[landmark])
        if self.left_handed:
            weights[1::3] *= -1
        parameters = Parameters(
            period_s=1 / schema.require_rate_hz(),
            has_body=found.keys() >= {*BODY},
            has_left_heel="heel_left" in found,
            has_right_heel="heel_right" in found,
        )
        watch = Watch()
        return Plan(
            _step,
            [schema.with_channels(channels) for channels in (MARKERS, FEET_MARKERS, BODY_MARKERS)],
            parameters=(parameters, Sources(columns, weights)),
            state=(watch,),
            counts=watch.evidence.mistakes,
            notices=notices_naming(found),
            named_outputs=Outputs,
        )


@kernel
def _step(rows: Rows, outputs: Outputs, board: Rows, parameters: Parameters, sources: Sources, watch: Watch) -> None:
    columns, weights = sources
    for row in rows:
        picked, picked_feet = emit_for(outputs.markers, row), emit_for(outputs.feet, row)
        _pick(picked, row, columns, weights)
        dropped = hide_dropped(watch.evidence, picked)
        if dropped != NONE:
            tell(board, Cause.pelvis_marker_low, row[KNOWN_AT], word=dropped)
        is_right = is_plausible(watch.evidence, picked, parameters.period_s)
        if is_right:
            _pick(picked_feet, row, columns[FEET_FROM:], weights[FEET_FROM:])
            has_heels = (parameters.has_left_heel, parameters.has_right_heel)
            watch_heels(board, watch.sightings, picked_feet, has_heels, parameters.period_s)
            is_swapped = are_sides_swapped(watch.sides, picked, picked_feet, parameters.period_s)
            watch.swapped_s = watch.swapped_s + parameters.period_s if is_swapped else 0.0
            tell_while(board, Cause.sides_swapped, row[KNOWN_AT], watch.swapped_s > SWAP_TOLD_AFTER_S)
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
