"""The blocks of one input that wait for their place on the timeline."""

from collections import deque
from collections.abc import Iterator

from footfall.engine.transport.wire import Block

# Two minutes of 16 channels at 2000 Hz, even if they come one sample to a block.
MOST_HELD_BYTES, MOST_HELD_BLOCKS = 32 * 2**20, 240_000


class HeldBlocks:
    def __init__(self) -> None:
        self._blocks: deque[Block] = deque()
        self._size_bytes = 0
        self._first_t = 0.0

    def __len__(self) -> int:
        return len(self._blocks)

    def __iter__(self) -> Iterator[Block]:
        return iter(self._blocks)

    @property
    def span_s(self) -> float:
        """From the first block to the newest, with those that were dropped."""
        return self._blocks[-1].t - self._first_t

    @property
    def is_too_much(self) -> bool:
        return len(self) > MOST_HELD_BLOCKS or (self._size_bytes > MOST_HELD_BYTES and len(self) > 1)

    def add(self, block: Block) -> None:
        if not self._blocks:
            self._first_t = block.t
        self._blocks.append(block)
        self._size_bytes += block.data.nbytes

    def drop_oldest(self) -> int:
        """So that the rest runs unbroken up to the present. Returns how many samples that took."""
        samples = 0
        while self.is_too_much:
            data = self._blocks.popleft().data
            self._size_bytes -= data.nbytes
            samples += len(data)
        return samples
