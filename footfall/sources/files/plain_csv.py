"""Plain CSV: a header with `time_s` and channel names, then one row for each sample."""

import csv
import io
import re
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.recording import TIME_COLUMN, Recording
from footfall.engine.text import read_text
from footfall.engine.units import split_unit

DELIMITERS = ",;\t|"
MISSING = frozenset(("", "nan", "na", "n/a", "#n/a", "null", "none"))
_HEADER = re.compile(rf'^(.*[{DELIMITERS}])?[^\S\n]*"? ?{TIME_COLUMN} ?"?[^\S\n]*([{DELIMITERS}].*)?$', re.I | re.M)
_COMMENT = re.compile(r"#(?![A-Z][A-Z/0]+[!?]?$)")  # but not a spreadsheet's #DIV/0!
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([,.])\d{3}")


def read_csv(path: Path) -> Recording:
    """Takes the file as editors and spreadsheets save it.

    Lines above the header are titles, and a column with words in it and no unit in its name is notes. Both are skipped.
    """
    text = read_text(path)
    header = _HEADER.search(text)
    if header is None:
        names = re.split(f"[{DELIMITERS}]", text.lstrip().partition("\n")[0][:400])
        raise FootfallError(
            f"{path}: no header has a '{TIME_COLUMN}' column. {suggest(TIME_COLUMN, filter(None, names))}"
        )
    delimiter = max(DELIMITERS, key=header.group().count)
    lines = _lines(path, text[header.start() :], delimiter, text.count("\n", 0, header.start()))
    header_line, names = next(lines)
    names = [name.strip() for name in names]
    columns = _Columns(path, header_line, names)
    for line, cells in lines:
        columns.add(line, cells)
    return columns.finish()


def _lines(path: Path, text: str, delimiter: str, lines_above: int) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if "".join(cells).strip(" \t\xa0\x1a") and not _COMMENT.match(cells[0]):
                yield lines_above + reader.line_num, cells
    except csv.Error as error:
        raise FootfallError(f"{path}:{lines_above + reader.line_num}: not CSV: {error}.") from None


class _Columns:
    def __init__(self, path: Path, header_line: int, names: list[str]) -> None:
        self._path = path
        self._names = [TIME_COLUMN if name.lower() == TIME_COLUMN else name for name in names]
        if TIME_COLUMN not in self._names:
            raise FootfallError(f"{path}:{header_line}: the header must part its names with one of , ; | or tab.")
        self._kept = [index for index, name in enumerate(names) if name]
        self._values = array("d")
        self._lines = array("q")
        self._notes: set[str] = set()
        self._ambiguous: dict[str, str] = {}  # by its mark, the first number that could have thousands
        self._has_decimal_comma = False
        for index in self._kept:
            if self._names[index] in self._names[:index]:
                raise FootfallError(f"{path}:{header_line}: two columns are called '{names[index]}'.")

    def add(self, line: int, cells: list[str]) -> None:
        if len(cells) <= self._kept[-1] or any(cell.strip() for cell in cells[len(self._names) :]):
            raise FootfallError(f"{self._path}:{line}: {len(cells)} cells, but the header has {len(self._names)}.")
        try:
            row = [float(cells[index]) for index in self._kept]
        except ValueError:
            row = [self._number(line, self._names[index], cells[index]) for index in self._kept]
        self._values.extend(row)
        self._lines.append(line)

    def _number(self, line: int, name: str, cell: str) -> float:
        text = cell.strip().replace("\N{MINUS SIGN}", "-")
        if text.lower() in MISSING:
            return np.nan
        if thousands := _THOUSANDS.fullmatch(text):
            self._ambiguous.setdefault(thousands[1], f"{self._path}:{line}: '{text}' in '{name}'")
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            if split_unit(name.lower())[1]:
                raise FootfallError(f"{self._path}:{line}: {text!r:.40} in '{name}' is not a plain number.") from None
            self._notes.add(name)
            return np.nan
        self._has_decimal_comma |= "," in text and not thousands
        return number

    def finish(self) -> Recording:
        if place := self._ambiguous.get("." if self._has_decimal_comma else ","):
            raise FootfallError(f"{place} could be a decimal or thousands. Save numbers without separators.")
        data = np.frombuffer(self._values).reshape(-1, len(self._kept))
        columns = {self._names[index]: data[:, position] for position, index in enumerate(self._kept)}
        channels = {name: values for name, values in columns.items() if name not in self._notes}
        return Recording.from_columns(str(self._path), channels, self._lines)
