"""What is held, and what one turn may bring, have limits."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from footfall.engine.clock.held_blocks import MOST_HELD_BYTES
from footfall.engine.clock.long_turns import MOST_ROWS, cut_up, is_short
from footfall.engine.clock.mapping import ClockMapping
from footfall.engine.clock.timekeeper import Timekeeper
from footfall.engine.graph.loader import load_graph
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import NoticeBoard
from footfall.engine.runtime.inlet import LONGEST_FILL_S
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.transport.wire import Block
from footfall.sinks.tables import Tables
from tests.engine.clock.support import CAMERAS, PLATE, like, refuse
from tests.support import assert_tables_match

ROWS = 1_000_000  # 8 MB
ZEROS = np.zeros((ROWS, 1))


def flood(from_s, blocks):
    return [
        (from_s + 0.02 * index, "cameras", Block(index * ROWS, index * ROWS / 100, 100.0, ["cameras_s"], ZEROS))
        for index in range(blocks)
    ]


def samples_of(topic, turn):
    return sum(len(given.data) for name, given in turn if name == topic and isinstance(given, Block))


def test_a_flood_of_8_mb_blocks_beside_a_live_input_is_held_to_the_limit_and_the_rest_is_counted(graph):
    notices, board, told, given = LiveNotices(), NoticeBoard(), [], []
    board.listeners.append(told.append)
    timekeeper = Timekeeper(load_graph(graph).sources.values(), notices)
    for at_s, topic, block in sorted(PLATE.telling_time(0, 20) + flood(5, 150), key=lambda message: message[0]):
        timekeeper.note(topic, block, at_s)
        assert sum(each.data.nbytes for each in timekeeper.timings["cameras"].held) <= MOST_HELD_BYTES
        given += timekeeper.next_turn(at_s)
        notices.deliver(board, at_s)
    health = timekeeper.health(20)
    assert (samples_of("cameras", given), health["input.cameras.overflowed"]) == (4 * ROWS, 146 * ROWS)
    assert (samples_of("plate", given), health["input.plate.overflowed"]) == (16_000, 0)
    assert [(each["code"], each["active"]) for each in told] == [
        ("cameras_flooding", True),
        ("cameras_flooding", False),
    ]


def test_what_came_in_real_time_while_the_engine_compiled_is_not_dropped_however_much_it_is(graph):
    timekeeper = Timekeeper(load_graph(graph).sources.values())
    channels, second = [f"channel{index}_s" for index in range(100)], np.zeros((1000, 100))
    for t in range(100):
        for topic, clock_s in (("plate", 0), ("cameras", 500)):
            timekeeper.note(topic, Block(1000 * t, clock_s + t, 1000.0, channels, second), t + 1.0)
    assert 100 * second.nbytes > 2 * MOST_HELD_BYTES
    turn = timekeeper.next_turn(100.0)
    assert samples_of("plate", turn) == samples_of("cameras", turn) == 100_000


def results_of(graph, turns):
    tables = Tables((loaded := load_graph(graph)).topic_schemas())
    engine = Engine(loaded, tables)
    for turn in turns:
        engine.take_turn(turn, refuse)
    return tables.finish(), engine.counts()


@pytest.mark.slow
def test_a_long_turn_is_cut_up_with_the_same_results_and_no_input_is_given_up_on(graph):
    plate, cameras = PLATE.telling_time(0, 120), like(CAMERAS, rows=2, clock_s=900).telling_time(0, 120)
    turn = [("plate", ClockMapping(kind="origin")), *(each[1:] for each in plate)]
    turn += [("cameras", ClockMapping(shift_s=-850, kind="jump")), *(each[1:] for each in cameras)]
    assert not is_short(turn)
    parts = cut_up(turn, {}, LONGEST_FILL_S)
    assert len(parts) == 4
    (found, counts), (expected, expected_counts) = results_of(graph, parts), results_of(graph, [turn])
    assert counts == expected_counts
    assert counts["node.both.late"] == 0
    for topic, table in expected.items():
        assert_tables_match(found[topic], table)


def test_one_long_block_is_cut_up_too(graph):
    ((_, topic, block),) = like(CAMERAS, rows=100_000).telling_time(0, 1000)
    assert not is_short([(topic, block)])
    parts = cut_up([(topic, block)], {topic: ClockMapping()}, LONGEST_FILL_S)
    assert [samples_of(topic, part) for part in parts] == [*3 * [MOST_ROWS], 100_000 - 3 * MOST_ROWS]
    assert_array_equal(results_of(graph, parts)[0][topic]["t"], results_of(graph, [[(topic, block)]])[0][topic]["t"])


def test_the_rows_that_fill_gaps_count_towards_a_turn(graph):
    turn = [("plate", Block(800 * t, t, 800.0, ["plate_s"], ZEROS[:1])) for t in range(200)]
    rows = []
    engine = Engine(load_graph(graph), lambda topic, schema, new: rows.append(len(new)), ["plate"])
    for part in cut_up(turn, {"plate": ClockMapping()}, LONGEST_FILL_S):
        engine.take_turn(part, refuse)
    assert sum(rows) == 199 * 800 + 1
    assert max(rows) <= MOST_ROWS
