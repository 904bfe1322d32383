"""A disk that stalls or fills, an engine that is killed, and a file that is cut."""

import errno
import os
import signal
import sys
from pathlib import Path
from threading import Event
from time import perf_counter, sleep

import numpy as np
import pytest
from mcap.records import Chunk
from mcap.stream_reader import StreamReader

from footfall import FootfallError, analyze
from footfall.engine.transport.wire import Block
from footfall.recording import recorder
from footfall.recording import writer as writer_process
from footfall.recording.contents import contents_of
from footfall.recording.format import GraphText, Start
from footfall.recording.reader import RecordingReader
from tests.cli.support import footfall
from tests.live.support import WALK, operating
from tests.recording.test_record_and_rerun import KEPT
from tests.support import assert_tables_match

pytestmark = pytest.mark.slow

START = Start(graphs={"": GraphText(name="lab.yaml", text="")}, files={}, settings={}, is_mid_run=False)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it finds, limits and suspends the writer as Linux does")


def writer_of(operator):
    tasks = Path(f"/proc/{operator.process.pid}/task").glob("*/children")
    (child,) = (int(pid) for task in tasks for pid in task.read_text().split())
    return child


def limit_files(pid, size_bytes):
    """To that process, the disk is full at this size."""
    import resource

    resource.prlimit(pid, resource.RLIMIT_FSIZE, (size_bytes, resource.RLIM_INFINITY))


def samples_in(path):
    file = RecordingReader(path)
    return sum(each.samples for topic, each in contents_of(file).inputs.items() if topic == "force"), file.missing


def wait_until(condition):
    give_up_at_s = perf_counter() + 60
    while not condition():
        assert perf_counter() < give_up_at_s
        sleep(0.02)


def test_a_file_cut_at_any_byte_opens_up_to_its_last_second_with_a_warning(tmp_path):
    whole, cut = KEPT.read_bytes(), tmp_path / "cut.mcap"
    with KEPT.open("rb") as file:
        ends = [file.tell() for record in StreamReader(file, emit_chunks=True).records if isinstance(record, Chunk)]
    # Every kind of place: the start, around each chunk's end, the index, and others at random.
    sizes = {*range(200), *range(len(whole) - 60, len(whole)), *np.random.default_rng(0).integers(len(whole), size=200)}
    kept = {}
    for size in sorted(sizes | {end + offset for end in ends for offset in (-1, 0, 1)}):
        cut.write_bytes(whole[:size])
        if size < ends[0]:
            with pytest.raises(FootfallError, match="cut or damaged before its first sample"):
                RecordingReader(cut)
        else:
            kept[size], missing = samples_in(cut)
            assert "is missing" in missing or (kept[size] == 1600 and "no sample is lost" in missing)
    gains = np.diff([0, *kept.values()])
    assert gains.min() >= 0
    assert gains.max() <= 0.5 * 200
    assert kept[ends[-1]] == 1600


