"""Receives and decodes messages that fit a template in one compiled call, and joins those that follow each other."""

from struct import Struct
from typing import Any

import numpy as np

from footfall.engine.node.direct_call import bind
from footfall.engine.node.kernels import kernel
from footfall.engine.node.state import State, states
from footfall.engine.streams import Row
from footfall.engine.transport.compiled import libzmq
from footfall.engine.transport.compiled.block_decoder import (
    MessageTemplate,
    Pattern,
    decode,
    has_topic,
    lay_out,
    pattern_of,
)
from footfall.engine.transport.compiled.libzmq import DONT_WAIT, WAIT, Frame, content, has_more, receive
from footfall.engine.transport.sockets import Socket
from footfall.engine.transport.wire import Block

MOST_RUNS, MOST_NUMBERS = 4096, 2**16
LONGEST_PAYLOAD_BYTES = 2**19
SAME_TIME_S, SAME_TIME_SHARE = 1e-10, 2.3e-16  # rounding, and no jitter that the timeline would follow
LONGEST_RUN_S = 0.09  # a recording that is cut loses whole blocks
_NO_TEMPLATE = -1


class _Run(State):
    """Samples from one message, or from several in a row. Its numbers follow those of the run before."""

    template: int
    seq: int
    t: float
    rows: int


_RUN = Struct("qqdq")  # the same fields, which NumPy is slow to read


class CompiledReceiver:
    """`learn` a template from a message that the engine has accepted. `take` leaves all others to the caller."""

    def __init__(self, socket: Socket) -> None:
        self._socket_address = socket.underlying
        self._frames = libzmq.new_frame(), libzmq.new_frame()
        self._runs, self._numbers = states(_Run, MOST_RUNS), np.empty(MOST_NUMBERS)
        self._run_bytes = self._runs.view(np.uint8).data
        self._examples: dict[str, tuple[bytes, list[int], Block]] = {}
        self._lay_out()
        libzmq.bytes_of(self._frames[0])  # so that all is compiled before samples come

    def learn(self, topic: str, payload: bytes, block: Block) -> None:
        is_small = block.data.size <= MOST_NUMBERS // 2 and len(payload) <= LONGEST_PAYLOAD_BYTES
        if block.rate_hz and is_small and (pattern := pattern_of(payload)):
            self._examples[topic] = topic.encode(), pattern, block
            self._lay_out()

    def take(self) -> tuple[list[tuple[str, Block]], int, list[bytes]]:
        """The blocks that have queued up, and how many messages they were.

        If it stopped at a message that fits no template, also that one's first frames.
        """
        runs, messages, frames = self._take(MOST_RUNS, *self._arguments)
        blocks, start = [], 0
        for run in range(runs):
            template, seq, t, rows = _RUN.unpack_from(self._run_bytes, run * _RUN.size)
            topic, rate_hz, channels, clock, usual = self._known[template]
            end = start + rows * len(channels)
            data = usual if start == 0 and rows == len(usual) else self._numbers[start:end].reshape(rows, -1)
            blocks.append((topic, Block(seq, t, rate_hz, channels, data.copy(), clock)))
            start = end
        return blocks, messages, [libzmq.bytes_of(frame) for frame in self._frames[:frames]] if frames else []

    def _lay_out(self) -> None:
        examples = self._examples
        # The view of a usual message's rows is kept, since making one takes longer than decoding it.
        self._known = [
            (topic, rate_hz, channels, clock, self._numbers[: data.size].reshape(data.shape))
            for topic, (_, _, (_, _, rate_hz, channels, data, clock)) in examples.items()
        ]
        arguments = self._socket_address, *self._frames, *lay_out(list(examples.values())), self._runs, self._numbers
        self._take, self._arguments = bind(_take, (0,), arguments)


@kernel
def _take(
    most_runs: int,
    socket: int,
    topic: Frame,
    payload: Frame,
    templates: Any,
    patterns: Pattern,
    runs: Any,
    numbers: Row,
) -> tuple[int, int, int]:
    """Returns the number of runs, of the messages in them, and of frames that are left to the caller."""
    count, messages, filled, may_join = 0, 0, 0, False
    while count < most_runs and filled < len(numbers) // 2:
        has_waited = not receive(socket, topic, DONT_WAIT)
        if has_waited and (count or not receive(socket, topic, WAIT)):
            break
        if not has_more(topic) or not receive(socket, payload, WAIT):
            return count, messages, 1
        index = _NO_TEMPLATE if has_more(payload) else _find(templates, patterns, content(topic))
        if index == _NO_TEMPLATE:
            return count, messages, 2
        template = templates[index]
        next_seq = template.seq + template.rows
        if not decode(template, patterns, content(payload), numbers[filled:]):
            return count, messages, 2
        messages += 1
        filled += template.rows * template.width
        # The message after a break stands alone, since its length helps to tell a restart from a repeat.
        is_next = template.seq == next_seq
        if may_join and is_next and runs[count - 1].template == index and _extends(template, runs[count - 1]):
            runs[count - 1].rows += template.rows
        else:
            run = runs[count]
            run.template, run.seq, run.t, run.rows = index, template.seq, template.t, template.rows
            count += 1
        may_join = is_next
        if has_waited:  # looking for another would only delay this one
            break
    return count, messages, 0


@kernel
def _find(templates: Any, patterns: Pattern, topic: Any) -> int:
    for index in range(len(templates)):
        if has_topic(templates[index], patterns, topic):
            return index
    return _NO_TEMPLATE


@kernel
def _extends(template: MessageTemplate, run: _Run) -> bool:
    is_on_time = abs(template.t - (run.t + run.rows / template.rate_hz)) <= SAME_TIME_S + SAME_TIME_SHARE * abs(
        template.t
    )
    return is_on_time and (run.rows + template.rows) / template.rate_hz <= LONGEST_RUN_S
