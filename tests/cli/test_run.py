import json
import socket
import subprocess
import sys
from time import sleep

import msgpack
import numpy as np
import pytest
import zmq

from footfall import FootfallError, Walker, analyze
from footfall.engine.transport import sockets
from footfall.engine.transport.wire import encode_block
from footfall.sources.walker.stream import DEVICES
from tests.cli.signals import ASKING, send_signal
from tests.cli.support import FOOTFALL, FREE, Client, engine, footfall, free_address, started, wait_until_ready
from tests.support import between, blocks_of, example, write_csv

pytestmark = pytest.mark.slow

WALK = Walker().on_treadmill(8).force


@pytest.fixture(params=["simulated", "wbds42"])
def walk_file(request, tmp_path):
    if request.param == "simulated":
        return write_csv(tmp_path / "walk.csv", WALK)
    return request.getfixturevalue("shared") / "data/walk/wbds42/force.csv"


def test_a_replay_gives_live_what_analyze_gives(walk_file):
    belt = ["--set", f"belt_speed_m_s={1.2 if walk_file.name == 'walk.csv' else 0.63}"]
    offline = {}
    for line in footfall("analyze", "force", walk_file, *belt, "--jsonl").stdout.splitlines():
        record = json.loads(line)
        offline.setdefault(record.pop("topic"), []).append(record)
    assert len(offline["step"]) > 10

    with engine("force", *belt) as (process, listen, publish, client):
        subscriber_code = example("messages.md", "python", 0).replace("tcp://127.0.0.1:5556", publish)
        assert len(subscriber_code.splitlines()) == 10
        with started(sys.executable, "-c", subscriber_code) as subscriber:
            for _ in range(2):  # time for it to start and subscribe
                client.health_when()
            assert footfall("replay", walk_file, "--to", listen, "--speed", 6).returncode == 0
            health = client.health_when(lambda health: health["input.force.samples"] == len(offline["grf_live"]))
            printed = [subscriber.stdout.readline().split()[:3] for _ in offline["step"]]
        shown = [process.stdout.readline() for _ in offline["step"]]

    assert health["input.force.lost"] == health["rejected"] == 0
    assert printed == [[str(step[name]) for name in ("t", "side", "step_length_m")] for step in offline["step"]]
    assert all(
        f"t={step['t']:.2f} side={step['side']}" in line for step, line in zip(offline["step"], shown, strict=True)
    )
    for topic in ("contact", "step", "stance", "stride", "symmetry"):
        live = [{key: value for key, value in record.items() if value != "stale"} for record in client.received[topic]]
        assert all(record.pop("v") == 1 and record.pop("age_s") >= 0 for record in live)
        assert live == offline[topic]
    for topic in ("grf_live", "grf_final"):
        live = [row for block in client.received[topic] for row in block["data"]]
        np.testing.assert_array_equal(
            live, np.array([[row["left_n"], row["right_n"]] for row in offline[topic]], float)
        )


@pytest.mark.parametrize("speed", ["4", "inf"])
def test_a_replay_of_several_sensors_gives_live_what_analyze_gives(tmp_path, speed):
    trial = Walker().on_treadmill(12)
    belt = {"time_s": np.arange(2, 12, 0.1), "speed_m_s": np.linspace(1.1, 1.3, 100)}
    recordings = {
        "force": between(trial.force, 3, 7),
        "markers": trial.markers,
        "trunk_imu": trial.trunk_imu,
        "belt": belt,
    }
    files = {topic: write_csv(tmp_path / f"{topic}.csv", columns) for topic, columns in recordings.items()}
    offline = analyze("lab", *files.items())
    assert set(offline["step"]["source"]) == {"force", "markers"}

    with engine("lab", "--headless") as (_, listen, _, client):
        assert (
            footfall("replay", *map("{0[0]}={0[1]}".format, files.items()), "--to", listen, "--speed", speed).returncode
            == 0
        )
        client.health_when(lambda health: health["input.markers.samples"] == health["input.trunk_imu.samples"] == 1200)
    for topic in ("step", "force/step", "markers/step", "trunk/step"):
        for name in ("t", "known_at", "step_length_m"):
            live = np.array([step[name] for step in client.received[topic]], float)
            np.testing.assert_array_equal(live, offline[topic][name], err_msg=topic)


