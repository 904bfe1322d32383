"""Finding Vicon's library, and living with its calls."""

import subprocess
import sys
from ctypes import sizeof
from threading import Event

import numpy as np
import pytest
import zmq

from footfall import FootfallError
from footfall.engine.transport.wire import decode_block
from footfall.sources.devices.vicon import library as vicon_library
from footfall.sources.devices.vicon import stream
from footfall.sources.devices.vicon.library import Count, Position, Real, Vector, load_functions
from tests.sources.devices.simulators.server import serving, then_hang_up
from tests.sources.devices.simulators.vicon import Frame, nexus
from tests.sources.devices.simulators.vicon_library import (
    BUFFER_METHOD,
    FAILED_TO_CONNECT,
    Library,
    environment_with_stand_in,
    stand_in,
)
from tests.sources.devices.support import LIMIT_S, adapt

FRAMES = [Frame(number, 100, {"Ann": {"LHEE": (number, 0, 0)}}) for number in range(1, 5)]


def test_outputs_have_the_sizes_that_a_compiler_gives_vicon_s_header():
    assert [sizeof(each) for each in (Count, Real, Vector, Position)] == [8, 12, 28, 32]


def test_every_client_has_its_buffer_raised_and_is_destroyed(monkeypatch):
    library = stand_in(monkeypatch)
    monkeypatch.setattr(stream, "STOPPING_S", LIMIT_S)
    with serving(then_hang_up(nexus(FRAMES[:2])), nexus(FRAMES[2:])) as (port, _):
        adapt("vicon", "--port", port, markers=4)
    assert [client.buffered_frames for client in library.clients] == [1000, 1000]
    assert not library.alive


def test_on_windows_the_buffer_is_raised_through_the_other_library(monkeypatch):
    library = Library()
    other = {"?SetBufferSize@Client@CPP@ViconDataStreamSDK@@QEAAXI@Z": library.pop(BUFFER_METHOD)}
    monkeypatch.setattr(vicon_library, "CDLL", lambda name: other if name.endswith("_CPP.dll") else library)
    with serving(nexus(FRAMES)) as (port, _):
        adapt("vicon", "--port", port, markers=4)
    assert library.clients[0].buffered_frames == 1000


def test_an_old_library_with_no_buffer_still_serves(monkeypatch):
    library = stand_in(monkeypatch)
    del library[BUFFER_METHOD], library["Client_SetBufferSize"]
    with serving(nexus(FRAMES)) as (port, _):
        assert list(adapt("vicon", "--port", port, markers=4).table("markers")["LHEE_x_m"] * 1000) == [1, 2, 3, 4]


def test_a_call_that_never_returns_is_told_of_and_does_not_hold_up_a_stop(monkeypatch, caplog):
    released = Event()
    library = stand_in(monkeypatch, Connect=lambda client, address: released.wait(LIMIT_S) * FAILED_TO_CONNECT)
    monkeypatch.setattr(stream, "SILENT_S", 0)
    try:
        adapt("vicon", until=lambda _: "no answer" in caplog.text and library.alive)
        assert len(library.clients) == len(library.alive) == 1
    finally:
        released.set()


def test_the_sdk_s_own_64_bit_library_is_tried_before_those_of_vicon_s_programs(monkeypatch, tmp_path):
    folders = ("DataStream SDK/Win64/C", "Nexus2.16/SDK", "Nexus2.12/SDK", "DataStream SDK/Win32/C")
    paths = [tmp_path / "Vicon" / folder / "ViconDataStreamSDK_C.dll" for folder in folders]
    for path in paths:
        path.parent.mkdir(parents=True)
        path.touch()
    tried = []

    def refuse(name):
        tried.append(name)
        raise OSError("not a valid application")

    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    monkeypatch.delenv("PROGRAMFILES(X86)", raising=False)
    monkeypatch.setattr(vicon_library, "CDLL", refuse)
    with pytest.raises(FootfallError, match=r"\(not a valid application\). Install Vicon's 64-bit"):
        load_functions(None)
    assert list(dict.fromkeys(tried)) == [*map(str, paths), vicon_library.FILE_NAME]


def test_a_file_that_is_absent_or_no_library_or_another_one_is_refused(tmp_path):
    with pytest.raises(FootfallError, match=r"cannot load .*absent.dll \(no such file\)"):
        load_functions(str(tmp_path / "absent.dll"))
    with pytest.raises(FootfallError, match=r"cannot load (?!.*no such file)"):
        load_functions(__file__)
    with pytest.raises(FootfallError, match="is not Vicon's DataStream C library"):
        load_functions(np.linalg._umath_linalg.__file__)


@pytest.mark.slow
def test_the_command_in_a_process_of_its_own(tmp_path):
    with serving(nexus(FRAMES)) as (port, _), zmq.Context() as context, context.socket(zmq.PULL) as inlet:
        inlet.rcvtimeo = 1000 * LIMIT_S
        address = f"tcp://127.0.0.1:{inlet.bind_to_random_port('tcp://127.0.0.1')}"
        options = ["--port", str(port), "--to", address, "--library", vicon_library.WINDOWS_NAME]
        command = [sys.executable, "-m", "footfall", "adapter", "vicon", *options]
        with subprocess.Popen(command, env=environment_with_stand_in(tmp_path)) as process:
            try:
                blocks = [decode_block(inlet.recv_multipart()[1]) for _ in FRAMES]
            finally:
                process.kill()
    assert [(block.seq, 1000 * block.data[0, 0]) for block in blocks] == [(0, 1), (1, 2), (2, 3), (3, 4)]
