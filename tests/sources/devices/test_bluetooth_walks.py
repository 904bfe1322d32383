"""Whole walks by Bluetooth: real recordings against `analyze`, and the example in a live engine."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from footfall import Walker, analyze
from footfall.engine.transport.wire import Block
from footfall.sources.devices.device import IMU_CHANNELS
from tests.cli.signals import send_signal
from tests.cli.support import FOOTFALL, FREE, Client, started, wait_until_ready
from tests.sources.devices.simulators import bluetooth as ble
from tests.sources.devices.simulators.bluetooth import LEFT_DOT, RIGHT_DOT, STRAP, TREADMILL
from tests.sources.devices.support import Received, adapt, columns
from tests.sources.devices.test_recordings import FORCE_TOPICS, TRUNK_TOPICS, Walk
from tests.support import assert_tables_match, feed, write_csv

pytest.importorskip("bleak", reason=ble.NEEDS_BLEAK)
pytestmark = pytest.mark.slow

EXAMPLE = Path(__file__).parents[3] / "examples" / "ordinary-treadmill.yaml"


@pytest.fixture
def on_air(monkeypatch, tmp_path):
    return partial(ble.on_air, monkeypatch, tmp_path)


def at_60_hz(path, folder):
    rows = np.genfromtxt(path, delimiter=",", names=True)
    times_s = np.arange(int(rows["time_s"][-1] * 60)) / 60
    table = {name: CubicSpline(rows["time_s"], rows[name])(times_s) for name in IMU_CHANNELS}
    write_csv(folder / path.name, {"time_s": times_s} | table)
    return folder / path.name


@pytest.mark.parametrize(
    ("file", "topic", "graph", "topics", "settings"),
    [
        ("lower_back.csv", "trunk_imu", "trunk-imu", TRUNK_TOPICS, {"sacrum_height_m": 1.0}),
        ("foot_left.csv", "shoe_left", "shoe-imu", ("contact", "stance", "stride"), {}),
    ],
    ids=["trunk", "shoe"],
)
def test_a_dot_gives_what_the_file_gives(shared, on_air, tmp_path, file, topic, graph, topics, settings):
    walk = Walk(at_60_hz(shared / "data/imu/ipol_s01_t1" / file, tmp_path), graph, topics, **settings)
    wrapping = ble.dot_packets(columns(walk.table, *IMU_CHANNELS), first_us=2**32 - 12_000_000)
    with on_air(ble.dot(wrapping)):
        walk.check(adapt("dot", "--address", LEFT_DOT, "--topic", topic, **{topic: walk.count}), 1e-4)


def beside(walk, topic, rate_hz, readings):
    """A recording and an adapter's readings in order of time, as if they had begun together."""
    channels, rows = [name for name in walk.table if name != "time_s"], columns(walk.table)
    messages = [
        (topic, Block(seq, seq / rate_hz, rate_hz, channels, rows[seq : seq + 30])) for seq in range(0, walk.count, 30)
    ]
    for name, blocks in readings.items():
        messages += [(name, block._replace(t=block.t - blocks[0].t)) for block in blocks]
    received = Received()
    for message in sorted(messages, key=lambda message: (message[1].t, message[0] == topic)):
        received.add(*message)
    return received


def test_a_belt_speed_that_comes_by_ftms_gives_what_the_setting_gives(shared, on_air):
    walk = Walk(shared / "data/walk/vanderzee/force.csv", "force", FORCE_TOPICS, belt_speed_m_s=0.7)
    seconds = walk.count // 1200 + 1
    records = [(ble.treadmill_packet(None, 0, time_s=n), ble.treadmill_packet(2.52)) for n in range(seconds)]
    with on_air(ble.treadmill([packet for record in records for packet in record], rate_hz=2)):
        readings = adapt("ftms", "--address", TREADMILL, belt=seconds)
    walk.check(beside(walk, "force", 1200, readings), 1e-6, belt_speed_m_s=None)


