"""The connection to Motive: questions, order, strangers and faults."""

import socket

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from footfall import FootfallError, Walker
from footfall.sources.devices.natnet import inquiry, link
from footfall.sources.devices.natnet import motive as connection
from footfall.sources.devices.natnet.frames import Frame
from footfall.sources.devices.natnet.order import FrameOrder, rate_shown_by
from tests.sources.devices.simulators import natnet_packets as natnet
from tests.sources.devices.simulators.motive import (
    CONNECT,
    DESCRIBE,
    DISCONNECT,
    KEEP_ALIVE,
    QUESTION,
    Motive,
    has_described,
    streaming,
)
from tests.sources.devices.support import adapt, assert_same_samples

V4 = (4, 1)
DESCRIBED = natnet.descriptions(V4, {"Ann": "a"})


def frames(numbers, rate_hz=100, **options):
    return [natnet.frame(V4, n, n / rate_hz, markers=natnet.listed([[n, 1, 2]]), **options) for n in numbers]


def numbers_in(received):
    found = received.table("markers")
    assert list(found["a_x_m"]) == list(found["seq"])
    return list(found["seq"])


def to_each_connection(datagrams):
    def script():
        yield lambda motive: True  # a client is there
        for _ in range(100):
            client = motive.client
            yield from datagrams
            yield lambda motive, client=client: motive.client != client

    return (motive := Motive(V4, DESCRIBED, script()))


def bare(number, t, sent_ticks=0):
    return Frame(number, t, sent_ticks, False, {}, np.empty(0), {}, {})


@pytest.mark.parametrize("up", "yz")
def test_host_and_port_alone_give_markers_and_force_on_one_clock(up, caplog):
    walk = Walker(noise_n=0).on_treadmill(0.5)
    with streaming(walk.markers, walk.force, up=up, is_real_time=up == "z") as motive:
        received = motive.adapt(markers=50, force=400)
    assert_same_samples(received.table("markers"), walk.markers | {"time_s": walk.markers["time_s"] + 60}, 1e-6)
    assert_same_samples(received.table("force"), walk.force | {"time_s": walk.force["time_s"] + 60}, 1e-3)
    assert {(block.clock, block.rate_hz) for _, block in received.messages} == {
        (f"Motive at 127.0.0.1:{motive.port}", rate_hz) for rate_hz in (100, 800)
    }
    assert not caplog.text


def test_it_only_asks_keeps_alive_and_says_goodbye(monkeypatch):
    monkeypatch.setattr(inquiry, "KEEP_ALIVE_S", 0.01)
    with Motive(V4, DESCRIBED, [lambda motive: motive.count(KEEP_ALIVE) > 2, *frames([1])]) as motive:
        motive.adapt(markers=1)
    assert {kind for kind, _ in motive.heard} == {CONNECT, QUESTION, DESCRIBE, KEEP_ALIVE, DISCONNECT}
    assert {payload for kind, payload in motive.heard if kind == QUESTION} == {b"FrameRate\0", b"UpAxis\0"}
    assert motive.heard[-1] == (DISCONNECT, b"")


@pytest.mark.slow
def test_a_rate_that_is_not_told_is_found_and_no_frame_is_lost():
    with Motive(V4, DESCRIBED, frames(range(500, 560), 59.94), rate_hz=None) as motive:
        received = motive.adapt(markers=60)
    assert (numbers_in(received), received["markers"][0].rate_hz) == (list(range(500, 560)), 59.94)


def test_a_rate_is_found_through_jitter_loss_and_a_loop():
    numbers = [*range(9000, 9030), *range(9034, 9060), *range(10, 15)]
    jitter_s = np.random.default_rng(0).normal(0, 1e-4, len(numbers))
    assert rate_shown_by([bare(n, 3.3 + n / 120 + each) for n, each in zip(numbers, jitter_s, strict=True)]) == 120
    assert rate_shown_by([bare(9000, 3.3 + 9000 / 120)]) is None


@pytest.mark.slow
def test_a_new_rate_and_up_axis_are_followed(monkeypatch):
    def change(motive):
        motive.rate_hz, motive.up = 50, "z"
        motive.heard.clear()

    monkeypatch.setattr(inquiry, "REFRESH_S", 0.05)
    script = [*frames([1]), has_described(1), change, has_described(2), *frames([2], 50)]
    with Motive(V4, DESCRIBED, script) as motive:
        found = [(block.rate_hz, *block.data[0]) for block in motive.adapt(markers=2)["markers"]]
    assert found == [(100, 1, -2, 1), (50, 2, 1, 2)]


def test_lost_repeated_swapped_and_corrupt_datagrams(capsys):
    (good,) = frames([8])
    corrupt = [b"", good[:-1], natnet.packet(7, good[4:-9]), natnet.frame(V4, 8, np.nan, sent_s=0)]
    script = [*frames([1, 2, 2, 4, 3, 1, 6, 7]), *corrupt, natnet.packet(8, b"Hello\0"), *frames([9, 10, 12])]
    with Motive(V4, DESCRIBED, script) as motive:
        assert numbers_in(motive.adapt(markers=9)) == [1, 2, 3, 4, 6, 7, 9, 10, 12]
    assert "4 corrupt packets" in capsys.readouterr().err


