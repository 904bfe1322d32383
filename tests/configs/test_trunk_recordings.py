"""The trunk graph on real recordings, read in place."""

import numpy as np

from footfall import analyze
from tests.support import between


def test_healthy_walkers_are_in_the_papers_range(shared):
    settings = {"forward_axis": "-z", "sacrum_height_m": 0.95}
    files = sorted(shared.glob("data/imu/ipol*/lower_back.csv"))
    medians_pct = [np.median(analyze("trunk-imu", file, settings=settings)["oep"]["oep_pct"]) for file in files]
    assert 2 < np.median(medians_pct) < 5


def test_nothing_comes_from_getting_up_standing_or_sitting(shared):
    file = shared / "data/imu/mobilised_ha001_daily1/lower_back.csv"
    contacts = analyze("trunk-imu", file, settings={"forward_axis": "+z"})["contact"]
    assert len(between(contacts, 6, 10)["t"]) == 7
    for start_s, end_s in ((0, 6), (12, 27), (51, 76)):
        assert not len(between(contacts, start_s, end_s)["t"])
