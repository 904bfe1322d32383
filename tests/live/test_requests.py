"""The protocol, `footfall set`, and the display as a child."""

import re
import shlex
import socket
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import msgpack
import pytest
from hypothesis import given
from hypothesis import strategies as st

from footfall import FootfallError
from footfall.engine.transport.requests import BadRequest, answer_to, decode_request
from footfall.live import control_client
from footfall.nodes.common.records import NEEDS_BELT
from footfall.sinks.jsonl import as_line
from footfall.sinks.terminal import View
from tests.cli.support import FOOTFALL, FREE, footfall, free_address, started
from tests.live.support import operating


@pytest.fixture(scope="module")
def operator(tmp_path_factory):
    with operating("force", "--set", "belt_speed_m_s=1.2", cwd=tmp_path_factory.mktemp("lab")) as running:
        yield running


def set_(operator, *arguments):
    return footfall("set", *arguments, "--to", operator.listen, "--from", operator.publish)


@pytest.mark.slow
def test_describe_tells_settings_actions_and_topics(operator):
    operator.send_to(1.0)
    graph = operator.describe()
    assert graph["description"].startswith("Left and right force")
    assert graph["settings"]["calibration"]["value"] is None
    assert "footfall calibrate" in graph["settings"]["calibration"]["help"]
    assert (graph["actions"], graph["recording"]) == (["zero"], None)
    assert graph["topics"]["grf_live"] == {"rate_hz": 800, "fields": ["left_n", "right_n"], "labels": {}}
    assert graph["topics"]["contact"]["rate_hz"] is None
    assert graph["topics"]["contact"]["labels"]["kind"] == ["strike", "off"]


@pytest.mark.slow
def test_a_request_falls_between_the_samples_around_it(operator):
    operator.send_to(2.0)
    operator.send({"id": "first", "mark": "=fast"})
    operator.send_to(3.0)
    answer = operator.wait_for("@control", lambda answer: answer["id"] == "first")
    assert answer == {"v": 1, "t": 2.0, "known_at": 2.0, "id": "first", "ok": True, "error": None, "mark": "=fast"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({}, "exactly one of"),
        ({"mark": "a", "action": "zero"}, "exactly one of"),
        ({"set": {}}, "a map of settings"),
        ({"set": {"mass_kg": float("nan")}}, "finite"),
        ({"set": {"mass_kg": [0] * 70_000}}, "65536 bytes at most"),
        ({"mark": b"bytes"}, "text of 1 to 1000"),
        ({"record": "../elsewhere.mcap"}, "true or false"),
        ({"record": False}, "no recording is running"),
        ({"describe": 1}, "must be true"),
    ],
)
def test_a_bad_request_is_answered_with_its_cause(operator, request_, cause):
    answer = operator.ask(**request_)
    assert not answer["ok"]
    assert cause in answer["error"]


@pytest.mark.slow
def test_a_refusal_names_the_one_setting_that_is_wrong(operator):
    assert operator.ask(set={"belt_speed_m_s": 1.0, "mass_kg": "heavy"})["setting"] == "mass_kg"
    assert "setting" not in operator.ask(action="jump")


VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers(-(2**63), 2**63) | st.text() | st.binary(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text() | st.binary(), inner),
    max_leaves=5,
)


@given(st.dictionaries(st.sampled_from(["id", "set", "action", "mark", "record", "describe"]), VALUES, max_size=2))
def test_any_request_gets_an_answer_that_is_plain_json(message):
    try:
        answer = answer_to(decode_request(msgpack.packb({"v": 1, **message})), 1.0)
    except BadRequest as error:
        answer = answer_to(error.request, 1.0, str(error))
    assert not re.search(r"[:\[,] ?(NaN|-?Infinity)", re.sub(r'"(\\.|[^"\\])*"', "", as_line("@control", answer)))


