"""Results that are sent to a full disk."""

import subprocess
import sys
from pathlib import Path

import pytest

from footfall import Walker
from tests.cli.support import FOOTFALL, FREE, LIMIT_S, engine, footfall, wait_until_ready
from tests.support import write_csv

FULL = Path("/dev/full")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a device that is always full"),
]
MESSAGE = "cannot write to stdout: no space left on device. What was written there is incomplete."


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    return write_csv(tmp_path_factory.mktemp("full") / "walk.csv", Walker().on_treadmill(8).force)


def assert_one_message(*arguments, cwd=None):
    with FULL.open("w") as full:
        done = subprocess.run(
            [*FOOTFALL, *arguments], stdout=full, stderr=subprocess.PIPE, text=True, timeout=LIMIT_S, cwd=cwd
        )
    lines = [line for line in done.stderr.splitlines() if not line.startswith("Compiling")]
    assert (done.returncode, lines) == (2, [f"error: {MESSAGE}"])


@pytest.mark.parametrize(
    "command",
    [
        "--version",
        "--help",
        "nodes",
        "check force",
        "inspect walk.csv",
        "inspect walk.csv --json",
        "analyze force walk.csv",
        "analyze force walk.csv --jsonl",
        "analyze force walk.csv --jsonl --out tables",
    ],
)
def test_a_command_gives_one_message(walk, command):
    assert_one_message(*command.split(), cwd=walk.parent)


def test_watch_gives_one_message():
    with engine("force", "--headless") as (_, _, publish, _):
        assert_one_message("watch", "--from", publish)


def test_the_engine_goes_on_when_its_view_cannot_write(walk):
    command = [*FOOTFALL, "run", "force", "--listen", FREE, "--publish", FREE]
    with FULL.open("w") as full, subprocess.Popen(command, stdout=full, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert footfall("replay", walk, "--to", wait_until_ready(process)[0]).returncode == 0
            assert process.poll() is None
        finally:
            process.terminate()
        messages = process.stderr.read()
    assert messages.count(MESSAGE) == 1
    assert "Traceback" not in messages
