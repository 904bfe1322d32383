"""Any table: a row of names, perhaps one of units, and a row for each sample."""

import re

from footfall.engine.timeseries.time_series import TIME_COLUMN
from footfall.sources.files.cells import MISSING, is_blank, is_number
from footfall.sources.files.names import CLOCKS, recognise
from footfall.sources.files.sheet import Column, Sheet
from footfall.sources.files.table import DELIMITERS, Header, TextFormat, delimiter_of_numbers, split, spread
from footfall.sources.files.units import plain_unit, si_unit

_NAMES_WITH_TIME = rf'(?!#)(?:.*[{DELIMITERS}])?[^\S\n]*"? ?{TIME_COLUMN} ?"?[^\S\n]*(?:[{DELIMITERS}]|$)'
_RATE = r"((sampl(e|ing)|update|frame)[ _]?)?(rate|frequency)([ _]*[(\[]?hz[)\]]?)?"


def is_row_of_units(row: list[str]) -> bool:
    units = [plain_unit(cell) for cell in row if cell.strip(" -")]
    return (not units or 2 * sum(bool(si_unit(unit)) for unit in units) > len(units)) and not any(map(is_number, row))


def _cells(line: str) -> list[str]:
    return split(line, delimiter_of_numbers(line))


def _is_row_of_numbers(line: str) -> bool:
    cells = [cell for cell in _cells(line) if cell]
    numbers = sum(map(is_number, cells))
    return (
        numbers >= min(2, len(_cells(line)))
        and numbers + sum(cell.lower() in MISSING for cell in cells) > len(cells) / 2
    )


def _find_names(head: list[str]) -> int | None:
    """The last line of words above the first two of numbers, or -1 if there is none."""
    filled = [index for index, line in enumerate(head) if not is_blank(_cells(line))]
    for place, index in enumerate(filled):
        if all(_is_row_of_numbers(head[each]) for each in filled[place : place + 2]):
            above = [each for each in filled[:place] if not is_row_of_units(_cells(head[each]))]
            wide = [each for each in above[-3:] if len(_cells(head[each])) >= len(_cells(head[index]))]
            return (wide or above or [-1])[-1]
    return None


def describe(header: Header) -> Sheet:
    names = [re.sub(r"^(#|%|//)\s+", "", name) for name in header.names]
    names = names or [f"column {number}" for number in range(1, header.width + 1)]
    has_time_s = TIME_COLUMN in map(str.lower, names)
    if header.above and not has_time_s and sum(name.lower() == "x" for name in names) > 1:
        titles = spread(header.above[-1], len(names))
        names = [
            f"{title} {name}".strip() if name.lower() in "xyz" else name
            for title, name in zip(titles, names, strict=True)
        ]
    columns = recognise(names, header.units)
    if has_time_s:
        columns = [
            Column(each.label) if each.quantity in CLOCKS and each.label.lower() != TIME_COLUMN else each
            for each in columns
        ]
    has_time = any(column.quantity == "time" for column in columns)
    return Sheet(columns, rate_hz=None if has_time else header.number(_RATE), is_plain=True)


ENGINE_CSV = TextFormat("plain CSV", _NAMES_WITH_TIME, _NAMES_WITH_TIME, describe, is_header_row=is_row_of_units)
TABLE = TextFormat("a plain table", r".*\d", _find_names, describe, is_header_row=is_row_of_units)
