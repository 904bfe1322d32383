"""Whatever bytes come, and however they are cut, a parser gives valid blocks or a clear reason."""

import json
from itertools import pairwise
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from footfall import FootfallError, Walker
from footfall.engine.transport.wire import decode_block, encode_block
from footfall.sources.devices.bertec import Bertec
from footfall.sources.devices.device import DeviceLostError
from footfall.sources.devices.gaitway import Gaitway
from footfall.sources.devices.qtm.stream import Qtm
from footfall.sources.devices.rtc3d import Rtc3d
from footfall.sources.devices.sensor_logger import Batch, Session
from footfall.sources.devices.xsens import Xsens
from tests.sources.devices.simulators import cameras, phone, treadmills
from tests.sources.devices.simulators.plates import corners_m
from tests.sources.devices.simulators.serial_sensors import xsens_frames

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS = np.random.default_rng(0).uniform(30, 900, (120, 9))
POINTS_MM = NUMBERS[:8].reshape(8, 3, 3)
TRANSCRIPTS = {
    "gaitway": [
        treadmills.gaitway_packet(6, b"stopDS"),
        treadmills.gaitway_packet(6, b"startDS"),
        *treadmills.gaitway_packets(Walker().on_treadmill(0.15).force),
    ],
    "bertec": [treadmills.bertec_status(1, 2)] * 4,
    "optotrak": [cameras.rtc3d_xml("abc", 100), *cameras.rtc3d_frames(POINTS_MM, 100)],
    "qtm": [
        cameras.packet("<", 2, cameras.qtm_xml("abc", plates_corners_mm=[1000 * corners_m()])),
        *(cameras.qtm_frame(n, n / 100, points, [(2 * n, NUMBERS[n : n + 2])]) for n, points in enumerate(POINTS_MM)),
    ],
    "xsens": xsens_frames(NUMBERS[:, :6]),
}
DEVICES = {
    "gaitway": lambda: Gaitway("127.0.0.1", 1, 1000, "y", "-x"),
    "bertec": lambda: Bertec("127.0.0.1", 1),
    "optotrak": lambda: Rtc3d("127.0.0.1", 1, "x", "z", None, None),
    "qtm": lambda: Qtm("127.0.0.1", 1, "x", ["markers", "force"], [], False),
    "xsens": lambda: Xsens("COM3", 115_200, "trunk_imu", None),
}
PLACES = st.integers(0, 10_000)
HARM = st.lists(
    st.tuples(PLACES, st.sampled_from([b"\0" * 4, b"\xff" * 4, b"\x7f\x80"]) | st.binary(max_size=3)), max_size=4
)


class Replay:
    """Stands for a socket or a serial port."""

    in_waiting = 0

    def __init__(self, data, cuts):
        edges = sorted({0, len(data), *(cut % len(data) for cut in cuts)})
        self._chunks = (data[start:end] for start, end in pairwise(edges))

    def recv(self, size):
        if chunk := next(self._chunks, None):
            return chunk
        raise DeviceLostError

    def __enter__(self):
        return self

    read = recv
    settimeout = sendall = shutdown = close = __exit__ = lambda *arguments: None


def harmed(data, harm):
    for place, patch_bytes in harm:
        place %= len(data)
        data = data[:place] + patch_bytes + data[place + max(1, len(patch_bytes)) :]
    return data


def parsed(name, data, cuts=()):
    replay, blocks = Replay(data, cuts), []
    with (
        patch("socket.create_connection", lambda *arguments: replay),
        patch("footfall.sources.devices.xsens.Serial", lambda *arguments, **options: replay),
        pytest.raises((DeviceLostError, FootfallError)),
    ):
        for messages in DEVICES[name]().read():
            blocks += [encode_block(block) for _, block in messages]
    return blocks


def samples_in(payloads):
    blocks = map(decode_block, payloads)
    return [(block.seq + index, row.tobytes()) for block in blocks for index, row in enumerate(block.data)]


@pytest.mark.parametrize("name", ["gaitway", "optotrak", "qtm", "xsens"])
@given(cuts=st.lists(PLACES, max_size=40))
def test_where_the_bytes_are_cut_makes_no_difference(name, cuts):
    data = b"".join(TRANSCRIPTS[name])
    whole = samples_in(parsed(name, data))
    assert len(whole) >= 8
    assert samples_in(parsed(name, data, cuts)) == whole


@pytest.mark.slow
@pytest.mark.parametrize("name", DEVICES)
@settings(max_examples=200)
@given(packet=PLACES, harm=HARM)
def test_corrupt_bytes_give_nothing_that_the_engine_would_refuse(name, packet, harm):
    packets = list(TRANSCRIPTS[name])
    packets[packet % len(packets)] = harmed(packets[packet % len(packets)], harm)
    for payload in parsed(name, b"".join(packets)):
        assert len(decode_block(payload).data)


@settings(max_examples=100)
@given(st.lists(st.tuples(PLACES, st.sampled_from([b"9", b"0", b"-", b"e", b'"', b"}", b""])), max_size=4))
def test_a_corrupt_batch_is_refused_or_gives_valid_blocks(harm):
    first, second = phone.batches(np.arange(40) / 20, NUMBERS[:40, :6], size=30)
    session = Session(False, 0)
    for body in (harmed(json.dumps(first).encode(), harm), json.dumps(second)):
        try:
            batch = Batch.model_validate_json(body)
            readings = batch.readings()
        except ValidationError:
            continue
        for block in session.add(batch.number, readings):
            assert decode_block(encode_block(block)).data.shape[1] == 6
