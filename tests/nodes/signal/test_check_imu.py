import numpy as np
import pytest
from numpy.testing import assert_array_equal

from footfall import FootfallError
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE
from tests.support import run_node


def shaken(acc_factor=1.0, gyr_factor=1.0):
    """Still for 2 s, moving for 5 s, and still for 8 s."""
    time_s = np.arange(1500) / 100
    wave = np.sin(11 * time_s) * ((time_s > 2) & (time_s < 7))
    acc = acc_factor * (np.array([[0.5], [1], [9.7]]) + 3 * wave)
    gyr = gyr_factor * (0.01 + np.array([[1], [2], [3]]) * wave)
    return {"time_s": time_s} | dict(zip(ACCELEROMETER + GYROSCOPE, [*acc, *gyr], strict=True))


@pytest.mark.parametrize("channels", [ACCELEROMETER, ACCELEROMETER + GYROSCOPE])
def test_only_an_all_zero_sample_is_blanked(tmp_path, caplog, channels):
    recording = {name: shaken()[name] for name in ("time_s", *channels)}
    for name in channels:
        recording[name][300], recording[name][400] = 0, 1e6
    checked = run_node(tmp_path, recording, type="check_imu")
    for name in channels:
        assert_array_equal(checked[name], np.where(np.arange(1500) == 300, np.nan, recording[name]))
    assert "all zero" in caplog.text


@pytest.mark.parametrize(
    ("factors", "cause"), [((1 / 9.81, 1), "in g,"), ((1000 / 9.81, 1), "in mg"), ((1, 57.3), "in deg/s")]
)
def test_a_wrong_unit_is_named_even_if_the_recording_ends_at_rest(tmp_path, factors, cause):
    with pytest.raises(FootfallError, match=cause):
        run_node(tmp_path, shaken(*factors), type="check_imu")


@pytest.mark.parametrize("factors", [(1 / 9.81, 1), (1, 57.3)])
def test_nothing_passes_until_the_unit_is_put_right(tmp_path, factors):
    wrong, right = shaken(*factors), shaken()
    recording = {name: np.concatenate((wrong[name], right[name])) for name in right} | {"time_s": np.arange(3000) / 100}
    checked = run_node(tmp_path, recording, type="check_imu")["acc_z_m_s2"]
    assert np.isnan(checked[260:1500]).all()
    assert_array_equal(checked[1800:], right["acc_z_m_s2"][300:])
