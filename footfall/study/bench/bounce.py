"""Finds the body's rise and fall in a stream: of a plate, of markers on the pelvis, or of a sensor on the trunk."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from footfall.engine.errors import FootfallError
from footfall.engine.graph.model import Graph
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.nodes.markers.labels import PELVIS, find_landmarks
from footfall.nodes.markers.pick import PickMarkers
from footfall.study.bench.signals import is_present
from footfall.study.statistics.variance import Values

BACK_OF_PELVIS = ("sacrum", "psis_left", "psis_right")
LABELS_ADVICE = 'Name one with --graph markers --set "marker_labels={sacrum: LABEL}"'


class NoDelay(Exception):
    """Its message is the reason."""


class Bounce(NamedTuple):
    """A signal in step with vertical acceleration, or with height if `is_height`."""

    times_s: Values
    values: Values
    is_height: bool = False


def picker_of(graph: Graph | None) -> PickMarkers:
    """It knows the lab's own labels, and which axis is up."""
    pickers = (placed.node for placed in (graph.nodes if graph else ()) if isinstance(placed.node, PickMarkers))
    return next(pickers, None) or PickMarkers.model_validate({})


def bounce_in(series: TimeSeries, times_s: Values, picker: PickMarkers) -> Bounce:
    """From the first of force, markers and acceleration that serves. Raises NoDelay if none does."""
    if series.name.startswith("shoe"):
        raise NoDelay("a shoe does not rise and fall with the body")
    reasons = []
    for read in (_of_plates, _of_pelvis, _of_trunk):
        try:
            if bounce := read(series, times_s, picker):
                return bounce
        except NoDelay as reason:
            reasons.append(reason)
    raise reasons[0] if reasons else NoDelay("it has no vertical force, markers or acceleration")


def _of_plates(series: TimeSeries, times_s: Values, picker: PickMarkers) -> Bounce | None:
    if not (plates := _columns(series, r"(\w+_)?fz_n")):
        return None
    total = [values for name, values in plates.items() if name.lower() == "fz_n"]
    rows, data = _first_present([total, list(plates.values())], "its vertical force")
    return Bounce(times_s[rows], data.sum(1))


def _of_pelvis(series: TimeSeries, times_s: Values, picker: PickMarkers) -> Bounce | None:
    columns = _columns(series, rf"(?!(.*_)?cop_).+_{picker.up_axis[-1]}_[cm]?m")
    sign = -1 if picker.up_axis.startswith("-") else 1
    # Many cameras send zeros for a hidden marker.
    heights = {name.rsplit("_", 2)[0]: np.where(each == 0, np.nan, sign * each) for name, each in columns.items()}
    if not heights:
        return None
    try:
        found = find_landmarks(list(heights), picker.labels or {})
    except FootfallError as error:
        raise NoDelay(f"{error} With `bench`, --set goes with --graph") from None
    if found.keys().isdisjoint(PELVIS):
        raise NoDelay(f"no marker on the pelvis is recognised. {LABELS_ADVICE}")
    choices = [BACK_OF_PELVIS, PELVIS, *([landmark] for landmark in PELVIS)]
    labels = (dict.fromkeys(label for landmark in choice for label in found.get(landmark, ())) for choice in choices)
    rows, data = _first_present([[heights[label] for label in each] for each in labels], "its pelvis")
    return Bounce(times_s[rows], data.mean(1), is_height=True)


def _of_trunk(series: TimeSeries, times_s: Values, picker: PickMarkers) -> Bounce | None:
    if not (axes := _columns(series, r"acc_[xyz]_m_s2")):
        return None
    rows, data = _first_present([list(axes.values())], "its acceleration")
    return Bounce(times_s[rows], data @ data.mean(0))  # the mean is gravity, so it is up


def _columns(series: TimeSeries, pattern: str) -> dict[str, Values]:
    columns = zip(series.channels, series.data.T, strict=True)
    return {name: values for name, values in columns if re.fullmatch(pattern, name, re.IGNORECASE)}


def _first_present(choices: list[list[Values]], what: str) -> tuple[NDArray[np.bool_], Values]:
    """The first choice of columns that is whole in most rows: those rows, and their values."""
    for choice in choices:
        if columns := [values for values in choice if is_present(values).any()]:
            data = np.column_stack(columns)
            if (rows := np.asarray(is_present(data).all(1))).mean() > 0.5:
                return rows, data[rows]
    raise NoDelay(f"{what} is missing for half the time or more")
