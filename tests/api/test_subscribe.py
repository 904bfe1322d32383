"""Subscribing from Python, on loopback."""

import subprocess
import sys
import threading
from contextlib import closing
from time import sleep

import numpy as np
import pytest
import zmq
from numpy.testing import assert_allclose

from footfall import FootfallError, analyze, subscribe
from footfall.api import inbox, subscription
from footfall.engine.transport import sockets
from footfall.engine.transport.encryption import create_keys
from footfall.engine.transport.subscriber import Backlog
from tests.api.support import Publisher
from tests.cli.signals import python_of, send_signal
from tests.cli.support import FREE, free_address, started
from tests.live.support import WALK, operating
from tests.sinks.display.support import PATIENCE_S, wait_for
from tests.sources.devices.test_outputs import BLOCK, NOTICE, STEP
from tests.support import example


class Clock:
    """It stands still, so that a busy machine makes nothing stale."""

    now_s = 0.0

    def __call__(self):
        return self.now_s


@pytest.fixture
def clock(monkeypatch):
    """Of the waits in the inbox. Timeouts keep real time."""
    monkeypatch.setattr(inbox, "perf_counter", clock := Clock())
    monkeypatch.setattr(subscription, "FINDING_S", PATIENCE_S)
    return clock


@pytest.fixture
def engine():
    with closing(Publisher()) as publisher:
        yield publisher


def joined(engine, *topics, **options):
    messages = subscribe(*topics, address=engine.address, **{"timeout": PATIENCE_S} | options)
    engine.wait_for_subscriber(topics)
    return messages


def threads():
    return [thread for thread in threading.enumerate() if thread.name == "footfall.subscribe"]


def test_records_are_dicts_and_blocks_arrays_of_the_chosen_topics_only(engine, clock):
    with joined(engine, "step", "grf_live") as messages:
        engine.publish("stance", STEP)
        engine.publish("steps", STEP)
        engine.publish("health", {"t": 1.0})
        engine.publish("step", STEP)
        engine.publish("grf_live", BLOCK | {"data": [[1.0], [None]]})
        assert next(messages) == {"topic": "step", **STEP, "flag": None}
        block = next(messages)
    assert (block["topic"], block["age_s"], block["flag"]) == ("grf_live", 0.3, None)
    assert_allclose([block["t"], block["left_n"]], [[7, 7.25], [1, np.nan]])
    assert (list(messages), threads()) == ([], [])


def test_flags_are_kept_a_signals_own_too(engine, clock):
    with joined(engine) as messages:
        engine.publish("step", STEP | {"flag": "crossover"})
        engine.publish("own", BLOCK | {"channels": ["flag"], "data": [[None], [0.0]]})
        engine.publish("@graph", {"data": "visits"})
        assert [next(messages)["flag"] for _ in range(2)] == ["crossover", "flagged"]
        assert next(messages)["data"] == "visits"


def test_a_wait_adds_to_the_age_and_can_make_a_message_stale(engine, clock):
    with joined(engine, "step", "end") as messages:
        for topic in ("step", "step", "end"):
            engine.publish(topic, STEP)
        wait_for(lambda: "end" in messages._reader.inbox.heard)
        found = [next(messages) for clock.now_s in (0.2, 0.4)]
    assert [(each["age_s"], each["flag"]) for each in found] == [(0.45, None), (0.65, "stale")]


def test_a_slow_reader_gets_no_backlog_but_the_notices_in_it(engine, clock, caplog):
    with joined(engine, "step", "notice") as messages:
        for topic, message in (("step", STEP), ("notice", NOTICE), ("step", STEP), ("health", {})):
            engine.publish(topic, message)
        wait_for(lambda: "health" in messages._reader.inbox.heard)
        clock.now_s = 9.0
        notice = next(messages)
        assert (notice["code"], notice["flag"], messages.skipped) == ("wrong_mass", None, 2)
    assert "are skipped" in caplog.text


def test_an_empty_queue_just_after_a_suspension_does_not_make_the_backlog_fresh():
    backlog = Backlog(0.0)
    waits_s = [backlog.note_none(now_s) or backlog.longest_wait_s(now_s) for now_s in (0.25, 9.25, 9.375, 9.5)]
    assert waits_s == [0, 9, 9.125, 0]


def test_the_engines_notices_are_logged_whatever_the_topics(engine, caplog):
    with joined(engine, "step"):
        engine.publish("notice", NOTICE)
        wait_for(lambda: caplog.text)
    assert "Too heavy." in caplog.text


def test_it_goes_on_after_a_timeout_and_names_a_topic_that_never_came(engine, clock, monkeypatch, caplog):
    monkeypatch.setattr(subscription, "QUIET_S", 0)
    with joined(engine, "stpe", timeout=0.05) as messages:
        with pytest.raises(TimeoutError, match=r"0\.05 s"):
            next(messages)
        assert "nothing has come on 'stpe'" in caplog.text
        engine.publish("stpe", STEP)
        wait_for(lambda: messages._reader.inbox.heard)
        assert next(messages)["side"] == "left"


