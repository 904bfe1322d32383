import re
from pathlib import Path

import numpy as np
import pytest

from footfall import Walker, analyze
from footfall.sources.devices.plate_file import read_plate_file
from tests.cli.signals import send_signal
from tests.cli.support import engine, footfall
from tests.sources.devices.simulators import cameras
from tests.sources.devices.simulators.drivers import daq_driver
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.simulators.treadmills import bertec_status
from tests.sources.devices.support import adapt
from tests.support import assert_tables_match, example, feed, page_named

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["six-plate-walkway.yaml", "phone.yaml"])
def test_the_command_at_the_top_of_an_example_is_sound(name):
    options = re.match(rf"# footfall run examples/{name}(.*)", (EXAMPLES / name).read_text())[1].split()
    done = footfall("check", EXAMPLES / name, *options)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.slow
def test_the_optotrak_treadmill_runs_from_its_one_file(tmp_path):
    markers = Walker().on_treadmill(8).markers
    rate_hz = round(1 / markers["time_s"][1])
    xml = cameras.rtc3d_xml(cameras.labels_of(markers), rate_hz)
    optotrak = cameras.first_principles(xml, cameras.rtc3d_frames(cameras.frames_mm(markers), rate_hz))
    with serving(optotrak) as (port, peers), serving(lambda peer: peer.send(bertec_status(1.2, 1.2))) as (belt_port, _):
        text = (EXAMPLES / "optotrak-treadmill.yaml").read_text()
        (tmp_path / "lab.yaml").write_text(text.replace("3020", str(port)).replace("4000", str(belt_port)))
        with engine(tmp_path / "lab.yaml", "--headless") as (process, _, _, client):
            health = client.health_when(lambda health: health["input.markers.samples"] * health["input.belt.samples"])
            send_signal(process)
            assert process.wait() == 0
    assert health["rejected"] == 0
    assert peers[0].heard.endswith(b"Bye\0")


def test_the_six_plates_measure_a_walk_across_them(monkeypatch):
    walk = Walker(noise_n=0).back_and_forth(passes=1, steps=11, stand_s=1).force
    walk["cop_x_m"] += 0.6
    volts = {}
    for number, plate in enumerate(read_plate_file(EXAMPLES / "six-plates.yaml").values()):
        middle_m = np.mean(plate.sensors_m, axis=0)
        x_m, y_m = (np.array(plate.sensors_m) - middle_m).T[:, :, None]
        shares = (1 + (walk["cop_x_m"] - middle_m[0]) / x_m) * (1 + (walk["cop_y_m"] - middle_m[1]) / y_m) / 4
        volts |= zip(plate.channels, shares * walk["fz_n"] * (walk["cop_x_m"] // 1.5 == number) / 250, strict=True)
    daq_driver(monkeypatch, (volts, None))
    wiring = re.search(r"wiring: (\w+)", (EXAMPLES / "six-plate-walkway.yaml").read_text("utf-8"))[1]
    received = adapt("nidaq", "--plates", EXAMPLES / "six-plates.yaml", "--wiring", wiring, force=len(walk["fz_n"]))
    expected = analyze("force", walk, settings={"belt_speed_m_s": 0})["step"]
    assert len(expected["t"]) >= 9
    assert_tables_match(feed(EXAMPLES / "six-plate-walkway.yaml", received.messages)[0]["step"], expected, atol=1e-6)


def test_the_manual_s_plate_file_puts_the_left_belt_on_the_left(monkeypatch, tmp_path):
    (tmp_path / "plates.yaml").write_text(example("devices.md", "yaml"))
    daq_driver(monkeypatch, ({f"Dev1/ai{n}": np.full(400, 0.7 * (n == 2)) for n in range(32)}, None))
    monkeypatch.chdir(tmp_path)
    command = re.search(r"^footfall adapter (nidaq .*)", page_named("devices.md").read_text("utf-8"), re.MULTILINE)[1]
    found = adapt(*command.split(), force=400).table("force")
    assert [found[name][0] for name in ("left_fz_n", "cop_x_m", "cop_y_m")] == pytest.approx([700, 0.875, 0.25])