def test_malformed_messages_are_counted_and_health_tells_rate_loss_and_age():
    blocks = [encode_block(block) for block in blocks_of(WALK, 80)[:10]]
    good = msgpack.unpackb(blocks[0])
    wrong = [
        {"v": 9},
        {"rate": 5},
        {"data": [["x"] * 5]},
        {"channels": [1, 2, 3, 4, []]},
        {"channels": list("abcd\x1b")},
    ]
    malformed = [[b"force"], [b"force", b"\xc1"], [b"force", blocks[0], b""], [b"\xffnowhere", blocks[0]]]
    malformed += [[b"force", msgpack.packb(good | change)] for change in wrong]
    with engine("force", "--headless") as (process, _, _, client):
        for frames in [[b"force", blocks[0]], *malformed, *([b"force", block] for block in blocks[2:])]:
            client.push.send_multipart(frames)
        health = client.health_when(lambda health: health["input.force.samples"] == 720)
        assert (health["rejected"], health["input.force.rejected"], health["input.force.lost"]) == (9, 8, 80)
        assert health["input.force.rate_hz"] > 0
        assert health["node.feet.busy_s"] > 0
        silent = client.health_when(lambda health: health["input.force.age_s"] > 1)
        assert (silent["input.force.rate_hz"], silent["input.belt.age_s"]) == (0, None)
        assert "two frames" in process.stderr.readline()
    first = client.received["grf_live"][0]
    assert (first["seq"], first["t"], first["rate"], first["channels"]) == (0, 0, 800, ["left_n", "right_n"])


def test_a_subscriber_that_stops_reading_holds_up_no_other_and_loses_no_step():
    describe = [b"@control", msgpack.packb({"v": 1, "describe": True})]
    with engine("force", "--headless") as (_, _, publish, client), zmq.Context().socket(zmq.SUB) as stopped:
        stopped.rcvhwm, stopped.rcvbuf, stopped.rcvtimeo = 1, 65_536, 60_000
        stopped.connect(publish)
        stopped.subscribe("")
        stopped.recv_multipart()
        for _ in range(6000):  # the answers outgrow the system's buffers and ZeroMQ's default queue
            client.push.send_multipart(describe)
        for block in blocks_of(WALK, 8):
            client.push.send_multipart([b"force", encode_block(block)])
        client.health_when(lambda health: health["input.force.samples"] == len(WALK["time_s"]))
        steps, late = client.received["step"], []
        assert [step["t"] for step in steps] == list(analyze("force", WALK)["step"]["t"])
        for topic, payload in iter(stopped.recv_multipart, None):
            message = msgpack.unpackb(payload)
            late += [message] if topic == b"step" else []
            if message.get("input.force.samples") == len(WALK["time_s"]):
                break
        assert late == steps


SLOW_TO_COMPILE = """
import time
from pathlib import Path
from footfall.node import Node, Plan

def step(rows, output):
    for _ in range(1200):
        if not Path("compiled").exists():
            time.sleep(0.05)

class Slow(Node, type="slow"):
    def plan(self, inputs):
        return Plan(step, [inputs["input"]])
"""


@pytest.fixture
def compiling(tmp_path):
    """An engine that goes on compiling until the file `compiled` appears."""
    analyze("force", WALK)
    (tmp_path / "slow.py").write_text(SLOW_TO_COMPILE)
    graph = "nodes: {gait: {graph: force, publish: true}, slow: {type: slow, input: gait.pass}}"
    (tmp_path / "slow.yaml").write_text(graph)
    addresses = free_address(), free_address()
    command = ["run", "slow.yaml", "--nodes", "slow.py", "--listen", addresses[0], "--publish", addresses[1]]
    with started(*FOOTFALL, *command, cwd=tmp_path) as process, Client(*addresses) as client:
        assert any("Compiling" in line for line in process.stderr)
        yield process, client


def test_samples_sent_during_compilation_are_kept_and_their_results_marked_stale(compiling, tmp_path):
    process, client = compiling
    blocks = [encode_block(block) for block in blocks_of(WALK, 1)]
    for block in blocks[:4800]:
        client.push.send_multipart([b"force", block])
    sleep(1.5)
    (tmp_path / "compiled").touch()
    wait_until_ready(process)
    client.health_when(lambda health: health["input.force.samples"] == 4800)
    stale = list(client.received["step"])
    assert len(stale) > 7
    assert all(step["flag"] == "stale" and step["age_s"] > 0.5 for step in stale)

    # The sender goes on, at its clock's present time.
    for block in blocks_of(WALK, 80):
        client.push.send_multipart([b"force", encode_block(block._replace(seq=block.seq + 4800, t=block.t + 66))])
        sleep(0.02)
    assert client.health_when(lambda health: health["input.force.samples"] == 11200)["input.force.lost"] == 0
    assert [step["t"] for step in stale] == list(analyze("force", WALK)["step"]["t"][: len(stale)])
    assert any("flag" not in step for step in client.received["step"][len(stale) :])


