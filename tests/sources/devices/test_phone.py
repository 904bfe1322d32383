import socket
from urllib.parse import urlsplit

import numpy as np
import pytest

from footfall import FootfallError
from footfall.sources.devices.device import IMU_CHANNELS
from tests.sources.devices.simulators.phone import batches, post, pushing, with_phone
from tests.sources.devices.support import adapt, columns

ANDROID = ("--platform", "android")
TIMES_S = np.arange(300) / 100


def motion(times_s):
    return np.sin(2 * np.pi * times_s[:, None] + np.arange(6))


BATCHES = batches(TIMES_S, motion(TIMES_S))


def assert_is_the_motion(received, atol):
    table = received.table("trunk_imu")
    assert columns(table, *IMU_CHANNELS) == pytest.approx(motion(table["time_s"]), abs=atol)


@pytest.mark.parametrize("platform", ["android", "ios"])
def test_both_platforms_give_acceleration_with_gravity(capsys, platform):
    bodies = batches(TIMES_S, motion(TIMES_S), is_ios=platform == "ios")
    received, replies = with_phone(capsys, pushing(bodies), "--platform", platform, samples=300)
    assert_is_the_motion(received, atol=1e-9)
    assert set(replies) == {(200, "")}


def test_sensors_that_are_out_of_step_are_read_at_the_accelerometer_s_stamps(capsys):
    times_s = TIMES_S + np.random.default_rng(0).uniform(0, 0.006, 300) * (TIMES_S > 0)
    rows = np.hstack([motion(times_s)[:, :3], motion(times_s + 0.004)[:, 3:]])
    received, _ = with_phone(capsys, pushing(batches(times_s, rows, gyroscope_late_s=0.004)), *ANDROID, samples=300)
    table = received.table("trunk_imu")
    assert table["time_s"] == pytest.approx(times_s)
    assert np.isnan(table["gyr_x_rad_s"][0])  # it comes before the gyroscope's first reading
    assert columns(table, *IMU_CHANNELS)[1:] == pytest.approx(motion(times_s)[1:], abs=0.002)


def test_batches_that_overtake_repeat_or_get_lost(capsys):
    order = [0, 2, 1, 3, 3, 4, 5, 6, 8, 9, 10, 7, 11, 12, 13, 14]
    received, _ = with_phone(capsys, pushing([BATCHES[n] for n in order]), *ANDROID, samples=280)
    assert received.table("trunk_imu")["time_s"] == pytest.approx(TIMES_S[np.r_[:140, 160:300]])
    assert_is_the_motion(received, atol=1e-9)


def test_a_new_recording_starts_again_and_another_phone_is_turned_away(capsys):
    second = batches(TIMES_S + 50, motion(TIMES_S), sessionId="b")
    stranger = BATCHES[0] | {"sessionId": "c", "deviceId": "theirs"}
    bodies = [*BATCHES[:10], *second[:8], BATCHES[10], stranger, *second[8:]]
    received, replies = with_phone(capsys, pushing(bodies), *ANDROID, samples=500)
    assert list(received.table("trunk_imu")["seq"]) == [*range(200), *range(300)]
    assert [text for status, text in replies if status != 200] == [replies[19][1]]
    assert "another phone" in replies[19][1]


def test_the_phone_is_told_what_is_wrong(capsys):
    test_button = {"messageId": 0, "sessionId": "t", "deviceId": "other", "payload": [{"name": "test"}]}
    broken = BATCHES[0] | {"payload": [{"name": "gravity", "time": 1, "values": {"x": 1, "y": None, "z": 1}}]}
    lacking = [body | {"payload": [each for each in body["payload"] if each["name"] != "gravity"]} for body in BATCHES]
    received, replies = with_phone(capsys, pushing([test_button, b"\xff{", broken, *lacking]), *ANDROID)
    assert [status for status, _ in replies[:4]] == [200, 499, 499, 200]
    assert "values.y" in replies[2][1]
    assert replies[-1] == (499, "switch on gravity in Sensor Logger.")
    assert not received


def test_a_batch_that_is_cut_off_does_no_harm(capsys, caplog):
    def drop_out(url):
        address = urlsplit(url)
        with socket.create_connection((address.hostname, address.port), 60) as connection:
            head = f"POST {address.path} HTTP/1.1\r\nHost: it\r\nContent-Length: 99\r\nExpect: 100-continue\r\n\r\n"
            connection.sendall(head.encode())
            connection.recv(99)  # the adapter now waits for the body
        return pushing(BATCHES)(url)

    assert_is_the_motion(with_phone(capsys, drop_out, *ANDROID, samples=300)[0], atol=1e-9)
    assert not caplog.text


def test_only_the_secret_url_is_answered(capsys):
    def guess(url):
        server, _, secret = url.rpartition("/")
        paths = ("/", f"/{secret[:-1]}", f"/{secret}x", f"/{secret}/x", "/%ff%00")
        return secret, {post(server + path, body)[0] for path in paths for body in BATCHES[:8]}

    (received, (secret, statuses)), (_, (another, _)) = (with_phone(capsys, guess, *ANDROID) for _ in range(2))
    assert (statuses, dict(received)) == ({404}, {})
    assert len(secret) >= 10
    assert secret != another


def test_it_listens_on_another_address_only_when_asked(capsys):
    def at_another_address(url):
        try:
            return post(url.replace("127.0.0.1", "127.0.0.2"), BATCHES[0])[0], url
        except OSError:
            return None, url

    assert with_phone(capsys, at_another_address, *ANDROID)[1][0] is None
    _, (status, url) = with_phone(
        capsys, at_another_address, *ANDROID, "--host", "127.0.0.2", "--secret", "left-foot-1"
    )
    assert (status, url.endswith("/left-foot-1")) == (200, True)


def test_a_taken_port_and_a_weak_secret_are_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(FootfallError, match=f"port {port}: address"):
            adapt("phone", *ANDROID, "--port", port)
        with pytest.raises(FootfallError, match="ten or more"):
            adapt("phone", *ANDROID, "--port", port, "--secret", "1234")
