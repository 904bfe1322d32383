from itertools import permutations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from footfall import FootfallError, Walker, analyze
from tests.sources.files import binary, exports
from tests.sources.files.support import Y_UP, Z_DOWN, assert_holds, fed, frames, markers, rows, save, streams, walk
from tests.support import write_csv

pytestmark = pytest.mark.usefixtures("short_or_long")

EXPORTS = {
    "TRC": exports.trc,
    "TRC with labels side by side": lambda: exports.trc().replace("\t\t\t", "\t"),
    "Qualisys": exports.qualisys,
    "Qualisys with times": lambda: exports.qualisys(times=True),
    "Qualisys with names": lambda: exports.qualisys(names=True),
    "Qualisys with both": lambda: exports.qualisys(names=True, times=True),
    "Motive": exports.motive,
    "First Principles": exports.first_principles,
    "Vicon": exports.vicon,
    "a table": exports.marker_table,
    "a table of positions": lambda: exports.marker_table("{}.pos.{} [cm]"),
    "a spreadsheet": exports.marker_spreadsheet,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.parametrize("is_resaved", [False, True])
def test_each_export_gives_the_markers_in_engine_axes(tmp_path, name, is_resaved):
    text = EXPORTS[name]()
    if is_resaved:  # by a German spreadsheet
        text = text.replace("\t", ";").replace(",", ";").replace(".", ",").replace(",pos,", ".pos.")
    found = fed("markers", save(tmp_path, text, encoding="utf-16" if is_resaved else "utf-8"))["markers"]
    assert list(found) == list(walk().markers)
    assert_holds(found, walk().markers)


def test_every_way_of_laying_the_axes_gives_the_same_walk(tmp_path):
    turns = [np.eye(3)[list(order)] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3)]
    points = np.stack(list(markers().values()), axis=1)
    for turn in (each for each in turns if np.linalg.det(each) > 0):
        (tmp_path / "C#001.abc").write_bytes(binary.optotrak(points @ turn + 2000))
        found = streams(tmp_path / "C#001.abc")["markers"]
        heading = turn[0].sum()  # a walk toward the negative end of its axis stays so
        moved_m = found.data.reshape(points.shape) - found.data[0, :3]
        assert_allclose(moved_m, (points - points[0, 0]) * [heading, heading, 1] / 1000, atol=1e-5)
        assert (found.channels[-1], found.about.doubts) == (f"Marker_{points.shape[1]}_z_m", [])


def test_a_walk_askew_of_the_axes_is_turned_onto_x(tmp_path, caplog):
    trial, (cos, sin) = Walker().overground(6), (np.cos(np.radians(30)), np.sin(np.radians(30)))
    askew = markers(np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]), trial=trial)
    assert_holds(fed("markers", save(tmp_path, exports.trc(askew)))["markers"], trial.markers, atol=0.05)
    assert "30° off x" in caplog.text


def test_axes_that_the_data_do_not_show_are_asked_for(tmp_path):
    path = save(tmp_path, exports.trc({"sacrum": markers(Y_UP)["sacrum"] + 500}))
    with pytest.raises(FootfallError, match="--read up_axis"):
        fed("markers", path)
    with pytest.raises(FootfallError, match="--read walking_axis"):
        fed("markers", path, up_axis="y")
    found = fed("markers", path, up_axis="y", walking_axis="x")["markers"]
    assert_allclose(found["sacrum_y_m"], walk().markers["sacrum_y_m"] - 0.5)


def test_hidden_markers_are_missing_however_they_are_written(tmp_path):
    points = markers(Y_UP)
    first, *_, last = points
    points[first][10], points[first][11], points[last][12] = 0, 9_999_999, np.nan
    found = fed("markers", save(tmp_path, exports.trc(points).replace("\t\t\t\n", "\n")))["markers"]
    assert_array_equal(np.flatnonzero(np.isnan(found[f"{first}_y_m"])), [10, 11])
    assert_array_equal(np.flatnonzero(np.isnan(found[f"{last}_z_m"])), [12])


def test_a_file_cut_in_mid_line_gives_its_whole_rows_and_a_warning(tmp_path, caplog):
    found = fed("markers", save(tmp_path, exports.trc()[:-100]))["markers"]
    assert_holds(found, {name: values[:599] for name, values in walk().markers.items()})
    assert "says 600 rows, but it has 599" in caplog.text


def test_a_rate_that_the_times_contradict_is_asked_for(tmp_path):
    path = save(tmp_path, exports.trc(rate_hz=200))
    with pytest.raises(FootfallError, match="says 200 Hz, but its times say 100 Hz"):
        fed("markers", path)
    assert_holds(fed("markers", path, rate_hz=100)["markers"], walk().markers)


def test_labels_that_look_like_forces_are_markers(tmp_path):
    points = dict(zip(("C7", "M1", "F2", "A1", "RF", "L.HF"), markers().values(), strict=False))
    names = [f"{label}_{axis}" for label in points for axis in "xyz"]
    text = "\t".join(["t", *names]) + "\n" + rows(frames(100)[1], *points.values())
    assert {name: each.channels for name, each in streams(save(tmp_path, text)).items()} == {
        "markers": [f"{name}_m" for name in names]
    }


def test_optotrak_files_that_hold_no_positions_are_not_taken_for_markers(tmp_path):
    (tmp_path / "R#001.abc").write_bytes(binary.optotrak(np.ones((5, 2, 3))))
    with pytest.raises(FootfallError, match="raw sensor readings"):
        streams(tmp_path / "R#001.abc")
    (tmp_path / "V1#001.abc").write_bytes(binary.optotrak(np.ones((5, 1, 3))))
    assert streams(tmp_path / "V1#001.abc")["analog"].channels == ["channel_1", "channel_2", "channel_3"]


@pytest.mark.parametrize(("frame", "up"), [(Y_UP, "y"), (Z_DOWN, "-z")])
def test_a_table_with_another_axis_up_names_the_option_that_mends_it(tmp_path, frame, up):
    columns = {
        f"{label}_{axis}_m": column
        for label, path in markers(frame, per_m=1).items()
        for axis, column in zip("xyz", path.T, strict=True)
    }
    path = write_csv(tmp_path / "walk.csv", {"time_s": walk().markers["time_s"]} | columns)
    with pytest.raises(FootfallError, match=f"`--read up_axis={up}`"):
        analyze("markers", path)
    found, expected = analyze("markers", path, read={"up_axis": up})["step"], analyze("markers", walk().markers)["step"]
    assert list(found["side"]) == list(expected["side"]) != []


def test_an_up_axis_that_the_body_contradicts_is_obeyed_with_a_warning(tmp_path):
    path = save(tmp_path, exports.trc())
    assert not streams(path, up_axis="y")["markers"].about.warnings
    found = streams(path, up_axis="-y")["markers"]
    assert found.about.warnings == ["it is read with -y up, as told, but its markers suggest up_axis=y."]
    assert found.data[:, 2::3].mean() < 0