@given(st.lists(st.integers(0, 30), min_size=1))
def test_frames_go_on_once_and_in_order_however_they_come(numbers):
    order = FrameOrder()
    ready = [each.number for n in numbers for each in order.add(bare(n, n / 100, n))]
    ready += [each.number for each in order.flush()]
    assert ready == sorted(set(ready)) and set(ready) <= set(numbers)
    assert {n for place, n in enumerate(numbers) if n == max(numbers[: place + 1])} <= set(ready)


def test_playback_that_loops_and_a_count_that_starts_again():
    script = [*frames([500, 501, 502]), *frames([500, 501], sent_s=6), *frames([0, 1])]
    with Motive(V4, DESCRIBED, script) as motive:
        assert numbers_in(motive.adapt(markers=7)) == [500, 501, 502, 500, 501, 0, 1]


def test_a_stranger_is_ignored_and_the_data_port_is_heard(caplog):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as stranger:
        stranger.bind(("127.0.0.1", 0))
        meddle = [lambda motive: stranger.sendto(frames([2])[0], motive.client)]
        with Motive(V4, DESCRIBED, [*frames([1]), *meddle, *frames([3])]) as motive:
            motive.frames_from = motive.data_socket
            assert numbers_in(motive.adapt(markers=2)) == [1, 3]
    assert "another sender" in caplog.text


def test_frames_may_come_from_another_port_if_the_known_ones_send_none(monkeypatch):
    monkeypatch.setattr(link, "OTHER_PORT_AFTER_S", 0)
    with Motive(V4, DESCRIBED, frames([1, 2])) as motive:
        motive.frames_from, motive.info = motive.data_socket, natnet.server_info(V4, motive.port)
        assert numbers_in(motive.adapt(markers=2)) == [1, 2]


def test_windows_report_of_a_closed_port_does_not_end_the_connection(monkeypatch, caplog):
    receive, resets = socket.socket.recvfrom, iter([False, True, True, False, True])

    def receive_on_windows(self, size):
        if self.gettimeout() and next(resets, False):
            raise ConnectionResetError
        return receive(self, size)

    monkeypatch.setattr(socket.socket, "recvfrom", receive_on_windows)
    with Motive(V4, DESCRIBED, frames([1, 2, 3])) as motive:
        assert numbers_in(motive.adapt(markers=3)) == [1, 2, 3]
    assert "trying again" not in caplog.text


@pytest.mark.slow
def test_a_motive_that_restarts_in_another_version_is_found_again():
    def restart(motive):
        motive.client, motive.info = None, natnet.server_info((3, 1))
        motive.descriptions = natnet.descriptions((3, 1), {"Ann": "a"})

    script = [*frames([700]), has_described(1), restart]
    script.append(natnet.frame((3, 1), 3, 0.03, markers=natnet.listed([[3, 1, 2]])))
    with Motive(V4, DESCRIBED, script) as motive:
        assert numbers_in(motive.adapt(markers=2)) == [700, 3]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "script", "cause"),
    [
        ({"info": None}, [], "does not answer"),
        ({"info": natnet.server_info(V4, is_multicast=True)}, [], "set Transmission Type to Unicast"),
        ({}, [], "sends no frames"),
        ({"info": natnet.server_info((3, 0))}, frames([1]), "cannot be read as NatNet 3.0"),
        ({"descriptions": None}, frames([1]), "does not describe"),
        ({"descriptions": natnet.descriptions(V4)}, [natnet.frame(V4, n, n) for n in (1, 2)], "no markers or force"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_silence_is_explained(monkeypatch, caplog, changes, script, cause):
    monkeypatch.setattr(connection, "QUIET_S", 0.25)
    motive = to_each_connection(script)
    vars(motive).update(changes)
    with motive:
        assert not motive.adapt(until=lambda received: cause in caplog.text)


@pytest.mark.slow
def test_a_paused_playback_s_frame_goes_once(monkeypatch, caplog):
    monkeypatch.setattr(connection, "QUIET_S", 0.25)
    with to_each_connection(frames([1, 1, 1])) as motive:
        received = motive.adapt(
            until=lambda received: received and "is paused" in caplog.text and motive.count(DISCONNECT) > 1
        )
    assert numbers_in(received) == [1] and caplog.text.count("is paused") == 1


@pytest.mark.parametrize("version", [(2, 10), (5, 0)], ids=str)
def test_an_unknown_version_is_refused(version):
    with Motive(version, None, []) as motive, pytest.raises(FootfallError, match=f"speaks NatNet {version[0]}"):
        motive.adapt()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--up", "w"), "is not an axis"),
        (("--up", "x"), "are the same axis"),
        (("--subject", "Ann", "--unlabelled"), "cannot go with"),
    ],
)
def test_options_that_cannot_be_right_are_refused_before_connecting(options, message):
    with Motive(V4, DESCRIBED, []) as motive, pytest.raises(FootfallError, match=message):
        adapt("natnet", "--port", motive.port, *options)
    assert not motive.heard
