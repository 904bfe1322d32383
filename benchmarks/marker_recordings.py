"""Every shared recording of foot markers that has foot events by force, with the lab that it comes from."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.shoe_recordings import SIDES, loaded_s
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.nodes.markers.labels import FEET, find_landmarks
from footfall.sources.files.trial import read_trial

# A lab's recordings are left out together. Those of `several` are of one person each.
LABS = {
    "Geneva": r"palsy|toes|foot",
    "Moissenet": r"child_(0|1[0-7])|201[45]",
    "Dixon": r"child",
    "BMClab": r"parkinson|wbds|RBDS|walk1",
    "van der Zee": r"vanderzee",
    "OpenSim": r"gait2354",
    "RTOSIM": r"level_origin",
    "clinics": r"other",
    "several": r"",
}
FILES = (
    *(f"files/c3d/{name}.c3d" for name in ("2014001_C4_05", "2015007_C5_03", "Gait", "Qualisys", "test_small")),
    *(f"files/c3d/RBDS002runT{speed}.c3d" for speed in (25, 35, 45)),
    *(f"cases/{name}.c3d" for name in ("level_origin", "overground_run")),
    "files/text/walk1.trc files/text/walk1.forces",
)
OTHER_TOES = r"(?i){side}[._]?(MT[125]|FM[125]|P[15]MT|toe)"


class Event(NamedTuple):
    t: float
    side: str
    kind: str
    source: str  # `plate` at 25 N (running: 50 N), `lab_plate` at 10 N on a 10 Hz filter, or `lab` by an unstated rule


@dataclass(frozen=True)
class Walk:
    """`points` has the landmarks, and `toes` every marker that could stand for each foot's toe."""

    name: str
    times_s: np.ndarray
    points: dict[str, np.ndarray]
    toes: dict[str, list[np.ndarray]]
    events: list[Event]

    @property
    def lab(self) -> str:
        return next(lab for lab, start in LABS.items() if re.match(start, self.name))

    @property
    def person(self) -> str:
        return re.sub(r"(?<=\d)[a-c]$|runT\d+", "", self.name)

    @cached_property
    def floor_m_s(self) -> np.ndarray:
        """The toes' median velocity in the middle of their stances. Only a treadmill's recording has many."""
        middles_s = [(side, (strike_s + off_s) / 2) for side, strike_s, off_s in self.stances_s()]
        if len(middles_s) < 10:
            return np.zeros(3)
        velocities = {side: np.gradient(self.points[f"toe_{side}"], self.times_s, axis=0) for side in SIDES}
        standing_m_s = [velocities[side][np.searchsorted(self.times_s, t)] for side, t in middles_s]
        return np.nanmedian(standing_m_s, axis=0) * (1, 1, 0)

    def stances_s(self) -> list[tuple[str, float, float]]:
        """Each side, strike and foot off."""
        pairs = (pair for side in SIDES for pair in pairwise(sorted(e for e in self.events if e.side == side)))
        return [(a.side, a.t, b.t) for a, b in pairs if (a.kind, b.kind) == ("strike", "off")]

    def columns(self) -> dict[str, np.ndarray]:
        paths = self.points.items()
        return {"time_s": self.times_s} | {f"{n}_{a}_m": path[:, i] for n, path in paths for i, a in enumerate("xyz")}


def walks(data: Path) -> list[Walk]:
    truths = [*sorted(data.glob("clinic/*/truth_contacts.csv")), *sorted(data.glob("walk/*/truth_steps.csv"))]
    return [*(_listed(truth.parent) for truth in truths), *(_on_plates(data, names.split()) for names in FILES)]


def toe_tip_m(heel_m: np.ndarray, ball_m: np.ndarray, length_m: float) -> np.ndarray:
    """A marker this far beyond the ball of the foot, on toes that bend rather than go through the floor."""
    ahead = (ball_m - heel_m) / np.linalg.norm(ball_m - heel_m, axis=1, keepdims=True)
    heading = ahead[np.nanargmin(ball_m[:, 2]), :2]
    heading /= np.linalg.norm(heading)
    up_m = np.maximum(length_m * ahead[:, 2], np.nanmin(ball_m[:, 2]) - ball_m[:, 2])
    is_bent = up_m > length_m * ahead[:, 2]
    bent_m = np.where(is_bent, np.sqrt(length_m**2 - up_m**2) - length_m * ahead[:, :2] @ heading, 0)
    return ball_m + np.column_stack((length_m * ahead[:, :2] + bent_m[:, None] * heading, up_m))


def _listed(folder: Path) -> Walk:
    with (folder / "truth_contacts.csv").open() as file:
        rows = list(csv.DictReader(file))
    events = [Event(float(row["time_s"]), row["side"], row["kind"], row.get("source", "plate")) for row in rows]
    return _walk(folder.name, read_trial([(None, folder / "markers.csv")])[0][1], events)


def _on_plates(data: Path, names: list[str]) -> Walk:
    streams = [stream for _, stream in read_trial([(None, data / name) for name in names])]
    markers, force = (next(s for s in streams if s.about.stream == name) for name in ("markers", "force"))
    walk = _walk(Path(names[0]).stem, markers, [])
    for plate in [name[:-4] for name in force.channels if re.fullmatch(r"fp\d+_fz_n", name)] or [""]:
        walk.events.extend(_plate_events(walk, force, plate))
    walk.events.sort()
    return walk


def _walk(name: str, markers: TimeSeries, events: list[Event]) -> Walk:
    labels = [channel[:-4] for channel in markers.channels if channel.endswith("_x_m")]
    paths = {label: _channels(markers, f"{label}_x_m", f"{label}_y_m", f"{label}_z_m") for label in labels}
    found = find_landmarks(labels, {})
    points = {name: np.mean([paths[each] for each in found[name]], 0) for name in ("sacrum", *FEET) if name in found}
    toes = {}
    for side in SIDES:
        others = [label for label in labels if re.fullmatch(OTHER_TOES.format(side=side[0]), label)]
        toes[side] = [paths[label] for label in dict.fromkeys((*found[f"toe_{side}"], *others))]
    return Walk(name, markers.times_s, points, toes, events)


def _channels(series: TimeSeries, *names: str) -> np.ndarray:
    return series.data[:, [series.channels.index(name) for name in names]]


def _plate_events(walk: Walk, force: TimeSeries, plate: str) -> Iterator[Event]:
    """Each contact that bears the body is that of the lower foot."""
    load_n = np.nan_to_num(_channels(force, f"{plate}fz_n")[:, 0])
    contacts_s = loaded_s(load_n, force.rate_hz, *((50, 50) if "run" in walk.name else (30, 25)))
    heights_m = [(walk.points[f"heel_{side}"] + walk.points[f"toe_{side}"])[:, 2] for side in SIDES]
    for strike_s, off_s in contacts_s + force.times_s[0]:
        middle_s = np.linspace(strike_s, off_s, 11)[3:-3]
        if np.interp(middle_s, force.times_s, load_n).min() > 0.3 * load_n.max():
            side = SIDES[np.argmin([np.interp(middle_s, walk.times_s, each).mean() for each in heights_m])]
            yield from (Event(strike_s, side, "strike", "plate"), Event(off_s, side, "off", "plate"))
