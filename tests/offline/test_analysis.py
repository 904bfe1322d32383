"""Every way to run a graph over files says the same of them."""

import numpy as np
import pytest

from footfall import analyze
from footfall.cli.calibrate import Gait, calibrate
from footfall.cli.main import app
from footfall.offline.analysis import AnalysisSpec
from footfall.study.walk import analyse
from tests.live.support import WALK
from tests.support import write_csv

WAYS = {
    "python": lambda path: analyze("force", path),
    "command": lambda path: app(["analyze", "force", str(path)], standalone_mode=False),
    "study": lambda path: analyse(AnalysisSpec("force", [(None, path)])),
    "calibrate": lambda path: calibrate(Gait.walk, path.with_name("own.yaml"), recordings=[f"1.2:{path}"]),
}
GAPPED = {name: np.delete(values, range(4000, 4050)) for name, values in WALK.force.items()}


@pytest.mark.parametrize("way", WAYS)
def test_absent_samples_are_told_once(way, tmp_path, caplog):
    path = write_csv(tmp_path / "walk.csv", GAPPED)
    WAYS[way](path)
    assert caplog.messages == [f"{path}: 50 samples are absent, by its times."]


def test_so_are_those_of_columns_in_memory(caplog):
    analyze("force", GAPPED)
    assert caplog.messages == ["recording 1: 50 samples are absent, by its times."]
