"""Real recordings, read in place."""

import numpy as np
import pytest

from footfall import analyze
from tests.support import between, where


def test_split_belt_events_on_a_real_treadmill(shared):
    data = np.loadtxt(shared / "data/files/text/subject01_walk1_grf.mot", skiprows=7)
    recording = {"time_s": data[:, 0]}
    for side, first in (("right", 1), ("left", 7)):  # the file has y up and z to the right
        columns = {"fx_n": data[:, first], "fz_n": data[:, first + 1]}
        columns |= {"cop_x_m": data[:, first + 3], "cop_y_m": -data[:, first + 5]}
        recording |= {f"{side}_{name}": values for name, values in columns.items()}
    found = analyze("split-belt", recording, settings={"belt_speed_m_s": 1.127})
    truth = np.genfromtxt(
        shared / "data/walk/gait2354/truth_steps.csv", delimiter=",", names=True, dtype=None, encoding=None
    )
    truth, steps = truth[(truth["time_s"] > 2) & (truth["time_s"] < 14)], between(found["step"], 2, 14)

    assert list(steps["side"]) == list(truth["side"])
    assert np.abs(steps["t"] - truth["time_s"]).max() < 0.005
    assert steps["step_length_m"].mean() == pytest.approx(truth["step_length_m"].mean(), rel=0.01)
    assert set(steps["flag"]) == {None}
    stance = between(found["stance"], 2, 14)
    assert ((stance["braking_bw"] > 0.1) & (stance["propulsion_bw"] < 0.25)).all()


def test_one_plate_does_not_mind_feet_that_cross_the_belts(shared):
    found = analyze("force", shared / "data/walk/crossover/force.csv", settings={"belt_speed_m_s": 1.094})
    steps = where(found["step"], slice(1, None))
    assert len(steps["t"]) >= 17
    assert (steps["side"][1:] != steps["side"][:-1]).all()
    assert np.ptp(steps["step_time_s"]) < 0.1
