import math
from queue import SimpleQueue

import numpy as np
import pytest

from footfall import FootfallError, Walker
from footfall.sources.devices.bertec import Bertec
from footfall.sources.devices.gaitway import Gaitway
from tests.sources.devices.simulators.server import serving, then_hang_up
from tests.sources.devices.simulators.treadmills import PACKET_SAMPLES, bertec_status, gaitway, gaitway_packets
from tests.sources.devices.support import adapt, assert_same_samples
from tests.support import feed

FORCE = Walker(rate_hz=1000).on_treadmill(2).force
SENT = {name: FORCE[name] for name in ("time_s", "fz_n", "cop_x_m", "cop_y_m")}
PACKETS = gaitway_packets(FORCE)


def test_the_gaitway_gives_force_belt_and_heart_rate_on_one_clock():
    packets = gaitway_packets(FORCE, speed_m_s=1.5, incline_pct=10, heart_rate_bpm=96, first_id=2**32 - 5)
    with serving(gaitway(packets, 1000, left_running=PACKETS[7])) as (port, peers):
        received = adapt("gaitway", "--port", port, force=2000, belt=100)
    assert_same_samples(received.table("force"), SENT | {"seq": np.arange(2000)}, atol=1e-4)
    belt = {"time_s": np.arange(100) / 50, "speed_m_s": 1.5, "incline_rad": math.atan(0.1)}
    assert_same_samples(received.table("belt"), belt, atol=1e-9)
    assert_same_samples(received.table("heart_rate"), {"time_s": [0, 1], "heart_rate_bpm": 96}, atol=0)
    assert {block.clock for _, block in received.messages} == {f"gaitway at 127.0.0.1:{port}"}
    assert peers[0].heard == b"stopDS\r\nstartDS 1000 0 0 0 2 0\r\nstopDS\r\n"


def test_the_gaitway_s_axes_and_topics_can_be_chosen():
    with serving(gaitway(PACKETS, 500)) as (port, _):
        options = ("--rate-hz", 500, "--forward", "-y", "--left", "x", "--only", "force")
        received = adapt("gaitway", "--port", port, *options, force=2000)
    assert_same_samples(received.table("force"), {name: -FORCE[name] for name in ("cop_x_m", "cop_y_m")}, atol=1e-6)
    assert list(received) == ["force"]


@pytest.mark.parametrize(
    "change", [{"fz_n": np.full(2000, 3.0)}, dict.fromkeys(("cop_x_m", "cop_y_m"), np.zeros(2000))]
)
def test_the_gaitway_s_stand_ins_for_no_centre_of_pressure_and_no_heart_rate_are_not_passed_on(change):
    with serving(gaitway(gaitway_packets(FORCE | change), 1000)) as (port, _):
        received = adapt("gaitway", "--port", port, force=2000)
    assert np.isnan(received.table("force")["cop_x_m"]).all()
    assert "heart_rate" not in received


def test_packets_that_the_gaitway_skips_are_lost_samples():
    with serving(gaitway(PACKETS[:10] + PACKETS[13:], 1000)) as (port, _):
        received = adapt("gaitway", "--port", port, force=2000 - 3 * PACKET_SAMPLES)
    assert feed("force", received.messages)[1]["input.force.lost"] == 3 * PACKET_SAMPLES
    assert received.table("force")["time_s"][-1] == pytest.approx(1.999)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "cause"),
    [
        (then_hang_up(gaitway([*PACKETS[:10], PACKETS[10][:99]], 1000)), "it closed the connection"),
        (gaitway(PACKETS[:10], 1000), "no samples for 1 s"),
        (gaitway([*PACKETS[:10], b"\0\0\0\0"], 1000), "a packet claims to be 0 bytes long"),
        (gaitway([*PACKETS[:10], PACKETS[3]], 1000), "packet 4 follows packet 10"),
    ],
)
def test_a_dropped_silent_or_corrupt_connection_is_made_again(monkeypatch, caplog, first, cause):
    monkeypatch.setattr(Gaitway, "patience_s", 1.0)
    with serving(first, gaitway(PACKETS, 1000)) as (port, _):
        received = adapt("gaitway", "--port", port, force=2400)
    assert f"gaitway at 127.0.0.1:{port}: {cause}; trying again." in caplog.text
    assert list(received.table("force")["seq"]) == [*range(400), *range(2000)]


def test_a_gaitway_that_refuses_says_so(caplog):
    with serving(gaitway([], 500)) as (port, _):
        adapt("gaitway", "--port", port, until=lambda received: "stream data mode" in caplog.text)
    assert "it refused 'startDS 1000 0 0 0 2 0'" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--rate-hz", 800), "400, 500"),
        (("--left", "y"), "one should be x"),
        (("--only", "blt"), "'belt'"),
        (("--host", "a..b"), "not a computer's name"),
    ],
)
def test_a_wrong_gaitway_option_is_refused_before_connecting(options, message):
    with serving() as (port, _), pytest.raises(FootfallError, match=message):
        adapt("gaitway", "--port", port, *options)


@pytest.mark.slow
def test_bertec_never_writes_a_byte_whatever_happens(monkeypatch, capsys):
    monkeypatch.setattr(Bertec, "patience_s", 1.0)
    sessions = (
        then_hang_up(lambda peer: peer.send(bertec_status(1.0, 0.5, 2.5) + bertec_status(9, 9)[:20])),
        lambda peer: peer.send(b"\x7f" * 32),
        lambda peer: None,
        lambda peer: peer.send(bertec_status(-0.25, 1.75, -1)),
    )
    with serving(*sessions) as (port, peers):
        belt = adapt("bertec", "--port", port, belt=2).table("belt")
    assert [peer.heard for peer in peers] == [b""] * 4
    expected = {"left_speed_m_s": [1, -0.25], "right_speed_m_s": [0.5, 1.75], "incline_rad": np.radians([2.5, -1])}
    assert_same_samples(belt, expected | {"seq": [0, 1]}, atol=1e-12)
    assert belt["time_s"][1] - belt["time_s"][0] > 1
    assert "2 samples sent, 0 unsent, 1 corrupt packets" in capsys.readouterr().err


def test_of_bertec_packets_that_have_queued_up_only_the_newest_counts(monkeypatch):
    chunks = SimpleQueue()
    chunks.put(bertec_status(1, 1) + bertec_status(2, 2) + bertec_status(3, 3)[:5])
    chunks.put(bertec_status(3, 3)[5:])
    monkeypatch.setattr(
        "footfall.sources.devices.tcp.Listening.receive", lambda _: b"" if chunks.empty() else chunks.get()
    )
    with serving(lambda peer: None) as (port, _):
        assert list(adapt("bertec", "--port", port, belt=2).table("belt")["left_speed_m_s"]) == [2, 3]
