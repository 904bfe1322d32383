"""The pelvis's pose, the point in it, and the quiet stand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from footfall import Walker, analyze
from footfall.nodes.markers.rigid import fit_pose, new_workspace
from footfall.nodes.markers.shortest_path import HIGHEST_M, LOWEST_M
from footfall.sources.walker.markers import PELVIS_M
from tests.nodes.markers.support import STRIDE_S, hidden, known_loop, moved, on_point, only, points_of, recording_of
from tests.support import assert_tables_match, between, run_node

FEET = ("heel", "toe")


@given(seed=st.integers(0, 10**6), count=st.integers(3, 8), is_flat=st.booleans())
def test_the_fit_equals_scipys(seed, count, is_flat):
    random = np.random.default_rng(seed)
    shape = random.normal(0, 0.01, (count, 3)) + 0.1 * np.resize(np.eye(3), (count, 3))
    shape[:, 2] *= not is_flat
    seen = Rotation.random(None, random).apply(shape) + random.normal(0, 5, 3) + random.normal(0, 0.002, shape.shape)
    best, _ = Rotation.align_vectors(seen - seen.mean(0), shape - shape.mean(0))
    pose = np.empty((4, 3))
    assert fit_pose(pose, np.vstack((shape, (1, 2, 3))), np.vstack((seen, np.full(3, np.nan))), new_workspace())
    assert pytest.approx(best.as_matrix(), abs=1e-9) == pose[1:].T
    assert pose[0] == pytest.approx(seen.mean(0) - best.apply(shape.mean(0)), abs=1e-9)


def test_points_in_line_give_no_pose():
    line = np.outer((0, 0.05, 0.1), (1.0, 2.0, 0.5))
    assert not fit_pose(np.empty((4, 3)), line, line + 1, new_workspace())


@pytest.fixture(scope="module")
def walk():
    return Walker(marker_noise_m=0).on_treadmill(15).markers


@pytest.mark.parametrize("marker", ["sacrum", "asis_left", "psis_right"])
def test_one_hidden_marker_changes_nothing(walk, marker):
    clean, found = analyze("markers", walk), analyze("markers", hidden(walk, marker, 4, 11))
    assert_tables_match(found["effort"], clean["effort"], atol=1e-6)


def test_a_marker_that_appears_late_is_learned(walk):
    late = hidden(only(walk, "sacrum", "asis", *FEET), "sacrum", 8, 12)
    extra = recording_of(walk["time_s"], {"pelvis1": points_of(walk)["psis_left"]})
    assert len(analyze("markers", late)["oep"]["t"]) < len(analyze("markers", walk)["oep"]["t"])
    found = analyze("markers", late | hidden(extra, "pelvis1", 0, 3))
    assert_tables_match(found["oep"], analyze("markers", walk)["oep"], atol=1e-6, names=["t", "toe_j_kg"])


def test_a_marker_that_jumps_is_placed_from_the_others(walk):
    jump_m = 0.15 * ((walk["time_s"] > 5) & (walk["time_s"] < 6))
    found = analyze("markers", walk | {"sacrum_y_m": walk["sacrum_y_m"] + jump_m})
    assert_tables_match(found["oep"], analyze("markers", walk)["oep"], atol=1e-6)


def test_a_wrong_first_frame_is_soon_forgotten(walk):
    first = walk["time_s"] == 0
    wrong = walk | {name: walk[name] + 0.3 * first for name in ("asis_left_x_m", "psis_right_y_m")}
    found, clean = (between(analyze("markers", each)["oep"], 4, 15) for each in (wrong, walk))
    assert_tables_match(found, clean, atol=1e-6)


def test_with_no_sacral_marker_the_point_is_the_spines_middle_or_the_centroid(walk):
    points = points_of(walk)
    cluster = {f"pelvis{number}": points[label] for number, label in enumerate(list(PELVIS_M)[1:], 1)}
    middle = (points["psis_left"] + points["psis_right"]) / 2
    for markers, point in (
        ({name: points[name] for name in list(PELVIS_M)[1:]}, middle),
        (cluster, sum(cluster.values()) / 4),
    ):
        found, expected = (
            analyze("markers", only(walk, *FEET) | recording_of(walk["time_s"], each))["oep"]
            for each in (markers, {"sacrum": point})
        )
        assert_tables_match(found, expected, atol=1e-6)


@pytest.mark.parametrize("pivot_m", [(0.091, -0.011, -0.078), (0.3, 0.02, -0.05)], ids=["inside", "out of bounds"])
def test_the_inner_point_is_scipys(pivot_m):
    walk = Walker(cadence_steps_min=120 / STRIDE_S, variability_pct=0, marker_noise_m=0).on_treadmill(10).markers

    def point(phase, offset_m):
        angles = np.column_stack((0.09 * np.sin(phase + 1), 0.04 * np.cos(2 * phase), 0.07 * np.sin(3 * phase)))
        return 0.3 * known_loop(phase) + Rotation.from_euler("ZYX", angles).apply(np.subtract(offset_m, pivot_m))

    def path_m(offset_m):
        return np.linalg.norm(np.diff(point(np.linspace(0, 2 * np.pi, 400), offset_m), axis=0), axis=1).sum()

    best = minimize(
        path_m, np.zeros(3), method="L-BFGS-B", bounds=list(zip(LOWEST_M, HIGHEST_M, strict=True)), tol=1e-12
    )
    phase, above_belt_m = 2 * np.pi * walk["time_s"] / STRIDE_S, np.array([-0.5, 0, 1])
    pelvis = {label: point(phase, np.subtract(at, PELVIS_M["sacrum"])) + above_belt_m for label, at in PELVIS_M.items()}
    found = analyze("markers", walk | recording_of(walk["time_s"], pelvis))
    offset_m = [found["inner_point"][name][-1] for name in ("forward_m", "left_m", "up_m")]
    assert offset_m == pytest.approx(best.x, abs=0.002)
    assert path_m(offset_m) == pytest.approx(best.fun, rel=0.001)
    assert (on_point(found["effort"], "in")["plr"] < on_point(found["effort"])["plr"]).all()


@pytest.fixture(scope="module")
def stroll():
    return Walker().back_and_forth(passes=1, steps=10).markers


@pytest.mark.parametrize("floor_m", [0, -0.5])
def test_a_stand_gives_the_height_that_beq_needs(stroll, floor_m):
    height_m = stroll["sacrum_z_m"][:200].mean()
    found = analyze("markers", moved(stroll, lambda path: path + np.array([0, 0, floor_m])))
    assert found["quiet_stand"]["t"][0] == pytest.approx(2)
    assert found["quiet_stand"]["sacrum_height_m"][0] == pytest.approx(height_m, abs=0.011 if floor_m else 1e-4)
    given = analyze("markers", stroll, settings={"sacrum_height_m": height_m})
    assert found["effort"]["beq"] == pytest.approx(given["effort"]["beq"], rel=0.012)


def test_without_a_stand_beq_is_null_and_the_user_is_told(walk, caplog):
    effort = analyze("markers", walk)["effort"]
    assert np.isnan(effort["beq"]).all() and np.isnan(effort["beqp"]).all() and np.isfinite(effort["alr"]).all()
    assert caplog.text.count("sacrum_height_m") == 1


def test_sitting_is_not_taken_for_standing(stroll):
    seated = np.clip(2.9 - stroll["time_s"], 0, 0.4)[:, None] * np.array([-1.1, 0, -1.1])
    pelvis = {label: path + seated for label, path in points_of(stroll).items() if label in PELVIS_M}
    recording = stroll | recording_of(stroll["time_s"], pelvis)
    assert (analyze("markers", recording)["quiet_stand"]["t"] > 5).all()
    alone = analyze("markers", only(recording, "sacrum"))  # with no heel it is found, but does not fit the walk
    assert alone["quiet_stand"]["t"][0] < 3 and len(alone["effort"]["t"]) and np.isnan(alone["effort"]["beqp"]).all()


def test_someone_who_sways_is_neither_standing_nor_walking():
    stand = Walker().back_and_forth(passes=0, steps=1, stand_s=10).markers
    sway = {name: values + 0.04 * np.sin(4 * stand["time_s"]) for name, values in only(stand, *PELVIS_M).items()}
    swaying = stand | {name: values for name, values in sway.items() if name.endswith("_y_m")}
    unasked = analyze("markers", swaying)
    assert not len(unasked["quiet_stand"]["t"]) and not len(unasked["cycle"]["t"])


def test_a_gap_in_a_cubic_is_filled_exactly_and_a_longer_one_not_at_all(tmp_path):
    times_s = np.arange(200) / 100
    truth = (times_s - 0.3) * (times_s - 1) * (times_s - 1.9)
    gapped = hidden(hidden({"time_s": times_s, "a_m": truth}, "a", 0.495, 0.595), "a", 1.195, 1.305)
    found = run_node(tmp_path, gapped, type="fill_gaps")
    assert found["a_m"][:120] == pytest.approx(truth[:120]) and np.isnan(found["a_m"][120:131]).all()
    assert found["known_at"][[49, 50, 62]] == pytest.approx([0.49, 0.61, 0.62])
