"""NatNet's layouts: real packets, another client's reading of the simulator, and corrupt bytes."""

import socket
from contextlib import suppress
from time import perf_counter, sleep
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from natnet import NatNetClient

from footfall import FootfallError
from footfall.engine.transport.wire import decode_block, encode_block
from footfall.sources.devices.device import CorruptPacketError, Warnings
from footfall.sources.devices.natnet import packets
from footfall.sources.devices.natnet.conversion import Choices
from footfall.sources.devices.natnet.descriptions import read_descriptions
from footfall.sources.devices.natnet.frames import read_frame
from footfall.sources.devices.natnet.motive import Stream
from footfall.sources.devices.natnet.order import FrameOrder
from tests.sources.devices.simulators import natnet_packets as natnet
from tests.sources.devices.simulators.motive import Motive, plate_at
from tests.sources.devices.support import LIMIT_S

VERSIONS = [(3, 0), (3, 1), (4, 0), (4, 1), (4, 2), (4, 5)]
POINTS_M = np.array([[0.25, 1.0, -0.5], [np.nan] * 3, [0.75, 0.125, 2.0]])
ROWS = np.arange(24.0).reshape(4, 6) + np.array([0, 0, 600, 0, 0, 0])
PLACES = st.integers(0, 10_000)
PATCHES = st.sampled_from([b"\0" * 4, b"\xff" * 4, b"\x80\x7f"]) | st.binary(min_size=1, max_size=3)


def described(version, kind="skeleton", plates=None):
    plates = [plate_at()] if plates is None else plates
    return natnet.descriptions(version, {"Zoë": "abc"}, plates, [["ai0", "ai1"]], kind, model_ids=[5])


def frame(version, number=7, **options):
    markers = natnet.listed(POINTS_M, 5)
    return natnet.frame(version, number, number / 100, {"Zoë": POINTS_M}, markers, [ROWS], [ROWS[:, :2]], **options)


@pytest.fixture
def real(shared):
    folder = shared / "data/captures/natnet"
    return SimpleNamespace(
        **{path.stem.replace("_packet", "")[:-3]: path.read_bytes() for path in folder.glob("*.bin")}
    )


def replaying(real, *frames):
    """It answers no question, as none was captured."""
    motive = Motive((3, 0), real.modeldef, frames)
    motive.info, answer = real.serverinfo, motive.answer
    motive.answer = lambda kind, *rest: None if kind == packets.QUESTION else answer(kind, *rest)
    return motive


def test_real_packets_give_what_the_maker_s_client_printed(real):
    server = packets.read_server_info(packets.unpack(real.serverinfo)[1])
    descriptions = read_descriptions(packets.unpack(real.modeldef)[1], server.version)
    found = read_frame(packets.unpack(real.mocapframe)[1], server.version)
    assert server == ((3, 0), 1511, True)
    assert descriptions.labels["RaceQuad"] == tuple(f"Marker{number}" for number in range(1, 6))
    assert (descriptions.model_ids, descriptions.labels["all"][4]) == ({"RaceQuad": 2}, "RaceQuad_5")
    assert (found.number, found.t, found.sent_ticks) == (162734, pytest.approx(1356.117), 1416497748722)
    assert (found.markers["id"][5], found.markers["flags"][5]) == (50007, 18)
    assert found.markers["position"][5] == pytest.approx([0.1708117, 1.5076591, -0.8402346])


@pytest.mark.slow
def test_frames_of_a_real_multicast_server_are_taken_if_they_come(real, caplog):
    with replaying(real, real.mocapframe, real.mocapframe) as motive:
        (block,) = motive.adapt(markers=1)["markers"]
    assert (block.seq, block.rate_hz, block.channels[::12]) == (162734, 120, ["Marker1_x_m", "Marker5_x_m"])
    assert block.data[0, :3] == pytest.approx([0.1272162, 0.8858284, 1.5050275])
    assert block.data[0, 12:] == pytest.approx([0.3213989, 0.7529538, 1.4146513])
    assert "multicast" not in caplog.text


@pytest.mark.slow
def test_a_real_frame_s_hidden_and_filled_in_markers_are_missing(real, caplog):
    """Its first marker is only in the set, and its second has the hidden flag. The descriptions are of another take."""
    with replaying(real, real.mocapframe_occluded) as motive:
        received = motive.adapt(markers=1)
    found = received.table("markers")
    heights_m = [found[f"FakeTree:marker{number}_z_m"][0] for number in range(1, 6)]
    assert heights_m == pytest.approx([np.nan, np.nan, 0.181825, 0.214492, 0.261596], nan_ok=True, abs=1e-5)
    assert np.isnan(found["RaceQuad:Marker1_x_m"][0]) and received["markers"][0].rate_hz == 30
    assert "no labels for the markers of 'FakeTree'" in caplog.text


