"""The notices of a run over files: as causes with the times at which they stood."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from footfall.engine.errors import as_argument
from footfall.engine.transport.wire import Record

FILE = "file"  # the origin of a notice about the files themselves, which never clears
MOST_SPANS_NAMED = 4
_FIGURE = re.compile(r"(?<![\w.])[-+]?\d+(\.\d+)?(?!\w)")


def set_option(setting: str | None, value: float | None) -> str:
    """The option that applies a notice's remedy, safe to paste into a shell. It is empty if there is none."""
    if not setting or not isinstance(value, int | float):
        return ""
    return "--set " + as_argument(f"{setting}={np.format_float_positional(value, trim='-')}")


@dataclass
class Cause:
    """`text` and `option` are as they were told last. A span that lasts to the end has None for its end."""

    text: str
    origin: str | None
    option: str = ""
    spans_s: list[tuple[float, float | None]] = field(default_factory=list)

    def with_times(self, most_spans: int = MOST_SPANS_NAMED) -> str:
        """What is said of a file holds throughout, and has none."""
        named = [f"{_moment(start_s)} to {_moment(end_s)}" for start_s, end_s in self.spans_s]
        if len(named) > most_spans:  # the last says whether it still stands
            named[most_spans - 1 : -1] = [f"{len(named) - most_spans} more"]
        return self.text if self.origin == FILE else f"{self.text} ({', '.join(named)})"

    def in_full(self, most_spans: int = MOST_SPANS_NAMED) -> str:
        return self.with_times(most_spans) + (f" Apply it with {self.option}." if self.option else "")


def _moment(t: float | None) -> str:
    return "the end" if t is None else "the start" if t == -math.inf else f"{t:z.1f} s"


class NoticeHistory:
    """A listener to notices. One that comes again, be it with other figures, is the same cause.

    Other words under a code take the place of the last, but all that is said of the files stands together.
    """

    def __init__(self) -> None:
        self._causes: dict[tuple[str, str], Cause] = {}
        self._speaking: dict[str, Cause] = {}

    def __call__(self, notice: Record) -> None:
        code, text, t = notice["code"], notice["text"], -math.inf if notice["t"] is None else notice["t"]
        if notice["origin"] == FILE:
            self._causes[code, text] = Cause(text, FILE, spans_s=[(t, None)])
            return
        before, cause = self._speaking.pop(code, None), None
        if notice["active"]:
            cause = self._causes.setdefault((code, _FIGURE.sub("", text)), Cause(text, notice["origin"]))
            cause.text, cause.option = text, set_option(notice.get("setting"), notice.get("value"))
            self._speaking[code] = cause
        if before and before is not cause:
            before.spans_s[-1] = (before.spans_s[-1][0], t)
        if cause and cause is not before:
            is_unbroken = bool(cause.spans_s) and cause.spans_s[-1][1] == t
            cause.spans_s.append((cause.spans_s.pop()[0] if is_unbroken else t, None))

    @property
    def causes(self) -> list[Cause]:
        """In the order in which they were first told."""
        return list(self._causes.values())
