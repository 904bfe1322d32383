"""Merges a graph file with the bundled parts that it includes."""

from collections.abc import Mapping, Sequence
from typing import Any

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.graph.bundled import PARTS_FOLDER, bundled_parts
from footfall.engine.graph.yaml_document import Document, read_yaml_text

KEY_DEPTH = 3  # a section, an entry, and one of its keys


class Merged:
    """The values of a file and its parts, and where each was written. The file's own win, key by key.

    `shown_as` stands for every place in a file that is not the user's.
    """

    def __init__(self, own: Document, parts: Sequence[Document], shown_as: str | None = None) -> None:
        self._own, self._parts, self._shown_as = own, parts, shown_as
        self.data = own.data
        for part in parts:
            self.data = _merge(self.data, part.data, KEY_DEPTH)

    def where(self, *keys: str | int) -> str:
        """What comes from a part is placed at the `include`, which is all that the user can change of it."""
        if self._shown_as:
            return self._shown_as
        return self._own.where("include") if self.is_included(*keys[:KEY_DEPTH]) else self._own.where(*keys)

    def is_included(self, *keys: str | int) -> bool:
        return self._origin(keys) is not self._own

    def _origin(self, keys: Sequence[str | int]) -> Document:
        if not keys:
            return self._own
        return next((each for each in (self._own, *self._parts) if each.has(*keys)), None) or self._origin(keys[:-1])


def read_parts(own: Document, prefix: str, kept: Mapping[str, Document] | None) -> dict[str, Document]:
    """By the keys under which a graph keeps them. They come from `kept`, if that is given."""
    names = own.data.get("include") if isinstance(own.data, dict) else None
    parts = {}
    for name in names if isinstance(names, list) else ():  # anything else is refused with the rest of the file
        key = f"{prefix}include:{name}"
        if kept is not None and key in kept:
            parts[key] = kept[key]
        elif name in bundled_parts():
            path = PARTS_FOLDER / f"{name}.yaml"
            parts[key] = Document(path, read_yaml_text(path))
        else:
            raise FootfallError(
                f"{own.where('include')}: there is no part {name!r:.60}. {suggest(name, bundled_parts())}"
            )
    return parts


def _merge(own: Any, included: Any, depth: int) -> Any:
    """The included keys stand together: where the file first names one of them, or else after its own."""
    if not (depth and isinstance(own, dict) and isinstance(included, dict)):
        return own
    keys = list(own)
    first = next((index for index, key in enumerate(keys) if key in included), len(keys))
    merged = {key: own[key] for key in keys[:first]} | included | own
    return merged | {key: _merge(own[key], included[key], depth - 1) for key in keys if key in included}
