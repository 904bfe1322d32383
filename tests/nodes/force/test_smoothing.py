import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall.node import Schema
from footfall.nodes.force.history import new_samples
from footfall.nodes.force.smoothing import new_smoother, smooth, smoothing_windows


def smoothed(force_n, cop, rate_hz):
    """Each smoothed force and centre of pressure, by the newest sample that went into it."""
    schema = Schema(["fz_n"], rate_hz)
    windows = smoothing_windows(schema)
    samples, smoother = new_samples(schema)[: len(force_n)], new_smoother(windows)
    samples["force_n"], samples["located_n"], samples["moment"] = force_n, force_n, force_n * cop
    for index in range(len(force_n)):
        smooth(windows, smoother, samples[index], samples[index])
    return samples["smooth_n"], samples["cop"], windows.span_samples


@pytest.mark.parametrize(
    ("rate_hz", "lengths"),
    [(100, [2, 2]), (200, [4, 3, 2]), (800, [16, 13, 2]), (1200, [24, 20]), (8000, [160, 133, 2])],
)
def test_it_is_a_mean_over_a_period_of_each_mains_frequency(rate_hz, lengths):
    rng, taps = np.random.default_rng(0), np.ones(1)
    force_n, cop = rng.uniform(300, 900, 700), rng.normal(size=700) + 1j * rng.normal(size=700)
    for length in lengths:
        taps = np.convolve(taps, np.ones(length) / length)
    found_n, found_cop, span = smoothed(force_n, cop, rate_hz)
    expected_n = np.convolve(force_n, taps, "valid")
    assert span == len(taps)
    assert_allclose(found_n[span - 1 :], expected_n, rtol=1e-12)
    assert_allclose(found_cop[span - 1 :], np.convolve(force_n * cop, taps, "valid") / expected_n, atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("wild_n", [np.nan, 1e300])
def test_a_wild_value_leaves_no_trace_wherever_it_falls(wild_n):
    for index in range(40, 40 + 16 * 13):
        force_n = np.full(300, 700.0)
        force_n[index] = wild_n
        found_n, _, span = smoothed(force_n, 0.5, 800)
        assert (span + np.flatnonzero(found_n[span:] != 700)).tolist() == list(range(index, index + span))
