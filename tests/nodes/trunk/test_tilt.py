import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE
from tests.support import run_node

RATE_HZ = 100


def rocking(mount, stand_s, seconds, bias_rad_s=(0, 0, 0)):
    """A sensor that stands, and then rocks by 20° about a level axis while it is shaken. Returns the true up too."""
    time_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    moving_s = np.maximum(time_s - stand_s, 0)
    angle_rad = 0.175 * (1 - np.cos(5 * moving_s))
    to_sensor = (Rotation.from_rotvec(np.outer(angle_rad, (1, 0, 0))) * mount).inv()
    shake_m_s2 = np.outer(np.sin(11 * moving_s) - 2 * np.sin(22 * moving_s), (1, 0.5, 1))
    acc = to_sensor.apply(np.add(shake_m_s2, (0, 0, 9.81)))
    gyr = to_sensor.apply(np.outer(np.diff(angle_rad, prepend=0) * RATE_HZ, (1, 0, 0))) + bias_rad_s
    channels = dict(zip(ACCELEROMETER + GYROSCOPE, (*acc.T, *gyr.T), strict=True))
    return {"time_s": time_s} | channels, to_sensor.apply((0, 0, 1))


def error_deg(folder, recording, up):
    tilted = run_node(folder, recording, type="tilt")
    found = np.column_stack([tilted[f"up_{axis}"] for axis in "xyz"])
    return np.degrees(np.linalg.norm(np.cross(found, up), axis=1) + 2 * ((found * up).sum(1) < 0))


@settings(max_examples=10)
@given(seed=st.integers(0, 1000))
def test_a_stand_gives_the_tilt_and_the_bias_of_any_mounting(tmp_path_factory, seed):
    random = np.random.default_rng(seed)
    recording, up = rocking(Rotation.random(random_state=random), 10, 20, random.uniform(-0.02, 0.02, 3))
    assert error_deg(tmp_path_factory.mktemp("tilt"), recording, up)[10 * RATE_HZ :].max() < 0.5


def test_the_bias_is_learned_with_no_stand(tmp_path):
    errors = error_deg(tmp_path, *rocking(Rotation.identity(), 0, 90, (0.03, -0.02, 0)))
    assert errors[-10 * RATE_HZ :].max() < 0.3  # unlearned, it would be 6°


def test_a_corrupt_sample_does_not_tip_it(tmp_path):
    recording, up = rocking(Rotation.identity(), 5, 20)
    recording["acc_x_m_s2"][10 * RATE_HZ] = 1e6
    assert error_deg(tmp_path, recording, up)[13 * RATE_HZ :].max() < 1


@pytest.mark.parametrize("fill", [np.nan, 0.0])
def test_with_no_gyroscope_the_tilt_is_the_mean_and_it_says_so(tmp_path, caplog, fill):
    recording, up = rocking(Rotation.from_euler("y", 1), 5, 30)
    recording |= dict.fromkeys(GYROSCOPE, np.full(len(up), fill))
    assert error_deg(tmp_path, recording, up)[: 5 * RATE_HZ].max() < 0.01
    assert error_deg(tmp_path, recording, up[-1000:].mean(0))[-1000:].max() < 0.5
    assert "no gyroscope" in caplog.text
