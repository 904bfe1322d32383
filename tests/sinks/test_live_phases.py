"""The person and the protocol in the terminal view, in its plain lines, in `watch` and in the relays."""

import json

import pytest

from footfall.sinks import relay
from footfall.sinks.live_phases import VisitLines, countdown
from footfall.sinks.terminal import View
from tests.cli.support import FOOTFALL, started
from tests.sinks.display.support import ScriptedEngine
from tests.sinks.test_terminal import FORCES, STEP, drawn

START = {"t": 60.0, "known_at": 60.0, "name": "training 2", "number": 3, "phases": 5, "protocol": "bouts"}
START |= {"feedback": "cue", "seconds": 180.0, "steps": None}
STATUS = START | {"state": "running", "seconds_left": 154.2, "steps_left": None, "next": None, "has_begun": False}


def heading(view, now_s=0):
    return " ".join(drawn(view, now_s).partition("Waiting for samples. Ctrl")[0].split())


@pytest.mark.parametrize(
    ("left", "text"),
    [(154.2, "2:35"), (60.0000001, "1:00"), (0.2, "0:01"), (-0.1, "0:00"), (3725, "1:02:05")],
)
def test_a_countdown_rounds_up(left, text):
    assert countdown({"seconds_left": left}) == text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Phase 3 of 5, training 2: with cues, 2:35 left."),
        ({"state": "paused", "feedback": "off", "age_s": 9}, "Phase 3 of 5, training 2: paused, 2:35 left."),
        ({"seconds_left": None, "steps_left": 1}, "Phase 3 of 5, training 2: with cues, 1 step left."),
        ({"seconds_left": None, "feedback": "silent"}, "Phase 3 of 5, training 2: silent, until the operator goes on."),
        ({"name": "[b]\x1b[2J\nstep"}, "Phase 3 of 5, [b]\\x1b[2J step: with cues, 2:35 left."),
        ({"state": "ended"}, "The protocol has ended."),
        ({"state": "stopped"}, ""),
    ],
)
def test_the_view_names_the_person_and_the_phase_while_it_is_told_of_it(changes, words):
    view = View()
    view.take("@graph", {"person": "P02", "visit": 1, "data": "clinic"}, now_s=0)
    view.take("protocol", START, now_s=0)
    view.take("@phase", STATUS | changes, now_s=0)
    assert heading(view) == f"Person P02. {words}".strip()
    assert heading(view, 5) == "Person P02."


def test_a_labs_own_topic_named_protocol_is_shown_like_any_other():
    view = View()
    view.take("protocol", {"t": 1.0, "force_n": 760.0}, now_s=0)
    assert heading(view) == "protocol: Force 760.000 N"


def test_a_new_visit_clears_the_last_persons_figures_and_another_change_does_not():
    view, figures = View(), ("612 N", "0.555", "7.7 %", "training 2")
    view.take("@graph", {"person": "P01", "visit": 1}, now_s=0)
    for message in (("grf_live", FORCES), ("step", STEP), ("symmetry", {"step_time_pct": 7.7}), ("@phase", STATUS)):
        view.take(*message, now_s=0)
    view.take("@graph", {"person": "P01", "visit": 1}, now_s=0)
    assert all(text in drawn(view, 0) for text in figures)
    view.take("@graph", {"person": "P01", "visit": 2}, now_s=0)
    view.take("step", STEP | {"step_time_s": 0.444}, now_s=0)
    assert "0.444" in drawn(view, 0)
    assert not any(text in drawn(view, 0) for text in figures)


def test_plain_lines_tell_each_person_and_each_change_of_phase_once():
    messages = [
        ("@graph", {"person": None, "visit": 0}),
        *[("@graph", {"person": "P02", "visit": 1})] * 2,
        ("@phase", STATUS | {"state": "waiting", "t": None}),
        *[("@phase", STATUS)] * 2,
        ("@phase", STATUS | {"has_begun": True, "name": "a\nb"}),
    ]
    visit = VisitLines()
    assert [line for message in messages for line in visit.take(*message)] == [
        "person code=P02",
        "phase t=- number=3 state=waiting feedback=cue name=training 2",
        "phase t=60.00 number=3 state=running feedback=cue name=training 2",
        "phase t=60.00 number=3 state=running feedback=cue name=a b",
    ]


def relayed(monkeypatch, topics, messages, held_up_s=0.0):
    clock_s, batches = [0.0], [messages]

    class Subscriber:
        is_drained = True

        def read(self, wait_s):
            clock_s[0] = held_up_s
            yield from batches.pop()

    monkeypatch.setattr(relay, "perf_counter", lambda: clock_s[0])
    return {each.path: each.rows[0] for each in relay.Relay(Subscriber(), topics).results(lambda: not batches)}


def test_a_phases_start_is_relayed_however_late_and_its_ticks_are_not(monkeypatch):
    messages = [("protocol", START | {"flag": "stale"}), ("@phase", STATUS), ("step", STEP)]
    expected = {name: value for name, value in START.items() if name != "known_at"} | {"is_cueing": True}
    assert relayed(monkeypatch, [], messages, held_up_s=9) == {("footfall", "protocol"): expected}
    assert ("footfall", "@phase") not in relayed(monkeypatch, [], messages)


@pytest.mark.parametrize("changes", [{"feedback": "silent"}, {"state": "paused"}, {"state": "waiting", "t": None}])
def test_a_status_that_is_asked_for_says_in_a_number_that_there_are_no_cues(monkeypatch, changes):
    (row,) = relayed(monkeypatch, ["@phase"], [("@phase", STATUS | changes)]).values()
    assert (row["is_cueing"], row["seconds_left"], row["next"]) == (False, 154.2, "")


@pytest.mark.slow
def test_watch_prints_a_graph_with_a_data_folder_and_a_phase_as_they_are():
    with ScriptedEngine() as engine:
        engine.repeated = [("@graph", {"data": "clinic", "person": "P02"}), ("@phase", STATUS)]
        with started(*FOOTFALL, "watch", "@", "--from", engine.publish_address) as watch:
            lines = {line["topic"]: line for line in (json.loads(watch.stdout.readline()) for _ in range(3))}
    assert (lines["@graph"]["data"], lines["@phase"]["seconds_left"]) == ("clinic", 154.2)
