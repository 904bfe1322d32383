"""Reads text files as editors and spreadsheets save them."""

import codecs
from pathlib import Path

from footfall.engine.errors import FootfallError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """A file's text, with every line ending in a line feed."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise FootfallError(f"{path}: {(error.strerror or 'cannot be read').lower()}.") from None
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # Names and numbers are ASCII in every code page, so a wrong guess can only garble a comment.
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise FootfallError(f"{path}: not a text file, or UTF-16 with no byte-order mark. Save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
