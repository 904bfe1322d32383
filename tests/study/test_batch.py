import json
import shutil

import pytest
from pytest import approx

from footfall import FootfallError, Walker, analyze
from footfall.study.batch import processes
from footfall.study.batch.work import work
from tests.study.support import invoke, printed_json, rows_of
from tests.support import write_csv

CADENCES = {"ann": 100, "bo": 110, "cy": 120}
TABLE = "file,subject,trial,belt_speed_m_s\n" + "".join(
    f"walks/{subject}_{trial}.csv,{subject},{trial},1.2\n" for subject in CADENCES for trial in (1, 2)
)
CALIBRATION = "version: 1\nwalk: {{intercept_s: 0.2, slope_m: {}}}\n"


@pytest.fixture(scope="module")
def walks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("walks")
    for subject, cadence in CADENCES.items():
        for trial in (1, 2):
            force = Walker(cadence_steps_min=cadence, rate_hz=200, seed=trial).on_treadmill(8).force
            write_csv(folder / f"{subject}_{trial}.csv", force)
    return folder


@pytest.fixture
def study(walks, tmp_path, monkeypatch):
    """The working folder. The trials are done in this process, as starting workers takes seconds."""
    shutil.copytree(walks, tmp_path / "walks")
    (tmp_path / "trials.csv").write_text(TABLE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(processes, "in_processes", lambda jobs, count: ((job, work(job)) for job in jobs))
    return tmp_path


def batch(*options, graph="force", trials="trials.csv", status=0):
    return invoke("batch", graph, trials, "--out", "out.csv", *options, status=status).stdout.strip()


def test_the_table_has_what_analyze_gives_and_reliability_reads_it(study):
    assert batch() == "out.csv: 6 trials, 6 analysed, 0 reused, 0 failed"
    row = rows_of("out.csv")[2]
    steps = analyze("force", "walks/bo_1.csv", settings={"belt_speed_m_s": 1.2})["step"]
    assert (row["subject"], row["trial"], row["speed_m_s"], int(row["step.count"])) == (
        "bo",
        "1",
        "1.2",
        len(steps["t"]),
    )
    assert float(row["step.step_length_m.left_mean"]) == steps["step_length_m"][steps["side"] == "left"].mean()
    found = printed_json("reliability", "out.csv")
    assert found["step.cadence_steps_min.mean"]["mean"] == approx(110, abs=1)
    assert found["step.cadence_steps_min.mean"]["icc_a1"] > 0.95
    assert "step.count" not in found


def test_bad_trials_are_reported_stop_nothing_and_are_tried_again(study, walks):
    (study / "walks" / "ann_2.csv").write_bytes(b"\0\1\2")
    (study / "walks" / "bo_1.csv").unlink()
    (study / "trials.csv").write_text(TABLE.replace("cy,1,1.2", "cy,1,-3"))
    assert batch(status=1).endswith("3 analysed, 0 reused, 3 failed")
    rows = rows_of("out.csv")
    assert [bool(row["step.count"]) for row in rows] == [True, False, False, True, False, True]
    for at, cause in ((1, "not a text file"), (2, "no such file"), (4, "belt_speed_m_s=-3")):
        assert cause in rows[at]["problem"]
    shutil.copytree(walks, study / "walks", dirs_exist_ok=True)
    (study / "trials.csv").write_text(TABLE)
    assert batch().endswith("3 analysed, 3 reused, 0 failed")


def test_a_batch_that_was_cut_off_resumes_to_the_same_table(study):
    batch()
    whole, checkpoint = (study / "out.csv").read_bytes(), study / "out.csv.resume"
    (study / "out.csv").unlink()
    checkpoint.write_bytes(b"\n".join(checkpoint.read_bytes().split(b"\n")[:4])[:-20])
    assert batch().endswith("4 analysed, 2 reused, 0 failed")
    assert batch().endswith("0 analysed, 6 reused, 0 failed")
    assert (study / "out.csv").read_bytes() == whole


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "options", "analysed"),
    [
        ("walks/bo_1.csv", "\n0,", "\n0,1", [], 1),
        ("trials.csv", "bo,1,1.2", "bo,1,1.3", [], 1),
        ("trials.csv", ",bo,", ",renamed,", [], 0),
        ("pace.yaml", "0.5", "0.6", [], 2),
        ("inner.yaml", "70", "80", [], 2),
        ("inner.yaml", "", "", ["--topic", "step"], 2),
        ("inner.yaml", "", "", ["--read", "encoding=latin1"], 2),
    ],
)
def test_only_results_that_still_hold_are_reused(study, file, old, new, options, analysed):
    settings = "settings: {belt_speed_m_s: {}, calibration: {}}\n"
    passed_on = "belt_speed_m_s: $belt_speed_m_s, calibration: $calibration, publish: true"
    (study / "inner.yaml").write_text(f"{settings}nodes: {{it: {{graph: force, mass_kg: 70, {passed_on}}}}}")
    (study / "outer.yaml").write_text(f"{settings}nodes: {{it: {{graph: inner.yaml, {passed_on}}}}}")
    (study / "pace.yaml").write_text(CALIBRATION.format(0.5))
    (study / "trials.csv").write_text(
        "".join(line for line in TABLE.splitlines(True) if line.startswith(("file", "walks/bo")))
    )
    batch("--set", "calibration=pace.yaml", graph="outer.yaml")
    (study / file).write_text((study / file).read_text().replace(old, new))
    assert f"{analysed} analysed" in batch("--set", "calibration=pace.yaml", *options, graph="outer.yaml")


