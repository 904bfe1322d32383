"""Which markers are in view, and which way the person who wears them stands."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Row, Schema
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.nodes.common.markers import points_in
from footfall.nodes.markers.labels import PELVIS, SIDES, recognise_landmarks
from footfall.sources.files.axes import CLEAR_RATIO, FLOOR_TO_HEAD_M, nearest_axis
from footfall.study.first_look.findings import Findings, last_rows, listed, mean_of_known

HEELS = ("heel_left", "heel_right")
PELVIS_OVER_HEELS_M = (0.25, 1.4)  # from a toddler to the tallest
MOST_ASKEW_DEG = 30.0
LEAST_CUE_M = 0.04
NEAR_THE_FLOOR_M = 0.2
SEEN_SHARE = 0.5

Places = Mapping[str, Row]


def look_at_markers(series: TimeSeries) -> Findings:
    try:
        labels, places_m = _places(series)
    except FootfallError as error:
        return Findings(doubts=[str(error)])
    findings = Findings(f"{len(labels)} markers", [f"in view: {listed(list(places_m)) or 'none'}"])
    if hidden := [label for label in labels if label not in places_m]:
        findings.facts.append(f"hidden: {listed(hidden)}")
    try:
        landmarks = recognise_landmarks(labels, {})
    except FootfallError as error:
        findings.doubts.append(str(error))
    else:
        body_m = {
            name: np.mean([places_m[label] for label in own], axis=0)
            for name, own in landmarks.items()
            if places_m.keys() >= set(own)
        }
        _tell_landmarks(findings, landmarks, body_m)
        _find_axes(findings, body_m, places_m)
    return findings


def _places(series: TimeSeries) -> tuple[list[str], dict[str, Row]]:
    """All labels, and the mean place of each marker that was mostly in view."""
    schema, rows, places_m = Schema(series.channels, series.rate_hz), last_rows(series), {}
    points, first = points_in(schema), schema.column(series.channels[0])
    for label, axes in points.items():
        path_m = np.column_stack([rows[:, axes[axis][0] - first] * axes[axis][1] for axis in "xyz"])
        is_seen = np.isfinite(path_m).all(axis=1) & path_m.any(axis=1)
        if is_seen.mean() >= SEEN_SHARE:
            places_m[label] = mean_of_known(path_m[is_seen])
    return list(points), places_m


def _tell_landmarks(findings: Findings, landmarks: Mapping[str, list[str]], body_m: Places) -> None:
    for part, names in (("left heel", HEELS[:1]), ("right heel", HEELS[1:]), ("pelvis", PELVIS)):
        labels = list(dict.fromkeys(label for name in names for label in landmarks.get(name, ())))
        findings.facts.append(f"{part}: {listed(labels) or 'no label is recognised'}")
        if labels and body_m.keys().isdisjoint(names):
            findings.doubts.append(f"the {part} is hidden from the cameras.")
    if not landmarks.keys() >= set(HEELS) or landmarks.keys().isdisjoint(PELVIS):
        findings.facts.append("A run looks for those in the first stride, unless the setting marker_labels names them.")


def _find_axes(findings: Findings, body_m: Places, places_m: Places) -> None:
    rise_m = _from_to(body_m, HEELS, PELVIS)
    if rise_m is None:
        findings.up = _up_from_stature(places_m)
    elif not PELVIS_OVER_HEELS_M[0] < (height_m := float(np.linalg.norm(rise_m))) < PELVIS_OVER_HEELS_M[1]:
        findings.doubts.append(f"the pelvis is {height_m:.3g} m from the heels. Are the unit and the labels right?")
    elif _askew_deg(rise_m) < MOST_ASKEW_DEG:
        findings.up = nearest_axis(rise_m)
    if findings.up is not None:
        _find_facing(findings, body_m, findings.up)


def _find_facing(findings: Findings, body_m: Places, up: Row) -> None:
    """By the front and back of the feet and pelvis. Labels of sides only check it: a mirrored axis swaps those."""
    backs_and_fronts = [(f"heel_{side}", f"toe_{side}") for side in SIDES]
    backs_and_fronts += [(f"psis_{side}", f"asis_{side}") for side in SIDES]
    ahead_m = _level_mean(body_m, backs_and_fronts, up)
    if ahead_m is None and body_m.keys() >= {"asis_left", "asis_right"}:
        ahead_m = _level_mean(body_m, [("sacrum", f"asis_{side}") for side in SIDES], up)
    if ahead_m is None:
        return
    if (askew_deg := _askew_deg(ahead_m)) >= MOST_ASKEW_DEG:
        findings.facts.append(f"The person faces {askew_deg:.0f} degrees off the nearest axis.")
        return
    findings.facing = nearest_axis(ahead_m)
    across_m = _level_mean(body_m, [(f"{part}_right", f"{part}_left") for part in ("heel", "asis", "psis")], up)
    if across_m is not None and across_m @ np.cross(up, findings.facing) < -LEAST_CUE_M:
        findings.doubts.append(
            "the markers labelled left are on the right. Swap the labels or, if the cameras' axes are a mirror image, "
            "make the setting left_handed true."
        )


def _up_from_stature(places_m: Places) -> Row | None:
    """With no labels to go by: a standing body is long one way, and one of its ends is on the floor."""
    if len(places_m) < 3:
        return None
    points_m = np.array(list(places_m.values()))
    sizes_m = np.ptp(points_m, axis=0)
    if not max(2 * PELVIS_OVER_HEELS_M[0], CLEAR_RATIO * np.sort(sizes_m)[1]) < sizes_m.max() < FLOOR_TO_HEAD_M[1]:
        return None
    line = nearest_axis(sizes_m)
    return next((up for up in (line, -line) if abs((points_m @ up).min()) < NEAR_THE_FLOOR_M), None)


def _from_to(body_m: Places, starts: Iterable[str], ends: Iterable[str]) -> Row | None:
    start_m, end_m = ([body_m[name] for name in names if name in body_m] for names in (starts, ends))
    return np.mean(end_m, axis=0) - np.mean(start_m, axis=0) if start_m and end_m else None


def _level_mean(body_m: Places, pairs: Iterable[tuple[str, str]], up: Row) -> Row | None:
    lines_m = [body_m[end] - body_m[start] for start, end in pairs if body_m.keys() >= {start, end}]
    level_m = np.mean(lines_m, axis=0) * (up == 0) if lines_m else np.zeros(3)
    return level_m if np.linalg.norm(level_m) > LEAST_CUE_M else None


def _askew_deg(vector: Row) -> float:
    return math.degrees(math.acos(min(1.0, np.abs(vector).max() / np.linalg.norm(vector))))
