"""XDF, as LabRecorder writes it. Each stream of numbers becomes a sheet, on the recording computer's clock."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries.time_series import SeriesInfo
from footfall.engine.timeseries.timestamps import find_sampling, first_disorder
from footfall.sources.files.names import CLOCKS, recognise
from footfall.sources.files.options import Options
from footfall.sources.files.sheet import Column, Sheet

GAP_S = 0.1  # stamps are smoothed, but not across a pause this long


def read(path: Path, options: Options) -> list[Sheet]:
    with _complaints() as complaints:
        streams = _load(path, dejitter_timestamps=False)
        if any(map(_has_jitter, streams)):
            smooth = _load(path, jitter_break_threshold_seconds=GAP_S, jitter_break_threshold_samples=3)
            streams = [even if _has_jitter(raw) else raw for raw, even in zip(streams, smooth, strict=True)]
    sheets = [_sheet(stream) for stream in streams]
    for stream, sheet in zip(streams, sheets, strict=True):
        if complaints or "footer" not in stream:
            sheet.about.warnings.append("it is damaged or was not closed, so samples may be missing.")
    return sheets


@contextmanager
def _complaints() -> Iterator[list[logging.LogRecord]]:
    """What pyxdf logs of damage, kept from the terminal."""
    logger, handler = logging.getLogger("pyxdf"), BufferingHandler(capacity=2**31)
    handler.setLevel(logging.ERROR)
    logger.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logger.removeHandler(handler)


def _load(path: Path, **how: Any) -> list[Any]:
    try:
        import pyxdf
    except ImportError:
        raise FootfallError(f"{path}: XDF needs a library. Run: pip install pyxdf") from None
    try:
        with path.open("rb") as file:
            streams, _ = pyxdf.load_xdf(file, **how)
    except Exception as error:  # damage shows in many ways
        raise FootfallError(f"{path}: this XDF file is damaged: {error!r:.100}.") from None
    return [each for each in streams if _text(each["info"], "channel_format") != "string" and len(each["time_stamps"])]


def _has_jitter(stream: Any) -> bool:
    """Whether a stream with a steady rate was stamped as its samples arrived."""
    stamps_s = stream["time_stamps"]
    is_even = first_disorder(stamps_s) is None and find_sampling(stamps_s)[0] is not None
    return float(_text(stream["info"], "nominal_srate")) > 0 and not is_even


def _children(element: Any, *names: str) -> list[Any]:
    elements = [element]
    for name in names:
        elements = [child for each in elements if isinstance(each, dict) for child in each.get(name, ())]
    return elements


def _text(element: Any, name: str) -> str:
    return next((text.strip() for text in _children(element, name) if isinstance(text, str)), "")


def _sheet(stream: Any) -> Sheet:
    values = np.asarray(stream["time_series"], dtype=np.float64).T
    channels = (_children(stream["info"], "desc", "channels", "channel") + [None] * len(values))[: len(values)]
    labels = [_text(channel, "label") or f"channel_{number}" for number, channel in enumerate(channels, 1)]
    columns = recognise(labels, [_text(channel, "unit") for channel in channels])
    for number, (column, channel) in enumerate(zip(columns, channels, strict=True), 1):
        kind, marker = _text(channel, "type").lower(), _text(channel, "marker") or _text(channel, "object")
        if marker and kind in ("positionx", "positiony", "positionz"):
            column.quantity, column.owner, column.axis = "position", marker, "xyz".index(kind[-1])
        elif column.quantity in CLOCKS:
            column.quantity = ""
        column.number, column.values = number, values[number - 1]
    time = Column("time stamp", "time", unit="s", values=stream["time_stamps"])
    # A marker called LHEE_x_m may be in any axes here, so only a stream without markers is taken at its word.
    is_plain = not any(column.quantity == "position" for column in columns)
    return Sheet(
        [time, *columns], SeriesInfo("XDF", _text(stream["info"], "name")), is_device_time=True, is_plain=is_plain
    )