@pytest.mark.slow
def test_set_changes_marks_and_lists(operator):
    done = set_(operator, "belt_speed_m_s=1.4", "mass_kg=81", "--mark", "faster")
    assert done.returncode == 0
    assert re.fullmatch(r"set belt_speed_m_s=1.4 mass_kg=81 .*\nmark 'faster' .*\n", done.stderr)
    assert operator.wait_for("@graph", lambda graph: graph["settings"]["mass_kg"]["value"] == 81)
    refused = set_(operator, "belt_speed_m_s=99", "--mark", "too fast")
    assert refused.returncode == 2
    assert refused.stderr == "error: setting belt_speed_m_s=99: it takes a number from 0 to 15, or null for none.\n"
    listing = set_(operator).stdout
    assert re.search(r"belt_speed_m_s=1.4 +Treadmill speed", listing)
    assert listing.endswith("actions: zero\nrecording: no\n")
    operator.describe()
    assert "too fast" not in [answer.get("mark") for answer in operator.received["@control"]]


@pytest.mark.slow
def test_set_names_the_file_that_it_records_to(operator):
    name = re.fullmatch(r"began (footfall-[\d-]+\.mcap) .*\n", set_(operator, "--record").stderr)[1]
    assert set_(operator, "--stop-recording").stderr.startswith(f"saved {name} ")


NOT_UTF_8 = "\udce9"  # how Python holds a Latin-1 letter in an argument


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems' arguments and file names are always text")
def test_bytes_that_are_not_text_end_neither_a_command_nor_the_engine(tmp_path):
    graph = tmp_path / f"{NOT_UTF_8}.yaml"
    graph.write_text("nodes: {gait: {graph: force, publish: true}}")
    with operating(graph, "--record", graph.with_suffix(".mcap")) as operator:
        for arguments in (["--mark", NOT_UTF_8], [f"calibration={NOT_UTF_8}"]):
            done = set_(operator, *arguments)
            assert (done.returncode, "bytes that are not text" in done.stderr) == (2, True)
        assert operator.describe()["recording"] == "\\udce9.mcap"
        assert operator.stop()[0] == 0


@pytest.mark.slow
def test_set_gives_up_unless_it_hears_the_engine_that_it_speaks_to(operator, monkeypatch):
    monkeypatch.setattr(control_client, "FINDING_S", 0.4)
    link = control_client.ControlClient(free_address(), operator.publish)
    with pytest.raises(FootfallError, match="no engine answers"):
        link.describe()
    link.close()


@pytest.mark.slow
def test_the_graph_has_each_measure_once_and_again_where_a_topic_differs(operator):
    measures = operator.describe()["measures"]
    assert measures["fields"]["step_length_m"] == {
        "name": "Step length",
        "meaning": "How far this foot lands ahead of the other.",
        "unit": "m",
        "cues": ["Step longer", "Step shorter"],
        "needs": NEEDS_BELT["needs"],
        "setting": "belt_speed_m_s",
    }
    assert measures["fields"]["step_time_pct"]["is_asymmetry"]
    assert measures["fields"]["impulse_bw_s"]["unit"] == "BW·s"
    assert {topic: list(own) for topic, own in measures["topics"].items()} == {"pass": ["speed_m_s"]}
    assert "peak_force_n" not in measures["fields"]  # it is not published


@pytest.mark.slow
def test_the_terminal_view_passes_over_answers(operator):
    view = View()
    view.take("@graph", operator.describe(), 0.0)
    view.take("@control", operator.ask(set={"mass_kg": 70}), 0.0)
    view.take("health", {"recording.behind_s": 4.0, "recording.problem": "no space left"}, 0.0)
    problem, notes = view.draw(0.0).renderables[-1].renderables
    assert (str(problem), str(notes)) == ("no space left", "Waiting for samples. Recording. Ctrl-C stops.")


@pytest.mark.slow
def test_the_demo_serves_the_display_and_opens_the_browser(tmp_path, monkeypatch):
    browser = [Path(sys.executable).as_posix(), "-c", "print('opened', __import__('sys').argv[1])", "%s"]
    monkeypatch.setenv("BROWSER", shlex.join(browser))
    port = free_address().rpartition(":")[2]
    with started(*FOOTFALL, "demo", "--port", port, "--publish", FREE) as demo:
        url = next(line for line in demo.stdout if line.startswith("opened")).split()[1]
        assert url == f"http://127.0.0.1:{port}/"
        with build_opener(ProxyHandler({})).open(url, timeout=30) as page:
            assert b"<html" in page.read()


@pytest.mark.slow
def test_the_demo_names_a_taken_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = footfall("demo", "--no-browser", "--port", port := taken.getsockname()[1])
    assert done.returncode == 2
    assert f"port {port} is taken" in done.stderr
