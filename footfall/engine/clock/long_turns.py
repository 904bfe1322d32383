"""Cuts a long turn into several. Every node's buffers grow with the longest turn, and never shrink."""

import heapq
import math
from collections.abc import Iterator, Mapping
from operator import itemgetter

from footfall.engine.clock.mapping import ClockMapping, Turn
from footfall.engine.transport.wire import Block

MOST_ROWS, MOST_VALUES = 2**15, 2**19
FEW_BLOCKS = 8

Given = Block | ClockMapping


def is_short(turn: Turn) -> bool:
    """A quick test, which the turns of a steady stream pass."""
    values = 0
    for _, given in turn:
        if isinstance(given, Block):
            values += given.data.size
    return values <= MOST_ROWS and len(turn) <= FEW_BLOCKS


def cut_up(turn: Turn, mappings: Mapping[str, ClockMapping], longest_fill_s: float) -> list[Turn]:
    """`mappings` are those before the turn. A gap counts as the rows that will stand for it, up to `longest_fill_s`."""
    if len(_filled(turn, longest_fill_s)) == 1:
        return [turn]
    # In order of time, or an input whose samples are all in a later turn would be given up on.
    return _filled(list(_in_order_of_time(turn, dict(mappings))), longest_fill_s)


def _filled(turn: Turn, longest_fill_s: float) -> list[Turn]:
    turns: list[Turn] = [[]]
    next_t: dict[str, float] = {}
    rows, values = 0, 0
    for topic, given in turn:
        for piece in _pieces(given):
            if isinstance(piece, Block):
                own_rows, width = piece.data.shape
                if piece.rate_hz:
                    gap_s = min(max(0.0, piece.t - next_t.get(topic, piece.t)), longest_fill_s)
                    next_t[topic] = piece.t + own_rows / piece.rate_hz
                    own_rows += round(gap_s * piece.rate_hz)
                if rows and (rows + own_rows > MOST_ROWS or values + own_rows * width > MOST_VALUES):
                    turns.append([])
                    rows, values = 0, 0
                rows, values = rows + own_rows, values + own_rows * width
            turns[-1].append((topic, piece))
    return turns


def _pieces(given: Given) -> list[Given]:
    if isinstance(given, ClockMapping) or not given.rate_hz:
        return [given]
    seq, t, rate_hz, _, data, _ = given
    rows = min(MOST_ROWS, MOST_VALUES // data.shape[1])
    if len(data) <= rows:
        return [given]
    firsts = range(0, len(data), rows)
    return [given._replace(seq=seq + at, t=t + at / (rate_hz or 1), data=data[at : at + rows]) for at in firsts]


def _in_order_of_time(turn: Turn, mappings: dict[str, ClockMapping]) -> Iterator[tuple[str, Given]]:
    """Each input keeps its own order, and nothing passes the start of a new timeline."""
    by_topic: dict[str, list[tuple[float, str, Given]]] = {}

    def merged() -> Iterator[tuple[str, Given]]:
        yield from ((topic, given) for _, topic, given in heapq.merge(*by_topic.values(), key=itemgetter(0)))
        by_topic.clear()

    for topic, given in turn:
        if isinstance(given, ClockMapping):
            mappings[topic] = given
            if given.kind == "origin":
                yield from merged()
                yield topic, given
                continue
        by_topic.setdefault(topic, []).extend(
            (mappings[topic].at(piece.t) if isinstance(piece, Block) else -math.inf, topic, piece)
            for piece in _pieces(given)
        )
    yield from merged()
