"""A real recording, served by each simulator, gives through its adapter what `analyze` gives for the file."""

import numpy as np
import pytest

from footfall import analyze
from footfall.sources.devices.device import IMU_CHANNELS
from tests.sources.devices.simulators import cameras, phone, serial_sensors
from tests.sources.devices.simulators.drivers import daq_driver, ndi_library
from tests.sources.devices.simulators.lsl import new_outlet, through_lsl
from tests.sources.devices.simulators.plates import corners_m, on_card, qtm_rows, wired
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.simulators.treadmills import gaitway, gaitway_packets
from tests.sources.devices.support import adapt, columns, write_plates
from tests.support import assert_tables_match, feed

pytestmark = pytest.mark.slow

FORCE_TOPICS = ("contact", "step", "stance", "stride", "symmetry")
MARKER_TOPICS = ("contact", "step", "effort", "oep")
TRUNK_TOPICS = ("contact", "step", "stride", "oep")


class Walk:
    def __init__(self, path, graph, topics, **settings):
        rows = np.genfromtxt(path, delimiter=",", names=True)
        self.table, self.count = {name: rows[name] for name in rows.dtype.names}, len(rows)
        self._graph, self._settings = graph, settings
        self._expected = analyze(graph, path, settings=settings, topics=topics)

    def check(self, received, tolerance, **settings):
        """Times agree within the tolerance, in seconds. Other fields do too, as a share of their largest value."""
        found, counts = feed(self._graph, received.messages, self._settings | settings)
        assert not any(count for name, count in counts.items() if name.endswith((".lost", ".restarts")))
        began_s = received.messages[0][1].t
        for topic, table in self._expected.items():
            assert len(table["t"]) >= 5
            assert found[topic]["t"] - began_s == pytest.approx(table["t"], abs=tolerance)
            for name in table.keys() - {"t", "known_at"}:
                size = 0 if table[name].dtype == object else np.nanmax(np.abs(table[name]), initial=1)
                assert_tables_match(found[topic], table, tolerance * size, [name])


@pytest.fixture(scope="module")
def force(shared):
    return Walk(shared / "data/walk/gait2354/force.csv", "force", FORCE_TOPICS, belt_speed_m_s=1.127)


@pytest.fixture(scope="module")
def markers(shared):
    path = shared / "data/walk/wbds01/markers.csv"
    return Walk(path, "markers", MARKER_TOPICS, belt_speed_m_s=0.49, sacrum_height_m=1.01)


@pytest.fixture(scope="module")
def trunk(shared):
    return Walk(shared / "data/imu/ipol_s01_t1/lower_back.csv", "trunk-imu", TRUNK_TOPICS, sacrum_height_m=1.0)


def test_nidaq(force, monkeypatch, tmp_path):
    plates, volts = on_card(belt=wired(4, force.table))
    daq_driver(monkeypatch, (volts, None))
    path = write_plates(tmp_path, **plates)
    force.check(adapt("nidaq", "--plates", path, "--rate-hz", 600, force=force.count), 1e-9)


def test_gaitway(shared):
    walk = Walk(shared / "data/walk/crossover/force.csv", "force", FORCE_TOPICS, belt_speed_m_s=1.094)
    with serving(gaitway(gaitway_packets(walk.table, speed_m_s=1.094), 1000)) as (port, _):
        walk.check(adapt("gaitway", "--port", port, force=walk.count), 1e-4)


def test_optotrak_force(force, tmp_path):
    plate, readings = wired(2, force.table)
    path = write_plates(tmp_path, belt=plate | {"channels": ["force1:6"]})
    frames = [cameras.rtc3d_frame(cameras.rtc3d_part(3, n, n / 600, [row])) for n, row in enumerate(readings)]
    with serving(cameras.first_principles(cameras.rtc3d_xml([], 60), frames)) as (port, _):
        received = adapt("optotrak", "--port", port, "--plates", path, "--plates-rate-hz", 600, force=force.count)
    force.check(received, 1e-3)


