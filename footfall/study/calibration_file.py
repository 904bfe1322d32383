"""Writes one gait's line into a calibration file, and leaves the rest of the file as it was."""

import os
import shutil
from pathlib import Path

from ruamel.yaml import YAML

from footfall.engine.errors import FootfallError
from footfall.engine.text_files import read_text
from footfall.nodes.pace.lines import VERSION, Gait, Line, read_calibration
from footfall.sinks.staged_files import staging_folder

NEW_FILE = f"""\
# A footfall calibration. For each gait, contact time = intercept_s + slope_m / speed.
version: {VERSION}
"""


def save_line(path: Path, gait: Gait, line: Line) -> None:
    """The file is replaced whole or not at all, and only if it is empty or a calibration."""
    yaml = YAML()
    try:
        document = yaml.load(_present_text(path) or NEW_FILE)
        document[gait] = line.model_dump()
        target = Path(os.path.realpath(path))
        with staging_folder(target.parent) as scratch:
            partial = Path(scratch, target.name)
            with partial.open("w", encoding="utf-8") as file:
                yaml.dump(document, file)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
    except OSError as error:
        raise FootfallError(f"cannot write {path}: {(error.strerror or 'it failed').lower()}.") from None


def _present_text(path: Path) -> str:
    if not path.exists():
        return ""
    if not (path.is_file() and os.access(path, os.W_OK)):
        raise FootfallError(f"cannot write {path}: it is read-only, or not a file.")
    if not (text := read_text(path)).strip():
        return ""
    try:
        read_calibration(path)
    except FootfallError as error:
        raise FootfallError(f"{error} The file is left as it was.") from None
    return text
