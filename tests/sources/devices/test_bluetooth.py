"""Finding a device, keeping it, and leaving it: what the three Bluetooth adapters share."""

import sys
from contextlib import closing
from functools import partial

import numpy as np
import pytest

from footfall import FootfallError
from tests.sources.devices.simulators import bluetooth as ble
from tests.sources.devices.simulators.bluetooth import HANG_UP, LEFT_DOT, RIGHT_DOT, STRAP, strap, strap_packet
from tests.sources.devices.support import adapt

pytest.importorskip("bleak", reason=ble.NEEDS_BLEAK)

from bleak.exc import BleakBluetoothNotAvailableError, BleakDBusError, BleakError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from footfall.sources.devices.bluetooth import link, radio
from footfall.sources.devices.bluetooth.dot import Dot

pytestmark = pytest.mark.filterwarnings("error")

OTHER = "C0:00:00:00:00:99"
MACOS_UUID = "338312FA-C3D1-183F-325A-0726AFDBEB78"


@pytest.fixture
def on_air(monkeypatch, tmp_path):
    return partial(ble.on_air, monkeypatch, tmp_path)


def rates_bpm(address, count=1):
    return list(adapt("heart-rate", "--address", address, heart_rate=count).table("heart_rate")["heart_rate_bpm"])


def refusal(*arguments):
    with pytest.raises(FootfallError) as caught:
        adapt(*arguments)
    return str(caught.value)


@pytest.mark.parametrize(
    ("address", "given"),
    [(STRAP, STRAP), (STRAP, "c0-00-00-00-00-01"), (MACOS_UUID, MACOS_UUID.lower()), (STRAP, "polar h10 0a1b2c3d")],
)
def test_the_device_that_is_named_is_read_and_not_a_nearer_one(on_air, address, given):
    nearer = strap([strap_packet(140)], address=OTHER, name="Polar H10 0A1B2C3D 2", strength_dbm=-30)
    with on_air(nearer, strap([strap_packet(71)], address=address)):
        assert rates_bpm(given) == [71]
    assert nearer.log == []


@pytest.mark.parametrize(("command", "listed"), [("heart-rate", STRAP), ("ftms", ble.TREADMILL), ("dot", LEFT_DOT)])
def test_with_no_address_even_a_lone_device_is_only_listed(on_air, command, listed):
    devices = strap(), ble.treadmill(), ble.dot(name="renamed")
    with on_air(*devices):
        lines = refusal(command).splitlines()
    assert [line.split()[0] for line in lines[1:]] == [listed]
    assert [each.log for each in devices] == [[], [], []]


def test_the_list_puts_the_strongest_first_and_keeps_a_name_as_text(on_air):
    forged = strap(address=OTHER, name=f"\x1b[2J\n  {STRAP} 'mine'", strength_dbm=-40)
    with on_air(strap(), forged, strap(address="C0:00:00:00:00:77", name=None, is_connected=True)):
        assert refusal("heart-rate").splitlines()[1:] == [
            "  C0:00:00:00:00:77 '', connected to this computer",
            f"  {OTHER} \"\\x1b[2J\\n  {STRAP} 'mine'\", -40 dBm",
            f"  {STRAP} 'Polar H10 0A1B2C3D', -60 dBm",
        ]


def test_a_treadmill_that_does_not_advertise_its_service_can_still_be_found(on_air):
    shy = ble.treadmill([ble.treadmill_packet(3.6)])
    shy.advertised = []
    with on_air(shy, *(strap(address=f"C1:00:00:00:00:{n:02}", strength_dbm=-90) for n in range(25))):
        lines = refusal("ftms").splitlines()
        assert "no FTMS treadmill is heard" in lines[0] and lines[-1] == "  and 6 weaker"
        assert adapt("ftms", "--address", lines[1].split()[0], belt=1).table("belt")["speed_m_s"] == [1]


@pytest.mark.parametrize("is_connected", [False, True])
def test_a_name_that_two_devices_have_is_refused(on_air, is_connected):
    devices = strap(name="HRM"), strap(address=OTHER, name="hrm", is_connected=is_connected)
    with on_air(*devices):
        message = refusal("heart-rate", "--address", "HRM")
    assert "2 devices have that name" in message and STRAP in message and OTHER in message
    assert [each.log for each in devices] == [[], []]


def test_the_name_that_every_dot_has_is_refused_though_only_one_is_heard(on_air):
    with on_air(sensor := ble.dot(name="Xsens Dot")):
        assert "every Movella DOT is called 'Xsens Dot'" in refusal("dot", "--address", "Xsens Dot")
    assert sensor.log == []


def test_a_namesake_does_not_take_the_place_of_a_device_that_is_away(on_air):
    mine = strap([strap_packet(71), HANG_UP], [strap_packet(72)], name="HRM")
    namesake = strap([strap_packet(140)], address=OTHER, name="HRM", is_on=False)

    def is_back(received):
        if mine.done("connect"):
            namesake.is_on, mine.is_on = True, air.scans > 2
        return received.count("heart_rate") == 2

    with on_air(mine, namesake) as air:
        found = adapt("heart-rate", "--address", "HRM", until=is_back).table("heart_rate")
    assert list(found["heart_rate_bpm"]) == [71, 72] and list(found["seq"]) == [0, 1]
    assert air.scans > 2 and namesake.log == []


