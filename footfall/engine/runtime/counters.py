"""Reads what a node's kernel has counted, and words it for the user. A kernel cannot log."""

from typing import Any

from footfall.engine.node.contract import Node


class NodeCounters:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._record: Any = None
        self._carried: dict[str, int] = {}
        self._told: set[str] = set()

    def follow(self, record: Any) -> None:
        """Take a new plan's counts. The totals go on; a mistake has to be seen again."""
        self._carried = {name: count for name, count in self.counts().items() if name not in self._node.mistakes}
        self._record = record

    def counts(self) -> dict[str, int]:
        names = () if self._record is None else self._record.dtype.names
        return {name: int(self._record[name]) + self._carried.get(name, 0) for name in names}

    def standing_mistakes(self) -> list[str]:
        counts = self.counts()
        return [message for name, message in self._node.mistakes.items() if counts[name]]

    def news(self) -> list[str]:
        """The messages of the counts that have left zero since the last call."""
        messages = {**self._node.warnings, **self._node.mistakes}
        counts, told = self.counts(), self._told
        self._told = {name for name in messages if counts[name]}
        return [message for name, message in messages.items() if name in self._told - told]
