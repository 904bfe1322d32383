import csv
import subprocess
import sys
from pathlib import Path

import pytest
from pyarrow.parquet import ParquetFile, read_table

from footfall import Walker
from tests.cli.support import footfall
from tests.support import write_csv

pytestmark = pytest.mark.slow

RECORDING = Path(__file__).parents[1] / "data" / "recording-v1.mcap"


@pytest.fixture
def walk(tmp_path):
    write_csv(tmp_path / "walk.csv", Walker().on_treadmill(100).force)
    return tmp_path / "walk.csv"


def assert_as_the_csv(folder, *arguments):
    for options in ([], ["--parquet"]):
        done = footfall("analyze", *arguments, "--out", folder, *options)
        assert done.returncode == 0, done.stderr
    assert {path.stem for path in folder.glob("*.parquet")} == {path.stem for path in folder.glob("*.csv")}
    for path in folder.glob("*.csv"):
        table = read_table(path.with_suffix(".parquet"))
        with path.open(newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        assert table.column_names == names
        for index, column in enumerate(table.columns):
            readers = {"double": float, "bool": {"True": True, "False": False}.get}
            read = readers.get(str(column.type), lambda cell: cell.removeprefix("'"))
            assert column.to_pylist() == [read(row[index]) if row[index] else None for row in rows], names[index]


def test_a_files_results_are_those_of_the_csv_and_are_written_in_pieces(walk, tmp_path):
    assert_as_the_csv(tmp_path / "out", "force", walk)
    assert set(read_table(tmp_path / "out/step.parquet")["side"].to_pylist()) == {"left", "right"}
    assert ParquetFile(tmp_path / "out/grf_live.parquet").num_row_groups > 1


def test_a_recordings_changes_and_marks_are_written_too(tmp_path):
    assert_as_the_csv(tmp_path, RECORDING)
    assert len(read_table(tmp_path / "@control.parquet"))


def test_it_needs_a_folder():
    done = footfall("analyze", RECORDING, "--parquet")
    assert (done.returncode, done.stderr) == (2, "error: --parquet needs --out DIR.\n")


def test_a_missing_library_is_named(tmp_path):
    code = "import sys; sys.modules['pyarrow'] = None; from footfall.cli.main import main; main()"
    command = [sys.executable, "-c", code, "analyze", RECORDING, "--out", tmp_path, "--parquet"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (2, "error: --parquet needs a library. Run: pip install pyarrow\n")