@pytest.mark.parametrize("version", VERSIONS[:-1], ids=str)
def test_another_client_reads_the_simulator(monkeypatch, version):
    """That client takes a plate to have three corners, so no plate is described to it."""
    bind, kind = socket.socket.bind, "asset" if version >= (4, 1) else "skeleton"
    monkeypatch.setattr(socket.socket, "bind", lambda self, address: bind(self, ("127.0.0.1", address[1])))
    frames, descriptions = [], []
    with Motive(version, described(version, kind, plates=()), [frame(version)]) as motive:
        client = NatNetClient("127.0.0.1", "127.0.0.1", command_port=motive.port, use_multicast=False)
        client.on_data_frame_received_event.handlers.append(frames.append)
        client.on_data_description_received_event.handlers.append(descriptions.append)
        with client:
            client.request_modeldef()
            give_up_at_s = perf_counter() + LIMIT_S
            while not (frames and descriptions) and perf_counter() < give_up_at_s:
                client.update_sync()
                sleep(0.01)
    (found,), (told,) = frames, descriptions
    assert (told.marker_sets[0], told.devices[0].channel_names) == (("Zoë", tuple("abc")), ("ai0", "ai1"))
    assert (found.prefix.frame_number, found.suffix.timestamp) == (7, 0.07)
    assert [(each.model_id, each.marker_id, each.occluded) for each in found.labeled_markers] == [
        (5, 1, False),
        (5, 2, True),
        (5, 3, False),
    ]
    assert found.marker_sets[0].marker_pos_list[2] == found.labeled_markers[2].pos == tuple(POINTS_M[2])
    assert np.array_equal(found.force_plates[0].channel_arrays, ROWS.T)


@pytest.mark.parametrize("version", VERSIONS, ids=str)
def test_each_version_is_read(version):
    for kind in ("body", "skeleton", "asset")[: 3 if version >= (4, 1) else 2]:
        told = read_descriptions(described(version, kind)[4:], version)
        assert (told.labels["Zoë"], told.model_ids, told.device_channels) == (
            tuple("abc"),
            {"Zoë": 5},
            {1: ("ai0", "ai1")},
        )
        assert np.array(told.plates[1].corners_m) == pytest.approx(plate_at().corners_m)
    for is_flagged in (False, True):
        found = read_frame(frame(version, have_models_changed=is_flagged)[4:], version)
        assert (found.number, found.t, found.have_models_changed) == (7, 0.07, is_flagged)
        assert np.array_equal(found.plates[1], ROWS.T) and np.array_equal(found.markers["position"][2], POINTS_M[2])


@pytest.mark.parametrize("version", [(3, 0), (4, 0), (4, 1), (4, 5)], ids=str)
def test_a_packet_that_is_cut_anywhere_is_corrupt(version):
    for read, payload in ((read_frame, frame(version)[4:]), (read_descriptions, described(version)[4:])):
        for size in range(len(payload)):
            with pytest.raises(CorruptPacketError):
                read(payload[:size], version)


def through_a_stream(version, datagrams, choices):
    link, server = SimpleNamespace(send=lambda *packet: None), packets.ServerInfo(version, None, False)
    stream, messages = Stream(link, server, FrameOrder(), choices, Warnings()), []
    for datagram in [natnet.packet(3, natnet.floats(100)), natnet.packet(3, natnet.ints(1)), *datagrams, None]:
        with suppress(CorruptPacketError):
            stream.take(datagram)
        messages += stream.messages()
    return [decode_block(encode_block(block)) for _, block in messages]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("version", [(3, 0), (4, 2)], ids=str)
@settings(max_examples=100)
@given(place=PLACES, harm=st.lists(st.tuples(PLACES, PATCHES), max_size=4), is_unlabelled=st.booleans())
def test_corrupt_bytes_give_nothing_that_the_engine_would_refuse(version, place, harm, is_unlabelled):
    datagrams = [described(version), *(frame(version, number) for number in range(4))]
    spoiled = max(0, place % 8 - 3)
    for start, patch in harm:
        data, start = datagrams[spoiled], start % len(datagrams[spoiled])
        datagrams[spoiled] = data[:start] + patch + data[start + len(patch) :]
    datagrams += [described(version), *(frame(version, number) for number in range(4, 9)), described(version)]
    try:
        blocks = through_a_stream(version, datagrams, Choices(is_unlabelled=is_unlabelled))
    except FootfallError:
        assert spoiled == 0 and harm
    else:
        assert all(len(set(block.channels)) == len(block.channels) for block in blocks)
        assert [block.seq for block in blocks[-2:]] == [8, 32]
