import json
import socket

import psutil
import pytest

from footfall import analyze
from footfall.recording.contents import contents_of
from footfall.recording.reader import RecordingReader
from tests.cli.signals import ASKING, python_of, send_signal
from tests.cli.support import FOOTFALL, FREE, footfall, started, wait_until_ready
from tests.live.support import WALK, operating
from tests.support import assert_tables_match

pytestmark = pytest.mark.slow


def assert_is_whole(path):
    file = RecordingReader(path)
    assert (contents_of(file).inputs["force"].samples, file.missing) == (len(WALK.force["fz_n"]), None)


def test_when_stop_returns_the_recording_is_whole_and_the_adapters_have_ended(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as treadmill:
        treadmill.settimeout(60)
        belt = {"device": "bertec", "port": treadmill.getsockname()[1]}
        graph = {"adapters": {"belt": belt}, "nodes": {"it": {"graph": "force", "publish": True}}}
        (tmp_path / "lab.yaml").write_text(json.dumps(graph))
        with operating(tmp_path / "lab.yaml", "--record", tmp_path / "walk.mcap") as operator, treadmill.accept()[0]:
            children = python_of(operator.process.pid).children()
            operator.send_to(20.0)
            operator.describe()
            done = footfall("stop", "--to", operator.listen, "--from", operator.publish)
            assert len(children) >= 2
            assert not any(child.is_running() for child in children)
            assert_is_whole(tmp_path / "walk.mcap")
            assert (done.returncode, done.stderr) == (0, "the engine has stopped, and has saved walk.mcap\n")
            assert operator.process.wait() == 0
            assert "0 samples sent" in operator.process.stderr.read()
    assert_tables_match(analyze(tmp_path / "walk.mcap")["step"], analyze("force", WALK.force)["step"], atol=1e-9)


def test_stop_tells_of_a_recording_that_failed(tmp_path):
    with operating("force", "--record", tmp_path / "walk.mcap") as operator:
        for writer in python_of(operator.process.pid).children():
            writer.kill()
        operator.wait_for("@control", lambda answer: not answer["ok"])
        done = footfall("stop", "--to", operator.listen, "--from", operator.publish)
        assert (done.returncode, operator.process.wait()) == (2, 2)
    assert "has stopped, but not cleanly" in done.stderr
    assert "walk.mcap: the recording failed" in done.stderr


def test_only_true_stops_it_and_with_no_engine_stop_says_so():
    with operating("force") as operator:
        assert operator.ask(stop=False)["error"] == "'stop' must be true, not False."
        assert operator.ask(stop=True)["ok"]
        assert operator.process.wait() == 0
    done = footfall("stop", "--to", operator.listen, "--from", operator.publish)
    assert done.returncode == 2
    assert "no engine answers" in done.stderr


def test_stop_needs_the_keys_of_an_engine_that_has_them(tmp_path):
    assert footfall("keys", tmp_path).returncode == 0
    options = ["--headless", "--listen", FREE, "--publish", FREE, "--keys", tmp_path]
    with started(*FOOTFALL, "run", "force", *options) as process:
        listen, publish = wait_until_ready(process)
        assert footfall("stop", "--to", listen, "--from", publish).returncode == 2
        assert process.poll() is None
        assert footfall("stop", "--to", listen, "--from", publish, "--keys", tmp_path).returncode == 0
        assert process.wait() == 0


@pytest.mark.parametrize("name", ASKING)
def test_a_signal_that_reaches_the_writer_too_costs_the_recording_nothing(name, tmp_path):
    with operating("force", "--record", tmp_path / "walk.mcap") as operator:
        engine = python_of(operator.process.pid)
        (writer,) = (child for child in engine.children() if "footfall.recording.writer" in child.cmdline())
        send_signal(writer, name)
        assert psutil.wait_procs([writer], timeout=0.3) == ([], [writer])
        operator.send_to(20.0)
        operator.describe()
        send_signal(operator.process, name)
        assert operator.process.wait() == 0
    assert_is_whole(tmp_path / "walk.mcap")
