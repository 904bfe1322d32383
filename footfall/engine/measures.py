"""What a field is called and what it means, for people to read."""

from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Measure:
    """A field's plain name, and its meaning in a line.

    `unit` is a symbol, for a field whose name does not end in it. `labels` are the words of a field that holds one.
    `cues` are the orders that tell a walker to raise it and to lower it. "Longer" alone could pass for a report.
    An asymmetry is positive when the left side is the larger.
    """

    name: str
    meaning: str = ""
    _: KW_ONLY
    unit: str | None = None
    labels: tuple[str, ...] = ()
    cues: tuple[str, str] | None = None
    is_asymmetry: bool = False
