"""The real adapters, each in its own process, against simulators in real time."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from tests.cli.setup.support import (
    CTRL_C,
    ENTER,
    FILE,
    NO_MORE,
    OVERGROUND,
    STAND,
    adapters_in,
    answer,
    at,
    changing,
    graph_in,
    having,
    which,
)
from tests.cli.signals import send_signal
from tests.cli.support import FOOTFALL, LIMIT_S, engine, free_address, started
from tests.sources.devices.simulators import bluetooth
from tests.sources.devices.simulators.lab import SimulatedLab, trial

pytestmark = pytest.mark.slow

TAKE_IT = ("Take that", ENTER)


@pytest.fixture
def children(monkeypatch):
    found, start = [], subprocess.Popen.__init__
    monkeypatch.setattr(subprocess.Popen, "__init__", lambda own, *a, **k: (start(own, *a, **k), found.append(own))[0])
    return found


@contextmanager
def qtm(**options):
    lab = SimulatedLab(**options)
    with lab.serving(lab.qtm) as port:
        yield lab, port


def test_turned_cameras_and_belts_in_the_other_order_are_put_right(children):
    with qtm(forward="-z", up="y", plates="split", right_plate_first=True) as (_, port):
        shown = answer(
            *(having("qtm"), *at(port), which("try"), STAND),
            *(("Which axis is up", "x"), ("Which axis is up", "y"), TAKE_IT),
            *(("belts of a treadmill", "yes"), STAND),
            *(("Swap the plates' names, and try again [yes]", ENTER), STAND),
            *(which("keep"), NO_MORE, ("Treadmill or", "treadmill"), ("Its speed", ENTER)),
        )
    assert adapters_in()["qtm"].items() >= {"forward": "-z", "plate": ["right", "left"]}.items()
    last = shown.rpartition("Listening")[2]
    assert "faces forward, along -z" in last and "weight: 68.0 kg (66" in last and "on left: 34.0 kg" in last
    assert "is on the right" in shown and "is on the right" not in last and graph_in() == "lab"
    assert not any(each in FILE.read_text("utf-8") for each in ("68.0", " N)", "heel_right"))
    assert [child.poll() for child in children] == [0] * 3


def test_motive_with_no_plates_and_a_wrong_up():
    with SimulatedLab(plates="none").motive() as motive:
        steps = [having("natnet"), *at(motive.port), *changing(up="z"), which("try"), STAND, TAKE_IT, STAND]
        shown = answer(*steps, which("keep"), NO_MORE, OVERGROUND)
    assert "not upright" in shown and "force: none came" in shown and graph_in() == "markers"
    assert adapters_in()["natnet"].items() >= {"up": "y", "forward": "x", "only": ["markers"]}.items()


def test_a_device_that_is_absent_is_tried_again_with_other_answers():
    lab, absent = SimulatedLab(is_walking=True), free_address().rpartition(":")[2]
    with lab.serving(lab.bertec) as port:
        steps = [having("bertec"), *at(absent), which("try"), *changing(port=port), which("try", default="try")]
        shown = answer(*steps, which("keep"), status=2)
    assert f"| warning: Bertec at 127.0.0.1:{absent}" in shown and "No samples came" in shown
    assert "left belt: 1.20 m/s (4.3 km/h)" in shown and adapters_in()["bertec"]["port"] == port


def test_an_adapter_s_refusal_is_shown():
    steps = [having("gaitway"), *at(free_address().rpartition(":")[2]), *changing(rate_hz=123), which("try")]
    assert "| error: the gaitway has no rate of 123 Hz" in answer(*steps, which("drop"), status=2)


def test_ctrl_c_in_a_try_stops_the_adapter_cleanly(children):
    with qtm() as (_, port):
        shown = answer(having("qtm"), *at(port), which("try"), ("Press Enter", CTRL_C), status=130)
    assert "samples sent" in shown and [child.poll() for child in children] == [0]


def test_a_bluetooth_sensor_shows_gravity(tmp_path, monkeypatch):
    sensor = bluetooth.dot(bluetooth.dot_packets(np.tile([0, -9.8, 0, 0, 0, 0], (1800, 1))))
    for name, value in bluetooth.environment(tmp_path, sensor).items():
        monkeypatch.setenv(name, value)
    steps = [having("dot"), ("address", bluetooth.LEFT_DOT), ("topic", ENTER), which("try"), STAND]
    assert "up: its -y axis" in answer(*steps, which("drop"), status=2)


def test_a_real_ctrl_c_gives_a_message_and_no_traceback():
    with qtm() as (_, port), started(*FOOTFALL, "setup", "--seconds", 60, stdin=subprocess.PIPE) as process:
        print("qtm", ENTER, port, "try", ENTER, sep="\n", file=process.stdin, flush=True)
        assert any("Listening" in line for line in process.stdout)
        send_signal(process)
        shown, errors = process.communicate()
    assert (process.returncode, errors) == (130, "") and "samples sent" in shown and "Stopped." in shown


def test_from_piped_answers_to_steps_from_a_run():
    answers = ["\ufeffqtm", ENTER, "{port}", "change", "only", "force", ENTER, "try", ENTER, "keep", ENTER, "t", "1.2"]
    with qtm() as (lab, port):
        typed = "\r\n".join(answers).format(port=port).encode()
        environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
        command = [*FOOTFALL, "setup", "--seconds", "1"]
        done = subprocess.run(command, input=typed, capture_output=True, timeout=LIMIT_S, env=environment)
        assert (done.returncode, done.stderr) == (0, b""), done.stdout
        (run,) = (line.split() for line in done.stdout.decode("ascii").splitlines() if "footfall run" in line)
        lab.is_walking = True
        with engine(*run[2:], "--headless") as (_, _, _, client):
            client.health_when(lambda _: len(client.received.get("step", [])) >= 4)
    lengths_m = [step["step_length_m"] for step in client.received["step"][-2:]]
    assert graph_in(Path(run[2])) == "force"
    assert np.mean(lengths_m) == pytest.approx(trial(True).steps["step_length_m"].mean(), abs=0.04)
