"""Whatever Vicon's library answers, the adapter gives valid blocks or a clear reason. The bytes are the library's."""

from contextlib import suppress
from ctypes import memmove
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from footfall import FootfallError
from footfall.engine.clock.sample_clock import SequenceTracker
from footfall.engine.transport.wire import Block, decode_block, encode_block
from footfall.sources.devices.device import DeviceLostError
from footfall.sources.devices.vicon.markers import ViconMarkers
from footfall.sources.devices.vicon.plates import ViconPlates
from footfall.sources.devices.vicon.stream import FrameCount, Vicon
from tests.sources.devices.simulators.vicon import Frame, packets
from tests.sources.devices.simulators.vicon_library import FUNCTIONS, NOT_CONNECTED, SUCCESS, Library

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS = np.random.default_rng(0).uniform(0.1, 1, (4, 6)) * [30, 30, 900, 1, 1, 0]
FRAMES = [
    Frame(number, 100, {"Ann": dict(zip("abcd", NUMBERS[:, :3], strict=True))}, {"A": NUMBERS, "B": NUMBERS[:2]})
    for number in range(1, 5)
]
ANSWER_BYTES = {
    "GetFrameNumber": 8,
    "GetFrameRate": 12,
    "GetLatencyTotal": 12,
    "GetMarkerGlobalTranslation": 32,
    "GetGlobalForceVectorForSubsample": 28,
    "GetGlobalCentreOfPressureForSubsample": 28,
}
NAMES = st.text("abé: ", max_size=2) | st.binary(max_size=2).filter(all)
ANY_FRAME = st.builds(
    Frame,
    st.integers(0, 9) | st.integers(0, 2**32 - 1),
    st.sampled_from([0.5, 100, 100, 120, 20_000]),
    st.dictionaries(st.sampled_from(["Ann", "Bob", ""]), st.dictionaries(NAMES, st.tuples(*[st.floats()] * 3))),
    st.dictionaries(st.sampled_from("ABC"), st.integers(0, 4).map(lambda rows: NUMBERS[:rows])),
    st.floats(),
)


def blocks_from(frames, **changes):
    """They have been through the engine's checks. The frames do not go over a socket."""
    remaining, blocks = iter([next(packets([frame])) for frame in frames]), []

    def get_frame(client):
        if (packet := next(remaining, None)) is None:
            return NOT_CONNECTED
        client.read(packet[8:])
        return SUCCESS

    agreed = dict.fromkeys(("Connect", "EnableMarkerData", "EnableDeviceData", "SetStreamMode"), lambda *_: SUCCESS)
    library = Library(GetFrame=get_frame, **agreed, **changes)
    parts = [ViconMarkers([], np.eye(3), len), ViconPlates([], [], np.eye(3), True, len)]
    with patch("footfall.sources.devices.vicon.library.CDLL", lambda name: library):
        device = Vicon("127.0.0.1", 1, None, parts)
    for _ in frames:  # each may cost a connection
        with suppress(DeviceLostError, FootfallError):
            for messages in device.read():
                blocks += [decode_block(encode_block(block)) for _, block in messages]
    assert not any(np.isinf(block.data).any() for block in blocks)
    return blocks


def test_unspoilt_frames_all_come():
    assert [len(block.data) for block in blocks_from(FRAMES)] == [1, 4] * 4


@pytest.mark.slow
@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(ANY_FRAME, min_size=1, max_size=4))
def test_any_subjects_plates_numbers_and_rates(frames):
    assert len(blocks_from(frames)) <= 2 * len(frames)


@pytest.mark.slow
@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(list(ANSWER_BYTES)), st.integers(0, 3), st.integers(0, 31), st.binary(min_size=1, max_size=8))
def test_one_corrupt_answer_costs_at_most_its_frame(name, call, at, junk):
    calls, size = [], ANSWER_BYTES[name]

    def spoilt(client, *arguments):
        FUNCTIONS[name][0](client, *arguments)
        if len(calls) == call:
            memmove(arguments[-1] + at % size, junk, min(len(junk), size - at % size))
        calls.append(name)

    assert len(blocks_from(FRAMES, **{name: spoilt})) >= 6


@settings(deadline=None, derandomize=True)
@given(st.integers(10_000, 2**31), st.lists(st.integers(-300, 300), max_size=20))
def test_the_engine_never_joins_frames_across_a_step_back(number, steps):
    """Each step is followed by an ordinary one."""
    count = FrameCount()

    def block_after(step):
        nonlocal number
        number += step
        seq = count.seq_of(number, 100)
        return None if seq is None else Block(seq, seq / 100, 100, ["a"], np.zeros((1, 1)))

    tracker = SequenceTracker(block_after(0))
    for step in steps:
        tracker.accept(block_after(1))
        if (block := block_after(step)) is None:
            assert step == 0
        else:
            assert tracker.is_restarted_by(block) == (step < 0)
            assert step < 0 or tracker.lost_rows(block) == step - 1 == count.skipped
