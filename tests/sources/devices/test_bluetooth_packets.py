"""What each Bluetooth device sends, and what may be sent to it."""

import ast
import math
import struct
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from footfall import FootfallError
from footfall.engine.transport.wire import decode_block, encode_block
from footfall.sources.devices.counting import Counter, StampCounter
from footfall.sources.devices.device import IMU_CHANNELS, THIS_COMPUTER
from tests.sources.devices.simulators import bluetooth as ble
from tests.sources.devices.simulators.bluetooth import HANG_UP, LEFT_DOT, TREADMILL, strap_packet, treadmill_packet
from tests.sources.devices.support import adapt, columns

pytest.importorskip("bleak", reason=ble.NEEDS_BLEAK)

from bleak.backends.device import BLEDevice
from bleak.exc import BleakError

from footfall.sources.devices.bluetooth import dot, ftms
from footfall.sources.devices.bluetooth.heart_rate import HeartRate
from footfall.sources.devices.bluetooth.link import Link, Notification
from footfall.sources.devices.bluetooth.radio import Radio
from footfall.sources.devices.device import DeviceLostError

pytestmark = pytest.mark.filterwarnings("error")

NAN = math.nan
ROWS = np.random.default_rng(0).uniform(-30, 30, (40, 6))
PACKETS = ble.dot_packets(ROWS)
START, STOP = (ble.DOT_CONTROL, b"\x01\x01\x15"), (ble.DOT_CONTROL, b"\x01\x00\x15")


@pytest.fixture
def on_air(monkeypatch, tmp_path):
    return partial(ble.on_air, monkeypatch, tmp_path)


def belt_of(on_air, packets, count, **more):
    with on_air(ble.treadmill(packets, **more)):
        return adapt("ftms", "--address", TREADMILL, belt=count).table("belt")


def samples_of(on_air, sensor, count, *options):
    with on_air(sensor):
        return adapt("dot", "--address", LEFT_DOT, *options, trunk_imu=count).table("trunk_imu")


def test_a_strap_s_rate_is_read_in_each_form_and_stamped_on_arrival(on_air, caplog):
    packets = [bytes([0x16, 62, 0xE1, 0x03]), bytes([0, 63]), strap_packet(64, 1), strap_packet(201, is_wide=True)]
    with on_air(ble.strap(packets)):
        received = adapt("heart-rate", "--address", ble.STRAP, heart_rate=4)
    assert list(received.table("heart_rate")["heart_rate_bpm"]) == [62, 63, 64, 201]
    assert list(np.diff(received.table("heart_rate")["time_s"])) == [1, 1, 1]
    assert {(block.rate_hz, block.clock) for block in received["heart_rate"]} == {(None, THIS_COMPUTER)}
    assert caplog.messages == []


def test_a_strap_with_no_pulse_gives_no_number(on_air, caplog, capsys):
    lost = [strap_packet(80, contact=2), strap_packet(0), strap_packet(0, 0), strap_packet(336, is_wide=True)]
    with on_air(ble.strap([strap_packet(80), *lost, b"", b"\x06", b"\x07\x50", strap_packet(81)])):
        found = adapt("heart-rate", "--address", ble.STRAP, heart_rate=6).table("heart_rate")
    assert_array_equal(found["heart_rate_bpm"], [80, NAN, NAN, NAN, NAN, 81])
    assert caplog.text.count("finds no pulse") == 1
    assert "3 corrupt packets" in capsys.readouterr().err


def test_a_treadmill_s_speed_and_incline_are_found_among_its_other_fields(on_air):
    packets = [
        bytes.fromhex("0800 6801 6400 3900"),  # 3.6 km/h and 10 %, which is 5.7 degrees
        treadmill_packet(4.5, -3, mean_km_h=2, distance_m=70_000, time_s=99),
        treadmill_packet(5.4, 100, distance_m=1) + b"a maker's own fields",
        treadmill_packet(0, mean_km_h=9),
    ]
    found = belt_of(on_air, packets, 4)
    assert_allclose(found["speed_m_s"], [1, 1.25, 1.5, 0])
    assert_allclose(found["incline_rad"], [0.0996687, -0.0299910, np.pi / 4, NAN], atol=1e-7)


