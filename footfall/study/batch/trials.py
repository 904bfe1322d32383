"""Finds a study's trials, in a table or by the names of a folder's files."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from footfall.engine.errors import FootfallError, as_argument, suggest
from footfall.engine.graph.file_model import Setting
from footfall.engine.graph.yaml_document import setting_value
from footfall.engine.people import read_code
from footfall.engine.typed_values import may_be_a_label
from footfall.engine.units import split_unit
from footfall.study.batch.work import BELT_SPEED
from footfall.study.reliability.labels import SUBJECT, TRIAL, subjects_and_trials
from footfall.study.reliability.table import FILE, SPEED
from footfall.study.spreadsheet import Spreadsheet, is_missing, read_spreadsheet
from footfall.study.units_row import is_numeral

_FILE_COLUMN = re.compile(r"file[ _]?\d*", re.I)
_NOTES_COLUMN = re.compile(r"(note|remark|comment)s?", re.I)
_FIELD = re.compile(r"\{(\w+)\}|(\*)")
SYSTEM_FILES = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Trial:
    """`name` is its files as the user wrote them, and `kept` the cells that go through to the results."""

    subject: str
    trial: str
    name: str
    files: Sequence[tuple[str | None, Path]]
    speed_m_s: float | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    kept: Mapping[str, str] = field(default_factory=dict)


def trials_in_table(path: Path, settings: Mapping[str, Setting], keep: Sequence[str] = ()) -> list[Trial]:
    """Files are named from the table's folder. `settings` are those of the graph."""
    sheet = read_spreadsheet(path, (FILE, SUBJECT, TRIAL), [SPEED, *settings, *keep])
    sheet.labels(FILE)
    return _trials(sheet, path.parent, settings, keep)


def trials_in_folder(
    folder: Path, pattern: str | None, settings: Mapping[str, Setting], keep: Sequence[str], ignored: Collection[Path]
) -> list[Trial]:
    """With no pattern, a subfolder is a subject and its files the trials; a file outside one is a subject."""
    files = [
        path.relative_to(folder)
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.resolve() not in ignored and path.name.lower() not in SYSTEM_FILES
    ]
    files = [path for path in files if not any(part.startswith((".", "~$")) for part in path.parts)]
    rows = _matching(files, pattern) if pattern else [_by_place(path) for path in files]
    if not rows:
        raise FootfallError(f"{folder}: it has no files{f' like {pattern}' if pattern else ''}.")
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    return _trials(Spreadsheet(folder, list(range(1, len(rows) + 1)), columns), folder, settings, keep)


def _by_place(path: Path) -> dict[str, str]:
    subject, _, trial = path.with_suffix("").as_posix().partition("/")
    return {FILE: path.as_posix(), SUBJECT: subject, TRIAL: trial or "1"}


def _matching(files: list[Path], pattern: str) -> list[dict[str, str]]:
    """Files that give the same fields are those of one trial."""
    pattern = pattern.replace("\\", "/")
    names = [name for name, _ in _FIELD.findall(pattern) if name]
    if SUBJECT not in names or len(set(names)) < len(names) or any(map(_FILE_COLUMN.fullmatch, names)):
        raise FootfallError(f"--pattern {pattern}: name each field once, as in {{subject}}_{{trial}}.c3d.")
    texts, fields = _FIELD.split(pattern)[::3], ["([^/]+)" if name else "[^/]*" for name, _ in _FIELD.findall(pattern)]
    regex = "".join(re.escape(text) + each for text, each in zip(texts, [*fields, ""], strict=True))
    groups: dict[tuple[str, ...], list[str]] = {}
    for path in files:
        if match := re.fullmatch(regex, path.as_posix(), re.I):
            groups.setdefault(tuple(map(read_code, match.groups())), []).append(path.as_posix())
    most = max(map(len, groups.values()), default=0)
    return [
        {TRIAL: "1"}
        | dict(zip(names, values, strict=True))
        | {f"{FILE}{number}": "".join(paths[number : number + 1]) for number in range(most)}
        for values, paths in groups.items()
    ]


def _trials(sheet: Spreadsheet, folder: Path, settings: Mapping[str, Setting], keep: Sequence[str]) -> list[Trial]:
    file_columns = [name for name in sheet.columns if _FILE_COLUMN.fullmatch(name)]
    keep = [*keep, *filter(_NOTES_COLUMN.fullmatch, sheet.columns)]
    _check_columns(sheet, [SUBJECT, TRIAL, SPEED, *file_columns, *settings], keep)
    given = {name: cells for name, cells in sheet.columns.items() if name in settings}
    numeric = [name for name, cells in given.items() if _is_of_numbers(name, settings[name], cells)]
    numbers = sheet.numbers([*numeric, SPEED] if SPEED in sheet.columns and SPEED not in numeric else numeric)

    def value(name: str, row: int) -> Any:
        cell = given[name][row]
        if name in numbers and not may_be_a_label(cell):
            return int(number) if (number := float(numbers[name][row])).is_integer() else number
        return str((folder / cell).resolve()) if _is_there(folder / cell) else setting_value(cell)

    trials = []
    labels = subjects_and_trials(sheet, numbers.get(SPEED, numbers.get(BELT_SPEED)))
    for row, (subject, trial) in enumerate(zip(*labels, strict=True)):
        files = [cell for name in file_columns if (cell := sheet.columns[name][row])]
        has_speed = SPEED in numbers and not is_missing(sheet.columns[SPEED][row])
        trials.append(
            Trial(
                subject,
                trial,
                " + ".join(files),
                [_file(folder, cell) for cell in files],
                float(numbers[SPEED][row]) if has_speed else None,
                {name: value(name, row) for name, cells in given.items() if _is_set(cells[row])},
                {name: sheet.columns[name][row] for name in keep},
            )
        )
    return trials


def _is_of_numbers(name: str, setting: Setting, cells: list[str]) -> bool:
    """Such a column is read as a whole, so that its mistyped cell is named. Labels may be numbers on some rows only."""
    are_numerals = [is_numeral(cell) for cell in cells if not is_missing(cell)]
    is_a_quantity = bool(split_unit(name)[1]) or type(setting.default) in (int, float)
    return any(are_numerals) and (is_a_quantity or all(are_numerals))


def _is_set(cell: str) -> bool:
    return cell.lower() == "none" or not is_missing(cell)  # a setting may have `none` as a choice


def _check_columns(sheet: Spreadsheet, known: Sequence[str], keep: Sequence[str]) -> None:
    """A misspelt setting that was passed over would give wrong results."""
    for name in keep:
        if name not in sheet.columns:
            raise FootfallError(f"--keep {name}: the trials have no such column. {suggest(name, sheet.columns)}")
    for name in sheet.columns:
        if name not in known and name not in keep:
            raise FootfallError(
                f"{sheet.path}: '{name}' is not a setting of the graph. {suggest(name, known)} "
                f"To copy it to the results, add --keep {as_argument(name)}."
            )


def _file(folder: Path, cell: str) -> tuple[str | None, Path]:
    stated = None if _is_there(folder / cell) else re.fullmatch(r"([\w-]+)=(.+)", cell)
    topic, name = stated.groups() if stated else (None, cell)
    # A table written on Windows should work on a cluster too.
    return topic, (folder / (name if _is_there(folder / name) else name.replace("\\", "/"))).absolute()


def _is_there(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # too long to be a name
        return False