def stops_within_a_second(process, stop_signal):
    """Children share the engine's output, so it closes only once they are gone too."""
    send_signal(process, stop_signal)
    try:
        _, messages = process.communicate(timeout=1)
    except subprocess.TimeoutExpired:
        return False
    assert "Traceback" not in messages
    return True


@pytest.mark.parametrize("stop_signal", [*ASKING, "SIGKILL"])
@pytest.mark.parametrize(
    "command", [["run", "force", "--listen", FREE, "--publish", FREE], ["demo", "--no-browser"]], ids=["run", "demo"]
)
def test_on_a_signal_it_stops_at_once_and_leaves_no_child(command, stop_signal):
    def attempt():
        with started(*FOOTFALL, *command) as process:
            with Client(*wait_until_ready(process)) as client:
                client.health_when()
            has_stopped = stops_within_a_second(process, stop_signal)
            assert not has_stopped or stop_signal == "SIGKILL" or process.returncode == 0
            return has_stopped

    assert any(attempt() for _ in range(3))  # a busy machine may stall any one attempt


def test_ctrl_c_does_not_wait_for_the_compiler(compiling):
    process, _ = compiling
    send_signal(process)
    assert "Traceback" not in process.communicate(timeout=20)[1]


@pytest.mark.parametrize("option", ["--listen", "--publish"])
def test_a_taken_port_is_named(option):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = footfall("run", "force", "--listen", FREE, "--publish", FREE, option, f"tcp://127.0.0.1:{port}")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert f"port {port} is taken" in done.stderr


@pytest.mark.parametrize("host", ["*", "0.0.0.0", "[::]", "eth0"])
def test_an_address_beyond_loopback_is_refused_before_any_socket_is_made(host, monkeypatch):
    monkeypatch.delattr(zmq, "Context")
    with pytest.raises(FootfallError, match="--insecure"):
        sockets.bind(zmq.PULL, f"tcp://{host}:5555")


def test_the_demo_shows_steps_and_watch_prints_them():
    with started(*FOOTFALL, "demo", "--no-browser") as demo:
        publish = wait_until_ready(demo)[1]
        assert demo.stdout.readline().startswith("step t=")
        lines = footfall("watch", "step", "grf_live", "--from", publish, "--seconds", 3).stdout.splitlines()
    records = [json.loads(line) for line in lines]
    assert {record["topic"] for record in records} == {"step", "grf_live"}
    assert all(abs(record["speed_m_s"] - 1.2) < 0.2 for record in records if record["topic"] == "step")


def test_the_demo_puts_five_devices_on_one_timeline():
    with started(*FOOTFALL, "demo", "--no-browser") as demo, Client(*wait_until_ready(demo)) as client:
        client.health_when(
            lambda _: all(f"{sensor}/step" in client.received for sensor in ("force", "markers", "shoe", "trunk"))
        )
        health = client.health_when()
    offsets_s = {topic: health[f"input.{topic}.clock_offset_s"] + device.clock_s for topic, device in DEVICES.items()}
    assert np.ptp(list(offsets_s.values())) < 0.05
    assert health["rejected"] == 0


def test_the_demo_stops_by_itself():
    assert footfall("demo", "--no-browser", "--seconds", 0.2).returncode == 0


def test_the_documented_sender_is_heard_even_if_it_starts_first():
    listen, publish = free_address(), free_address()
    sender_code = example("messages.md", "python", 1).replace("tcp://127.0.0.1:5555", listen)
    command = ["run", "force", "--headless", "--listen", listen, "--publish", publish]
    with (
        started(sys.executable, "-c", sender_code),
        started(*FOOTFALL, *command) as process,
        Client(*wait_until_ready(process)) as client,
    ):
        assert client.health_when(lambda health: health["input.force.samples"] == 800)["rejected"] == 0
