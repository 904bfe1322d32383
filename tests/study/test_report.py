import re
import shutil
from base64 import b64decode
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from footfall import FootfallError, analyze
from footfall.study.measures import Series
from footfall.study.report.force import stance_curves_n
from footfall.study.report.gait import summary
from footfall.study.report.target import time_on_target
from tests.sinks.own_measure import LOAD, write_graph
from tests.study.support import invoke, rows_in
from tests.support import between, blanked, write_csv

BELT = ["--set", "belt_speed_m_s=1.2"]
SAVED_COMPARISON = Path(__file__).with_name("comparison-v1.json")
SAVED_BENCH = Path(__file__).with_name("bench-v1.json")


@pytest.fixture
def report(tmp_path):
    def run(*arguments):
        invoke("report", *arguments, "--out", tmp_path / "report.html")
        return (tmp_path / "report.html").read_text("utf-8")

    return run


def words_in_figures(html):
    figures = [ElementTree.fromstring(b64decode(each)) for each in re.findall(r'base64,([^"]+)', html)]
    return {text.strip() for figure in figures for text in figure.itertext()}


@pytest.mark.slow
def test_a_walk_has_every_part_and_the_walkers_own_figures(walk, report):
    html = report("lab", walk.force, walk.markers, *BELT)
    assert re.findall("<h2>(.*?)</h2>", html) == [
        *("Summary", "Left against right", "Mean force curves", "Oscillation of the pelvis"),
        *("Data quality", "Settings used", "What the measures mean"),
    ]
    titles = {"bow tie, seen from behind", "energy partition", "TOE against KE0", "TOE against OEP"}
    assert titles <= words_in_figures(html)
    whole, by_side, meaning = (row for row in rows_in(html) if row[1] == "step time, s")
    assert (whole[0], float(whole[3])) == ("step (force)", approx(walk.trial.steps["step_time_s"].mean(), abs=0.005))
    assert float(by_side[-1]) == approx(8, abs=1.5)
    assert ["belt_speed_m_s", "1.2", "given"] in rows_in(html)
    assert "pace, s/km" not in html
    assert meaning[2] == "From the other foot's strike to this one's."
    assert ["PLR", "The length of the pelvis's path, over the stride's."] in [row[1:] for row in rows_in(html)]
    assert ">GEEI" not in html
    assert not re.search(r'<script|<link|(src|href)="(?!data:)|url\(', html)


def test_a_session_with_feedback_has_its_time_on_target(walk, report):
    html = report("feedback-weight", walk.force, *BELT)
    judged = analyze("feedback-weight", walk.force, settings={"belt_speed_m_s": 1.2})["feedback"]
    # The walker bears its whole weight, which is over the graph's target.
    (row,) = (row for row in rows_in(html) if row[0] == "stance.peak_force_bw")
    assert row[1:7] == ["left", str(len(judged["t"])), "0", "0", "100", "0"]


def test_a_recording_with_no_steps_says_so(walk, report, tmp_path):
    html = report("force", write_csv(tmp_path / "short.csv", between(walk.trial.force, 0, 0.2)))
    assert "No steps were found" in html
    assert "<img" not in html


def test_force_curves_are_the_walkers_and_none_spans_a_gap(walk):
    tables = analyze("force", walk.trial.force)
    stances, truth = Series("stance", tables["stance"]), walk.trial.truth | {"t": walk.trial.truth["time_s"]}
    found_n = stance_curves_n(tables["grf_final"], stances, "left")
    assert found_n.mean(0) == approx(stance_curves_n(truth, stances, "left").mean(0), abs=35)
    assert max(found_n.mean(0)[[0, -1]]) < 60 < 650 < found_n.mean(0).max()
    gappy = blanked(truth, 10, 12) | {"t": truth["t"]}
    assert len(found_n) - 3 <= len(stance_curves_n(gappy, stances, "left")) < len(found_n)


