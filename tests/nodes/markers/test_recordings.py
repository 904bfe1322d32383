"""Real markers, read in place."""

import json

import ezc3d
import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline

from footfall import analyze
from tests.nodes.markers.support import only
from tests.support import assert_tables_match, between, example, run_node, where

WALKERS = ["gait2354", "vanderzee", "wbds01", "wbds42"]


def read(shared, name):
    table = np.genfromtxt(shared / f"data/walk/{name}/markers.csv", delimiter=",", names=True)
    stated_m_s = json.loads((shared / f"data/walk/{name}/info.json").read_text())["belt_speed_m_s"]
    return {column: table[column] for column in table.dtype.names}, stated_m_s


@pytest.mark.slow
@pytest.mark.parametrize("name", [*WALKERS, "crossover"])
def test_the_feet_measure_the_belt_and_the_sacrum_finds_the_same_strides(shared, name):
    markers, stated_m_s = read(shared, name)
    cycles = analyze("markers", markers)["cycle"]
    assert np.median(cycles["belt_speed_m_s"]) == pytest.approx(stated_m_s, rel=0.03)
    alone = analyze("markers", only(markers, "sacrum"))["cycle"]
    # The two rules cut a stride at different phases, so one may fit one more into the recording.
    assert abs(len(alone["t"]) - len(cycles["t"])) <= 1
    assert alone["t"][1:] - alone["cycle_time_s"][1:] == pytest.approx(alone["t"][:-1])
    assert alone["cycle_time_s"].mean() == pytest.approx(cycles["cycle_time_s"].mean(), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", WALKERS)
def test_the_live_heel_rule_agrees_with_an_offline_spline(shared, name, tmp_path):
    markers, _ = read(shared, name)
    times_s, frames = markers["time_s"], np.arange(len(markers["time_s"]))
    spline_m = make_smoothing_spline(frames, markers["heel_left_z_m"])(frames)
    smooth = run_node(tmp_path, only(markers, "heel_left_z_m"), type="smooth")
    assert np.std(smooth["heel_left_z_m"] - np.interp(smooth["t"], times_s, spline_m)) < 0.0015

    is_low = (spline_m - spline_m.min()) / np.ptp(spline_m) < 0.15
    runs = np.split(frames, np.flatnonzero(np.diff(is_low)) + 1)[1:-1]
    lowest_s = np.array([times_s[run[spline_m[run].argmin()]] for run in runs if is_low[run[0]]])
    live_s = analyze("markers", markers, settings={"cycle_rule": "heel"})["cycle"]["t"]
    assert len(live_s) >= len(lowest_s) - 2
    assert np.median(np.abs(live_s[:, None] - lowest_s).min(1)) < 0.01


def strikes_of(found):
    return where(found["contact"], found["contact"]["kind"] == "strike")


@pytest.mark.slow
def test_a_noisy_markerless_walk_is_given_no_belt(shared):
    found = analyze("lab", shared / "data/cases/markerless.trc")
    assert 12 <= len(found["step"]["t"]) <= 14 and set(found["step"]["flag"]) == {None}
    assert found["step"]["speed_m_s"].mean() == pytest.approx(1.2, abs=0.02)
    assert set(found["markers/cycle"]["belt_speed_m_s"]) == {0}


@pytest.mark.slow
def test_a_real_markerless_walk(shared):
    strikes = strikes_of(analyze("lab", shared / "data/cases/opencap.trc"))
    # These are model-labelled, by the heel's reach. In the first second the whole body jumps about.
    assert between(strikes, 1, 4)["t"] == pytest.approx([1.15, 1.72, 2.25, 2.80, 3.37], abs=0.1)
    early = between(strikes, 0, 1)  # only the right heel lands then, at 0.62 s
    assert all(
        flag or (side, round(t, 1)) == ("right", 0.6)
        for t, side, flag in zip(early["t"], early["side"], early["flag"], strict=True)
    )


@pytest.mark.slow
def test_a_real_sprint_has_the_events_stored_with_it(shared):
    path = shared / "data/cases/overground_run.c3d"
    stored = ezc3d.c3d(str(path))["parameters"]["EVENT"]
    order = np.argsort(stored["TIMES"]["value"][1])
    truth = {
        "t": stored["TIMES"]["value"][1][order],
        "side": np.char.lower(stored["CONTEXTS"]["value"])[order].astype(object),
        "kind": np.array([label.split()[1].lower() for label in stored["LABELS"]["value"]], object)[order],
    }
    found, span_s = analyze("lab", path), (3.328 + 0.4, 3.328 + 1.3 - 0.2)
    assert_tables_match(between(found["markers/contact"], *span_s), between(truth, *span_s), atol=0.04)
    assert set(found["markers/contact"]["flag"]) == {None} and set(found["markers/stance"]["gait"]) == {"run"}


def test_the_clocks_origin_changes_nothing(shared):
    markers, _ = read(shared, "gait2354")
    usual, later = (analyze("markers", markers | {"time_s": markers["time_s"] + start_s}) for start_s in (0, 1005))
    assert later["contact"]["known_at"] - 1005 == pytest.approx(usual["contact"]["known_at"], abs=1e-3)


def test_the_segment_model_on_a_whole_body(shared, tmp_path):
    path = shared / "data/files/text/subject01_walk1.trc"
    labels, data = path.read_text().splitlines()[3].split()[2:], np.loadtxt(path, skiprows=6)
    channels = [f"{label}_{axis}_mm" for label in labels for axis in "xyz"]
    recording = {"time_s": np.arange(len(data)) / 60} | dict(zip(channels, data[:, 2:].T, strict=True))
    (tmp_path / "lab.yaml").write_text(example("markers.md", "yaml"))
    exchange = analyze(tmp_path / "lab.yaml", recording)["exchange"]
    assert len(exchange["t"]) >= 10
    assert exchange["geei"] == pytest.approx(exchange["ageei"], abs=0.002)
    assert ((exchange["etaseg_j_kg_m"] > 0.5) & (exchange["etaseg_j_kg_m"] < 1.6)).all()
