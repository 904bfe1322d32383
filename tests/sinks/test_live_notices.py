"""An engine's notices in the terminal view, in its plain lines, and in `watch`."""

import json
from threading import Event, Thread

import pytest

from footfall.engine.notices import NoticeBoard, Posting
from footfall.sinks import terminal
from footfall.sinks.standing_notices import StandingNotices, change_line
from footfall.sinks.terminal import View
from tests.cli.support import FOOTFALL, started
from tests.sinks.display.support import ScriptedEngine, wait_for
from tests.sinks.test_terminal import STEP, drawn

HEAVY = Posting("wrong.mass", "[/red]The plate bears 95 kg.", setting="mass_kg", value=95.0)
REMEDY = "Apply it with --set mass_kg=95, or at once with `footfall set mass_kg=95`."


def board_for(take):
    board = NoticeBoard(lambda: 1.0)
    board.listeners.append(lambda notice: take("notice", notice))
    return board


def screen(view, now_s=0):
    return " ".join(drawn(view, now_s).split())


def test_a_notice_heads_the_view_however_old_until_it_clears():
    view = View()
    view.take("step", STEP, now_s=0)
    board = board_for(lambda topic, notice: view.take(topic, notice | {"age_s": 9}, now_s=0))
    board.post(HEAVY)
    assert screen(view, 100).startswith(f"! {HEAVY.text} {REMEDY}")
    board.clear(HEAVY.code)
    assert "95" not in screen(view)


def test_a_view_that_missed_a_raise_or_a_clear_follows_health():
    view, board = View(), NoticeBoard()
    board.post(HEAVY)
    view.take("health", board.health(), now_s=0)
    assert screen(view).startswith(f"! {HEAVY.text} {REMEDY}")
    board.clear(HEAVY.code)
    view.take("health", board.health(), now_s=0)
    assert "95" not in screen(view)


def test_health_repeats_no_change_but_brings_other_words():
    standing = StandingNotices()
    board = board_for(standing.take)
    board.post(HEAVY)
    assert standing.take("health", board.health()) == []
    board.listeners.clear()
    board.post(Posting(HEAVY.code, "Other words."))
    (change,) = standing.take("health", board.health() | {"t": 3.0})
    assert change_line(change) == "notice t=3.00 code=wrong.mass raised: Other words."


def test_a_failure_is_shown_once():
    view = View()
    view.take("health", {"problem": "a failed.\nb failed.", "notice.node_failed.text": "a failed."}, now_s=0)
    assert [screen(view).count(text) for text in ("a failed.", "b failed.")] == [1, 1]


def test_a_labs_own_topic_of_that_name_is_shown_like_any_other():
    view = View()
    view.take("notice", {"t": 1.0, "active": 1.0, "code": "a", "text": "b"}, now_s=0)
    assert screen(view).startswith("notice: Active 1.000")
    assert "Active" not in screen(view, 10)


def test_a_label_stays_text_and_on_its_line():
    (change,) = StandingNotices().take("notice", {"active": True, "code": "a", "text": "M\x1b[2J\nstep t=1"})
    assert change_line(change) == "notice t=- code=a raised: M\\x1b[2J step t=1"


@pytest.fixture
def engine():
    """A notice stood before anyone joined."""
    board = NoticeBoard()
    board.post(HEAVY)
    with ScriptedEngine() as engine:
        engine.health, engine.repeated = board.health(), [("step", STEP)]
        yield engine


@pytest.mark.slow
def test_plain_lines_have_each_raise_and_clear_once(engine, capsys):
    has_ended, printed = Event(), []

    def has_printed(words):
        printed.append(capsys.readouterr().out)
        return words in "".join(printed)

    view = Thread(target=terminal.show, args=(engine.publish_address, engine.listen, has_ended.is_set))
    view.start()
    try:
        wait_for(lambda: has_printed(f"{REMEDY}\nstep"))
        engine.publish("notice", code="brief", active=True, text="Soon over.")
        engine.health = {}
        wait_for(lambda: has_printed("brief cleared") and has_printed("mass cleared"))
    finally:
        has_ended.set()
        view.join()
    lines = "".join(printed).splitlines()
    assert {line.split()[0] for line in lines} == {"step", "notice"}
    assert sorted(line.split(maxsplit=2)[2] for line in lines if line.startswith("notice")) == [
        "code=brief cleared: Soon over.",
        "code=brief raised: Soon over.",
        f"code=wrong.mass cleared: {HEAVY.text}",
        f"code=wrong.mass raised: {HEAVY.text} {REMEDY}",
    ]


@pytest.mark.slow
def test_watch_tells_them_on_stderr_and_prints_only_what_is_named(engine):
    with started(*FOOTFALL, "watch", "step", "--from", engine.publish_address) as watch:
        assert watch.stderr.readline().endswith(f"raised: {HEAVY.text} {REMEDY}\n")
        engine.health = {}
        assert watch.stderr.readline().endswith(f"cleared: {HEAVY.text}\n")
        assert [json.loads(watch.stdout.readline())["topic"] for _ in range(4)] == ["step"] * 4
