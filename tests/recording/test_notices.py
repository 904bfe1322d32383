"""Notices in a recording: as they were published, and as a rerun gives them."""

import json

import msgpack
import pytest
from pytest import approx

from footfall import analyze
from footfall.engine.notices import LIVE, NoticeBoard, Posting
from footfall.recording.format import Published
from footfall.recording.reader import RecordingReader
from footfall.recording.recorder import Recorder, create
from tests.live.support import operating
from tests.offline import own_notice
from tests.offline.own_notice import LEANS, OVER_RANGE, rail, write_graph
from tests.study.support import invoke, printed_json

pytestmark = pytest.mark.slow

RAIL = {"rail": rail((102, 104, 80), (107, 111, 300))}
TOLD = [("leaning", True), ("leaning", False), ("over_range", True)]


def record(folder, topic, begin_t=None):
    """The recording's path. With `begin_t` it is begun in mid-run."""
    options = ("--nodes", own_notice.__file__, *([] if begin_t else ["--record", "walk.mcap"]))
    with operating(write_graph(folder, topic), *options, inputs=RAIL, cwd=folder) as operator:
        if begin_t:
            operator.send_to(begin_t)
            assert operator.ask(record=True)["ok"]
        operator.send_to(110)
        operator.describe()
        operator.wait_for("health", lambda health: "notice.over_range.text" in health)
        assert operator.stop()[0] == 0
    return next(folder.glob("*.mcap"))


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return record(tmp_path_factory.mktemp("notices"), "grip")


def of_the_rail(notices):
    """The samples came all at once, of which a live engine may have its own to say."""
    return [(each["code"], each["active"]) for each in notices if each["code"] in ("leaning", "over_range")]


def rerun(path, *options):
    lines = map(json.loads, invoke("analyze", path, "--jsonl", *options).stdout.splitlines())
    return [line for line in lines if line["topic"] == "notice"]


def with_other_notices(path, other, *notices):
    """A copy in which these were published after the first turn, and no others."""
    file, waiting = RecordingReader(path), list(notices)
    recorder = Recorder(lambda: create(other), file.start)
    for event in file.events():
        if not isinstance(event, Published):
            recorder.add_turn(event)
            while waiting:
                recorder.add_published("notice", msgpack.packb({"v": 1, **waiting.pop(0)}))
        elif event.topic != "notice":
            recorder.add_published(event.topic, msgpack.packb(event.record))
    recorder.close()
    return other


def test_inspect_lists_each_cause_with_its_times_and_remedy(recording):
    lines = invoke("inspect", recording).stdout.splitlines()
    assert f"  notice: {LEANS.format(80)} (102.0 s to 104.0 s)" in lines
    assert f"  notice: {OVER_RANGE} (107.0 s to the end) Apply it with --set rail_range_n=450." in lines
    assert of_the_rail(printed_json("inspect", recording)["recording"]["notices"]) == TOLD


def test_watch_prints_them_as_they_were_published(recording):
    assert of_the_rail(map(json.loads, invoke("watch", "notice", "--from", recording).stdout.splitlines())) == TOLD
    done = invoke("watch", "grip", "--from", recording)
    assert f"t=107.00 code=over_range raised: {OVER_RANGE} Apply it with --set rail_range_n=450.\n" in done.stderr
    assert "over_range" not in done.stdout


def test_a_rerun_works_out_the_graphs_own_again(recording):
    found = rerun(recording)
    assert of_the_rail(found) == TOLD
    assert [each["t"] for each in found if each["origin"] != LIVE] == approx([102, 104, 107])
    assert of_the_rail(rerun(recording, "--set", "rail_range_n=450"))[2:] == [("leaning", True)]


def test_a_rerun_repeats_the_live_ones_and_other_notices_are_no_difference(recording, tmp_path):
    board, published = NoticeBoard(), []
    board.listeners.append(published.append)
    board.post(Posting("late", "The samples come late.", origin=LIVE, setting="wait_s", value=2.0), 100.0)
    board.post(Posting("retired", "No later release says this."), 100.0)
    board.clear("late", t=100.5)
    found = analyze(with_other_notices(recording, tmp_path / "other.mcap", *published))["notice"]
    assert list(zip(found["code"], found["active"], strict=True)) == [("late", True), ("late", False), *TOLD]
    assert (found["origin"][0], found["setting"][0], found["value"][0]) == (LIVE, "wait_s", 2)
    assert list(found["t"][:2]) == [100, 100.5]


def test_one_that_stood_before_the_recording_began_is_shown(tmp_path):
    path = record(tmp_path, "grip", begin_t=108)
    assert f"  notice: {OVER_RANGE} (" in invoke("inspect", path).stdout
    assert of_the_rail(rerun(path)) == [("over_range", True)]


def test_a_labs_own_topic_of_that_name_is_recorded_and_rerun_as_it_was(tmp_path, caplog):
    path = record(tmp_path, "notice")
    live = [json.loads(line)["load_n"] for line in invoke("watch", "notice", "--from", path).stdout.splitlines()]
    assert live == list(analyze(path)["notice"]["load_n"]) == [0, 0, 80, 80, 0, 0, 0, 300, 300, 300]
    assert "differ" not in caplog.text
    assert f"  notice: {OVER_RANGE} (" in invoke("inspect", path).stdout