def test_an_absent_device_is_waited_for_and_the_others_are_named_once(on_air, caplog):
    mine, other = strap([strap_packet(71)], is_on=False), strap(address=OTHER, name="HRM")

    def has_come(received):
        mine.is_on = air.scans > 2
        return received.count("heart_rate")

    with on_air(mine, other, ble.treadmill()) as air:
        adapt("heart-rate", "--address", STRAP, until=has_come)
    assert other.log == []
    assert caplog.messages[0] == f"another heart-rate strap is heard: {OTHER} 'HRM'."
    assert len(caplog.messages) == 2 and "it is not heard" in caplog.messages[1]


def test_a_connection_that_a_killed_adapter_left_is_taken_up(on_air):
    with on_air(strap([strap_packet(71)], is_connected=True)) as air:
        assert rates_bpm(STRAP) == [71]
    assert air.scans == 0


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (BleakBluetoothNotAvailableError("None found", Reason.NO_BLUETOOTH), "has no Bluetooth radio"),
        (BleakBluetoothNotAvailableError("Off", Reason.POWERED_OFF), "Bluetooth is switched off"),
        (BleakBluetoothNotAvailableError("Resetting", Reason.UNKNOWN), "Bluetooth is unavailable: Resetting"),
        (FileNotFoundError(2, "No such file or directory"), "Bluetooth service is absent or busy"),
        (BleakDBusError("org.bluez.Error.InProgress", ["In progress"]), "absent or busy: [org.bluez.Error.InProgress]"),
    ],
)
def test_a_radio_that_is_missing_is_named_and_waited_for(on_air, caplog, fault, cause):
    with on_air(strap([strap_packet(71)])) as air:
        air.faults = [fault, fault]
        assert cause in refusal("heart-rate")
        assert rates_bpm(STRAP) == [71]
    assert len(caplog.messages) == 1 and cause in caplog.text


def test_a_lack_of_permission_ends_the_adapter(on_air):
    with on_air(strap()) as air:
        air.faults = [BleakBluetoothNotAvailableError("Denied.", Reason.DENIED_BY_USER)]
        assert "may not use Bluetooth. Allow it" in refusal("heart-rate", "--address", STRAP)


def test_without_bleak_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "bleak", None)
    for command in ("heart-rate", "ftms", "dot"):
        assert refusal(command, "--address", STRAP).endswith("pip install bleak")


@pytest.mark.parametrize(
    ("verb", "fault", "cause"),
    [
        ("connect", BleakError("Unreachable."), "cannot connect: Unreachable; trying again."),
        ("connect", "hang", "cannot connect: no answer; trying again."),
        ("subscribe", EOFError(), "cannot subscribe: EOFError; trying again."),
    ],
)
def test_a_failed_connection_is_tried_again(on_air, monkeypatch, caplog, verb, fault, cause):
    monkeypatch.setattr(link, "CONNECTING_S", 0.2)
    monkeypatch.setattr(link, "ANSWER_S", 0)
    with on_air(strap([strap_packet(71)], faults={verb: [fault]})):
        assert rates_bpm(STRAP) == [71]
    assert caplog.messages[0].endswith(cause)


def test_a_device_that_falls_silent_is_connected_again(on_air, caplog):
    def has_two(received):
        air.skipped_s += 11 * (received.count("heart_rate") == 1 and not caplog.messages)
        return received.count("heart_rate") == 2

    with on_air(mine := strap([strap_packet(71)], [strap_packet(72)])) as air:
        adapt("heart-rate", "--address", STRAP, until=has_two)
    assert "no samples for 10 s" in caplog.text and len(mine.done("disconnect")) == 2


def test_services_that_fail_to_show_on_a_later_connection_do_not_end_the_adapter(on_air, caplog):
    mine = strap([strap_packet(71), HANG_UP], [strap_packet(72)])
    services = mine.services

    def has_two(received):
        mine.services = {} if mine.done("subscribe") and "did not all show" not in caplog.text else services
        return received.count("heart_rate") == 2

    with on_air(mine):
        adapt("heart-rate", "--address", STRAP, until=has_two)
    assert "did not all show" in caplog.text


@pytest.mark.parametrize("verb", ["scan", "connect", "write", "read", "subscribe", "disconnect"])
def test_a_stop_is_heeded_while_the_device_does_not_answer(on_air, monkeypatch, caplog, verb):
    monkeypatch.setattr(radio, "ANSWER_S", 3600)
    monkeypatch.setattr(radio, "TIDYING_S", 0.05)
    sensor = ble.dot(ble.dot_packets(np.ones((3, 6))), faults={verb: (faults := ["hang"])})
    with on_air(sensor) as air:
        air.faults = faults if verb == "scan" else []
        adapt("dot", "--address", LEFT_DOT, until=lambda received: not faults or received.count("trunk_imu"))
    assert not faults and not sensor.is_connected and sensor.mode is None
    assert caplog.messages == []


def test_one_sensor_cannot_be_both_shoes(on_air):
    packets = ble.dot_packets(np.ones((3, 6)))
    with on_air(sensor := ble.dot(packets, packets), ble.dot(packets, address=RIGHT_DOT)):
        with closing(Dot(LEFT_DOT, "shoe_left", None).read()) as left:
            next(filter(None, left))
            before = list(sensor.log)
            assert "another adapter is reading" in refusal(
                "dot", "--address", LEFT_DOT.lower(), "--topic", "shoe_right"
            )
            assert sensor.log == before
            adapt("dot", "--address", RIGHT_DOT, "--topic", "shoe_right", shoe_right=3)
        adapt("dot", "--address", LEFT_DOT, trunk_imu=3)
