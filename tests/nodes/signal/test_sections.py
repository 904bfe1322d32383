import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from footfall.nodes.signal import sections

RATE_HZ = 800.0
ORDERS, FREQUENCIES_HZ = st.integers(1, 12), st.floats(0.1, 390)


def assert_same_filter(found, expected):
    frequencies_hz = np.geomspace(0.01, 399, 200)
    responses = [signal.sosfreqz(each, frequencies_hz, fs=RATE_HZ)[1] for each in (found, expected)]
    assert_allclose(*responses, atol=1e-7)
    assert_allclose(sections.steady_state(found), signal.sosfilt_zi(found), rtol=1e-6, atol=1e-9)


@given(ORDERS, FREQUENCIES_HZ, st.sampled_from(["lowpass", "highpass"]))
def test_one_edge_is_as_in_scipy(order, cutoff_hz, kind):
    expected = signal.butter(order, cutoff_hz, kind, fs=RATE_HZ, output="sos")
    assert_same_filter(getattr(sections, kind)(order, cutoff_hz, RATE_HZ), expected)


@given(ORDERS, FREQUENCIES_HZ, st.floats(0.01, 1))
def test_a_band_is_as_in_scipy(order, low_hz, share):
    edges_hz = low_hz, low_hz + share * (395 - low_hz)
    expected = signal.butter(order, edges_hz, "bandpass", fs=RATE_HZ, output="sos")
    assert_same_filter(sections.bandpass(order, *edges_hz, RATE_HZ), expected)


@given(FREQUENCIES_HZ, st.floats(0.1, 50))
def test_a_notch_is_as_in_scipy(frequency_hz, width_hz):
    expected = np.concatenate(signal.iirnotch(frequency_hz, frequency_hz / width_hz, fs=RATE_HZ))[np.newaxis]
    assert_same_filter(sections.notch(frequency_hz, width_hz, RATE_HZ), expected)


def test_a_wide_band_of_high_order_keeps_its_precision():
    noise = np.random.default_rng(0).normal(size=20_000)
    expected = signal.sosfilt(signal.butter(12, (0.5, 300), "bandpass", fs=RATE_HZ, output="sos"), noise)
    assert_allclose(signal.sosfilt(sections.bandpass(12, 0.5, 300, RATE_HZ), noise), expected, atol=1e-6)
