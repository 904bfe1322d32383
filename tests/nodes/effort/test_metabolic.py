"""The cost of walking by heart rate and oxygen."""

import numpy as np
import pytest

from footfall import Walker, analyze

REST_S = 40


@pytest.fixture(scope="module")
def walk():
    markers = Walker().on_treadmill(40).markers
    return markers | {"time_s": markers["time_s"] + REST_S}


def readings(channel, resting, walking, start_s=0, end_s=80, every_s=1.0):
    times_s = np.arange(start_s, end_s, every_s)
    return {"time_s": times_s, channel: np.where(times_s < REST_S, resting, walking)}


def test_known_answers_from_a_measured_rest(walk):
    heart, oxygen = readings("heart_rate_bpm", 70, 106), readings("vo2_ml_min", 250, 850, every_s=3.3)
    heart["heart_rate_bpm"][[10, 60]] = 0
    found = analyze("markers", walk, heart, oxygen)["metabolic"]
    expected = {"hri_bpm": 36, "pci_beats_m": 0.5, "ne_w": 201, "epci_j_m": 167.5}
    assert {name: found[name][-1] for name in expected} == pytest.approx(expected, rel=0.005)
    assert found["walked_s"] == pytest.approx(found["t"] - found["t"][0])


def test_without_a_rest_it_is_null_until_one_is_given(walk, caplog):
    heart = readings("heart_rate_bpm", 100, 106, start_s=REST_S - 5)
    found = analyze("markers", walk, heart)["metabolic"]
    assert len(found["t"]) and np.isnan(found["hri_bpm"]).all() and "resting_heart_rate_bpm" in caplog.text
    found = analyze("markers", walk, heart, settings={"resting_heart_rate_bpm": 76})["metabolic"]
    assert found["hri_bpm"] == pytest.approx(30) and np.isnan(found["ne_w"]).all()


def test_a_strap_that_falls_silent_gives_nothing(walk):
    found = analyze("markers", walk, readings("heart_rate_bpm", 70, 106, end_s=44))["metabolic"]
    assert 70 < found["t"][-1] < 74
    assert not len(analyze("markers", walk)["metabolic"]["t"])
