"""A bad day in a lab: each part dies in turn, and every sample is still processed or counted as lost."""

import re
import sys

import msgpack
import numpy as np
import pytest

from footfall import analyze
from footfall.engine.transport.wire import Block, encode_block
from footfall.recording.contents import contents_of
from footfall.recording.reader import RecordingReader
from tests.live.soak.devices import SPEED_M_S, STEP_TIME_S, WALK
from tests.live.soak.lab import is_running, lab_in

pytestmark = pytest.mark.slow

FLOOD_MESSAGES, MALFORMED_EVERY = 30_000, 100


def accounted(health, topic):
    return health[f"input.{topic}.samples"] + health[f"input.{topic}.lost"]


def walk_on(lab):
    """Until both devices are live, and a fresh step has come after that."""
    lab.next("health", lambda health: health["input.force.stale"] is health["input.markers.stale"] is False)
    return lab.next("step", lambda step: "flag" not in step)


def switch_off_and_count(lab, **others):
    """The `health` that accounts for all that has been sent to this engine."""
    lab.treadmill.switch_off()
    lab.cameras.switch_off()
    sent = {"force": lab.treadmill.samples, "markers": lab.cameras.samples, **others}
    lab.treadmill.samples = lab.cameras.samples = 0
    return lab.next("health", lambda health: {topic: accounted(health, topic) for topic in sent} == sent)


def kill_an_adapter(lab):
    lab.kill(lab.child("optotrak"))
    lab.next("health", lambda health: health["input.markers.lost"] > 0)


def restart_each_device(lab):
    for topic, device in (("markers", lab.cameras), ("force", lab.treadmill)):
        device.switch_off()
        lab.next("health", lambda health, topic=topic: health[f"input.{topic}.stale"])
        lab.next("step", lambda step, topic=topic: step["source"] != topic)
        device.switch_on()
        lab.next("health", lambda health, topic=topic: health[f"input.{topic}.restarts"] > 0)
        walk_on(lab)


def kill_the_display(lab):
    lab.wait_until(lambda: lab.serves_the_page("first"))
    lab.kill(lab.child("display"))
    lab.wait_until(lambda: lab.log("first").count("display: http") == 2 and lab.serves_the_page("first"))


def kill_the_recorder(lab):
    lab.kill(lab.child("footfall.recording.writer"))
    lab.next("health", lambda health: "its writer has stopped" in (health["recording.problem"] or ""))
    lab.sender().send_multipart((b"@control", msgpack.packb({"v": 1, "id": "again", "record": True})))
    assert lab.wait_until(lambda: [answer for answer in lab.received["@control"] if answer["id"] == "again"])[0]["ok"]


def kill_a_subscriber(lab):
    for name in ("watcher", "second watcher"):
        watcher = lab.start(name, "watch", "step", "--from", lab.publish)
        lab.wait_until(lambda name=name: "step_time_s" in lab.log(name))
        lab.kill(watcher)


def flood(lab):
    """Five minutes of a trunk sensor, as fast as they go. A malformed message takes the place of some samples."""
    channels = [name for name in WALK.trunk_imu if name != "time_s"]
    rows, sender = np.column_stack([WALK.trunk_imu[name] for name in channels]), lab.sender()
    for seq in range(FLOOD_MESSAGES):
        payload = encode_block(Block(seq, seq / 100, 100.0, channels, rows[[seq % len(rows)]]))
        sender.send_multipart((b"trunk_imu", payload[:-1] if seq % MALFORMED_EVERY == 50 else payload))
    lab.next("health", lambda health: health["rejected"] == FLOOD_MESSAGES // MALFORMED_EVERY)


def assert_hears_every_step(stalled, steps):
    late = [msgpack.unpackb(stalled.recv_multipart()[1])]
    while late[-1] != steps[-1]:
        late.append(msgpack.unpackb(stalled.recv_multipart()[1]))
    assert late[-len(steps) :] == steps


def recorded(path):
    file = RecordingReader(path)
    return {topic: each.samples for topic, each in contents_of(file).inputs.items()}, file.missing


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot ask one process to stop")
def test_every_sample_is_processed_or_counted_while_each_part_dies_in_turn(tmp_path, caplog):
    with lab_in(tmp_path) as lab:
        lab.start_engine("first")
        stalled = lab.subscribe("step")
        adapter = lab.start("treadmill", "adapter", "gaitway", "--port", lab.treadmill.port, "--to", lab.listen)
        first_step = walk_on(lab)
        for mishap in (
            kill_an_adapter,
            restart_each_device,
            kill_the_display,
            kill_the_recorder,
            kill_a_subscriber,
            flood,
        ):
            mishap(lab)
            walk_on(lab)
        before = switch_off_and_count(lab, trunk_imu=FLOOD_MESSAGES)
        assert before["input.force.lost"] == 0
        assert_hears_every_step(stalled, lab.received["step"][lab.received["step"].index(first_step) :])

        lab.child("display")  # this notes all the children
        lab.kill(lab.engine)
        lab.wait_until(lambda: [each for each in lab.processes if is_running(each)] == [adapter])
        lab.treadmill.switch_on()
        lab.cameras.switch_on()
        lab.wait_until(lambda: "no engine at" in lab.log("treadmill") and lab.treadmill.samples > 1000)
        lab.start_engine("second")
        walk_on(lab)
        after = switch_off_and_count(lab)
        assert after["input.force.lost"] == after["input.markers.lost"] == 0

        lab.child("display")
        for process in (lab.engine, adapter):
            process.terminate()
            assert process.wait(60) == 0
        assert not any(map(is_running, lab.processes))

    assert re.search(r"\d+ samples sent, 0 unsent, 0 corrupt", lab.log("treadmill"))
    assert not any("Traceback" in path.read_text() for path in tmp_path.glob("*.log"))
    steps = [step for step in lab.received["step"] if "flag" not in step]
    assert [step["step_time_s"] for step in steps] == pytest.approx([STEP_TIME_S] * len(steps), abs=0.03)
    lengths_m = [step["step_length_m"] for step in steps if step["step_length_m"] is not None]
    assert lengths_m == pytest.approx([SPEED_M_S * STEP_TIME_S] * max(len(lengths_m), 1), abs=0.05)

    (begun_again,) = tmp_path.glob("footfall-*.mcap")
    assert "cut short" in recorded(tmp_path / "first.mcap")[1]
    assert recorded(begun_again)[0]["trunk_imu"] == before["input.trunk_imu.samples"]
    samples, missing = recorded(tmp_path / "second.mcap")
    assert (samples, missing) == ({topic: after[f"input.{topic}.samples"] for topic in samples}, None)
    assert len(analyze(tmp_path / "second.mcap")["step"]["t"])
    assert "differ" not in caplog.text
