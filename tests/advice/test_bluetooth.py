"""Advice of the Bluetooth adapters, which run until they are stopped."""

import re
from functools import partial

import numpy as np
import pytest

from footfall import FootfallError
from tests.advice.messages import messages_with
from tests.advice.support import advice
from tests.sources.devices.simulators import bluetooth as ble
from tests.sources.devices.support import adapt

PACKETS = ble.dot_packets(np.ones((3, 6)))


@pytest.fixture
def on_air(monkeypatch, tmp_path):
    return partial(ble.on_air, monkeypatch, tmp_path)


def refusal(words, *arguments):
    with pytest.raises(FootfallError) as caught:
        adapt(*arguments)
    assert messages_with(words)[0].found_in(str(caught.value)), caught.value
    return str(caught.value)


def first_listed(message):
    return message.splitlines()[1].split()[0]


def assert_a_list_leads_to_the_dot():
    address = first_listed(refusal("is yours, with --address", "dot"))
    assert adapt("dot", "--address", address, trunk_imu=3).count("trunk_imu") == 3


@advice("is yours, with --address")
def test_no_address(words, on_air):
    with on_air(ble.strap(), ble.dot(PACKETS)):
        assert_a_list_leads_to_the_dot()


@advice("Leave out --address to list them.")
def test_a_factory_name(words, on_air):
    with on_air(ble.dot(PACKETS)):
        refusal(words, "dot", "--address", "Movella DOT")
        assert_a_list_leads_to_the_dot()


@advice("Leave out --address to list those that are.")
def test_the_address_of_another_kind_of_device(words, on_air):
    with on_air(ble.treadmill(), ble.dot(PACKETS)):
        refusal(words, "dot", "--address", ble.TREADMILL)
        assert_a_list_leads_to_the_dot()


@advice("Give one's address as --address")
def test_a_name_that_two_have(words, on_air):
    farther = ble.treadmill(address="C0:00:00:00:00:99", strength_dbm=-80)
    with on_air(farther, ble.treadmill([ble.treadmill_packet(3.6)])):
        address = first_listed(refusal(words, "ftms", "--address", "Treadmill 7"))
        assert adapt("ftms", "--address", address, belt=1).table("belt")["speed_m_s"] == [1]


def assert_mends_the_rate(message, caplog):
    caplog.clear()
    option = re.search(r"Add (--\S+ \d+)", message)[1].split()
    assert adapt("dot", "--address", ble.LEFT_DOT, *option, trunk_imu=3)["trunk_imu"][0].rate_hz == 60
    assert caplog.messages == []


@advice("at which it cannot send")
def test_a_dot_that_is_set_for_recording(words, on_air, caplog):
    with on_air(ble.dot(PACKETS, rate_hz=120)):
        assert_mends_the_rate(refusal(words, "dot", "--address", ble.LEFT_DOT), caplog)


@advice("too slow for gait")
def test_a_dot_that_is_set_to_a_low_rate(words, on_air, caplog):
    with on_air(ble.dot(PACKETS, PACKETS, rate_hz=20)):
        adapt("dot", "--address", ble.LEFT_DOT, trunk_imu=1)
        assert_mends_the_rate(messages_with(words)[0].found_in(caplog.text), caplog)
