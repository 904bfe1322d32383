"""A real recording, served as Motive would, gives through the adapter what `analyze` gives for the file."""

import pytest

from tests.sources.devices.simulators.motive import streaming

recordings = pytest.importorskip("tests.sources.devices.test_recordings", reason="it needs pseudo-terminals")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.parametrize(("version", "up"), [((3, 0), "y"), ((4, 2), "z")], ids=["3", "4"]),
]


@pytest.fixture(scope="module")
def markers(shared):
    path = shared / "data/walk/wbds01/markers.csv"
    return recordings.Walk(path, "markers", recordings.MARKER_TOPICS, belt_speed_m_s=0.49, sacrum_height_m=1.01)


@pytest.fixture(scope="module")
def force(shared):
    path = shared / "data/walk/gait2354/force.csv"
    return recordings.Walk(path, "force", recordings.FORCE_TOPICS, belt_speed_m_s=1.127)


def test_markers(markers, version, up):
    with streaming(markers.table, version=version, up=up) as motive:
        markers.check(motive.adapt(markers=markers.count), 1e-4)


def test_force(force, version, up):
    """Its 9009 samples at 600 Hz fill whole frames of nine."""
    with streaming(force=force.table, version=version, up=up, rate_hz=600 / 9, middles_m={"": (0.5, 0)}) as motive:
        force.check(motive.adapt(force=force.count), 1e-4)