def test_flagged_and_missing_values_count_nowhere():
    table = {"t": np.arange(5.0), "step_time_s": np.array([0.5, 0.6, 1.0, 9, np.nan])}
    table["flag"] = np.array([None, None, None, "crossover", None])
    assert rows_in(summary([Series("step", table)]))[1][2:] == ["3", "0.700", "0.600", "0.265", "0.550 to 0.800"]


def test_time_on_target_leaves_out_the_baseline_and_a_pause():
    results = np.array([None, None, "hit", "hit", "below", "hit", "above", "hit", "hit", "hit"])
    table = {"t": np.array([0.0, 2, 4, 6, 8, 60, 62, 64, 66, 68]), "result": results}
    table |= {name: np.full(10, value) for name, value in (("value", 0.6), ("low", 0.5), ("high", np.nan))}
    table |= {"side": np.full(10, "left", object), "measure": np.full(10, "step.step_length_m", object)}
    assert rows_in(time_on_target(Series("feedback", table)))[1][1:] == ["left", "8", "75", "12", "12", "12", "16"]


def test_a_comparison(walk, report, tmp_path):
    between_topics = ["--between", "force/step", "markers/step"]
    invoke("compare", "lab", walk.force, walk.markers, *BELT, *between_topics, "--out", tmp_path / "saved.json")
    html = report(tmp_path / "saved.json")
    assert "step: step length, m" in words_in_figures(html)
    assert "markers/step less force/step" in html


def test_a_comparison_that_the_first_version_saved(report):
    assert ["step", "3", "1", "0", "0", "0"] in rows_in(report(SAVED_COMPARISON))


@pytest.mark.parametrize(
    ("topic", "field", "name", "meaning"),
    [
        ("step", "speed_m_s", "speed, m/s", "Over the ground"),
        ("pass", "speed_m_s", "speed, m/s", "From the first footprint"),
        ("effort.on", "beqp", "BEQp", "The pelvis's vertical range"),
        ("metabolic", "pci_beats_m", "PCI, beats/m", "The rise of heart rate"),
        ("pace.own", "leg_stiffness_n_m", "leg stiffness, N/m", "Of a spring"),
    ],
)
def test_the_first_versions_fields_get_their_bundled_words(report, tmp_path, topic, field, name, meaning):
    saved = SAVED_COMPARISON.read_text().replace('"step"', f'"{topic}"').replace('"step_time_s"', f'"{field}"')
    (tmp_path / "saved.json").write_text(saved)
    *_, last = rows_in(report(tmp_path / "saved.json"))
    assert last[1] == name
    assert last[2].startswith(meaning)


def test_a_labs_own_measure_is_text_in_a_walk_and_in_a_saved_comparison(walk, report, tmp_path):
    graph, name = write_graph(tmp_path), f"{LOAD.name}, {LOAD.unit}"
    invoke("compare", graph, walk.force, "--against", walk.force, "--out", tmp_path / "saved.json")
    pages = report(graph, walk.force), report(tmp_path / "saved.json")
    for html in pages:
        assert rows_in(html)[-2:] == [
            ["tendon", name, LOAD.meaning],
            ["", "step length, m", "How far this foot lands ahead of the other."],
        ]
        assert not re.search("<b>|<i>|<img src=x", html)
    assert f"tendon: {name}" in words_in_figures(pages[1])


def test_bench_results_side_by_side_with_names_that_stay_text(report, tmp_path):
    name = "<script>$x^$ & 床"
    (tmp_path / "odd.json").write_text(SAVED_BENCH.read_text().replace('"force"', f'"{name}"'), "utf-8")
    html = report(SAVED_BENCH, tmp_path / "odd.json")
    assert "<script" not in html
    assert [name, "declared rate, Hz", "-", "800.00"] in rows_in(html)
    assert f"{name}, ms" in words_in_figures(html)
    assert "FAIL: 1 of" in html


def test_only_an_earlier_report_is_replaced(report, tmp_path):
    assert report(SAVED_BENCH) == report(SAVED_BENCH)
    shutil.copy(SAVED_BENCH, tmp_path / "report.html")
    with pytest.raises(FootfallError, match="would be lost"):
        report(SAVED_BENCH)