def test_a_strap_gives_what_a_file_of_its_rates_gives(shared, on_air, tmp_path):
    path = shared / "data/walk/wbds01/markers.csv"
    settings = {"belt_speed_m_s": 0.49, "sacrum_height_m": 1.01, "resting_heart_rate_bpm": 60}
    walk = Walk(path, "markers", ["step"], **settings)
    times_s = np.arange(walk.count // 150 + 1.0)
    rates_bpm, is_off = 80 + times_s.astype(int), (times_s > 9) & (times_s < 13)
    write_csv(tmp_path / "strap.csv", {"time_s": times_s[~is_off], "heart_rate_bpm": rates_bpm[~is_off]})
    expected = analyze("markers", path, tmp_path / "strap.csv", settings=settings, topics=["metabolic"])
    packets = [
        ble.strap_packet(200, 2) if off else ble.strap_packet(bpm) for bpm, off in zip(rates_bpm, is_off, strict=True)
    ]
    with on_air(ble.strap(packets)):
        readings = adapt("heart-rate", "--address", STRAP, heart_rate=len(packets))
    found, _ = feed("markers", beside(walk, "markers", 150, readings).messages, settings)
    assert np.isfinite(expected["metabolic"]["pci_beats_m"]).sum() >= 10
    assert_tables_match(found["metabolic"], expected["metabolic"], 1e-6)


def test_a_clinic_with_an_ordinary_treadmill_and_two_cheap_sensors_gets_live_feedback(tmp_path):
    """The treadmill reports once a second, and goes quiet while the walk goes on."""
    walk_s, reports = 11, 7
    trial = Walker(speed_m_s=1.25, imu_rate_hz=60, variability_pct=0).on_treadmill(walk_s)
    treadmill = ble.treadmill([ble.treadmill_packet(4.5, 1)] * reports)
    left = ble.dot(ble.dot_packets(columns(trial.shoe_left, *IMU_CHANNELS)), rate_hz=30)
    right = ble.dot(
        ble.dot_packets(columns(trial.shoe_right, *IMU_CHANNELS), first_us=2**32 - 6_000_000), address=RIGHT_DOT
    )
    env = ble.environment(tmp_path, treadmill, left, right, ble.strap([ble.strap_packet(90)] * walk_s), together=True)
    (graph := tmp_path / "clinic.yaml").write_text(EXAMPLE.read_text("utf-8").replace("# strap:", "strap:"), "utf-8")
    settings = (f"treadmill={TREADMILL}", f"left={LEFT_DOT}", f"right={RIGHT_DOT}", "baseline_steps=2", "target=-3")
    options = ["--headless", "--listen", FREE, "--publish", FREE, *(f"--set={each}" for each in settings)]
    with started(*FOOTFALL, "run", graph, *options, env=env) as process, Client(*wait_until_ready(process)) as client:
        client.health_when(lambda health: health["input.belt.samples"] == reports)
        notices = [each["code"] for each in client.received.get("notice", [])]
        client.health_when(lambda health: health["input.shoe_left.samples"] >= 60 * walk_s)
        send_signal(process)
        process.communicate()
    live = client.received
    assert not [code for code in notices if "belt" in code]
    assert any(health["input.belt.stale"] is False for health in live["health"])
    assert [live["health"][-1][name] for name in ("rejected", "input.shoe_left.lost", "input.shoe_right.lost")] == [
        0
    ] * 3
    assert {each["heart_rate_bpm"] for each in live["heart_rate"]} == {90}

    cues = [each for each in live["feedback"] if each["phase"] == "training"]
    assert {(each["side"], each["result"]) for each in cues} == {("left", "hit"), ("right", "hit")}
    assert [each["value"] for each in cues] == pytest.approx(
        [2 * trial.steps["step_length_m"][0]] * len(cues), rel=0.02
    )
    last_report_s = live["heart_rate"][0]["t"] + reports - 1
    too_late = [each for each in live["stride"] if each["known_at"] > last_report_s + 2.5]
    assert too_late and {each["stride_length_m"] for each in too_late} == {None}
    assert live["feedback"][-1]["t"] < too_late[0]["t"]

    assert {verb for verb, _, _ in ble.logged(tmp_path, treadmill)} == {"connect", "subscribe", "disconnect"}
    for sensor in (left, right):
        assert ble.logged(tmp_path, sensor)[-2:] == [("write", ble.DOT_CONTROL, b"\1\0\x15"), ("disconnect", None, b"")]
