"""The general nodes, against SciPy, NumPy and known answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

from footfall import FootfallError
from tests.support import blanked, run_node

FILTERS = [
    ({"type": "lowpass", "cutoff_hz": 25, "order": 4}, lambda fs: signal.butter(4, 25, fs=fs)),
    ({"type": "lowpass", "cutoff_hz": 10, "order": 1}, lambda fs: signal.butter(1, 10, fs=fs)),
    ({"type": "highpass", "cutoff_hz": 12, "order": 3}, lambda fs: signal.butter(3, 12, "high", fs=fs)),
    ({"type": "bandpass", "low_hz": 10, "high_hz": 40}, lambda fs: signal.butter(2, [10, 40], "band", fs=fs)),
    ({"type": "notch", "frequency_hz": 50, "width_hz": 4}, lambda fs: signal.iirnotch(50, 12.5, fs=fs)),
]


def noisy(rate_hz=800, count=2000):
    return {"time_s": np.arange(count) / rate_hz, "x_n": np.random.default_rng(1).normal(700, 50, count)}


def scipy_filter(design, values):
    return signal.lfilter(*design, values, zi=signal.lfilter_zi(*design) * values[0])[0]


@pytest.mark.parametrize("rate_hz", [200, 2000])
@pytest.mark.parametrize(("node", "design"), FILTERS)
def test_filters_equal_scipy(tmp_path, node, design, rate_hz):
    recording = noisy(rate_hz)
    expected = scipy_filter(design(rate_hz), recording["x_n"])
    assert_allclose(run_node(tmp_path, recording, **node)["x_n"], expected, atol=1e-5)


@pytest.mark.parametrize(("node", "design"), FILTERS)
def test_a_filter_starts_afresh_after_one_nan(tmp_path, node, design):
    recording = noisy()
    recording["x_n"][500] = np.nan
    found = run_node(tmp_path, recording, **node)["x_n"]
    assert list(np.flatnonzero(np.isnan(found))) == [500]
    assert_allclose(found[501:], scipy_filter(design(800), recording["x_n"][501:]), atol=1e-5)


def test_a_cutoff_beyond_the_senders_rate_is_refused(tmp_path):
    with pytest.raises(FootfallError, match="150 Hz is not below half the sampling rate of 200 Hz"):
        run_node(tmp_path, noisy(200), type="lowpass", cutoff_hz=150)


def test_derivative_names_its_unit(tmp_path):
    t = np.arange(100) / 100
    found = run_node(tmp_path, {"time_s": t, "x_m": 3 * t, "v_m_s": t**2}, type="derivative")
    assert np.isnan(found["x_m_s"][0])
    assert_allclose(found["x_m_s"][1:], 3)
    assert_allclose(found["v_m_s2"][1:], 2 * (t[1:] - 0.005))


def test_scale_swaps_axes_and_converts_units(tmp_path):
    recording = {"time_s": [0, 0.01], "x_mm": [100, 200], "y_mm": [5, np.nan]}
    channels = {"x_m": {"from": "y_mm", "factor": 0.001}, "y_m": {"from": "x_mm", "factor": -0.001, "offset": 1}}
    found = run_node(tmp_path, recording, type="scale", channels=channels)
    assert_allclose([found["x_m"], found["y_m"]], [[0.005, np.nan], [0.9, 0.8]])
    with pytest.raises(FootfallError, match="different units"):
        run_node(tmp_path, recording, type="scale", channels={"x_m": {"from": "x_mm"}})


def test_bridge_fills_only_short_gaps_and_says_when_it_knew(tmp_path):
    t = np.arange(100) / 100
    found = run_node(tmp_path, blanked(blanked({"time_s": t, "x_m": t}, 0.095, 0.115), 0.495, 0.525), type="bridge")
    assert_allclose(found["x_m"], np.where((t > 0.495) & (t < 0.525), np.nan, t))
    assert_allclose(found["known_at"][9:14], [0.09, 0.12, 0.12, 0.12, 0.13])


@pytest.mark.parametrize(("kind", "statistic"), [("running_mean", np.nanmean), ("running_median", np.nanmedian)])
@pytest.mark.parametrize("count", [1, 4, 7])
def test_running_statistics_equal_numpy(tmp_path, kind, statistic, count):
    recording = noisy(count=200)
    values = recording["x_n"] = np.round(recording["x_n"], -1)  # so that some are equal
    values[[20, 21, 90]] = np.nan
    expected = [
        np.nan if np.isnan(x) else statistic(values[max(0, i + 1 - count) : i + 1]) for i, x in enumerate(values)
    ]
    assert_allclose(run_node(tmp_path, recording, type=kind, count=count)["x_n"], expected)


def test_zero_follows_drift_and_leaves_a_load_alone(tmp_path):
    t = np.arange(0, 30, 0.005)
    load_n = np.where((t > 20) & (t < 25), 700.0, 0.0)
    found = run_node(tmp_path, {"time_s": t, "fz_n": load_n + 15 + 0.2 * t}, type="zero")
    assert_allclose(found["fz_n"][t > 0.3], load_n[t > 0.3], atol=1.3)


def test_zero_unlearns_a_wrong_first_offset(tmp_path):
    t = np.arange(0, 20, 0.005)
    found = run_node(tmp_path, {"time_s": t, "fz_n": np.where(t < 1, 35.0, -15.0)}, type="zero")
    assert found["fz_n"][-1] == pytest.approx(0, abs=0.1)


def test_corner_sensors_give_the_place_of_a_load(tmp_path):
    x, y = np.meshgrid([0.1, 0.75, 1.4], [0.05, 0.7])
    along, across = x.ravel() / 1.5, y.ravel() / 0.78
    recording, sensors = {"time_s": np.arange(6) / 100}, {}
    for i, j in np.ndindex(2, 2):
        recording[f"corner{i}{j}_n"] = 700 * (along if i else 1 - along) * (across if j else 1 - across)
        sensors[f"corner{i}{j}_n"] = {"x_m": 1.5 * i, "y_m": 0.78 * j}
    found = run_node(tmp_path, recording, type="total_force", sensors=sensors)
    assert_allclose([found["fz_n"], found["cop_x_m"], found["cop_y_m"]], [[700] * 6, x.ravel(), y.ravel()])


def test_a_loaded_plate_with_no_centre_of_pressure_spoils_the_total_and_an_empty_one_does_not(tmp_path):
    recording = {"time_s": [0, 0.01], "a_fz_n": [500, 500], "a_cop_x_m": [0.25, 0.25], "a_cop_y_m": [0, 0]}
    recording |= {"b_fz_n": [1, 200], "b_cop_x_m": [np.nan] * 2, "b_cop_y_m": [np.nan] * 2}
    found = run_node(tmp_path, recording, type="total_force", plates={"a": {"x_m": 1}, "b": {"x_m": 2}})
    assert_array_equal([found["fz_n"], found["cop_x_m"]], [[501, 700], [1.25, np.nan]])
