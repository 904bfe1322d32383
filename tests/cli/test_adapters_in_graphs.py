"""A graph file that names its adapters. The device is a treadmill's socket, which shows when an adapter is there."""

import socket
from contextlib import closing
from time import perf_counter, sleep

import pytest

from footfall import FootfallError
from footfall.cli.adapters.from_graph import adapter_job, arguments_of
from footfall.engine.graph.loader import load_graph
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import NoticeBoard
from footfall.engine.transport.encryption import create_keys
from footfall.live.supervisor import Supervisor
from tests.cli.signals import send_signal
from tests.cli.support import FOOTFALL, FREE, footfall, free_address, started, wait_until_ready
from tests.support import example

pytestmark = pytest.mark.slow

GRAPH = """\
settings: {port: {default: 4000}}
sources: {belt: {topic: belt, channels: [left_speed_m_s], irregular: true}}
publish: {speed: belt}
adapters:
  treadmill:
    device: bertec
    port: $port
"""


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "lab.yaml").write_text(GRAPH)
    return tmp_path / "lab.yaml"


@pytest.fixture
def treadmill():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        yield server


def run(graph, *options):
    return started(*FOOTFALL, "run", graph, "--headless", "--listen", FREE, "--publish", FREE, *options)


def line_with(text, process):
    return next(line for line in process.stderr if text in line)


def test_options_become_arguments_and_text_stays_text(graph):
    entry = "  cameras: {device: qtm, host: 'a b; c', plate: [left, -1], force_in_lab_axes: true, port: null}\n"
    graph.write_text(f"{GRAPH}{entry}  plain: {{device: qtm, force_in_lab_axes: false}}\n")
    assert [arguments_of(adapter) for adapter in load_graph(graph, {"port": 4100}).adapters] == [
        ["bertec", "--port", "4100"],
        ["qtm", "--host", "a b; c", "--plate", "left", "--plate", "-1", "--force-in-lab-axes"],
        ["qtm"],
    ]


@pytest.mark.parametrize(
    ("right", "wrong", "line", "advice"),
    [
        ("bertec", "bertek", 6, "Did you mean 'bertec'"),
        ("    port:", "    prot:", 7, "Did you mean 'port'"),
        ("$port", "high", 7, "valid integer"),
        ("$port", "[1, 2]", 7, "a number or text"),
        ("4000", "70000", 1, "65535"),
        ("    port:", "    to:", 7, "set by `footfall run`"),
        ("bertec\n    port: $port", "xsens", 6, "'port' is missing. Add it"),
        ("bertec", "qtm\n    force_in_lab_axes: maybe", 7, "true or false"),
    ],
)
def test_a_mistake_is_refused_with_file_line_and_advice(graph, right, wrong, line, advice):
    graph.write_text(GRAPH.replace(right, wrong))
    with pytest.raises(FootfallError) as refusal:
        arguments_of(*load_graph(graph).adapters)
    assert str(refusal.value).startswith(f"{graph}:{line}: adapter 'treadmill': ")
    assert advice in str(refusal.value)


def test_the_documented_adapters_are_valid(graph):
    graph.write_text(example("graphs.md", "yaml", 2))
    assert [arguments_of(adapter)[0] for adapter in load_graph(graph).adapters] == ["optotrak", "osc-out"]


def test_check_lists_adapters_or_refuses_them_and_analyze_leaves_them_alone(graph, treadmill):
    assert "bertec --port 4000" in footfall("check", graph).stdout
    assert footfall("check", graph, "--set", "port=0").returncode == 2
    (readings := graph.with_name("belt.csv")).write_text("time_s,left_speed_m_s\n0,1.2\n")
    assert footfall("analyze", graph, readings, "--set", f"port={treadmill.getsockname()[1]}").returncode == 0
    treadmill.setblocking(False)
    with pytest.raises(BlockingIOError):
        treadmill.accept()


@pytest.mark.parametrize("stop_signal", ["SIGINT", "SIGKILL"])
def test_an_adapter_starts_with_the_engine_and_tidies_up_however_that_ends(graph, treadmill, stop_signal):
    with run(graph, "--set", f"port={treadmill.getsockname()[1]}") as process:
        wait_until_ready(process)
        with treadmill.accept()[0]:
            send_signal(process, stop_signal)
            messages = process.communicate(timeout=20)[1]  # the adapter shares this pipe, so it has ended too
    assert "0 samples sent" in messages
    assert "Traceback" not in messages


def test_a_users_mistake_is_not_retried_and_files_are_found_beside_the_graph(graph):
    graph.write_text(f"{GRAPH.partition('  treadmill')[0]}  cameras: {{device: optotrak, plates: plates.yaml}}\n")
    graph.with_name("plates.yaml").write_text("\tnot: valid")
    with run(graph) as process:
        assert "plates.yaml:1: not valid YAML" in line_with("error", process)
        assert "the adapter 'cameras' has stopped, and is not started again" in process.stderr.readline()
        assert process.poll() is None


def test_a_crashed_adapter_is_started_again(treadmill):
    arguments = ["bertec", "--port", str(treadmill.getsockname()[1]), "--to", free_address()]
    notices, board, told = LiveNotices(), NoticeBoard(), []
    board.listeners.append(told.append)
    with closing(Supervisor(notices)) as supervisor:
        supervisor.start(adapter_job("the belt", arguments))
        with treadmill.accept()[0]:
            (first, _), *_ = supervisor.running.values()
            first.kill()
            first.wait()
        while supervisor.running["the belt"][0] is first:
            treadmill.accept()[0].close()
        for _ in range(600):
            notices.deliver(board, perf_counter())
            if len(told) == 2:
                break
            sleep(0.1)
    assert [(notice["code"], notice["active"]) for notice in told] == [("belt_failed", True), ("belt_failed", False)]
    assert "the belt failed with status" in told[0]["text"]
    assert supervisor.running["the belt"][0].poll() is not None


def test_keys_reach_replay_watch_the_view_and_an_output_adapter(graph, tmp_path):
    create_keys(keys := tmp_path / "keys")
    (steps := tmp_path / "steps.csv").write_text(
        "time_s,step_time_s\n" + "".join(f"{t / 10},0.5\n" for t in range(3000))
    )
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(60)
        graph.write_text(f"""
sources: {{steps: {{topic: steps, channels: [step_time_s], irregular: true}}}}
adapters: {{sound: {{device: osc-out, port: {receiver.getsockname()[1]}}}}}
publish: {{step: steps}}
""")
        with started(*FOOTFALL, "run", graph, "--listen", FREE, "--publish", FREE, "--keys", keys) as engine:
            listen, publish = wait_until_ready(engine)
            with (
                started(*FOOTFALL, "replay", f"steps={steps}", "--to", listen, "--keys", keys),
                started(*FOOTFALL, "watch", "step", "--from", publish, "--keys", keys) as watcher,
                started(*FOOTFALL, "watch", "--from", publish) as stranger,
            ):
                assert '"step_time_s": 0.5' in watcher.stdout.readline()
                assert "step_time_s=0.500" in engine.stdout.readline()
                assert b"step" in receiver.recv(4096)
                assert "--keys" in stranger.stderr.readline()
                stranger.kill()
                assert not stranger.stdout.read()
