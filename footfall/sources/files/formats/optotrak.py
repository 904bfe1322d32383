"""NDI's floating-point files: a header of 256 bytes, then float32 by frame, item and subitem."""

import re
import struct
from pathlib import Path

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries.time_series import SeriesInfo
from footfall.sources.files.options import Options
from footfall.sources.files.sheet import Column, Sheet, check_count, vector_columns

HEADER_BYTES = 256
HIDDEN_BELOW = -3e28
_COUNTS = struct.Struct("<Bhhif")  # 32, items, subitems, frames, rate
_EXTENSION = struct.Struct("<189xhhhh")  # 12345, then how many characters, integers and doubles an item has


def is_format_of(start: bytes) -> bool:
    if len(start) < HEADER_BYTES:
        return False
    mark, items, subitems, frames, rate_hz = _COUNTS.unpack_from(start)
    return bool(mark == 32 and 0 < items <= 1024 and 0 < subitems < 256 and frames >= 0 and 0.1 <= rate_hz < 1e6)


def read(path: Path, options: Options) -> list[Sheet]:
    with path.open("rb") as file:
        header = file.read(HEADER_BYTES)
    _, items, subitems, frames, rate_hz = _COUNTS.unpack_from(header)
    is_extended, *other_subitems = _EXTENSION.unpack_from(header)
    if is_extended == 12345 and any(other_subitems):
        raise FootfallError(f"{path}: this Optotrak file holds more than floating-point numbers. Export its 3D data.")
    if re.match(r"(R|O\d)#", path.name, re.I):  # its header is the same as that of the converted file
        raise FootfallError(f"{path}: by its name it holds raw sensor readings. Convert it to a C# or V# file first.")
    held = min(frames, (path.stat().st_size - HEADER_BYTES) // (4 * items * subitems))
    check_count(path, held * items * subitems)
    values = np.fromfile(path, "<f4", held * items * subitems, offset=HEADER_BYTES).astype(np.float64)
    values = np.where(values < HIDDEN_BELOW, np.nan, values).reshape(held, items, subitems)
    about = SeriesInfo("Optotrak floating point")
    if subitems == 3 and not re.match(r"V\d#", path.name, re.I):
        groups = [vector_columns("position", f"Marker_{item + 1}", "mm", values[:, item]) for item in range(items)]
        columns = [column for group in groups for column in group]
    else:
        flat = values.reshape(held, items * subitems).T
        columns = [Column(f"channel_{number}", number=number, values=each) for number, each in enumerate(flat, 1)]
        about.advice = f"Its items have {subitems} numbers each, so they are analog channels or tools, not markers."
    return [Sheet(columns, about, rate_hz=float(f"{rate_hz:.7g}"), stated_rows=frames, other_name="analog")]
