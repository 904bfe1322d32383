import subprocess
import sys

import msgpack
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from footfall import FootfallError
from footfall.engine.streams import Schema
from footfall.engine.transport.compiled.block_encoder import BlockEncoder
from footfall.engine.transport.wire import Block, decode_block, encode_block, to_records

GOOD = {"v": 1, "seq": 1600, "t": 2.0, "rate": 800, "channels": ["a_n", "b_m"], "data": [[1, None], [3.5, 4]]}
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-(2**63), 2**64 - 1) | st.floats() | st.text(max_size=3) | st.binary(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=6,
)


@given(arrays(np.float64, st.tuples(st.integers(0, 5), st.just(2))))
def test_listed_and_binary_data_come_through_whole(data):
    assert_array_equal(decode_block(encode_block(Block(0, 0.0, 800.0, ["a", "b"], data))).data, data)
    assert_array_equal(decode_block(msgpack.packb(GOOD | {"data": data.astype("<f8").tobytes()})).data, data)


def test_a_clocks_name_comes_through():
    assert decode_block(msgpack.packb(GOOD)).clock is None
    assert decode_block(encode_block(Block(0, 0.0, 800.0, ["a"], np.ones((1, 1)), "sync"))).clock == "sync"


def test_nil_is_missing():
    assert_array_equal(decode_block(msgpack.packb(GOOD)).data, [[1, np.nan], [3.5, 4]])


@pytest.mark.parametrize(
    "wrong",
    [
        {"v": 2},
        {"seq": -1},
        {"seq": 1.5},
        {"t": float("nan")},
        {"rate": 0},
        {"rate": None},
        {"channels": []},
        {"clock": 1},
    ]
    + [{"data": data} for data in ([[1]], [["1", "2"]], [1, 2], b"short", None)],
)
def test_a_malformed_block_is_refused_by_its_key(wrong):
    with pytest.raises(FootfallError, match=f"'{next(iter(wrong))}'"):
        decode_block(msgpack.packb(GOOD | wrong))


@given(
    st.binary() | st.builds(lambda key, value: msgpack.packb(GOOD | {key: value}), st.sampled_from([*GOOD]), ANYTHING)
)
def test_any_payload_is_a_block_or_is_refused(payload):
    try:
        block = decode_block(payload)
    except FootfallError:
        return
    assert block.data.shape[1] == len(block.channels)


def test_a_record_has_words_nulls_and_a_flag_only_when_doubtful():
    schema = Schema(["side", "x_m", "flag"], labels={"side": ["left", "right"], "flag": ["odd"]})
    rows = np.array([[1, 2, np.nan, 1, np.inf, np.nan], [3, 4, np.nan, np.nan, 0.5, 0]])
    assert list(to_records(schema, rows)) == [
        {"t": 1, "known_at": 2, "side": "right", "x_m": None},
        {"t": 3, "known_at": 4, "side": None, "x_m": 0.5, "flag": "odd"},
    ]


def packed_blocks(schema, rows, age_s=0.0):
    packer, first = BlockEncoder(schema), 0
    while first < len(rows):
        payload, first = packer.pack(rows, first, age_s)
        yield msgpack.unpackb(payload)


def test_an_output_block_never_spans_a_jump():
    rows = np.array([[seq / 10, seq / 10, seq, 7] for seq in (4, 5, 9)])
    blocks = [(block["seq"], block["t"], block["data"]) for block in packed_blocks(Schema(["x_n"], 10.0), rows)]
    assert blocks == [(4, 0.4, [[7], [7]]), (9, 0.9, [[7]])]


@given(arrays(np.float64, st.tuples(st.integers(1, 20), st.integers(1, 20))), st.integers(0, 2**40), st.booleans())
def test_msgpack_reads_an_output_block(data, seq, is_stale):
    channels, counts = [f"channel{k}_n" for k in range(data.shape[1])], np.arange(len(data))
    rows = np.column_stack([counts / 8, counts / 8 + 1, seq + counts, data])
    (block,) = packed_blocks(Schema(channels, 8.0), rows, age_s=0.25 + is_stale)
    assert_array_equal(block.pop("data"), data)
    expected = {"v": 1, "seq": seq, "t": 0, "known_at": rows[-1, 1], "rate": 8, "channels": channels}
    assert block == expected | {"age_s": 0.25 + is_stale} | ({"flag": "stale"} if is_stale else {})


def test_a_long_output_is_cut_into_blocks_that_follow_each_other():
    counts = np.arange(40_000.0)
    blocks = list(packed_blocks(Schema(["x_n"], 8.0), np.column_stack([counts / 8, counts / 8, counts, counts])))
    assert len(blocks) > 1
    assert all(block["data"][0] == [block["seq"]] for block in blocks)
    assert_array_equal(np.concatenate([block["data"] for block in blocks])[:, 0], counts)


def test_binary_rows_have_the_limit_of_listed_ones():
    def of_rows(rows):
        return msgpack.packb(GOOD | {"channels": ["x_n"], "data": bytes(8 * rows)})

    assert len(decode_block(of_rows(1_048_576)).data) == 1_048_576
    with pytest.raises(FootfallError, match="1,048,576 rows"):
        decode_block(of_rows(1_048_577))


CAPPED_DECODING = r"""
import resource, msgpack
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
from footfall import FootfallError
from footfall.engine.transport.wire import decode_block
def list_of(count, item=b""):
    return b"\xdd" + count.to_bytes(4, "big") + count * item
for payload in (
    list_of(2**26 - 5, b"\x90"),
    list_of(60, list_of(2**20, b"\x90")),
    list_of(60, list_of(2**20, b"\x80")),
    list_of(60, list_of(2**20, b"\x01")),
    list_of(2**32 - 1),
    list_of(2**20) * 2**20,
    b"\x91" * 2**25,
    msgpack.packb({"v": 1, "seq": 0, "t": 0, "rate": 1, "channels": ["a"] * 4097, "data": []}),
):
    try:
        decode_block(payload)
    except FootfallError as error:
        print(error)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it caps memory and time as Linux does")
def test_messages_past_the_limits_are_refused_under_a_cap_on_memory_and_time():
    said = subprocess.check_output([sys.executable, "-c", CAPPED_DECODING], text=True, timeout=300).splitlines()
    causes = ["1,048,576 items", *3 * ["8,388,608 values"], "items", *2 * ["not msgpack"], "4096 names"]
    assert len(said) == len(causes)
    assert all(cause in line for cause, line in zip(causes, said, strict=True)), said
