"""The compiled way in must give what the plain one gives, whatever arrives."""

import msgpack
import numpy as np
import pytest
import zmq
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from footfall.engine.clock.timekeeper import Timekeeper
from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.compiled import libzmq
from footfall.engine.transport.compiled.block_decoder import decode, lay_out, pattern_of
from footfall.engine.transport.wire import Block, decode_block
from footfall.live.receiver import Receiver
from tests.engine.transport.test_wire import ANYTHING, GOOD

NUMBERS = st.none() | st.integers(-(2**63), 2**64 - 1) | st.floats(width=32) | st.floats(-1e30, 1e30)
DATA = st.lists(st.lists(NUMBERS, min_size=2, max_size=2), min_size=1, max_size=20)
SOUND = st.fixed_dictionaries(
    {
        "seq": st.integers(0, 2**53 - 1),
        "t": st.integers(-(10**10), 10**10) | st.floats(-1e10, 1e10),
        "data": DATA | DATA.map(lambda rows: np.array(rows, "<f8").tobytes()),
    }
)


def decoded_in_a_kernel(payload, example):
    templates, patterns = lay_out([(b"x", pattern_of(example), decode_block(example))])
    numbers, template = np.empty(64), templates[0]
    if not decode(template, patterns, np.frombuffer(payload, np.uint8).copy(), numbers):
        return None
    return template["seq"], template["t"], numbers[: 2 * template["rows"]].reshape(-1, 2)


def assert_as_decode_block(found, payload):
    expected = decode_block(payload)
    assert found[:2] == (expected.seq, expected.t)
    assert_array_equal(found[2], expected.data)
    assert (expected.rate_hz, expected.channels, expected.clock) == (800, GOOD["channels"], None)


@pytest.mark.slow
@given(SOUND, st.permutations([*GOOD]), st.booleans())
def test_any_order_of_keys_and_kind_of_number_is_decoded(values, keys, is_single):
    example, payload = (
        msgpack.packb({key: each[key] for key in keys}, use_single_float=is_single) for each in (GOOD, GOOD | values)
    )
    assert_as_decode_block(decoded_in_a_kernel(payload, example), payload)


@settings(max_examples=300)
@given(st.sampled_from([*GOOD]), ANYTHING | NUMBERS)
def test_a_kernel_takes_no_value_that_the_plain_decoder_refuses(key, value):
    payload = msgpack.packb(GOOD | {key: value})
    if found := decoded_in_a_kernel(payload, msgpack.packb(GOOD)):
        assert_as_decode_block(found, payload)


@pytest.mark.slow
@pytest.mark.parametrize("data", [GOOD["data"], np.ones(4).tobytes()], ids=["listed", "binary"])
def test_every_cut_and_every_changed_byte_is_left_alone_or_read_alike(data):
    example = msgpack.packb(GOOD | {"data": data})
    templates, patterns = lay_out([(b"x", pattern_of(example), decode_block(example))])
    damaged = [example[:end] for end in range(len(example))] + [example + b"\0"]
    damaged += [example[:at] + bytes([byte]) + example[at + 1 :] for at in range(len(example)) for byte in range(256)]
    numbers, template, taken = np.empty(64), templates[0], 0
    for payload in damaged:
        if decode(template, patterns, np.frombuffer(payload, np.uint8).copy(), numbers):
            assert_as_decode_block(
                (template["seq"], template["t"], numbers[: 2 * template["rows"]].reshape(-1, 2)), payload
            )
            taken += 1
    assert 0 < taken < len(damaged)


def test_rows_that_do_not_fit_are_left_alone():
    for data in ([[1, 2]] * 33, np.ones(66).tobytes()):
        assert decoded_in_a_kernel(msgpack.packb(GOOD | {"data": data}), msgpack.packb(GOOD)) is None


def sample(seq, topic=b"a", **changes):
    message = {"v": 1, "seq": seq, "t": seq / 100, "rate": 100, "channels": ["x_n"], "data": [[seq]]}
    return [topic, msgpack.packb(message | changes)]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    path = tmp_path_factory.mktemp("receiver") / "two.yaml"
    source = "channels: [x_n], rate_hz: 100, clock: one"
    path.write_text(f"sources: {{a: {{topic: a, {source}}}, b: {{topic: b, {source}}}}}\npublish: {{x: a, y: b}}")
    return load_graph(path)


def take_all(graph, messages, is_compiled):
    """The rows, counts and requests that the engine gets, and how many blocks held the rows."""
    rows, requests, blocks = {"x": [], "y": []}, [], 0
    engine = Engine(graph, lambda topic, schema, new: rows[topic].extend(new.tolist()))
    timekeeper = Timekeeper(graph.sources.values())
    with zmq.Context() as context, context.socket(zmq.PULL) as pull, context.socket(zmq.PUSH) as push:
        pull.bind("inproc://test")
        push.connect("inproc://test")
        receiver = Receiver(pull, engine, timekeeper, requests.append, lambda topic, block: None)
        if is_compiled:
            engine.compile()
            receiver.compile()
        for queued in ([sample(0), sample(0, b"b")], messages):
            for frames in queued:
                push.send_multipart(frames)
            while pull.poll(0):
                receiver.take_in()
            turn = timekeeper.next_turn(0.0)
            blocks += sum(isinstance(given, Block) for _, given in turn)
            engine.take_turn(turn, receiver.reject)
    return str((rows, engine.counts(), receiver.rejected, requests)), blocks


def test_a_backlog_becomes_a_few_blocks(graph):
    if not libzmq.link():
        pytest.skip("this build of PyZMQ hides its library's functions, so no kernel receives")
    messages = [sample(seq) for seq in range(1, 21)]
    (found, few), (expected, many) = take_all(graph, messages, True), take_all(graph, messages, False)
    assert found == expected
    assert few <= 6 < many


def test_it_works_where_the_library_cannot_be_linked(graph, monkeypatch):
    monkeypatch.setattr(libzmq.ctypes, "CDLL", lambda path: object())
    assert not libzmq.link()
    assert take_all(graph, [sample(1), sample(2)], True) == take_all(graph, [sample(1), sample(2)], False)


MISHAPS = {
    "none": lambda seq: [sample(seq)],
    "lost": lambda seq: [],
    "twice": lambda seq: [sample(seq), sample(seq)],
    "resent": lambda seq: [sample(seq), sample(seq - 1), sample(seq)] if seq > 1 else [],
    "jitter": lambda seq: [sample(seq, t=seq / 100 + 0.001)],
    "missing": lambda seq: [sample(seq, data=[[None]])],
    "other input": lambda seq: [sample(seq), sample(seq, b"b")],
    "other channels": lambda seq: [sample(seq, channels=["z_n", "x_n"], data=[[0, seq]])],
    "unknown topic": lambda seq: [sample(seq, b"ab"), sample(seq)],
    "one frame": lambda seq: [[b"a"], sample(seq)],
    "three frames": lambda seq: [[*sample(seq), b"more"], sample(seq)],
    "empty": lambda seq: [[b"", b""], [b"a", b""], sample(seq, data=[]), sample(seq)],
    "request": lambda seq: [[b"@control", b"%d" % seq], sample(seq)],
}


@given(st.lists(st.sampled_from(["none"] * 12 + [*MISHAPS]), max_size=20))
def test_whatever_arrives_the_engine_gets_the_same(graph, mishaps):
    messages = [frames for seq, name in enumerate(mishaps, 1) for frames in MISHAPS[name](seq)]
    assert take_all(graph, messages, True)[0] == take_all(graph, messages, False)[0]
