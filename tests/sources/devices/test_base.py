"""What all adapters share."""

import subprocess
import sys
from time import perf_counter

import numpy as np
import pytest
import zmq
from hypothesis import given
from hypothesis import strategies as st

from footfall import Walker
from footfall.engine.transport import sockets
from footfall.engine.transport.sender import Sender
from footfall.engine.transport.wire import Block, decode_block
from footfall.sources.devices import backlog
from footfall.sources.devices.counting import Aligner, StampCounter
from tests.cli.signals import ASKING, send_signal
from tests.cli.support import FOOTFALL, FREE, footfall, free_address, started
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.simulators.treadmills import gaitway, gaitway_packets

PACKETS = gaitway_packets(Walker(rate_hz=1000).on_treadmill(1).force)


def test_the_newest_two_minutes_wait_for_the_engine_and_the_rest_is_counted(monkeypatch, caplog):
    now_s, address = [0.0], free_address()
    monkeypatch.setattr(backlog, "perf_counter", lambda: now_s[0])
    queue = backlog.Backlog(sender := Sender(address))
    for seq in range(0, 150 * 800, 8):
        now_s[0] = seq / 800
        queue.forward([("force", Block(seq, seq / 800, 800.0, ["fz_n"], np.zeros((8, 1))))])
    assert (queue.sent, queue.waiting / 800) == (0, pytest.approx(120, abs=0.02))
    assert caplog.text.count("the oldest samples are being dropped") == 1

    inlet, give_up_at_s = sockets.bind(zmq.PULL, address), perf_counter() + 60
    inlet.rcvtimeo = 60_000
    while queue.waiting and perf_counter() < give_up_at_s:
        queue.forward([])
    firsts = [decode_block(inlet.recv_multipart()[1]).seq for _ in range(queue.sent // 8)]
    sender.close()
    sockets.close(inlet)
    assert firsts == list(range(queue.overflowed, 150 * 800, 8))
    assert f"{queue.overflowed} samples have been dropped" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("stop", ASKING)
def test_a_signal_ends_an_adapter_tidily_with_no_engine_there(stop):
    with (
        serving(gaitway(PACKETS, 1000)) as (port, peers),
        started(*FOOTFALL, "adapter", "gaitway", "--port", port, "--to", free_address()) as process,
    ):
        assert "reading force at 1000 Hz" in process.stderr.readline()
        send_signal(process, stop)
        assert process.wait() == 0
        assert ": 0 samples sent" in process.stderr.readlines()[-1]
    assert peers[0].heard.endswith(b"0\r\nstopDS\r\n")


@pytest.mark.slow
def test_samples_reach_an_engine_that_needs_keys(tmp_path):
    assert footfall("keys", tmp_path).returncode == 0
    inlet = sockets.bind(zmq.PULL, FREE, keys=tmp_path)
    inlet.rcvtimeo, options = 60_000, ("--to", sockets.address_of(inlet), "--keys", tmp_path)
    with (
        serving(gaitway(PACKETS, 1000)) as (port, _),
        started(*FOOTFALL, "adapter", "gaitway", "--port", port, *options),
    ):
        assert inlet.recv_multipart()[0] == b"force"
    sockets.close(inlet)


def run_python(code, *arguments):
    return subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True, timeout=60)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "package", "command"),
    [
        ("serial", "pyserial", "xsens --port COM3"),
        ("nidaqmx", "nidaqmx", "nidaq --plates plates.yaml"),
        ("pylsl", "pylsl", "lsl --stream a --topic b"),
    ],
)
def test_a_missing_library_gets_one_line(module, package, command):
    code = f"import sys; sys.modules['{module}'] = None; from footfall.cli.main import main; main()"
    done = run_python(code, "adapter", *command.split())
    assert done.returncode == 2
    assert done.stderr == f"error: this adapter needs a library. Run: pip install {package}\n"


@pytest.mark.slow
def test_no_adapter_needs_numba_and_help_needs_no_numpy():
    code = """if True:
        import importlib, pkgutil, sys
        import footfall.cli.adapters.commands
        assert "numpy" not in sys.modules
        from unittest.mock import MagicMock
        sys.modules["pylsl"] = sys.modules["pylsl.util"] = MagicMock()
        from footfall.sources import devices
        for module in pkgutil.iter_modules(devices.__path__):
            importlib.import_module(f"{devices.__name__}.{module.name}")
        import footfall.sinks.lsl, footfall.sinks.osc
        assert "numba" not in sys.modules
    """
    assert run_python(code).stderr == ""


@given(st.lists(st.sampled_from([1, 1, 1, 1.04, 0.8, 3, 0, -0.3, 500, -500]), min_size=1, max_size=100))
def test_counting_by_stamps_keeps_every_sample_at_its_own_time(periods):
    times_s = np.cumsum(periods) / 100
    blocks = StampCounter(100.0, ["t_s"]).blocks((t, np.array([t])) for t in times_s)
    seq = np.concatenate([block.seq + np.arange(len(block.data)) for block in blocks])
    stated_s = np.concatenate([block.t + np.arange(len(block.data)) / 100 for block in blocks])
    assert np.vstack([block.data for block in blocks])[:, 0].tolist() == times_s.tolist()
    assert stated_s == pytest.approx(times_s, abs=0.001)
    for step, before, after in zip(periods[1:], seq, seq[1:], strict=False):
        assert after == {-500: 0, 3: before + 3, 500: before + 500}.get(step, before + 1)


def test_rows_from_before_a_count_started_again_are_never_joined_to_later_ones():
    aligner, old, new = Aligner(2), np.array([0.0]), np.array([1.0])
    for part, number, row in [(0, 0, old), (1, 0, old), (0, 1, old), (0, 2, old), (0, 0, new), (1, 0, new)]:
        aligner.add(part, number, row)
    assert aligner.add(1, 1, new) == []
    assert aligner.add(0, 1, new)[0][1].tolist() == [1, 1]
