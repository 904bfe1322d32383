"""How large a graph may be, with all the graphs that it reuses. Reuse multiplies, so a few small files can be vast."""

from collections import Counter
from typing import Any

from footfall.engine.errors import FootfallError

MOST = {
    "nodes": 1000,
    "sources": 200,
    "adapters": 32,
    "topics": 2000,
    "keys and values": 200_000,
    "MiB of buffers": 1024,
}
DEEPEST_REUSE = 8
LONGEST_CHAIN = 150  # loading and merging both follow a chain by recursion
MOST_LISTED_CHANNELS = 2048
# A node keeps some seconds of its input, and allocates them before it can be measured.
MOST_VALUES_PER_S = 4_000_000
MOST_NODE_MIB = 512
BUDGETED_BLOCK_ROWS = 1024


class Budget:
    """What one graph has used so far."""

    def __init__(self) -> None:
        self._used = dict.fromkeys(MOST, 0.0)
        self._chains: Counter[str | None] = Counter()

    def spend(self, what: str, amount: float, where: str) -> None:
        self._used[what] += amount
        if self._used[what] > MOST[what]:
            raise FootfallError(f"{where}: a graph may have {MOST[what]} {what} at most, with those that it reuses.")

    def spend_on(self, value: Any, where: str) -> None:
        """Count a value as if it were written out here."""
        self.spend("keys and values", 1, where)
        if isinstance(value, dict | list):
            for item in (*value, *value.values()) if isinstance(value, dict) else value:
                self.spend_on(item, where)

    def extend_chain(self, node: str, fed_by: list[str | None], where: str) -> None:
        self._chains[node] = 1 + max(self._chains[other] for other in fed_by)
        check_chain(self._chains[node], where)


def check_chain(nodes: int, where: str) -> None:
    if nodes > LONGEST_CHAIN:
        raise FootfallError(f"{where}: more than {LONGEST_CHAIN} nodes feed one another in a row.")
