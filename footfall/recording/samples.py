"""The samples in a file from `footfall run --record`."""

from collections.abc import Iterator

import numpy as np

from footfall.engine.clock.mapping import ClockMapping
from footfall.engine.timeseries.time_series import SeriesInfo, TimeSeries
from footfall.engine.transport.wire import Block
from footfall.recording.format import Published
from footfall.recording.reader import RecordingReader


def blocks_in(file: RecordingReader, warn: bool) -> Iterator[tuple[str, Block, float]]:
    """Each as it was sent, with its topic and the seconds to add to put it on the engine's timeline."""
    mappings: dict[str, ClockMapping] = {}
    for event in file.events(warn):
        for topic, given in () if isinstance(event, Published) else event:
            if isinstance(given, ClockMapping):
                mappings[topic] = given
            elif len(given.data):
                yield topic, given, mappings.get(topic, ClockMapping()).at(given.t) - given.t


def time_series_in(file: RecordingReader) -> dict[str, TimeSeries]:
    """Each input on the engine's timeline, with the channels that it ended with."""
    by_topic: dict[str, list[Block]] = {}
    for topic, block, shift_s in blocks_in(file, warn=False):
        by_topic.setdefault(topic, []).append(block._replace(t=block.t + shift_s))
    return {topic: _joined(str(file.path), blocks) for topic, blocks in by_topic.items()}


def _joined(name: str, blocks: list[Block]) -> TimeSeries:
    last = blocks[-1]
    blocks = [block for block in blocks if block.channels == last.channels]
    times_s = np.concatenate([each.t + np.arange(len(each.data)) / (each.rate_hz or 1) for each in blocks])
    data = np.concatenate([block.data for block in blocks])
    return TimeSeries(name, last.channels, last.rate_hz, np.arange(len(data)), times_s, data, SeriesInfo("a recording"))
