"""The notices of a run over files: as a table, and as causes with the times at which they stood."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from footfall.engine.notices import NOTICE_FIELDS
from footfall.engine.streams import Table
from footfall.engine.transport.wire import Record

NOTICE_COLUMNS: dict[str, type] = {"t": float, "known_at": float, **NOTICE_FIELDS}
FILE = "file"  # the origin of a notice about the files themselves, which never clears
_FIGURE = re.compile(r"(?<![\w.])[-+]?\d+(\.\d+)?(?!\w)")


def notice_table(records: Sequence[Record]) -> Table:
    """A missing number is NaN, and a missing word None."""
    return {
        name: np.array([record[name] for record in records], object if kind is str else kind)
        for name, kind in NOTICE_COLUMNS.items()
    }


@dataclass
class Cause:
    """`text` has the figures that were told last. A span that lasts to the end has None for its end."""

    text: str
    origin: str
    spans_s: list[tuple[float, float | None]] = field(default_factory=list)

    @property
    def is_standing(self) -> bool:
        return self.spans_s[-1][1] is None


class NoticeHistory:
    """A listener to notices. One that comes again, be it with other figures, is the same cause.

    Other words under a code take the place of the last, but all that is said of the files stands together.
    """

    def __init__(self) -> None:
        self._causes: dict[tuple[str, str], Cause] = {}
        self._speaking: dict[str, Cause] = {}

    def __call__(self, notice: Record) -> None:
        code, text, t = notice["code"], notice["text"], notice["t"]
        if notice["origin"] == FILE:
            self._causes[code, text] = Cause(text, FILE, [(t, None)])
            return
        before, cause = self._speaking.pop(code, None), None
        if notice["active"]:
            cause = self._causes.setdefault((code, _FIGURE.sub("", text)), Cause(text, notice["origin"]))
            cause.text, self._speaking[code] = text, cause
        if before and before is not cause:
            before.spans_s[-1] = (before.spans_s[-1][0], t)
        if cause and cause is not before:
            is_unbroken = bool(cause.spans_s) and cause.spans_s[-1][1] == t
            cause.spans_s.append((cause.spans_s.pop()[0] if is_unbroken else t, None))

    @property
    def causes(self) -> list[Cause]:
        """In the order in which they were first told."""
        return list(self._causes.values())
