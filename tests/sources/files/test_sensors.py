import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import FootfallError
from footfall.engine.graph.file_model import Source
from footfall.engine.graph.loader import bundled_sources
from footfall.offline.routing import assign_topics
from footfall.sources.files.trial import read_trial
from tests.sources.files import exports
from tests.sources.files.support import assert_holds, fed, frames, imu, save, streams, vectors, walk

pytestmark = pytest.mark.usefixtures("short_or_long")

ACC = [f"acc_{axis}_m_s2" for axis in "xyz"]
WORN = [Source(topic=topic, channels=ACC) for topic in ("trunk_imu", "shoe_left", "shoe_right")]
TRUNK = WORN[:1]
EXPORTS = {
    "Xsens": exports.xsens,
    "Xsens with fine time": lambda: exports.xsens(rate="", has_fine_time=True),
    "Xsens DOT": exports.xsens_dot,
    "APDM": exports.apdm,
    "older APDM": exports.older_apdm,
    "x-io": exports.xio,
    "a table": exports.imu_table,
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_the_sensor_in_si_units(tmp_path, name):
    assert_holds(fed(TRUNK, save(tmp_path, EXPORTS[name]()))["trunk_imu"], walk().trunk_imu)


def test_sensors_go_where_their_names_or_the_user_put_them(tmp_path):
    def more_than_lumbar(**choices):
        found = fed(WORN, save(tmp_path, exports.apdm()), **choices)
        return {topic: round(table["acc_x_m_s2"][0] - imu()[0][0, 0]) for topic, table in found.items()}

    assert more_than_lumbar() == {"trunk_imu": 0, "shoe_left": 3}
    assert more_than_lumbar(trunk_imu="chest") == {"trunk_imu": 1, "shoe_left": 3}
    assert more_than_lumbar(stream="Left Foot") == {"shoe_left": 3}


def test_a_sensor_worn_elsewhere_is_not_taken_for_the_trunk(tmp_path):
    with pytest.raises(FootfallError, match="--read trunk_imu=NAME"):
        fed(TRUNK, save(tmp_path, exports.apdm(["Right Ankle"])))


def test_xsens_files_are_aligned_by_their_counters_and_may_need_a_rate(tmp_path):
    early, late = (save(tmp_path, exports.xsens("", first), f"{first}.txt") for first in (65_400, 65_410))
    with pytest.raises(FootfallError, match="--read rate_hz"):
        streams(early)
    assert streams(early, late, rate_hz=100)["imu"].times_s[0] == pytest.approx(0.1)


def test_repeated_and_lost_rows_keep_the_others_on_time(tmp_path):
    header, *lines = exports.xio().splitlines(keepends=True)
    kept = [index for index in range(600) if index % 50 not in (7, 8, 30)]
    text = header + "".join(lines[index] * (2 if index % 50 == 9 else 1) for index in kept)
    assert_holds(fed(TRUNK, save(tmp_path, text))["trunk_imu"], {k: v[kept] for k, v in walk().trunk_imu.items()})


@pytest.mark.parametrize("words", [("Acceleration ", "Gyroscope "), ("", "")])
def test_phyphox_sensors_with_uneven_times_become_one_even_stream(tmp_path, words):
    def signal(times_s):
        return np.column_stack([np.sin(3 * times_s + phase) for phase in range(3)])

    acc_s, gyr_s = np.random.default_rng(1).uniform(0.004, 0.016, (2, 600)).cumsum(axis=1)
    acc_s[300:] += 0.5
    save(tmp_path, exports.phyphox(words[0], "m/s^2", acc_s, signal(acc_s) + 5.7), "app/Accelerometer.csv")
    save(
        tmp_path,
        exports.phyphox(words[0] and "Linear Acceleration ", "m/s^2", acc_s, signal(acc_s)),
        "app/Linear Acc.csv",
    )
    save(tmp_path, exports.phyphox(words[1], "rad/s", gyr_s, signal(gyr_s)), "app/Gyroscope.csv")
    archive = tmp_path / shutil.make_archive(tmp_path / "walk", "zip", tmp_path / "app")
    for paths in ([archive], [tmp_path / "app"], sorted((tmp_path / "app").iterdir(), reverse=True)):
        found = fed(TRUNK, *paths)["trunk_imu"]
        times_s, gyr = found["time_s"], vectors(found, "gyr_{}_rad_s")
        assert np.diff(times_s).max() == pytest.approx(0.5, abs=0.04)
        assert_allclose(vectors(found, "acc_{}_m_s2"), signal(times_s) + 5.7, atol=1e-3)
        assert_allclose(gyr[2:550], signal(times_s[2:550]), atol=1e-3)
        assert np.isnan(gyr[-20:]).all()  # the gyroscope has stopped by then


def test_phyphox_without_gravity_is_refused_and_a_pause_is_pointed_out(tmp_path):
    path = save(tmp_path, exports.phyphox("Linear Acceleration ", "m/s^2", frames(100)[1], imu()[0]), "Raw Data.csv")
    with pytest.raises(FootfallError, match="no acceleration that includes gravity"):
        fed(TRUNK, path)
    save(tmp_path, '"event","experiment time"\n"START",0\n"PAUSE",2\n"START",2\n', "meta/time.csv")
    assert "paused" in streams(path)["imu"].about.warnings[0]


@pytest.mark.parametrize(
    ("platform", "standardised", "sign"), [("android", "false", 1), ("ios", "false", -1), ("ios", "true", 1)]
)
def test_sensor_logger_adds_gravity_with_its_phones_sign(tmp_path, platform, standardised, sign):
    acc, gyr = imu()
    gravity = np.tile(acc.mean(axis=0), (600, 1))
    files = {"Accelerometer": sign * (acc - gravity), "Gravity": sign * gravity, "Gyroscope": gyr}
    for name, values in (files | {"GyroscopeUncalibrated": gyr + 1, "Magnetometer": acc}).items():
        save(tmp_path, exports.sensor_logger(values), f"{name}.csv")
    with pytest.raises(FootfallError, match="--read phone=ios"):
        fed(TRUNK, tmp_path)
    assert_holds(fed(TRUNK, tmp_path, phone="ios" if sign < 0 else "android")["trunk_imu"], walk().trunk_imu)
    save(tmp_path, f"version,platform,standardisation\n3,{platform},{standardised}\n", "Metadata.csv")
    assert_holds(fed(TRUNK, tmp_path)["trunk_imu"], walk().trunk_imu)


def test_a_note_in_an_apdm_header_does_not_hide_the_sensors_names(tmp_path):
    path = save(tmp_path, exports.apdm().replace("\nTime", "\nsecond visit\nTime"))
    assert list(streams(path)) == ["Chest", "Lumbar", "Left Foot"]


def test_a_row_of_totals_is_not_a_sample(tmp_path):
    with pytest.raises(FootfallError, match="602: 'Total' in 'time'"):
        streams(save(tmp_path, exports.sensor_logger(imu()[0]) + "Total,1797,1,2,3\n", "TotalAcceleration.csv"))


def test_a_sensor_with_no_place_is_not_replayed_as_a_shoe(tmp_path):
    with pytest.raises(FootfallError, match="Say which, as TOPIC=FILE"):
        assign_topics(bundled_sources(), read_trial([(None, save(tmp_path, exports.xio()))]), allow_other_topics=True)