def test_a_cut_file_gives_the_first_of_the_same_results(tmp_path):
    (tmp_path / "cut.mcap").write_bytes(KEPT.read_bytes()[: KEPT.stat().st_size * 2 // 3])
    cut, whole = (footfall("analyze", path, "--jsonl", "--topic", "step") for path in (tmp_path / "cut.mcap", KEPT))
    assert cut.returncode == 0
    assert "it is cut short. Whatever came after" in cut.stderr
    assert 0 < len(cut.stdout) < len(whole.stdout)
    assert whole.stdout.startswith(cut.stdout)


def test_a_changed_byte_never_changes_or_hides_a_sample_silently(tmp_path):
    def blocks_of(file):
        turns = (event for event in file.events(warn=False) if isinstance(event, list))
        return [given.data.tobytes() for turn in turns for _, given in turn if isinstance(given, Block)]

    whole, expected = KEPT.read_bytes(), blocks_of(RecordingReader(KEPT))
    with KEPT.open("rb") as file:
        places = [file.tell() for _ in StreamReader(file, emit_chunks=True).records]
    for place in [*places[:60], *np.random.default_rng(0).integers(len(whole), size=150)]:
        (tmp_path / "bad.mcap").write_bytes(whole[:place] + bytes([whole[place] ^ 0x90]) + whole[place + 1 :])
        try:
            file = RecordingReader(tmp_path / "bad.mcap")
        except FootfallError:
            assert place < len(whole) / 4
            continue
        found = blocks_of(file)
        assert found == (expected[: len(found)] if file.missing else expected)


@on_linux
@pytest.mark.parametrize(("kills_writer", "cause"), [(False, "the engine was killed"), (True, "it is cut short")])
def test_after_a_kill_all_that_is_a_second_old_opens(kills_writer, cause, tmp_path, caplog):
    path = tmp_path / "walk.mcap"
    with operating("force", "--record", path) as operator:
        operator.send_to(20.0)
        for _ in range(2):  # these come a second apart
            operator.wait_for("health", lambda health: health["input.force.samples"] == 16_000)
        if kills_writer:
            wait_until(lambda: samples_in(path)[0] == 16_000)
            os.kill(writer_of(operator), signal.SIGKILL)
        operator.process.kill()
        operator.process.stderr.read()  # the writer holds it open until it has ended
    found = analyze(path)["step"]
    assert cause in caplog.text
    assert_tables_match(found, analyze("force", WALK.force)["step"], atol=1e-9)


@on_linux
@pytest.mark.parametrize("fault", ["fills", "stalls"])
def test_when_the_disk_stalls_or_fills_the_engine_goes_on_and_nothing_is_lost_if_the_disk_comes_back(fault, tmp_path):
    path = tmp_path / "walk.mcap"
    with operating("force", "--record", path) as operator:
        writer = writer_of(operator)
        try:
            if fault == "fills":
                limit_files(writer, 50_000)
            else:
                os.kill(writer, signal.SIGSTOP)
            operator.send_to(20.0)
            health = operator.wait_for("health", lambda health: health["recording.problem"])
            refusal = operator.ask(record=False)
            assert path.stat().st_size <= 50_000
        finally:
            limit_files(writer, -1)
            os.kill(writer, signal.SIGCONT)
        mended = operator.wait_for("health", lambda health: health["recording.behind_s"] is None)
        status, messages = operator.stop()
    assert ("file too large" if fault == "fills" else "does not answer") in health["recording.problem"]
    assert health["notice.recording_behind.text"] == health["recording.problem"]
    assert "notice.recording_behind.text" not in mended
    told = [notice for notice in operator.received["notice"] if notice["code"] == "recording_behind"]
    assert [(notice["active"], notice["origin"]) for notice in (told[0], told[-1])] == [(True, "live"), (False, "live")]
    assert operator.received["step"][-1]["t"] > 19
    assert "waits in memory" in refusal["error"]
    assert status == 0
    assert "waits in memory" in messages
    assert "nothing was lost" in messages
    assert samples_in(path) == (16_000, None)


@on_linux
def test_a_disk_that_stays_full_fails_the_run_and_the_start_still_opens(tmp_path):
    with operating("force", "--record", tmp_path / "walk.mcap") as operator:
        limit_files(writer_of(operator), 200_000)
        operator.send_to(20.0)
        operator.describe()
        status, messages = operator.stop()
    assert status == 2
    assert "s may be lost: file too large" in messages
    samples, missing = samples_in(tmp_path / "walk.mcap")
    assert 2000 < samples < 16_000
    assert "cut short" in missing


@on_linux
def test_the_operator_is_told_if_the_writer_dies(tmp_path):
    with operating("force", "--record", tmp_path / "walk.mcap", cwd=tmp_path) as operator:
        operator.describe()
        os.kill(writer_of(operator), signal.SIGKILL)
        answer = operator.wait_for("@control", lambda answer: not answer["ok"])
        assert (answer["id"], answer["record"]) == (None, False)
        assert "its writer has stopped" in answer["error"]
        assert operator.wait_for("@graph")["recording"] is None
        assert operator.wait_for("health")["recording.problem"] == answer["error"]
        operator.send_to(5.0)
        operator.wait_for("step")
        assert operator.wait_for("health")["notice.recording_failed.text"] == answer["error"]
        assert operator.ask(record=True)["ok"]
        told = [notice["active"] for notice in operator.received["notice"] if notice["code"] == "recording_failed"]
        assert told == [True, False]
        status, messages = operator.stop()
    assert status == 2
    assert answer["error"] in messages


def test_a_recording_that_outgrows_memory_is_ended_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "MOST_UNSAVED_BYTES", 10_000)
    recording = recorder.Recorder(lambda: recorder.create(tmp_path / "walk.mcap"), START)
    recording.add_turn([("force", Block(0, 0.0, 800.0, ["fz_n"], np.zeros((2000, 1))))])
    recording.pass_on(perf_counter())
    assert not recording.is_taking
    recording.close()
    assert "ended early" in recording.failure
    assert samples_in(tmp_path / "walk.mcap") == (2000, recorder.OVERFLOW)


def test_a_folder_that_stalls_and_then_refuses_the_file_ends_the_recording_with_its_cause():
    answers = Event()

    def make_file():
        answers.wait(60)
        raise OSError(errno.EIO, "Input/output error")

    recording = recorder.Recorder(make_file, START)
    recording.pass_on(0.0)
    assert recording.trouble(4.0).startswith("the new file: the disk does not answer")
    answers.set()
    assert recording.has_ended.wait(60)
    assert recording.failure == "the new file: input/output error."


def test_a_write_that_half_succeeds_is_finished_later(tmp_path, monkeypatch):
    class Tight:
        def __init__(self, file):
            self.fileno, self._file, self._room = file.fileno, file, iter([3, None, None, 2, 99])

        def write(self, data):
            if (room := next(self._room)) is None:
                raise OSError(errno.ENOSPC, "No space left on device")
            return self._file.write(data[:room])

    monkeypatch.setattr(writer_process, "RETRY_S", 0)
    complaints = []
    with (tmp_path / "file").open("wb") as file:
        patient = writer_process.PatientFile(Tight(file), complaints.append)
        patient.write(b"0123456789")
        patient.flush()
    assert (tmp_path / "file").read_bytes() == b"0123456789"
    assert complaints == ["no space left on device"] * 2
