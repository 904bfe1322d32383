"""What a recording holds, from one pass over it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from footfall.engine.clock.sample_clock import SequenceTracker
from footfall.engine.transport.requests import CONTROL_TOPIC, operator_request
from footfall.engine.transport.wire import Block, Record
from footfall.recording.format import Published
from footfall.recording.reader import RecordingReader


@dataclass
class Input:
    """Its times are the sender's."""

    first: Block
    sequence: SequenceTracker
    samples: int = 0
    lost: int = 0
    restarts: int = 0
    missing_share: float = 0.0  # of each row's values, summed over the rows
    duration_s: float = 0.0

    def add(self, block: Block) -> None:
        if self.sequence.is_restarted_by(block):
            self.sequence, self.restarts = SequenceTracker(block), self.restarts + 1
        self.lost += self.sequence.lost_rows(block)
        self.samples += len(block.data)
        self.missing_share += float(np.isnan(block.data).sum()) / len(block.channels)
        before_t = self.sequence.next_t
        self.sequence.accept(block)
        self.duration_s += self.sequence.next_t - before_t


@dataclass
class Contents:
    inputs: dict[str, Input] = field(default_factory=dict)
    requests: list[Record] = field(default_factory=list)  # the changes, actions and marks, each with its `t`


def contents_of(file: RecordingReader, on_published: Callable[[str, Record], None] = lambda *_: None) -> Contents:
    contents = Contents()
    for event in file.events(warn=False):
        if not isinstance(event, Published):
            for topic, given in event:
                if isinstance(given, Block):
                    contents.inputs.setdefault(topic, Input(given, SequenceTracker(given))).add(given)
            continue
        on_published(*event)
        if event.topic == CONTROL_TOPIC and (request := operator_request(event.record)):
            contents.requests.append({"t": event.record.get("t"), request.key: request.value})
    return contents
