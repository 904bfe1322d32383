"""Reads the files of one trial into streams."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from footfall.engine.errors import FootfallError
from footfall.engine.timeseries.time_series import LazyTimeSeries, TimeSeries
from footfall.sources.files.channels import apply_mapping, as_saved, is_in_engine_form, is_taken_as_saved, left_over
from footfall.sources.files.clock import Clock, find_clock
from footfall.sources.files.formats import read_sheets
from footfall.sources.files.frames import Scene, in_engine_axes
from footfall.sources.files.markers import Markers
from footfall.sources.files.names import INERTIAL, KINETIC, number_repeats
from footfall.sources.files.options import Options
from footfall.sources.files.plates import Plates
from footfall.sources.files.sensors import Sensor, is_called, join
from footfall.sources.files.sheet import Sheet
from footfall.sources.files.vectors import missing_values_allowed


@dataclass
class _File:
    topic: str | None
    path: Path
    options: Options
    sheets: list[Sheet]
    clocks: list[Clock] = field(default_factory=list)
    scenes: list[Scene] = field(default_factory=list)
    sensors: list[Sensor] = field(default_factory=list)
    saved: list[LazyTimeSeries] = field(default_factory=list)
    others: list[LazyTimeSeries] = field(default_factory=list)


def read_trial(
    given: Iterable[tuple[str | None, Path]], choices: Mapping[str, object] | None = None
) -> list[tuple[str | None, TimeSeries]]:
    """The streams of `open_trial`, all in memory."""
    return [(topic, stream.loaded()) for topic, stream in open_trial(given, choices)]


def open_trial(
    given: Iterable[tuple[str | None, Path]], choices: Mapping[str, object] | None = None
) -> list[tuple[str | None, LazyTimeSeries]]:
    """The streams of these files, each with the topic that its file was given. `choices` are those of --read."""
    options = Options.parse(choices or {})
    with missing_values_allowed():
        files = [_open(topic, path, options.for_file(path)) for topic, path in given]
        _join_plates(files)
        _set_clocks(files)
        for file in files:
            for sheet, clock in zip(file.sheets, file.clocks, strict=True):
                _sort_columns(file, sheet, clock)
            if file.sheets and not (file.saved or file.scenes or file.sensors or file.others):
                raise FootfallError(f"{file.path}: there are no samples, only times or words.")
        _join_sensors(files)
        placed = iter(in_engine_axes([scene for file in files for scene in file.scenes]))
        streams = [_streams(file, [each for _ in file.scenes for each in next(placed)]) for file in files]
    chosen = [(file.topic, stream) for file, own in zip(files, streams, strict=True) for stream in _chosen(file, own)]
    labels = {column.label for file in files for sheet in file.sheets for column in sheet.columns}
    options.refuse_unused(labels, {stream.about.stream for own in streams for stream in own})
    _warn_of_strangers([stream for _, stream in chosen])
    return chosen


def _open(topic: str | None, path: Path, options: Options) -> _File:
    sheets = [sheet for sheet in read_sheets(path, options) if sheet.row_count]
    for sheet in sheets:
        number_repeats(sheet.columns)
        apply_mapping(str(path), sheet, options)
    if not sheets:
        raise FootfallError(f"{path}: there are no samples.")
    return _File(topic, path, options, sheets)


def _join_plates(files: list[_File]) -> None:
    """Where each plate has a file of its own, the first of them takes the others' columns."""
    parts = [file for file in files if file.sheets[0].is_one_plate_of_several]
    for file in parts[1:]:
        whole, part = parts[0].sheets[0], file.sheets[0]
        is_new = whole.by_owner(*KINETIC).keys().isdisjoint(part.by_owner(*KINETIC))
        shapes = {(sheet.row_count, sheet.rate_hz, bool(sheet.corners_m)) for sheet in (whole, part)}
        if is_new and len(shapes) == 1:
            whole.columns += part.of(*KINETIC)
            whole.corners_m |= part.corners_m
            whole.about.notes.append(f"with {file.path.name}")
            file.sheets = []


