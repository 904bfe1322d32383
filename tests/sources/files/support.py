"""One simulated trial, and tools to save it as a lab would and to read it back."""

from functools import cache

import numpy as np
from numpy.testing import assert_allclose

from footfall import Walker
from footfall.engine.graph.loader import load_graph
from footfall.engine.timeseries import lazy_arrays
from footfall.offline.routing import assign_topics
from footfall.sources.files import spool
from footfall.sources.files.trial import read_trial

# Each turns a row in the engine's axes into one in a lab's.
Z_UP = np.eye(3)
Y_UP = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
Y_FORWARD = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])
Z_DOWN = np.diag([1.0, -1, -1])
MARKER_HZ, FORCE_HZ = 100, 400


@cache
def walk(heading=1):
    return Walker(rate_hz=FORCE_HZ, marker_rate_hz=MARKER_HZ, noise_n=0, heading=heading).on_treadmill(6)


def vectors(table, pattern):
    return np.column_stack([table.get(pattern.format(axis), 0 * table["time_s"]) for axis in "xyz"])


def markers(frame=Z_UP, per_m=1000, trial=None):
    table = (trial or walk()).markers
    return {name[:-4]: vectors(table, name[:-4] + "_{}_m") @ frame * per_m for name in table if name.endswith("_x_m")}


def belts(frame=Z_UP, per_m=1000, trial=None):
    """The right plate and then the left, each as force on the foot and centre of pressure, which is 0 while empty."""
    table = (trial or walk()).split_belt
    return [
        (vectors(table, side + "_f{}_n") @ frame, np.nan_to_num(vectors(table, side + "_cop_{}_m")) @ frame * per_m)
        for side in ("right", "left")
    ]


def imu():
    return vectors(walk().trunk_imu, "acc_{}_m_s2"), vectors(walk().trunk_imu, "gyr_{}_rad_s")


def rows(*columns, delimiter="\t"):
    table = np.column_stack(columns).tolist()
    return "".join(delimiter.join(f"{value:.16g}" for value in row).replace("nan", "") + "\n" for row in table)


def frames(rate_hz):
    """Frame numbers from 1, and times."""
    return np.arange(1, 6 * rate_hz + 1), np.arange(6 * rate_hz) / rate_hz


def save(folder, text, name="trial.dat", encoding="utf-8"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


def as_table(recording):
    return {"time_s": recording.times_s, **dict(zip(recording.channels, recording.data.T, strict=True))}


def streams(*paths, **choices):
    return {each.about.stream: each for _, each in read_trial([(None, path) for path in paths], choices)}


@cache
def _sources(graph):
    return list(load_graph(graph).sources.values())


def fed(graph, *paths, **choices):
    """What each input of a graph is given, as tables. `graph` is a bundled name, or its sources."""
    sources = _sources(graph) if isinstance(graph, str) else graph
    recordings = assign_topics(sources, read_trial([(None, path) for path in paths], choices))
    return {topic: as_table(recording) for topic, recording in recordings.items()}


def assert_holds(found, expected, atol=1e-6, where=slice(None)):
    for name, values in expected.items():
        assert_allclose(found[name][where], values[where], rtol=0, atol=atol, err_msg=name)


def assert_holds_force(found, trial=None, prefixes=("", "left_", "right_")):
    trial = trial or walk()
    for prefix in prefixes:
        table = trial.split_belt if prefix else trial.force
        assert_holds(found, {name: table[name] for name in ("time_s", f"{prefix}fz_n")}, atol=25)
        assert_allclose(found["time_s"], table["time_s"], atol=1e-9)
        is_firm = table[f"{prefix}fz_n"] > 200
        assert_holds(found, {name: table[name] for name in (f"{prefix}cop_x_m", f"{prefix}cop_y_m")}, 0.02, is_firm)
        if prefix:
            assert_holds(found, {name: table[name] for name in (f"{prefix}fz_n", f"{prefix}fx_n")}, atol=0.5)
            assert_holds(found, {name: table[name] for name in (f"{prefix}cop_x_m", f"{prefix}cop_y_m")}, 1e-3, is_firm)


def treat_as_long(monkeypatch, piece_rows=97):
    """From here on, any text of over a piece goes to disk and is worked on in pieces."""
    monkeypatch.setattr(spool, "MOST_HELD_VALUES", 0)
    monkeypatch.setattr(lazy_arrays, "PIECE_ROWS", piece_rows)
