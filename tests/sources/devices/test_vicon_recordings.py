"""Real recordings, served as Nexus would, give through the adapter what `analyze` gives for the files."""

from types import SimpleNamespace

import pytest

from footfall import analyze
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.simulators.vicon import frames_of, frames_of_c3d, nexus, plate_rows
from tests.sources.devices.simulators.vicon_library import install
from tests.sources.devices.support import adapt
from tests.sources.devices.test_recordings import FORCE_TOPICS, MARKER_TOPICS, Walk

pytestmark = pytest.mark.slow


class C3dWalk(Walk):
    def __init__(self, path, graph, topics, **settings):
        self._graph, self._settings = graph, settings
        self._expected = analyze(graph, path, settings=settings, topics=topics)


@pytest.fixture(autouse=True)
def library(monkeypatch):
    install(monkeypatch)


def test_force(shared):
    walk = Walk(shared / "data/walk/gait2354/force.csv", "force", FORCE_TOPICS, belt_speed_m_s=1.127)
    frames = frames_of(60, plates={"Belt": plate_rows(walk.table)}, subsamples=10)
    with serving(nexus(frames)) as (port, _):
        walk.check(adapt("vicon", "--port", port, force=10 * len(frames)), 1e-5)


def test_markers(shared):
    path = shared / "data/walk/wbds01/markers.csv"
    walk = Walk(path, "markers", MARKER_TOPICS, belt_speed_m_s=0.49, sacrum_height_m=1.01)
    with serving(nexus(frames_of(150, walk.table))) as (port, _):
        walk.check(adapt("vicon", "--port", port, markers=walk.count), 1e-5)


def test_a_nexus_trial_with_two_plates_and_hidden_markers(shared):
    """The walk is along y, and on the first plate alone. Only the feet's and the pelvis' markers are served."""
    path = shared / "data/cases/hidden_heel.c3d"
    frames = frames_of_c3d(path, "CAL|MT|Toe|SI$")
    with serving(nexus(frames)) as (port, _):
        options = ("--port", port, "--forward", "y", "--plate", "belt", "--plate", "unused")
        received = adapt("vicon", *options, markers=len(frames), force=10 * len(frames))
    for graph, topics in (("force", FORCE_TOPICS), ("markers", ("contact", "stride"))):
        own = SimpleNamespace(messages=[(graph, block) for block in received[graph]])
        C3dWalk(path, graph, topics, belt_speed_m_s=0.83).check(own, 1e-5)
