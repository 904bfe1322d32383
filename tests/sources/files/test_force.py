import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import FootfallError, Walker, analyze
from tests.sources.files import exports
from tests.sources.files.support import (
    Y_FORWARD,
    Y_UP,
    Z_DOWN,
    assert_holds,
    assert_holds_force,
    belts,
    fed,
    frames,
    markers,
    rows,
    save,
    streams,
    vectors,
    walk,
)
from tests.support import assert_finds

pytestmark = pytest.mark.usefixtures("short_or_long")

EXPORTS = {
    "MOT": exports.mot,
    "MOT with sides": lambda: exports.mot(("ground_force_r", "ground_force_l")),
    "MOT with repeated names": lambda: exports.mot(("ground_force", "ground_force")),
    "MOT with spaces, in mm": lambda: exports.mot(plates=belts(Y_UP)).replace("\t", "  "),
    "Cortex": exports.cortex,
    "Vicon": exports.vicon,
}


def one_plate(frame):
    force = walk().force
    return vectors({"time_s": force["time_s"], "fz_n": force["fz_n"]}, "f{}_n") @ frame, vectors(
        force, "cop_{}_m"
    ) @ frame


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_the_total_and_each_foot(tmp_path, name):
    assert_holds_force(fed("split-belt", save(tmp_path, EXPORTS[name]()))["force"])


def test_the_sides_are_right_for_a_walk_toward_minus_x(tmp_path):
    path = save(tmp_path, exports.mot(plates=belts(Y_UP, 1, walk(-1))))
    assert_holds_force(fed("split-belt", path)["force"], walk(-1))


@pytest.mark.slow
def test_plates_with_drifting_offsets_give_the_true_steps(tmp_path):
    noise = np.random.default_rng(0).normal(0, 2, (2, 2400, 3))
    drift_n = np.linspace([[0, 70, 0], [0, -60, 0]], [[0, 85, 0], [0, -45, 0]], 2400, axis=1)
    plates = [
        (force + more, np.add(cop, (3, 0, 2)))
        for (force, cop), more in zip(belts(Y_UP, 1), drift_n + noise, strict=True)
    ]
    path = save(tmp_path, exports.mot(plates=plates))
    for graph in ("force", "split-belt"):
        assert_finds(analyze(graph, path, settings={"belt_speed_m_s": 1.2})["step"], walk().steps, 0.025, 2.5, 5)


def test_a_plate_that_nobody_steps_on_does_not_pull_the_total(tmp_path):
    wandering = np.outer(25 * np.sin(3 * frames(400)[1]), [0, 1, 0]), np.full((2400, 3), 8.0)
    path = save(tmp_path, exports.mot(("a", "b", "c"), [*belts(Y_UP, 1), wandering]))
    assert_holds_force(fed("split-belt", path)["force"])


def test_an_empty_plate_adds_nothing_to_the_total(tmp_path):
    noise = np.random.default_rng(0).normal(0, 8, (2400, 3))
    path = save(tmp_path, exports.mot(plates=[(force + noise, cop) for force, cop in belts(Y_UP, 1)]))
    found, is_in_swing = (
        fed("force", path)["force"],
        np.convolve(walk().split_belt["left_fz_n"], np.ones(21), "same") == 0,
    )
    assert is_in_swing.mean() > 0.25
    assert_allclose(found["fz_n"][is_in_swing], found["right_fz_n"][is_in_swing])


def test_sides_that_contradict_the_steps_are_refused_until_stated(tmp_path):
    path = save(tmp_path, exports.mot(("L_ground_force", "R_ground_force")))
    with pytest.raises(FootfallError, match="left plate lies to the walker's right"):
        fed("split-belt", path)
    assert_holds_force(fed("split-belt", path, left_plate=2, right_plate=1)["force"])


def test_one_plate_can_be_taken_alone(tmp_path):
    path = save(tmp_path, exports.cortex())
    assert_allclose(fed("force", path, plates=2)["force"]["fz_n"], walk().split_belt["left_fz_n"], atol=0.5)
    with pytest.raises(FootfallError, match="no plate 3, but 1, 2"):
        fed("force", path, plates=[1, 3])