def _set_clocks(files: list[_File]) -> None:
    """A device's clock may have run for years. Its files are moved together, so that the first begins at zero."""
    starts_s: dict[str, float] = {}
    for file in files:
        file.clocks = [find_clock(str(file.path), sheet, file.options) for sheet in file.sheets]
        for sheet, clock in zip(file.sheets, file.clocks, strict=True):
            if sheet.is_device_time:
                starts_s[sheet.about.format] = min(clock.times_s[0], starts_s.get(sheet.about.format, clock.times_s[0]))
    for file in files:
        file.clocks = [
            clock.earlier_by(starts_s[sheet.about.format]) if sheet.is_device_time else clock
            for sheet, clock in zip(file.sheets, file.clocks, strict=True)
        ]


def _sort_columns(file: _File, sheet: Sheet, clock: Clock) -> None:
    name, options = str(file.path), file.options
    if is_taken_as_saved(sheet, options):
        if saved := as_saved(name, sheet, clock):
            file.saved.append(saved)
        sheet.about.is_spare = True
        if all(map(is_in_engine_form, sheet.of("position", *KINETIC, *INERTIAL))):
            if (other := left_over(name, sheet, clock)) and saved and not set(other.channels) <= set(saved.channels):
                file.others.append(other)
            return
    if sheet.of("position", *KINETIC):
        _add_scene(file, sheet, clock)
    file.sensors += [Sensor(name, owner, sheet, clock, options) for owner in sheet.by_owner(*INERTIAL)]
    if other := left_over(name, sheet, clock):
        file.others.append(other)


def _add_scene(file: _File, sheet: Sheet, clock: Clock) -> None:
    """A file's markers and its plates may be on two sheets, which are one scene if both are in the lab's frame."""
    markers = Markers(str(file.path), sheet, clock, file.options) if sheet.of("position") else None
    plates = Plates(str(file.path), sheet, clock, file.options) if sheet.of(*KINETIC) else None
    scene = Scene(file.options, bool(markers) or sheet.cop_origin == "lab", markers, plates)
    for last in file.scenes[-1:]:
        if last.is_lab_frame and scene.is_lab_frame and not (markers and last.markers) and not (plates and last.plates):
            last.markers, last.plates = last.markers or markers, last.plates or plates
            return
    file.scenes.append(scene)


def _join_sensors(files: list[_File]) -> None:
    """Files of one quantity each that lie in one folder, or in one archive, are of one device."""
    for by_topic in (False, True):
        groups = defaultdict(list)
        for file in files:
            folder = file.path if len(file.sheets) > 1 else file.path.parent
            for sensor in file.sensors:
                if len(sensor.vectors) == 1:
                    groups[folder, sensor.about.stream, file.topic if by_topic else None].append((file, sensor))
        for group in groups.values():
            whole = join([sensor for _, sensor in group])
            for file, sensor in group:
                if whole and sensor is not whole:
                    file.sensors.remove(sensor)
                if whole and sensor.name != whole.name:
                    whole.about.notes.append(f"with {file.path.name}")
                    file.saved, file.others = [], []


def _streams(file: _File, placed: list[LazyTimeSeries]) -> list[LazyTimeSeries]:
    sensors = [sensor.series(is_alone=len(file.sensors) == 1 and not placed) for sensor in file.sensors]
    return [*file.saved, *placed, *sensors, *file.others]


def _chosen(file: _File, streams: list[LazyTimeSeries]) -> list[LazyTimeSeries]:
    named = [stream for stream in streams if is_called(stream.about.stream, file.options.peek("stream"))]
    return named if named and file.options.take("stream") else streams


def _warn_of_strangers(streams: Sequence[LazyTimeSeries]) -> None:
    for stream in streams[1:]:
        start_s, end_s, first = stream.times_s[0], stream.times_s[-1], streams[0]
        if stream.name != first.name and (start_s > first.times_s[-1] or end_s < first.times_s[0]):
            stream.about.warnings.append(f"its times do not overlap those of {first.name}.")