def test_a_record_in_several_packets_is_one_reading_and_lends_nothing_to_the_next(on_air):
    record = [treadmill_packet(None, 5, mean_km_h=9), treadmill_packet(time_s=720), treadmill_packet(3.6, distance_m=5)]
    late = [treadmill_packet(None, 7), *[treadmill_packet(time_s=721)] * 30, treadmill_packet(1.8)]
    found = belt_of(on_air, [*record, treadmill_packet(7.2), *late], 3, rate_hz=10)
    assert_allclose(found["speed_m_s"], [1, 2, 0.5])
    assert_allclose(found["incline_rad"], [math.atan(0.05), NAN, NAN])


def test_what_a_treadmill_calls_not_available_is_missing(on_air, caplog):
    packets = [treadmill_packet(NAN, 0), treadmill_packet(3.6, NAN, 2), treadmill_packet(3.6, NAN)]
    found = belt_of(on_air, [*packets, treadmill_packet(3.6, -3276.8)], 4)
    assert_allclose(found["speed_m_s"], [NAN, 1, 1, 1])
    assert_allclose(found["incline_rad"], [0, math.radians(2), NAN, NAN])
    assert "speed is not available" in caplog.text


def test_a_treadmill_s_short_and_impossible_packets_are_counted_and_dropped(on_air, capsys):
    whole = treadmill_packet(3.6, 1, distance_m=5)
    found = belt_of(on_air, [*(whole[:size] for size in range(len(whole))), treadmill_packet(300), whole], 1)
    assert list(found["speed_m_s"]) == [1]
    assert f"1 samples sent, 0 unsent, {len(whole) + 1} corrupt packets" in capsys.readouterr().err


@pytest.mark.parametrize(("rate_hz", "speed_km_h", "is_told"), [(1, 4, False), (0.4, 0, False), (0.4, 4, True)])
def test_a_running_treadmill_that_reports_too_seldom_is_named(on_air, caplog, rate_hz, speed_km_h, is_told):
    belt_of(on_air, [treadmill_packet(speed_km_h)] * 3, 3, rate_hz=rate_hz)
    assert caplog.text.count("sent no speed for over 2 s") == is_told


def test_a_treadmill_is_only_ever_subscribed_to(on_air):
    packets = [treadmill_packet(3.6), b"\xff", treadmill_packet(NAN), HANG_UP]
    treadmill = ble.treadmill(packets, packets[:-1], faults={"subscribe": [BleakError("Insufficient Authentication")]})
    with on_air(treadmill):
        adapt("ftms", "--address", TREADMILL, belt=4)
    assert {verb for verb, _, _ in treadmill.log} == {"connect", "subscribe", "disconnect"}
    assert treadmill.done("subscribe") == [(ble.TREADMILL_DATA, b"")] * 3


@pytest.mark.parametrize("arguments", [["dot"], ["dot", "--configure-hz", 30], ["heart-rate"]])
def test_another_adapter_that_is_pointed_at_a_treadmill_leaves_it_alone(on_air, arguments):
    with on_air(treadmill := ble.treadmill()), pytest.raises(FootfallError, match="that device is no "):
        adapt(*arguments, "--address", TREADMILL)
    assert [verb for verb, _, _ in treadmill.log] == ["connect", "disconnect"]


def test_the_code_that_writes_cannot_reach_a_treadmill_even_if_nothing_checks(on_air):
    device = BLEDevice(TREADMILL, None, treadmill := ble.treadmill())
    with (
        on_air(treadmill),
        closing(Radio()) as radio,
        closing(dot.DotLink(radio, device, dot.Dot.kind.services)) as link,
    ):
        list(link.connect())
        assert not link.offers(ble.CONTROL_POINT)
        for writing in (link.start(), link.stop(), link.set_rate(60)):
            with pytest.raises(DeviceLostError, match="was not found"):
                list(writing)
        link.stop_on_leaving()
    assert [verb for verb, _, _ in treadmill.log] == ["connect", "disconnect"]


