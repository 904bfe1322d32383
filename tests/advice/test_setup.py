"""The command that `footfall setup` prints is one that the graph file takes."""

import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest

from footfall.cli.adapters.from_graph import arguments_of
from footfall.cli.common.options import open_graph
from tests.cli.setup.support import ENTER, FILE, NO_MORE, OVERGROUND, answer, at, untried


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["Program Files", "Ann's #1 $lab"])
def test_a_library_is_given_by_the_command_and_not_by_the_file(tmp_path, monkeypatch, folder):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("footfall.engine.errors.sys", SimpleNamespace(platform="linux"))  # shlex is the shell here
    Path(folder).mkdir()
    (library := Path(folder, "vicon.dll")).touch()
    shown = answer(*untried("vicon", *at(ENTER), ("library", library), topics="markers"), NO_MORE, OVERGROUND)
    _, _, file, flag, setting = shlex.split(shown.partition("Start the lab with:")[2].partition("A library")[0])
    (cameras,) = open_graph(file, [setting], None).adapters
    arguments = arguments_of(cameras)
    assert flag == "--set" and library.samefile(arguments[arguments.index("--library") + 1])
    assert "--library" not in arguments_of(open_graph(str(FILE), [], None).adapters[0])