def test_a_file_that_changes_while_it_waits_is_not_stored_under_its_old_content(study, monkeypatch):
    def spoil_first(jobs, count):
        shutil.copy(study / "walks" / "cy_1.csv", study / "walks" / "ann_1.csv")
        yield from ((job, work(job)) for job in jobs)

    monkeypatch.setattr(processes, "in_processes", spoil_first)
    batch(status=1)
    assert "changed meanwhile" in rows_of("out.csv")[0]["problem"]


def test_a_folder_by_its_pattern_or_its_subfolders(study):
    batch("--pattern", "{subject}_{trial}.csv", "--set", "belt_speed_m_s=1.2", trials="walks")
    by_pattern = rows_of("out.csv")
    assert [(row["subject"], row["trial"]) for row in by_pattern] == [(name, n) for name in CADENCES for n in "12"]
    assert batch().endswith("6 reused, 0 failed")
    (study / "walks" / "dee").mkdir()
    (study / "walks" / "cy_2.csv").rename(study / "walks" / "dee" / "again.csv")
    (study / "walks" / ".hidden").touch()
    batch(trials="walks")
    assert [(row["subject"], row["trial"]) for row in rows_of("out.csv")][-2:] == [("cy_1", "1"), ("dee", "again")]


def test_a_table_from_a_european_spreadsheet_and_text_that_stays_text(study):
    text = "Subject;Trial;File;Belt_speed_m_s;group;Remarks\n=Zoë;1;force=walks\\ann_1.csv;1,2;@home;tired\n"
    (study / "trials.csv").write_text(text, "cp1252")
    batch("--keep", "group")
    (row,) = rows_of("out.csv")
    assert (row["subject"], row["group"], row["settings"]) == ("'=Zoë", "'@home", "belt_speed_m_s=1.2")
    assert row["Remarks"] == "tired"
    assert float(row["step.speed_m_s.mean"]) == approx(1.2, abs=0.03)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (TABLE.replace("belt_speed_m_s", "belt_speed"), [], "Did you mean 'belt_speed_m_s'"),
        (TABLE.replace("walks/bo_1.csv", ""), [], "trials.csv:4: 'file' is empty"),
        (TABLE.replace("bo,1,1.2", "bo,1,#DIV/0!"), [], "trials.csv:4: '#DIV/0!' in 'belt_speed_m_s'"),
        (TABLE, ["--topic", "grf_live"], "it is a signal"),
        (TABLE, ["--read", "up=z"], "neither an option"),
        (TABLE, ["--out", "trials.csv"], "would be lost"),
        (TABLE, ["--scheduler", "8786"], "write it as tcp://"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(study, table, options, cause):
    (study / "trials.csv").write_text(table)
    with pytest.raises(FootfallError, match=cause):
        batch(*options)
    assert sorted(path.name for path in study.iterdir()) == ["trials.csv", "walks"]


def test_a_spreadsheets_error_is_not_taken_for_an_empty_setting(study):
    (study / "trials.csv").write_text("file,subject,trial,mass_kg\nwalks/ann_1.csv,ann,1,#REF!\n")
    batch(status=1)
    assert "mass_kg=#REF!" in rows_of("out.csv")[0]["problem"]


def test_a_later_releases_resume_file_is_left_alone(study):
    (study / "out.csv.resume").write_text(json.dumps({"format": "footfall-batch", "version": 2}))
    with pytest.raises(FootfallError, match="later release"):
        batch()