def test_nothing_but_a_dot_s_link_has_a_way_to_write():
    assert {name for name in dir(Link) if name[0] != "_"} == {"connect", "close", "offers", "subscribe", "stream"}
    uses = {}
    for path in Path(ftms.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Attribute) and getattr(node.value, "attr", "") == "_client":
                uses.setdefault(path.stem, set()).add(node.attr)
            if isinstance(node, ast.Call) and "write" in getattr(node.func, "attr", ""):
                assert (path.stem, node.args[0].id) in {("dot", "CONTROL"), ("dot", "SETTINGS")}
            assert path.stem == "link" or getattr(node, "id", "") != "BleakClient"
    assert uses == {
        "link": {"connect", "disconnect", "is_connected", "services", "start_notify"},
        "dot": {"read_gatt_char", "write_gatt_char"},
    }


def test_a_dot_is_read_in_si_units_and_stopped_with_its_settings_untouched(on_air, caplog):
    known = struct.pack("<I6f12x", 5_000_000, 0.5, -1, 9.75, 180, -90, 0)
    found = samples_of(on_air, sensor := ble.dot([known, *PACKETS[1:]]), 40)
    assert_allclose(columns(found, *IMU_CHANNELS), [[0.5, -1, 9.75, np.pi, -np.pi / 2, 0], *ROWS[1:]], rtol=1e-6)
    assert_allclose(found["time_s"], 5 + np.arange(40) / 60, atol=1e-6)
    assert sensor.done("write") == [STOP, START, STOP] and sensor.log[-1][0] == "disconnect"
    assert caplog.messages == []


def test_a_dot_s_stamps_go_on_through_their_wrap_and_show_what_is_lost(on_air):
    packets, kept = ble.dot_packets(ROWS, first_us=2**32 - 300_000), [*range(17), *range(20, 30), *range(31, 40)]
    found = samples_of(on_air, ble.dot([packets[each] for each in kept]), len(kept))
    assert list(found["seq"]) == kept
    assert_allclose(found["time_s"], 2**32 / 1e6 - 0.3 + np.array(kept) / 60, rtol=0, atol=1e-6)


def test_a_dot_s_corrupt_packets_count_as_lost_samples(on_air, caplog, capsys):
    spoilt = ble.dot_packets([ROWS[0], [NAN, *ROWS[1, 1:]], [*ROWS[2, :5], 1e9], [np.inf] * 6])[1:]
    packets = [PACKETS[0], *spoilt, PACKETS[4][:20], b"", PACKETS[5][:28], PACKETS[5], ble.dot_report(5), PACKETS[6]]
    assert list(samples_of(on_air, ble.dot(packets), 3)["seq"]) == [0, 5, 6]
    assert "6 corrupt packets" in capsys.readouterr().err and len(caplog.messages) == 3


@pytest.mark.parametrize(
    ("ending", "cause"),
    [([ble.dot_report(1), HANG_UP], "switched off"), ([ble.dot_report(4)], "went to sleep"), ([HANG_UP], "was lost")],
)
def test_a_dot_that_leaves_says_why_and_is_started_again(on_air, caplog, ending, cause):
    sensor = ble.dot([*PACKETS[:10], *ending], ble.dot_packets(ROWS[10:], first_us=0))
    found = samples_of(on_air, sensor, 40)
    assert_allclose(columns(found, *IMU_CHANNELS), ROWS, rtol=1e-6)
    assert list(found["seq"]) == [*range(10), *range(30)]
    assert len(caplog.messages) == 1 and cause in caplog.text


def test_a_dot_s_own_rate_is_used(on_air, caplog):
    with on_air(sensor := ble.dot(ble.dot_packets(ROWS, 30), rate_hz=30)):
        received = adapt("dot", "--address", LEFT_DOT, "--topic", "shoe_right", shoe_right=40)
    assert {block.rate_hz for block in received["shoe_right"]} == {30}
    assert list(received.table("shoe_right")["seq"]) == list(range(40))
    assert sensor.done("write") == [STOP, START, STOP] and "is set to 30 Hz" in caplog.text


def test_setting_the_rate_touches_nothing_else_even_on_a_dot_that_was_left_measuring(on_air):
    sensor = ble.dot(PACKETS, PACKETS, rate_hz=120, mode=2)
    before = sensor.read(ble.DOT_SETTINGS)
    samples_of(on_air, sensor, 40, "--configure-hz", 60)
    settings = (ble.DOT_SETTINGS, b"\x10" + before[1:24] + b"\x3c\x00" + before[26:])
    assert sensor.done("write") == [STOP, settings, START, STOP]
    samples_of(on_air, sensor, 40, "--configure-hz", 60)
    assert sensor.done("write")[4:] == [STOP, START, STOP]


