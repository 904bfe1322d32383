"""Reads what a node's kernel has counted."""

from typing import Any

from footfall.engine.node.contract import Node


class NodeCounters:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._record: Any = None
        self._carried: dict[str, int] = {}

    def follow(self, record: Any) -> None:
        """Take a new plan's counts. The totals go on; a mistake has to be seen again."""
        self._carried = {name: count for name, count in self.counts().items() if name not in self._node.mistakes}
        self._record = record

    def counts(self) -> dict[str, int]:
        names = () if self._record is None else self._record.dtype.names
        return {name: int(self._record[name]) + self._carried.get(name, 0) for name in names}
