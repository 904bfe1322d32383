"""Reads text files as editors and spreadsheets save them."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from footfall.engine.errors import FootfallError

SNIFFED_BYTES = 65_536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("footfall.western", _as_western)


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Turns the system's complaint about a file into a message."""
    try:
        yield
    except FileNotFoundError:  # Windows has several wordings
        raise FootfallError(f"{file}: no such file or directory.") from None
    except OSError as error:
        raise FootfallError(f"{file}: {(error.strerror or 'cannot be read').lower()}.") from None


def read_text(path: Path) -> str:
    """A file's text, with every line ending in a line feed."""
    with naming(path), path.open("rb") as file:
        text = decoded(io.BytesIO(file.read())).read()
    if "\0" in text:
        raise FootfallError(f"{path}: not a text file. Save it as UTF-8.")
    return text


def decoded(file: IO[bytes], encoding: str | None = None) -> IO[str]:
    """The same, to be read in pieces. Numbers are ASCII in every code page, so a wrong guess can only garble a word."""
    start = file.read(SNIFFED_BYTES)
    file.seek(0)
    return io.TextIOWrapper(file, encoding or _guess_encoding(start), errors="footfall.western")


def _guess_encoding(start: bytes) -> str:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    start = start.rstrip(b"\0")  # a device may fill its last block with NULs
    for name, high_bytes, low_bytes in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high_bytes.count(0) > len(high_bytes) / 2 and 0 not in low_bytes:
            return name
    # Western text has an accent here and there. Whole words outside ASCII are another script.
    words = b" ".join(re.findall(rb"[\x80-\xff]{4}[^\x00-\x3f]*", start))
    if b"\0" not in start and "\ufffd" in words.decode(errors="replace")[:-1]:
        from charset_normalizer import from_bytes

        if match := from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best():
            return match.encoding
    return "utf-8"
