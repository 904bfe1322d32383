import sys

import numpy as np
import pytest

from footfall import FootfallError
from footfall.engine.graph.file_model import Source
from tests.sources.files import binary
from tests.sources.files.support import Y_UP, assert_holds, fed, frames, imu, markers, streams, walk

SOURCES = [Source(topic="markers", channels=["sacrum_x_m"]), Source(topic="trunk_imu", channels=["acc_x_m_s2"])]


@pytest.fixture
def path(tmp_path):
    """Markers with no nominal rate, and a sensor on another clock that is stamped as its samples arrive."""
    points, times_s = markers(Y_UP, per_m=1), frames(100)[1]
    described = [{"marker": label, "type": f"Position{axis}", "unit": "meters"} for label in points for axis in "XYZ"]
    cameras = ("QTM", 0, described, 5000 + times_s, np.hstack(list(points.values())), 0)
    named = [{"label": f"Acc{axis}", "unit": "g"} for axis in "XYZ"]
    sensor = (
        "Lumbar",
        100,
        named,
        70 + times_s + np.random.default_rng(0).uniform(-0.008, 0.008, 600),
        imu()[0] / 9.80665,
        4930,
    )
    (tmp_path / "walk.rec").write_bytes(binary.xdf(cameras, sensor))
    return tmp_path / "walk.rec"


def test_streams_are_read_onto_one_clock(path):
    found = fed(SOURCES, path)
    assert_holds(found["markers"], walk().markers, atol=1e-3)
    assert_holds(found["trunk_imu"], {name: walk().trunk_imu[name] for name in ("time_s", "acc_y_m_s2")}, atol=1e-3)


def test_a_file_cut_short_gives_what_it_has_and_a_warning(path, capfd):
    path.write_bytes(path.read_bytes()[:-5000])
    found = streams(path)
    assert (list(found), len(found["QTM"].data), capfd.readouterr().err) == (["QTM"], 600, "")
    assert "damaged" in found["QTM"].about.warnings[0]


def test_the_missing_extra_is_named(path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyxdf", None)
    with pytest.raises(FootfallError, match="pip install pyxdf"):
        streams(path)