@pytest.mark.slow
def test_qualisys_plates_come_from_a_file_each(tmp_path):
    paths = [save(tmp_path, exports.qualisys_plate(number), f"walk_f_{number}.tsv") for number in (1, 2)]
    assert_holds_force(fed("split-belt", *paths)["force"])
    with pytest.raises(FootfallError, match="would both feed 'force'"):
        fed("force", paths[0], paths[0])


def test_a_kistler_plate_has_z_into_the_floor(tmp_path):
    force, cop = one_plate(Y_FORWARD @ np.diag([-1.0, 1, -1]))
    assert_holds_force(fed("force", save(tmp_path, exports.bioware([(-force, cop)])))["force"], prefixes=[""])


@pytest.mark.slow
def test_plates_that_the_file_does_not_place_get_no_total(tmp_path):
    path = save(tmp_path, exports.bioware([(-force, cop) for force, cop in belts(Z_DOWN, 1)]))
    assert {"plate1_cop_x_m", "plate2_fz_n"} <= set(streams(path)["force"].channels)
    with pytest.raises(FootfallError, match="does not say where its plates lie"):
        fed("force", path)
    assert_holds_force(fed("split-belt", path, cop_origin="lab")["force"])


@pytest.mark.slow
def test_the_walkway_graph_never_adds_its_layout_to_plates_that_are_placed(tmp_path):
    with pytest.raises(FootfallError, match="no channel 'plate1_fz_n'"):
        fed("walkway", save(tmp_path, exports.mot([f"plate{n}" for n in range(1, 7)], belts(Y_UP, 1) * 3)))


def test_a_table_of_forces_says_what_it_assumes(tmp_path, caplog):
    force, cop = one_plate(Y_FORWARD)
    path = save(
        tmp_path, "Time (s)\tFz [N]\tCOPx [mm]\tCOPy [mm]\n" + rows(frames(400)[1], force[:, 2], cop[:, :2] * 1000)
    )
    assert_holds(fed("force", path)["force"], {name: walk().force[name] for name in ("fz_n", "cop_x_m", "cop_y_m")})
    assert "z is taken to point up" in caplog.text


def test_a_table_of_moments_needs_its_up_axis(tmp_path):
    force, cop = one_plate(Z_DOWN)
    path = save(tmp_path, "t\tFx\tFy\tFz\tMx\tMy\tMz\n" + rows(frames(400)[1], -force, np.cross(cop, -force)))
    with pytest.raises(FootfallError, match="--read up_axis"):
        fed("force", path)
    assert_holds_force(fed("force", path, up_axis="-z")["force"], prefixes=[""])


def test_a_file_that_hides_its_axes_takes_those_of_another_of_the_trial(tmp_path):
    sacrum = save(tmp_path, exports.trc({"sacrum": markers(Y_UP)["sacrum"]}), "walk.trc")
    found = streams(sacrum, save(tmp_path, exports.mot(), "walk.mot"))["markers"]
    assert found.about.doubts == []
    assert_allclose(found.data, vectors(walk().markers, "sacrum_{}_m"))


def test_vicon_plates_in_their_own_axes_are_not_added_up(tmp_path):
    with pytest.raises(FootfallError, match="Export in global coordinates"):
        fed("force", save(tmp_path, exports.vicon(middles_mm=(0, 0))))


@pytest.mark.parametrize(("speed_m_s", "cadence_steps_min"), [(0.2, 60), (0.2, 100), (0.3, 90)])
def test_short_wide_steps_are_not_taken_for_a_walk_along_y(tmp_path, speed_m_s, cadence_steps_min):
    walker = Walker(speed_m_s=speed_m_s, cadence_steps_min=cadence_steps_min, step_width_m=0.3, rate_hz=200)
    force = walker.on_treadmill(12).force
    text = "t\tFz\tCOPx\tCOPy\n" + rows(*(force[name] for name in ("time_s", "fz_n", "cop_x_m", "cop_y_m")))
    with pytest.raises(FootfallError, match="--read walking_axis"):
        fed("force", save(tmp_path, text))


def test_moments_do_not_place_a_plate(tmp_path):
    text = exports.vicon().replace("Cx,Cy,Cz", "Mx,My,Mz").replace("N,mm,mm,mm", "N,N.mm,N.mm,N.mm")
    with pytest.raises(FootfallError, match="does not say where its plates lie"):
        fed("force", save(tmp_path, text))
