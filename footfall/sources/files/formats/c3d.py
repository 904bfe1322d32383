"""C3D: markers, analog channels, and the force plates that some of those channels belong to."""

from pathlib import Path

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries.time_series import SeriesInfo
from footfall.sources.files.formats.c3d_contents import Contents, read_contents
from footfall.sources.files.names import INERTIAL, is_unlabelled, only, recognise
from footfall.sources.files.options import Options
from footfall.sources.files.sheet import Array, Sheet, vector_columns
from footfall.sources.files.units import FACTORS, plain_unit

NOT_MARKERS = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")  # a model's results, stored as points
CHANNELS_OF_TYPE = {1: 6, 2: 6, 3: 8, 4: 6}


def is_format_of(start: bytes) -> bool:
    return len(start) > 20 and start[0] > 0 and start[1] == 0x50 and b"\0\0" in start


def read(path: Path, options: Options) -> list[Sheet]:
    contents = read_contents(path)
    frames, per_frame = len(contents.points), len(contents.analog) // len(contents.points)
    rate_hz = float(f"{contents.number('POINT:RATE') or contents.number('ANALOG:RATE') / max(1, per_frame):.7g}")
    if not 0.1 <= rate_hz < 1e6:
        raise FootfallError(f"{path}: this C3D file is damaged: its rate is {rate_hz:g} Hz.")
    unit = plain_unit([*contents.words("POINT:UNITS"), ""][0])
    markers, analog = _markers(contents, unit), _analog(contents)
    _add_plates(analog, contents, options.peek("length_unit") or unit)
    for sheet, rows_per_frame in ((markers, 1), (analog, per_frame)):
        sheet.rate_hz, sheet.rows_per_frame = round(rate_hz * rows_per_frame, 6), rows_per_frame
        sheet.start_s = (contents.first_frame - 1) / rate_hz
        if frames < contents.stated_frames:
            sheet.about.warnings.append(f"its header says {contents.stated_frames} frames, but it has {frames}.")
    return [markers, analog]


def _labels(contents: Contents, group: str, count: int, stand_in: str) -> list[str]:
    labels = (contents.words(f"{group}:LABELS") + [""] * count)[:count]
    return [label or f"{stand_in}_{number}" for number, label in enumerate(labels, 1)]


def _markers(contents: Contents, unit: str) -> Sheet:
    computed = {label for kind in NOT_MARKERS for label in contents.words(f"POINT:{kind}")}
    columns = [
        column
        for index, label in enumerate(_labels(contents, "POINT", contents.points.shape[1], "Marker"))
        if label not in computed and not is_unlabelled(label)
        for column in vector_columns("position", label, unit, contents.points[:, index])
    ]
    screen_up = "".join(contents.words("POINT:Y_SCREEN")[:1])[-1:].lower()  # programs disagree on its sign
    return Sheet(columns, SeriesInfo("C3D"), usual_up=screen_up if screen_up in ("x", "y") else "z")


def _analog(contents: Contents) -> Sheet:
    labels = _labels(contents, "ANALOG", contents.analog.shape[1], "channel")
    found = recognise(labels, contents.words("ANALOG:UNITS"))
    columns = [each if each.unit not in FACTORS["v"] else only((), [each])[0] for each in only(INERTIAL, found)]
    for number, (column, values) in enumerate(zip(columns, contents.analog.T, strict=True), 1):
        column.number, column.values = number, values
    return Sheet(columns, SeriesInfo("C3D"), cop_origin="lab", other_name="analog")


def _add_plates(sheet: Sheet, contents: Contents, unit: str) -> None:
    """Add each plate's force and its moment about the middle of its surface, in its own axes."""
    types, channels, corners, origins, matrices = (
        contents.numbers(f"FORCE_PLATFORM:{name}") for name in ("TYPE", "CHANNEL", "CORNERS", "ORIGIN", "CAL_MATRIX")
    )
    types = types[: int(contents.number("FORCE_PLATFORM:USED"))]
    if not len(types) or not contents.analog.size:
        return
    if unit not in FACTORS["m"]:
        unit = "mm" if np.ptp(corners[:12:3], axis=0) + np.ptp(corners[1:12:3], axis=0) > 30 else "m"
    per_plate = len(channels) // max(1, len(contents.numbers("FORCE_PLATFORM:TYPE")))
    for index, kind in enumerate(types):
        owner, count = str(index + 1), CHANNELS_OF_TYPE.get(kind, 0)
        own = channels[index * per_plate : (index + 1) * per_plate][:count].astype(int) - 1
        origin, matrix = _part(origins, index, 3), _part(matrices, index, 36).reshape(6, 6).T
        wrench = np.full((len(contents.analog), 6), np.nan)
        if not count:
            sheet.plate_faults[owner] = f"is of type {kind:g}, and only types 1 to 4 are read"
        elif len(own) < count or own.min() < 0 or own.max() >= contents.analog.shape[1]:
            sheet.plate_faults[owner] = "names analog channels that the file does not have"
        elif kind == 4 and not np.nan_to_num(matrix).any():
            sheet.plate_faults[owner] = "has no calibration matrix"
        else:
            samples = contents.analog[:, own]
            wrench = _wrench(kind, samples @ matrix.T if kind == 4 else samples, origin, FACTORS["m"][unit])
        sheet.corners_m[owner] = _part(corners, index, 12).reshape(4, 3) * FACTORS["m"][unit]
        sheet.columns += vector_columns("force", owner, "n", wrench[:, :3])
        quantity, own_unit = ("cop", unit) if kind == 1 else ("moment", f"n_{unit}")
        sheet.columns += vector_columns(quantity, owner, own_unit, wrench[:, 3:])


def _part(values: Array, index: int, size: int) -> Array:
    part = values[index * size : (index + 1) * size]
    return part if len(part) == size else np.full(size, np.nan)


def _wrench(kind: float, samples: Array, origin: Array, unit_m: float) -> Array:
    """Force, then moment about the middle of the surface. Type 1 has the centre of pressure in its place."""
    if kind == 1:
        return samples
    if kind == 3:
        x12, x34, y14, y23, z1, z2, z3, z4 = samples.T
        a, b = np.abs(origin[:2])
        force = np.column_stack((x12 + x34, y14 + y23, z1 + z2 + z3 + z4))
        moment = np.column_stack((b * (z1 + z2 - z3 - z4), a * (z2 + z3 - z1 - z4), b * (x34 - x12) + a * (y14 - y23)))
        to_surface = np.array([0, 0, -abs(origin[2])])
    else:
        force, moment = samples[:, :3], samples[:, 3:] * _moment_factor(samples, unit_m)
        to_surface = -origin if origin[2] > 0 else origin  # z points into the floor, but many programs negate this
    return np.hstack((force, moment + np.cross(force, to_surface)))


def _moment_factor(samples: Array, unit_m: float) -> float:
    """Moments should be in the markers' unit of length, but some are in N m among mm, whatever their labels say."""
    loaded = samples[np.abs(samples[:, 2]) > max(100, np.abs(samples[:, 2]).max() / 2)]
    if not len(loaded):
        return 1.0
    reach_m = np.abs(loaded[:, 3:5] / loaded[:, 2:3]).max() * unit_m
    return 1 / unit_m if reach_m < 0.002 else 0.001 if reach_m > 10 and unit_m == 1 else 1.0
