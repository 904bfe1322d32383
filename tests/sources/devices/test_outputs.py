import socket
from contextlib import closing, contextmanager
from time import perf_counter

import msgpack
import pytest
import zmq
from pythonosc.osc_bundle import OscBundle

from footfall.engine.transport import sockets
from footfall.sinks import relay
from tests.cli.signals import ASKING, send_signal
from tests.cli.support import FOOTFALL, FREE, footfall, started

STEP = {"t": 1e9 + 0.125, "known_at": 1e9 + 0.375, "age_s": 0.25, "side": "left", "step_time_s": 0.5, "speed_m_s": None}
BLOCK = {
    "seq": 0,
    "t": 7.0,
    "known_at": 7.25,
    "age_s": 0.3,
    "rate": 4.0,
    "channels": ["left_n"],
    "data": [[1.0], [2.0]],
}

NOTICE = {"t": 3.0, "known_at": 3.0, "age_s": 0.25, "code": "wrong_mass", "active": True, "text": "Too heavy."}
NOTICE |= {"brief": None, "setting": None, "value": 95.0, "origin": "graph"}


@contextmanager
def output(*arguments):
    """The adapter's process, and a function that publishes to it."""
    outlet = sockets.bind(zmq.XPUB, FREE)
    outlet.rcvtimeo = 60_000
    try:
        with started(*FOOTFALL, "adapter", *arguments, "--from", sockets.address_of(outlet)) as process:
            for _ in range(max(1, arguments.count("--topic"))):
                outlet.recv()  # it has subscribed
            yield process, lambda topic, body: outlet.send_multipart([topic.encode(), msgpack.packb({"v": 1, **body})])
    finally:
        sockets.close(outlet)


@contextmanager
def osc_receiver():
    with closing(socket.socket(socket.AF_INET, socket.SOCK_DGRAM)) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(60)
        yield receiver.getsockname()[1], lambda: {each.address: each.params for each in OscBundle(receiver.recv(9000))}


def test_osc_gets_each_sound_record_and_nothing_flagged():
    with osc_receiver() as (port, receive), output("osc-out", "--port", port) as (process, publish):
        publish("step", STEP | {"flag": "crossover"})
        publish("health", {"t": 1.0, "rejected": 0})
        publish("@control", {"t": 1.0, "error": None})
        publish("nested", {"t": 1.0, "settings": {}})
        publish("grf_live", BLOCK)
        publish("step", STEP)
        publish("force/my *", {"t": 2.0, "known_at": 2.0, "side": None, "kind": "strike", "gait": "run"})
        assert receive() == {
            "/footfall/step/left/t": [1e9 + 0.125],
            "/footfall/step/left/step_time_s": [0.5],
            "/footfall/step/left/speed_m_s": [None],
        }
        assert receive() == {"/footfall/force/my__/strike/t": [2], "/footfall/force/my__/strike/gait": ["run"]}
        send_signal(process, ASKING[-1])
        assert process.wait() == 0
        assert "2 results sent, 1 held back" in process.stderr.read()


def test_by_default_osc_gets_no_notice_but_a_labs_own_topic_of_that_name():
    with osc_receiver() as (port, receive), output("osc-out", "--port", port) as (_, publish):
        publish("notice", NOTICE)
        publish("notice", {"t": 2.0, "active": 1.0})
        assert receive() == {"/footfall/notice/t": [2], "/footfall/notice/active": [1]}


def test_osc_gets_notices_that_are_asked_for_under_their_codes():
    with osc_receiver() as (port, receive), output("osc-out", "--port", port, "--topic", "notice") as (_, publish):
        publish("notice", NOTICE | {"t": None, "known_at": None, "age_s": None})
        found = receive()
        assert [found[f"/footfall/notice/wrong_mass/{name}"] for name in ("active", "text")] == [[True], ["Too heavy."]]


def test_a_notice_is_passed_on_however_long_an_output_was_held_up(monkeypatch):
    clock_s = [0.0]

    class Subscriber:
        is_drained = True

        def read(self, wait_s):
            clock_s[0] = 9.0
            yield from (("step", STEP), ("notice", NOTICE))

    monkeypatch.setattr(relay, "perf_counter", lambda: clock_s[0])
    results = relay.Relay(Subscriber(), ["step", "notice"]).results(lambda: clock_s[0] > 0)
    assert [result.path for result in results] == [("footfall", "notice", "wrong_mass")]


def test_osc_gets_the_newest_sample_of_a_signal_that_is_named():
    with osc_receiver() as (port, receive), output("osc-out", "--port", port, "--topic", "grf_live") as (_, publish):
        publish("step", STEP)
        publish("grf_live", BLOCK)
        assert receive() == {"/footfall/grf_live/t": [7.25], "/footfall/grf_live/left_n": [2]}


def test_what_grew_old_while_an_output_was_held_up_is_not_passed_on(monkeypatch):
    """Nor is what comes just after, which ZeroMQ may only then have fetched."""
    clock_s, batches = [0.0], [[0.0, 0.1, 2.0, 2.0], [2.1], [2.25], [2.3]]

    class Subscriber:
        is_drained = True

        def read(self, wait_s):
            for clock_s[0] in batches.pop(0):
                yield "step", STEP | {"t": clock_s[0]}

    monkeypatch.setattr(relay, "perf_counter", lambda: clock_s[0])
    results = relay.Relay(Subscriber(), []).results(lambda: not batches)
    assert [result.rows[0]["t"] for result in results] == [0.0, 0.1, 2.3]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("topic", "message", "name", "labels", "values", "age_s"),
    [
        ("step", STEP, "footfall/step/left", ["t", "step_time_s", "speed_m_s"], [STEP["t"], 0.5, float("nan")], 0.5),
        ("grf_live", BLOCK, "footfall/grf_live", ["t", "left_n"], [7.0, 1.0], 0.3),
        ("notice", NOTICE, "footfall/notice/wrong_mass", ["t", "active", "value"], [3.0, 1.0, 95.0], 0.25),
    ],
)
def test_lsl_gets_labelled_numbers_stamped_when_they_happened(pylsl, topic, message, name, labels, values, age_s):
    with output("lsl-out", "--insecure", "--topic", topic) as (_, publish):
        found, give_up_at_s = [], perf_counter() + 60
        while not found and perf_counter() < give_up_at_s:
            publish(topic, message)
            found = pylsl.resolve_byprop("name", name, timeout=1)
        inlet = pylsl.StreamInlet(found[0], recover=False)
        assert inlet.info(60).get_channel_labels() == labels
        inlet.open_stream(60)
        sample, before_s = None, pylsl.local_clock()
        while sample is None and perf_counter() < give_up_at_s:
            publish(topic, message)
            sample, stamp_s = inlet.pull_sample(1)
        assert sample == pytest.approx(values, nan_ok=True)
        assert before_s - age_s <= stamp_s <= pylsl.local_clock() - age_s


def test_lsl_is_not_opened_to_the_network_unasked(pylsl):
    done = footfall("adapter", "lsl-out", "--from", "nowhere")
    assert (done.returncode, "add --insecure" in done.stderr) == (2, True)
