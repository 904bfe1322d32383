"""The statistics against pingouin, published examples, and studies whose truth is known."""

import numpy as np
import pandas as pd
import pingouin
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pytest import approx

from footfall.study.statistics.agreement import agreement
from footfall.study.statistics.icc import intraclass
from footfall.study.statistics.repeatability import repeatability, response
from footfall.study.statistics.variance import mean_squares
from tests.study.support import simulated_study

KINDS = {"a1": "ICC(A,1)", "ak": "ICC(A,k)", "c1": "ICC(C,1)", "ck": "ICC(C,k)"}
NAMES = ["subject", "speed", "trial", "subject_speed", "subject_trial", "speed_trial", "residual"]
SDS = {(0,): 2.0, (1,): 1.5, (2,): 0.5, (0, 1): 1.0, (0, 2): 0.7, (1, 2): 0.4, (0, 1, 2): 0.6}


@pytest.fixture(autouse=True)
def unrounded(monkeypatch):
    monkeypatch.setitem(pingouin.options, "round.column.CI95", None)


def as_frame(values, *factors):
    return pd.DataFrame([(*cell, value) for cell, value in np.ndenumerate(values)], columns=[*factors, "value"])


@pytest.mark.parametrize(("subjects", "trials"), [(5, 2), (8, 4), (30, 3)])
def test_iccs_and_their_intervals_equal_pingouins(subjects, trials):
    values = simulated_study(np.random.default_rng(subjects), (subjects, 1, trials), SDS)[:, 0]
    expected = pingouin.intraclass_corr(as_frame(values, "subject", "trial"), "subject", "trial", "value")
    found = intraclass(values).model_dump()
    for kind, name in KINDS.items():
        row = expected.set_index("Type").loc[name]
        assert_allclose([found[f"icc_{kind}"], *found[f"icc_{kind}_ci"]], [row["ICC"], *row["CI95"]], rtol=1e-9)


def test_mean_squares_equal_pingouins():
    values = simulated_study(np.random.default_rng(1), (6, 4, 3), SDS)
    frame = as_frame(values, "subject", "speed", "trial")
    expected = pingouin.rm_anova(frame, "value", ["speed", "trial"], "subject")
    found = mean_squares(values)
    effects = [(1,), (2,), (1, 2)]
    assert_allclose([found[effect].value for effect in effects], expected["MS"])
    assert_allclose([found[effect].value / found[0, *effect].value for effect in effects], expected["F"])


def test_agreement_equals_pingouins():
    random = np.random.default_rng(2)
    first = random.uniform(0.4, 0.8, 40)
    second = first * random.normal(1.02, 0.03, 40)
    found = agreement(first, second)
    paired = pingouin.ttest(second, first, paired=True).iloc[0]
    assert_allclose([found.t, found.t_p, *found.bias_ci], [paired["T"], paired["p_val"], *paired["CI95"]])
    tau = pingouin.corr(abs(second - first), (first + second) / 2, method="kendall").iloc[0]
    assert_allclose([found.tau, found.tau_p], [tau["r"], tau["p_val"]])
    # It gives its limits only as a picture.
    axes = pingouin.plot_blandaltman(second, first, ax=Figure().subplots())
    lines = {line.get_ydata()[0] for line in axes.lines} - {0}
    assert_allclose([found.lower_limit, found.bias, found.upper_limit], sorted(lines))
    bands = sorted((band.get_y(), band.get_y() + band.get_height()) for band in axes.patches)
    assert_allclose([found.lower_limit_ci, found.bias_ci, found.upper_limit_ci], bands)


def test_shrout_and_fleiss_example():
    """Psychological Bulletin 1979, 86, 420: six targets and four judges. The intervals are those of R's psych."""
    judges = [[9, 6, 8, 7, 10, 6], [2, 1, 4, 1, 5, 2], [5, 3, 6, 2, 6, 4], [8, 2, 8, 6, 9, 7]]
    found = intraclass(np.array(judges, float).T)
    assert [found.icc_a1, found.icc_c1, found.icc_ak, found.icc_ck] == approx([0.29, 0.71, 0.62, 0.91], abs=0.0051)
    assert [*found.icc_a1_ci, *found.icc_ck_ci] == approx([0.019, 0.76, 0.676, 0.99], abs=0.005)


def test_bland_and_altman_example():
    """Lancet 1986, 1, 307: peak flow by two meters, in l/min."""
    large = [494, 395, 516, 434, 476, 557, 413, 442, 650, 433, 417, 656, 267, 478, 178, 423, 427]
    mini = [512, 430, 520, 428, 500, 600, 364, 380, 658, 445, 432, 626, 260, 477, 259, 350, 451]
    found = agreement(np.array(mini, float), np.array(large, float))
    assert [found.bias, found.sd, *found.bias_ci] == approx([-2.1, 38.8, -22.0, 17.8], abs=0.05)


def test_variance_components_are_recovered():
    random = np.random.default_rng(3)
    studies = [repeatability(simulated_study(random, (20, 6, 6), SDS)).variance for _ in range(300)]
    for name, sd in zip(NAMES, SDS.values(), strict=True):
        assert np.mean([study[name] for study in studies]) == approx(sd**2, rel=0.12), name


@pytest.mark.slow
def test_intervals_cover_the_truth_in_a_study_of_pierrynowskis_size():
    random, speeds_m_s = np.random.default_rng(4), np.array([0.67, 0.89, 1.12, 1.34])
    sds = {(0,): 2.0, (2,): 0.2, (0, 1): 1.0, (0, 2): 0.7, (0, 1, 2): 0.6}
    truth = {"icc_a1": 5 / (5 + 0.04 + 0.85), "icc_ck": 5 / (5 + 0.85 / 2), "sem": 0.6, "slope": 30.0}
    covered = []
    for _ in range(400):
        values = simulated_study(random, (8, 4, 2), sds) + truth["slope"] * speeds_m_s[:, None]
        repeated = repeatability(values)
        found = repeated.model_dump() | response(values, speeds_m_s, repeated).model_dump()
        covered.append([found[f"{name}_ci"][0] < value < found[f"{name}_ci"][1] for name, value in truth.items()])
    assert np.mean(covered, 0) == approx([0.95] * 4, abs=0.04)


@given(st.integers(0, 1000), st.floats(1e-6, 1e6), st.floats(-100, 100))
def test_units_and_zero_do_not_change_an_icc(seed, scale, shift):
    values = simulated_study(np.random.default_rng(seed), (6, 3, 2), SDS)
    found, moved = intraclass(values), intraclass((values + shift) * scale)
    assert [moved.icc_a1, *moved.icc_a1_ci] == approx([found.icc_a1, *found.icc_a1_ci], abs=1e-6)
    assert found.icc_a1_ci[0] <= found.icc_a1 <= found.icc_a1_ci[1] <= 1


def test_what_cannot_be_computed_is_none():
    values = np.array([0.1, 0.7, 0.3, 0.9])
    same, shifted = agreement(values, values), agreement(values, values + 0.1)
    assert (same.bias, same.icc_a1, same.icc_a1_ci, same.t, same.tau) == (0, 1, (1, 1), None, None)
    assert (shifted.icc_c1, shifted.t, shifted.tau) == (1, None, None)
    assert agreement(values[:2], values[:2]).bias is None
    assert intraclass(np.full((4, 3), 0.1)).icc_a1 is None
    assert repeatability(np.array([[[-1.0, 1]], [[2, 3]]])).cv_pct is None
    assert intraclass(np.array([[1.0, 5], [5, 1.1], [3, 3]])).icc_ak is None
