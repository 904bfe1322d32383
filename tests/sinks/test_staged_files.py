import os
import sys
from pathlib import Path

import pytest

from footfall import FootfallError
from footfall.nodes.pace.lines import Line
from footfall.sinks.staged_files import staged_files
from footfall.study.calibration_file import save_line
from footfall.study.saving import check_target, write_whole
from tests.study.export.support import export, walk


def write_topics(folder, text="new", meanwhile=lambda: None):
    with staged_files(folder, ["contact", "step"], ".csv", ()) as paths:
        for path in paths.values():
            path.write_text(text)
        meanwhile()


WRITERS = {
    "analyze": write_topics,
    "report": lambda folder: write_whole(folder / "report.html", "text"),
    "calibrate": lambda folder: save_line(folder / "own.yaml", "run", Line(intercept_s=0.1, slope_m=0.5)),
    "export": lambda folder: export(folder, "force", "--set", "belt_speed_m_s=1.2", to=["mot"], force=walk().force),
}


@pytest.mark.parametrize("command", WRITERS)
def test_results_are_not_staged_where_only_their_owner_may_read(command, tmp_path, monkeypatch):
    """On Windows, from Python 3.12.4, the mode 0o700 makes an access list that a file keeps when it is moved."""
    modes, mkdir = [], os.mkdir

    def noting(path, mode=0o777):
        modes.extend([mode] * (Path(path).parent == tmp_path))
        mkdir(path, mode)

    monkeypatch.setattr(os, "mkdir", noting)
    WRITERS[command](tmp_path)
    assert set(modes) == {0o777}
    assert {path.is_file() for path in tmp_path.iterdir()} == {True}


@pytest.mark.parametrize("is_opened_late", [False, True])
def test_with_one_table_open_elsewhere_all_are_replaced_or_none(tmp_path, is_opened_late):
    write_topics(tmp_path, "old")
    held = [] if is_opened_late else [(tmp_path / "step.csv").open()]
    try:
        write_topics(tmp_path, meanwhile=lambda: held.append((tmp_path / "step.csv").open()))
        check_target(tmp_path / "step.csv", may_replace=True)
        refusal = ""
    except FootfallError as error:
        refusal = str(error)
    for file in held:
        file.close()
    is_locked = sys.platform == "win32"
    assert ("step.csv: it is open in another program" in refusal) == is_locked
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old" if is_locked else "new"] * 2