def test_optotrak_markers(markers):
    xml = cameras.rtc3d_xml(cameras.labels_of(markers.table), 150)
    frames = cameras.rtc3d_frames(cameras.frames_mm(markers.table, "xzY"), 150)
    with serving(cameras.first_principles(xml, frames)) as (port, _):
        markers.check(adapt("optotrak", "--port", port, "--up", "y", markers=markers.count), 1e-3)


def test_optotrak_library(markers, monkeypatch):
    ndi_library(monkeypatch, range(markers.count), cameras.frames_mm(markers.table), 150)
    received = adapt("optotrak-api", "--collection", __file__, markers=markers.count)
    numbers = {label: f"marker{number}" for number, label in enumerate(cameras.labels_of(markers.table), 1)}
    markers.check(received, 1e-3, marker_labels=numbers)


def test_qtm_force(force):
    rows = qtm_rows(force.table, (0.5, 0))
    xml = cameras.qtm_xml(plates_corners_mm=[1000 * corners_m(0.5)], force_rate_hz=600)
    frames = [cameras.qtm_frame(n // 10, n / 600, plates=[(n, rows[n : n + 10])]) for n in range(0, force.count, 10)]
    with serving(cameras.qtm((xml, frames))) as (port, _):
        force.check(adapt("qtm", "--port", port, force=force.count), 1e-4)


def test_qtm_markers(markers):
    xml = cameras.qtm_xml(cameras.labels_of(markers.table), 150)
    frames = [cameras.qtm_frame(n + 1, n / 150, points) for n, points in enumerate(cameras.frames_mm(markers.table))]
    with serving(cameras.qtm((xml, frames))) as (port, _):
        markers.check(adapt("qtm", "--port", port, markers=markers.count), 1e-3)


@pytest.mark.parametrize(("topic", "rate_hz"), [("force", 600), ("markers", 150)])
def test_lsl(pylsl, request, monkeypatch, topic, rate_hz):
    walk = request.getfixturevalue(topic)
    # Measured afresh every few seconds, the offset between two clocks that are the same moves by scheduling noise.
    monkeypatch.setattr(pylsl.StreamInlet, "time_correction", lambda *arguments: 5.0)
    outlet = new_outlet(pylsl, [{"label": name} for name in walk.table if name != "time_s"], rate_hz)
    received = through_lsl(outlet, walk.table["time_s"], columns(walk.table), **{topic: walk.count})
    assert received[topic][0].t == 1005
    walk.check(received, 1e-3)


def test_xsens(trunk, monkeypatch):
    data = b"".join(serial_sensors.xsens_frames(columns(trunk.table, *IMU_CHANNELS)))
    with serial_sensors.on_a_line(monkeypatch, lambda line: line.send(data)) as line:
        trunk.check(adapt("xsens", "--port", line.name, trunk_imu=trunk.count), 1e-4)


def test_xsens_on_a_shoe(shared, monkeypatch):
    walk = Walk(shared / "data/imu/ipol_s01_t1/foot_left.csv", "shoe-imu", ("contact", "stance", "stride"))
    data = b"".join(serial_sensors.xsens_frames(columns(walk.table, *IMU_CHANNELS)))
    with serial_sensors.on_a_line(monkeypatch, lambda line: line.send(data)) as line:
        walk.check(adapt("xsens", "--port", line.name, "--topic", "shoe_left", shoe_left=walk.count), 1e-4)


def test_bno055(trunk, monkeypatch):
    chip = serial_sensors.Bno055(monkeypatch, columns(trunk.table, *IMU_CHANNELS))
    with serial_sensors.on_a_line(monkeypatch, chip) as line:
        trunk.check(adapt("bno055", "--port", line.name, trunk_imu=trunk.count), 0.02)


def test_phone(trunk, capsys):
    bodies = phone.batches(trunk.table["time_s"], columns(trunk.table, *IMU_CHANNELS), is_ios=True)
    trunk.check(phone.with_phone(capsys, phone.pushing(bodies), "--platform", "ios", samples=trunk.count)[0], 1e-6)
