import re

import numpy as np
import pytest

from footfall import FootfallError
from footfall.sources.devices import bno055
from footfall.sources.devices.device import IMU_CHANNELS
from tests.sources.devices.simulators.serial_sensors import (
    Bno055,
    configurable_xsens,
    on_a_line,
    xbus_frame,
    xsens_frames,
)
from tests.sources.devices.support import adapt, columns

ROWS = np.random.default_rng(0).uniform(-1, 1, (200, 6)) * [150, 150, 150, 30, 30, 30]
FRAMES = xsens_frames(ROWS)


def rows_of(received, topic="trunk_imu"):
    return columns(received.table(topic), *IMU_CHANNELS)


def from_xsens(monkeypatch, frames, samples, *options):
    with on_a_line(monkeypatch, lambda line: line.send(b"".join(frames))) as line:
        return adapt("xsens", "--port", line.name, *options, trunk_imu=samples)


@pytest.mark.parametrize("capture", "1234")
def test_real_xsens_streams_in_each_number_format_match_their_published_decoding(monkeypatch, shared, capture):
    folder = shared / "data/captures/xsens/einride" / capture
    decoded = (folder / "decoded.txt").read_text()
    vectors = [
        re.findall(rf"\t{item}\n\t&{{X:(\S+) Y:(\S+) Z:(\S+)}}", decoded) for item in ("Acceleration", "RateOfTurn")
    ]
    received = from_xsens(monkeypatch, [(folder / "output.bin").read_bytes()], 96)
    assert rows_of(received) == pytest.approx(np.hstack(vectors).astype(float), abs=1e-12)
    assert list(received.table("trunk_imu")["seq"]) == list(range(96))  # the satellite frames between are no loss
    assert received["trunk_imu"][0].rate_hz == 100


def test_a_real_xsens_that_sends_no_acceleration_is_told_what_to_do(monkeypatch, shared):
    with pytest.raises(FootfallError, match="--configure-hz"):
        from_xsens(monkeypatch, [(shared / "data/captures/xsens/einride/5/output.bin").read_bytes()], 1)


@pytest.mark.parametrize("rate_hz", [60, 100, 400])
def test_the_xsens_rate_is_found_and_its_counters_may_wrap(monkeypatch, rate_hz):
    received = from_xsens(monkeypatch, xsens_frames(ROWS, rate_hz, first_tick=2**32 - 2000), 200)
    table = received.table("trunk_imu")
    assert (received["trunk_imu"][0].rate_hz, list(table["seq"])) == (rate_hz, list(range(200)))
    assert table["time_s"] - table["time_s"][0] == pytest.approx(np.arange(200) / rate_hz, abs=1e-4)


def test_corrupt_xsens_bytes_cost_only_their_own_samples(monkeypatch, capsys):
    frames = list(FRAMES)
    frames[10] = frames[10][:20] + b"\x00" + frames[10][21:]
    frames[70] = frames[70][:15]
    frames[90] = b"\xfa\xff\x36\xff\xff\xff noise" + frames[90] + xbus_frame(0x36, b"\x70\x20\xfe" + bytes(254))
    received = from_xsens(monkeypatch, frames, 198)
    kept = [n for n in range(200) if n not in (10, 70)]
    assert list(received.table("trunk_imu")["seq"]) == kept
    assert rows_of(received) == pytest.approx(ROWS[kept])
    assert "3 corrupt packets" in capsys.readouterr().err


def test_an_xsens_that_restarts_is_counted_from_0_again(monkeypatch):
    received = from_xsens(monkeypatch, FRAMES + FRAMES[:5], 205)
    assert columns(received.table("trunk_imu"), "seq").ravel().tolist() == [*range(200), *range(5)]


def test_an_xsens_is_configured_only_on_request(monkeypatch):
    with on_a_line(monkeypatch, configurable_xsens(FRAMES)) as line:
        received = adapt("xsens", "--port", line.name, "--configure-hz", 100, "--topic", "shoe_left", shoe_left=200)
    assert line.heard.hex(" ") == "fa ff 30 00 d1 fa ff c0 0c 10 60 ff ff 40 20 00 64 80 20 00 64 ff fa ff 10 00 f1"
    assert rows_of(received, "shoe_left") == pytest.approx(ROWS)
    with on_a_line(monkeypatch, lambda line: (line.send(b"".join(FRAMES)), line.take(1))) as line:
        adapt("xsens", "--port", line.name, trunk_imu=200)
    assert line.heard == b""
    with on_a_line(monkeypatch, configurable_xsens(FRAMES)) as line, pytest.raises(FootfallError, match="1000 Hz"):
        adapt("xsens", "--port", line.name, "--configure-hz", 1000)


def test_a_port_that_is_not_there_yet_is_waited_for(monkeypatch, tmp_path, caplog):
    port = tmp_path / "ttyUSB0"
    with on_a_line(monkeypatch, lambda line: line.send(b"".join(FRAMES))) as line:

        def plug_in(received):
            if "trying again" in caplog.text and not port.exists():
                port.symlink_to(line.name)

        assert adapt("xsens", "--port", port, until=plug_in, trunk_imu=200).count("trunk_imu") == 200
    assert caplog.text.count("could not open port") == 1


def test_a_bno055_is_set_to_si_units_and_a_range_fit_for_a_shoe(monkeypatch):
    with on_a_line(monkeypatch, Bno055(monkeypatch, ROWS)) as line:
        received = adapt("bno055", "--port", line.name, trunk_imu=200)
    assert rows_of(received)[:200] == pytest.approx(ROWS, abs=0.005)
    assert np.diff(received.table("trunk_imu")["time_s"]) == pytest.approx(0.01)


@pytest.mark.slow
def test_a_bno055_s_faults_give_gaps_and_never_a_wrong_sample(monkeypatch, caplog):
    monkeypatch.setattr(bno055.Bno055, "patience_s", 1.0)
    ramp = np.arange(1.0, 301)[:, None] * [0.1, 0.2, 0.3, 0.01, 0.02, 0.03]
    faults = {10: "busy", 20: "garbled", 30: "mute", 40: "slow", 200: "reset"}
    with on_a_line(monkeypatch, Bno055(monkeypatch, ramp, faults)) as line:
        received = adapt("bno055", "--port", line.name, trunk_imu=200)
    times_s = received.table("trunk_imu")["time_s"]
    rows = np.floor(100 * (times_s - times_s[0]) + 1e-6).astype(int)
    assert sorted(set(rows[rows < 210])) == [*range(41), *range(50, 201)]
    assert rows_of(received) == pytest.approx(ramp[np.minimum(rows, 299)], abs=0.005)
    assert "no samples for 1 s" in caplog.text


def test_another_chip_is_not_written_to(monkeypatch):
    chip = Bno055(monkeypatch, ROWS)
    chip.pages[0][0x00] = 0x68
    with on_a_line(monkeypatch, chip) as line, pytest.raises(FootfallError, match="its id is 0x68"):
        adapt("bno055", "--port", line.name)
    assert set(line.heard[1::4]) == {0x01}
