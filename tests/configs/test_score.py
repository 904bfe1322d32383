"""The grades on real recordings, through the command line."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from footfall.engine.graph.loader import load_graph
from footfall.engine.runtime.scheduler import Engine

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "section", ["force", "walkway", "run", "pace", "markers", "trunk", "shoe", "causal", "clinic", "rough", "angles"]
)
def test_the_score_holds(shared, section):
    path = os.pathsep.join((sysconfig.get_path("scripts"), os.environ["PATH"]))
    if not shutil.which("footfall", path=path):
        pytest.skip("the score runs the command `footfall`, which this installation lacks")
    for graph in ("force", "markers", "trunk-imu", "shoe-imu"):  # compile once, before the score's parallel runs
        Engine(load_graph(graph), lambda topic, schema, rows: None).compile()
    command = [sys.executable, shared / "score", section]
    done = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
