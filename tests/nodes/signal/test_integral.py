import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_trapezoid

from tests.support import blanked, run_node

TIME_S = np.arange(1000) / 100


def test_it_matches_scipy_and_starts_again_after_a_gap(tmp_path):
    values = np.random.default_rng(0).normal(size=1000)
    recording = blanked({"time_s": TIME_S, "a_m_s2": values, "b_m_s": values, "c_n": values}, 4, 5)
    found = run_node(tmp_path, recording, type="integral")
    before, after = (cumulative_trapezoid(part, dx=0.01, initial=0) for part in (values[:400], values[500:]))
    for name in ("a_m_s", "b_m", "c_n_s"):
        assert_allclose(found[name], np.concatenate((before, np.full(100, np.nan), after)), atol=1e-12)


def test_with_a_memory_an_offset_levels_off(tmp_path):
    found = run_node(tmp_path, {"time_s": TIME_S, "a_m_s": np.ones(1000)}, type="integral", memory_s=2)
    assert_allclose(found["a_m"], 2 * (1 - np.exp(-TIME_S / 2)), atol=0.01)
