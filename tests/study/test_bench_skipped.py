"""The delay between devices under a lab's own labels, and the list of what a bench run did not measure."""

import json

import numpy as np
import pytest
from pytest import approx

from footfall.engine.graph.loader import load_graph
from footfall.study.bench.capture import Capture
from footfall.study.bench.measuring import Rig
from tests.study.faulty_sender import messages_of
from tests.study.support import invoke, printed_json, rows_in
from tests.study.test_bench import SAVED, measure
from tests.support import where, write_csv

LATE_S = 0.04


def markers_named(walk, *labels, heels=("LHEE", "RHEE")):
    """Each label follows the sacrum, and all come late."""
    markers = walk.trial.markers
    owners = dict.fromkeys(labels, "sacrum") | dict(zip(heels, ("heel_left", "heel_right"), strict=False))
    columns = {f"{label}_{axis}_m": markers[f"{owner}_{axis}_m"] for label, owner in owners.items() for axis in "xyz"}
    return {"time_s": markers["time_s"], **columns}


def streams_with(walk, markers):
    return {"force": messages_of(walk.trial.force, 400, 8), "markers": messages_of(markers, 100, delay_s=LATE_S)}


def delay_ms(walk, markers, graph=None):
    (delay,) = Rig(Capture(streams_with(walk, markers)), graph).measure("test", None).delays
    return delay.delay_ms


@pytest.fixture(scope="module")
def expected_ms(walk):
    found_ms = delay_ms(walk, markers_named(walk, "sacrum"))
    assert found_ms == approx(1000 * LATE_S, abs=15)
    return approx(found_ms, abs=1)


@pytest.mark.parametrize(
    "labels", [("L.PSIS", "R.PSIS"), ("L_IPS", "R_IPS"), ("Ann:SACR",), ("LASI", "RASI"), ("PV1", "PV2", "PV3")]
)
def test_the_pelvis_is_found_under_the_usual_labels(walk, labels, expected_ms):
    assert delay_ms(walk, markers_named(walk, *labels)) == expected_ms


@pytest.mark.parametrize("hidden_as", [np.nan, 0.0])
def test_another_marker_serves_for_one_that_is_mostly_hidden(walk, hidden_as, expected_ms):
    markers = markers_named(walk, "SACR", "LASI")
    markers |= {name: np.where(markers["time_s"] > 3, hidden_as, markers[name]) for name in markers if "SACR" in name}
    assert delay_ms(walk, markers) == expected_ms


def test_a_graphs_labels_and_up_axis_are_used(walk, expected_ms):
    swapped = {"_y_m": "_z_mm", "_z_m": "_y_mm", "_x_m": "_x_mm"}
    markers = markers_named(walk, "M7")
    markers = {"time_s": markers.pop("time_s")} | {
        name[:-4] + swapped[name[-4:]]: -1000 * values for name, values in markers.items()
    }
    graph = load_graph("markers", {"marker_labels": {"sacrum": "M7"}, "up_axis": "-y"})
    assert delay_ms(walk, markers, graph) == expected_ms


def test_a_real_treadmill_walk_with_dotted_labels(shared):
    found = printed_json("bench", shared / "data" / "files" / "c3d" / "WBDS01walkT01.c3d")
    (delay,) = found["delays"]
    # One system recorded both, and the pelvis follows the centre of mass to about 15 ms.
    assert (delay["first"], delay["second"], delay["delay_ms"]) == ("force", "markers", approx(0, abs=15))
    assert "delay_ms" in [check["name"] for check in found["checks"]]
    assert "delay" not in [each["name"] for each in found["skipped"]]


@pytest.mark.parametrize(
    ("spoil", "about", "reason"),
    [
        (lambda walk: markers_named(walk, "M7"), "markers", "no marker on the pelvis is recognised"),
        (lambda walk: markers_named(walk, "LPSI", "L.PSI"), "markers", "name one landmark"),
        (
            lambda walk: markers_named(walk, "SACR") | {"SACR_z_m": 0 * walk.trial.markers["time_s"]},
            "markers",
            "missing",
        ),
        (lambda walk: where(walk.trial.markers, walk.trial.markers["time_s"] < 3), "markers after force", "in common"),
    ],
)
def test_a_delay_that_is_skipped_has_its_reason(walk, spoil, about, reason):
    bench = measure(**streams_with(walk, spoil(walk)))
    (skipped,) = (each for each in bench.skipped if each.name == "delay")
    assert (bench.delays, skipped.about) == ([], about)
    assert reason in skipped.reason


def test_only_what_was_not_measured_is_listed(walk):
    bench = measure((0, 1), **streams_with(walk, walk.trial.markers))
    listed = {(each.about, each.name) for each in bench.skipped}
    assert listed == {("force, markers", "mains hum"), ("computer", "load and latency")}


@pytest.mark.slow
def test_the_terminal_the_saved_result_and_the_report_list_the_same(walk, tmp_path):
    markers = write_csv(tmp_path / "markers.csv", markers_named(walk, "<b>M7", heels=()))
    saved, page = tmp_path / "bench.json", tmp_path / "bench.html"
    printed = invoke("bench", walk.force, f"markers={markers}", "--out", saved).stdout
    skipped = json.loads(saved.read_text())["skipped"]
    assert [each["name"] for each in skipped] == [
        *("delay", "rate error", "jitter and clock drift", "noise and drift at rest", "load and latency")
    ]
    assert "<b>M7" in skipped[0]["reason"]
    assert printed.endswith("Skipped: 5.\n")
    invoke("report", saved, "--out", page)
    html = page.read_text("utf-8")
    assert "<b>" not in html
    for each in skipped:
        assert f"Skipped: {each['name']} ({each['about']}): {each['reason']}." in printed
        assert [each["name"], each["about"], each["reason"]] in rows_in(html)
    assert printed_json("bench", saved, "--limit", "lost_pct=2")["skipped"] == skipped


def test_a_result_that_an_earlier_release_saved_shows_what_it_lacks(tmp_path):
    earlier = json.loads(SAVED.read_text()) | {"delays": [], "computer": None}
    assert "skipped" not in earlier
    (tmp_path / "earlier.json").write_text(json.dumps(earlier))
    printed = invoke("bench", tmp_path / "earlier.json", status=1).stdout
    assert "Skipped: delay (all streams)" in printed
    assert "Skipped: load and latency (computer): add --graph." in printed