@pytest.mark.parametrize(
    ("state", "options", "cause"),
    [
        ({"rate_hz": 120}, [], "set to 120 Hz, at which it cannot send"),
        ({"rate_hz": 0}, [], "set to 0 Hz"),
        ({"rate_hz": 20, "is_rate_locked": True}, ["--configure-hz", 60], "keeps to 20 Hz"),
        ({}, ["--configure-hz", 120], "cannot send at 120 Hz. Choose from: 1, 4, 10, 12, 15, 20, 30, 60."),
    ],
)
def test_a_dot_is_not_started_at_a_rate_that_cannot_be(on_air, state, options, cause):
    with pytest.raises(FootfallError, match=cause):
        samples_of(on_air, sensor := ble.dot(PACKETS, **state), 1, *options)
    assert START not in sensor.done("write") and not sensor.is_connected


def test_settings_that_are_cut_short_are_not_written_back(on_air, caplog):
    with on_air(sensor := ble.dot(PACKETS, settings_size=16)):
        adapt("dot", "--address", LEFT_DOT, "--configure-hz", 30, until=lambda _: caplog.messages)
    assert "Update its firmware" in caplog.text and sensor.done("write") == [STOP]


def spoiled(packets):
    """Lists of these, of these with a part replaced or cut off, and of any bytes."""
    parts = st.sampled_from([b"\0" * 4, b"\xff" * 4, b"\xff\x7f", b"\x01\0\x80\x7f"]) | st.binary(max_size=4)
    harmed = st.builds(
        lambda packet, place, part, is_cut: packet[:place] + part + (b"" if is_cut else packet[place + len(part) :]),
        *(st.sampled_from(packets), st.integers(0, len(packets[0])), parts, st.booleans()),
    )
    return st.lists(st.sampled_from(packets) | harmed | st.binary(max_size=45), max_size=8)


def rows_through_the_wire(messages):
    return np.vstack([decode_block(encode_block(block)).data for _, block in messages])


def notifications(characteristic, packets):
    return [Notification(characteristic, float(number), packet) for number, packet in enumerate(packets)]


@settings(max_examples=100)
@given(spoiled([strap_packet(70), strap_packet(70, is_wide=True)]))
def test_whatever_a_strap_sends_a_rate_is_possible_or_missing(packets):
    rows = rows_through_the_wire(HeartRate("x")._convert(notifications("", [*packets, strap_packet(66)])))
    assert not ((rows < 1) | (rows > 250)).any() and rows[-1] == 66


@settings(max_examples=100)
@given(spoiled([treadmill_packet(4, 2, 1, 3, 500, 60), treadmill_packet(None, 2), treadmill_packet(4)]))
def test_whatever_a_treadmill_sends_a_reading_is_possible_or_missing(packets):
    rows = rows_through_the_wire(ftms.Ftms("x")._convert(notifications("", [*packets, treadmill_packet(3.6, 0)])))
    assert not ((rows < [0, -0.8]) | (rows > [12, 0.8])).any() and list(rows[-1]) == [1, 0]


@settings(max_examples=100)
@given(spoiled(PACKETS), spoiled([ble.dot_report(5)[1]]))
def test_whatever_a_dot_sends_a_sample_is_possible_and_the_next_is_read(packets, reports):
    sensor, counter = dot.Dot("x", "trunk_imu", None), StampCounter(60, IMU_CHANNELS)
    sensor._stamps, sensor._last_stamp_us, sensor._farewell = Counter(), -1, ""
    sound = ble.dot_packets(ROWS[:2], first_us=9_000_000)
    arrived = notifications(ble.DOT_REPORTS, reports) + notifications(ble.DOT_SAMPLES, [*packets, *sound])
    rows = rows_through_the_wire(sensor._convert(counter, arrived))
    assert (abs(rows) <= [320] * 3 + [70] * 3).all()
    assert_allclose(rows[-1], ROWS[1], rtol=1e-6)
