"""Words advice so that it holds for one file of a trial. As it stands, an option would hold for the others too."""

import re
from pathlib import Path

from footfall.engine.errors import as_argument
from footfall.engine.timeseries.time_series import SeriesInfo

_FOR_EVERY_FILE = re.compile(r"--read ((?:\w+_unit|\w+_axis|rate_hz)=\S*?)(?=[.,;:)]*(?:\s|$))")


def for_one_file(text: str, path: Path) -> str:
    return _FOR_EVERY_FILE.sub(lambda option: "--read " + as_argument(f"{path}:{option[1]}"), text)


def name_the_file(about: SeriesInfo, path: Path) -> None:
    about.warnings = [for_one_file(each, path) for each in about.warnings]
    about.doubts = [for_one_file(each, path) for each in about.doubts]
