"""The measures of a stride loop, against known answers and plain NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from footfall import Walker, analyze
from footfall.engine.node import registry
from footfall.engine.node.outputs import new_output
from footfall.engine.streams import FIRST_CHANNEL, PORT
from footfall.nodes.common.stride_loop import ON, Loop, fit_loop, loop_schema
from tests.nodes.markers.support import (
    KNOWN,
    KNOWN_OEP_PCT,
    SPEED_M_S,
    STRIDE_S,
    known_loop,
    on_point,
    only,
    points_of,
    recording_of,
    with_body,
)

PHASE = 2 * np.pi * np.arange(200) / 200
G = 9.80665
SHAPE = ("fsc", "total_torsion_rad", "fst", "fse")


def measure(node_type, path):
    schema, node = loop_schema(6), registry.find(node_type)()
    loop = np.full((1, schema.width + 1), np.nan)
    loop[0, [Loop.point, Loop.stride_time_s, Loop.speed_m_s, PORT]] = (
        ON,
        STRIDE_S,
        SPEED_M_S,
        node.inputs.index("loops"),
    )
    loop[0, [Loop.height_m, Loop.sacrum_height_m, Loop.heel_stride_length_m]] = 1.0, 1.0, 1.0
    fit_loop(loop[0], 6, np.ascontiguousarray(path))
    plan = node.plan({"loops": schema})
    output = new_output(1, plan.outputs[0].width)
    plan.step(loop, output, *plan.other_arguments)
    return dict(zip(plan.outputs[0].channels, output[1, FIRST_CHANNEL:], strict=True))


def test_a_circle():
    circle = Rotation.from_euler("xy", (0.4, 1.0)).apply(
        0.02 * np.column_stack((np.cos(PHASE), np.sin(PHASE), 0 * PHASE))
    )
    found = measure("effort", circle)
    assert [found[name] for name in SHAPE] == pytest.approx([1, 0, 1.5, 1.3948], rel=0.005, abs=1e-6)


def test_a_flat_figure_of_eight_has_no_torsion():
    eight = 0.02 * np.column_stack((0 * PHASE, np.sin(PHASE + 0.1), np.sin(2 * PHASE + 0.2)))
    assert measure("effort", eight)["total_torsion_rad"] == pytest.approx(0, abs=1e-6)


def test_the_worked_example():
    found = measure("effort", known_loop(PHASE))
    assert {name: found[name] for name in KNOWN} == pytest.approx(KNOWN, rel=0.005)
    assert found["plr"] - 1 == pytest.approx(KNOWN["plr"] - 1, rel=0.005)
    assert found["beq"] == pytest.approx(0.036 / ((1 - np.sqrt(1 - 0.25**2)) / 2), rel=0.005)
    energy = measure("oep", known_loop(PHASE))
    assert energy["oep_pct"] == pytest.approx(KNOWN_OEP_PCT, rel=0.005)
    assert energy["vte_j_kg"] == pytest.approx((0.018 * 4 * np.pi / STRIDE_S) ** 2 / 4)
    assert energy["ape_pct"] + energy["mle_pct"] + energy["vte_pct"] == pytest.approx(100)


@given(seed=st.integers(0, 10**6), shift_m=st.tuples(*[st.floats(-50, 50)] * 3), start=st.floats(0, 2 * np.pi))
def test_shape_measures_ignore_rotation_shift_and_start(seed, shift_m, start):
    random = np.random.default_rng(seed)
    path = known_loop(PHASE) + random.normal(0, 0.0005, 3) * np.cos(4 * PHASE)[:, None]
    usual, found = measure("effort", path), measure("effort", Rotation.random(None, random).apply(path) + shift_m)
    assert [found[name] for name in SHAPE] == pytest.approx([usual[name] for name in SHAPE], rel=1e-6)
    later = measure("effort", known_loop(PHASE + start))
    assert [later[name] for name in SHAPE[:3]] == pytest.approx([KNOWN[name] for name in SHAPE[:3]], rel=0.005)


def test_the_plot_is_the_loop():
    found = measure("loop_points", known_loop(PHASE))
    plotted = [[found[f"{axis}_{index}_m"] for axis in ("forward", "left", "up")] for index in range(48)]
    assert plotted == pytest.approx(known_loop(2 * np.pi * np.arange(48) / 48), abs=1e-9)


def as_printed(potential, kinetic):
    correlation = np.correlate(potential / np.linalg.norm(potential), kinetic / np.linalg.norm(kinetic), "full")
    return np.corrcoef(correlation[: len(potential)], np.arange(len(potential)))[0, 1]


def periodic_velocity(path):
    frequencies = 2j * np.pi * np.fft.rfftfreq(len(path), STRIDE_S / len(path))
    return np.fft.irfft(np.fft.rfft(path, axis=0) * frequencies[:, None], axis=0) + np.array([SPEED_M_S, 0, 0])


def test_exchange_is_the_papers_formula():
    path = known_loop(PHASE)
    potential, kinetic = G * (1 + path[:, 2]), (periodic_velocity(path)[:, :2] ** 2).sum(1) / 2
    gains = [np.diff(each, append=each[0]).clip(0).sum() for each in (potential, kinetic, potential + kinetic)]
    found = measure("exchange", path)
    assert 1 - found["ageei"] == pytest.approx(1 - as_printed(potential, kinetic), rel=1e-6)
    assert found["recovery_pct"] == pytest.approx(100 * (1 - gains[2] / (gains[0] + gains[1])))
    assert np.isnan(found["geei"])


@pytest.mark.parametrize(("sign", "recovery_pct", "congruity_pct"), [(1, 100, 0), (-1, 0, 100)])
def test_recovery_tells_a_pendulum_from_a_bounce_where_the_index_does_not(sign, recovery_pct, congruity_pct):
    ahead_m = sign * G * 0.005 / (SPEED_M_S * 4 * np.pi / STRIDE_S)
    found = measure("exchange", np.column_stack((ahead_m * np.cos(2 * PHASE), 0 * PHASE, 0.005 * np.sin(2 * PHASE))))
    assert [found["recovery_pct"], found["congruity_pct"]] == pytest.approx([recovery_pct, congruity_pct], abs=1.5)
    assert found["ageei"] > 0.999


@pytest.mark.slow
@pytest.mark.parametrize("rate_hz", [50, 250])
@pytest.mark.parametrize("prefixes", [("sacrum", "heel_left"), ("sacrum",)], ids=["with a heel", "sacrum alone"])
def test_the_worked_example_through_the_whole_graph(rate_hz, prefixes):
    walker = Walker(cadence_steps_min=120 / STRIDE_S, variability_pct=0, marker_noise_m=0, marker_rate_hz=rate_hz)
    recording = walker.overground(12).markers
    times_s = recording["time_s"]
    sacrum = known_loop(2 * np.pi * times_s / STRIDE_S) + np.outer(times_s, (SPEED_M_S, 0, 0)) + (-0.4, 0, 1)
    recording = only(recording | recording_of(times_s, {"sacrum": sacrum}), *prefixes)
    found = analyze("markers", recording, settings={"sacrum_height_m": 1})
    assert {name: np.median(found["effort"][name]) for name in KNOWN} == pytest.approx(KNOWN, rel=0.005)
    assert np.median(found["oep"]["oep_pct"]) == pytest.approx(KNOWN_OEP_PCT, rel=0.005)
    assert len(found["effort"]["t"]) >= 9


def test_the_segment_model_of_a_body_that_moves_as_one():
    times_s = np.arange(800) / 100
    standing = points_of(with_body(Walker(marker_noise_m=0).back_and_forth(passes=0, steps=1).markers))
    travel = known_loop(2 * np.pi * times_s / STRIDE_S) + np.outer(times_s, (SPEED_M_S, 0, 0))
    points = {label: path[0] + travel for label, path in standing.items() if not label.startswith("heel")}
    exchange = analyze("markers", recording_of(times_s, points))["exchange"]

    path = known_loop(PHASE)
    total = G * path[:, 2] + (periodic_velocity(path) ** 2).sum(1) / 2
    work_j_kg_m = np.abs(np.diff(total, append=total[0])).sum() / (SPEED_M_S * STRIDE_S)
    assert exchange["etaseg_j_kg_m"] == pytest.approx(work_j_kg_m, rel=0.005)
    assert 1 - exchange["geei"] == pytest.approx(1 - exchange["ageei"], rel=0.1)


def test_running_mean_and_median_are_kept_for_each_point():
    found = analyze("markers", Walker().on_treadmill(15).markers, settings={"average_strides": 5})
    for point in ("on", "in"):
        latest = on_point(found["effort"], point)["alr"][-5:]
        assert on_point(found["mean_effort"], point)["alr"][-1] == pytest.approx(latest.mean())
        assert on_point(found["median_effort"], point)["alr"][-1] == np.median(latest)
