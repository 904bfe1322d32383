"""Limits on a YAML text, checked while it is parsed: before an alias is expanded or a value is built."""

from typing import Any

from ruamel.yaml.composer import Composer
from ruamel.yaml.events import AliasEvent, ScalarEvent

MOST_VALUES = 20_000
DEEPEST_NESTING = 32
LONGEST_TEXT = 4096


class PastLimitError(Exception):
    def __init__(self, cause: str, line: int) -> None:
        super().__init__(cause)
        self.line = line


class BoundedComposer(Composer):
    """An alias counts as all that it stands for, since a small file of aliases can expand without bound."""

    def __init__(self, loader: Any = None) -> None:
        super().__init__(loader)
        self._values = self._level = self._deepest = 0
        self._extents: dict[str, tuple[int, int]] = {}  # the values and levels under each finished anchor

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.parser.peek_event()
        line = event.start_mark.line + 1
        if isinstance(event, AliasEvent):
            node = super().compose_node(parent, index)
            if event.anchor not in self._extents:
                raise PastLimitError(f"the alias *{event.anchor:.60} contains itself.", line)
            self._count(*self._extents[event.anchor], line)
            return node
        if isinstance(event, ScalarEvent) and len(event.value) > LONGEST_TEXT:
            raise PastLimitError(f"a value may have {LONGEST_TEXT} characters at most.", line)
        self._extents.pop(event.anchor, None)
        values, deepest, self._deepest = self._values, self._deepest, 0
        self._count(1, 1, line)
        self._level += 1
        node = super().compose_node(parent, index)
        self._level -= 1
        if event.anchor:
            self._extents[event.anchor] = self._values - values, self._deepest - self._level
        self._deepest = max(self._deepest, deepest)
        return node

    def _count(self, values: int, levels: int, line: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, self._level + levels)
        if self._values > MOST_VALUES:
            raise PastLimitError(f"more than {MOST_VALUES} keys and values, with each alias written out.", line)
        if self._deepest > DEEPEST_NESTING:
            raise PastLimitError(f"nested more than {DEEPEST_NESTING} levels deep.", line)