def test_it_ends_and_closes_after_its_seconds(engine):
    messages = joined(engine, "step", seconds=0.05)
    assert (list(messages), wait_for(lambda: not threads())) == ([], True)


def test_ctrl_c_closes_it_though_a_notebook_keeps_the_traceback(engine, monkeypatch):
    def interrupt(self, wait_s):
        raise KeyboardInterrupt

    monkeypatch.setattr(inbox.Inbox, "take", interrupt)
    with pytest.raises(KeyboardInterrupt) as kept:
        for _ in subscribe("step", address=engine.address):
            pass
    assert kept.tb
    wait_for(lambda: not threads())


def test_no_engine_and_one_that_goes_are_named(engine, monkeypatch):
    messages = joined(engine, "step")
    monkeypatch.setattr(subscription, "FINDING_S", 0.1)
    with pytest.raises(FootfallError, match=f"no engine publishes at {(address := free_address())}"):
        subscribe(address=address)
    engine.close()
    with messages, pytest.raises(FootfallError, match="has gone"):
        next(messages)
    wait_for(lambda: not threads())


def test_only_the_engines_keys_get_in(tmp_path, clock):
    for name in ("own", "other"):
        create_keys(tmp_path / name)
    with closing(Publisher(tmp_path / "own")) as engine:
        for keys in (None, tmp_path / "other"):
            with pytest.raises(FootfallError, match=r"refuses this peer.*`keys`"):
                subscribe(address=engine.address, keys=keys)
        with joined(engine, "step", keys=str(tmp_path / "own")) as messages:
            engine.publish("step", STEP)
            assert next(messages)["t"] == STEP["t"]


def test_the_address_that_takes_samples_does_not_pass_for_the_other(monkeypatch):
    monkeypatch.setattr(subscription, "FINDING_S", 0.2)
    inlet = sockets.bind(zmq.PULL, FREE)
    try:
        with pytest.raises(FootfallError, match="engine publishes"):
            subscribe(address=sockets.address_of(inlet))
    finally:
        sockets.close(inlet)


@pytest.mark.parametrize(
    ("topics", "options", "cause"),
    [
        ([["step"]], {}, "is not a topic"),
        (["tcp://127.0.0.1:1"], {}, "is not a topic"),
        ([], {"timeout": "1"}, "number of seconds"),
        ([], {"address": "5556"}, "is not an address"),
        ([], {"keys": "nowhere"}, "is missing"),
    ],
)
def test_a_mistake_is_named(engine, topics, options, cause):
    with pytest.raises(FootfallError, match=cause):
        subscribe(*topics, **{"address": engine.address} | options)


@pytest.mark.slow
def test_a_real_engine_gives_what_analyze_does(clock):
    expected = analyze("force", WALK.force, topics=["step", "grf_live"])
    with operating("force") as operator, subscribe(address=operator.publish, timeout=PATIENCE_S) as messages:
        next(messages)
        operator.send_to(20.0, block_s=0.5)
        steps, left_n = [], []
        while len(steps) < len(expected["step"]["t"]) or len(left_n) < len(expected["grf_live"]["t"]):
            message = next(messages)
            steps += [message["t"]] if message["topic"] == "step" else []
            left_n += list(message["left_n"]) if message["topic"] == "grf_live" else []
    assert_allclose(steps, expected["step"]["t"])
    assert_allclose(left_n, expected["grf_live"]["left_n"], atol=1e-6)


@pytest.mark.slow
def test_the_manuals_lines_show_nothing_from_while_they_were_suspended_and_end_at_ctrl_c(engine):
    code = example("python.md", "python", 2).replace('"step"', f'"step", address="{engine.address}"')
    with started(sys.executable, "-u", "-c", code) as process:
        engine.wait_for_subscriber(["step"])
        python_of(process.pid).suspend()
        sleep(0.1)
        engine.publish("step", STEP | {"age_s": 0.0, "step_length_m": 0.1})
        sleep(0.7)
        python_of(process.pid).resume()
        with engine.repeating("step", STEP | {"age_s": 0.0, "step_length_m": 0.7}):
            assert process.stdout.readline().split() == ["left", "0.7"]
        send_signal(process)
        assert process.stderr.read().endswith("KeyboardInterrupt\n")


@pytest.mark.slow
def test_only_analyze_needs_numba():
    code = "import sys, footfall; a = 'numpy' in sys.modules; footfall.read, footfall.cycles, footfall.subscribe; "
    code += "b = 'numba' in sys.modules; from footfall.api import analyze; print(a, b, analyze is footfall.analyze)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=300) == "False False True\n"
