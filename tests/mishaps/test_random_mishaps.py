"""Whatever goes wrong, and for whoever walks, no unflagged result is wrong."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from footfall import Walker, analyze
from tests.mishaps.support import (
    clipped,
    codes,
    fallen,
    frozen,
    mirrored,
    shifted,
    standing,
    swapped,
    unflagged,
    wrong_results,
    zeroed,
)
from tests.support import between

pytestmark = pytest.mark.slow

SECONDS = 12
WALKERS = [
    Walker(rate_hz=400),
    Walker(speed_m_s=0.5, rate_hz=300, seed=1),
    Walker(
        speed_m_s=0.8, step_time_asymmetry_pct=20, step_length_asymmetry_pct=20, stiff_leg="left", rate_hz=400, seed=2
    ),
    Walker(gait="run", speed_m_s=3, rate_hz=400, seed=3),
    Walker(speed_m_s=1, foot_strike="toes", height_m=1.3, mass_kg=30, heading=-1, rate_hz=400, seed=4),
    Walker(speed_m_s=1.6, mass_kg=95, noise_n=5, rate_hz=300, seed=5),
]
FIRST_STRIDE_S = 2.0  # in which nothing can yet contradict a setting or a side

walkers = st.sampled_from(WALKERS)
starts_s = st.integers(300, 800).map(lambda hundredths: hundredths / 100)
lengths_s = st.sampled_from([0.01, 0.02, 0.05, 0.15, 0.5, 1.0, 2.0])
labels = st.sampled_from(["heel_left", "heel_right", "toe_left", "toe_right", "sacrum", "asis_left"])


@cache
def clean_walk(walker):
    trial = walker.on_treadmill(SECONDS)
    sensors = {topic: getattr(trial, topic) for topic in ("force", "markers", "trunk_imu", "shoe_left", "shoe_right")}
    right = {"belt_speed_m_s": walker.speed_m_s, "mass_kg": walker.mass_kg, "sacrum_height_m": 0.58 * walker.height_m}
    return sensors, right, analyze("lab", *sensors.items(), settings=right)


@st.composite
def plate_faults(draw):
    start_s, kind = draw(starts_s), draw(st.sampled_from(["zeros", "frozen", "spike", "leap", "clipped"]))
    end_s, size = start_s + draw(lengths_s), draw(st.sampled_from([-1, 1, 10]))
    return {
        "zeros": lambda force: zeroed(force, start_s, end_s),
        "frozen": lambda force: frozen(force, start_s, end_s),
        "spike": lambda force: shifted(force, start_s, start_s + 0.004, "fz_n", 500 * size),
        "leap": lambda force: shifted(force, start_s, start_s + 0.006, "cop_x_m", 0.3 * size),
        "clipped": lambda force: clipped(force, (0.76 + start_s / 40) * force["fz_n"].max()),
    }[kind]


@st.composite
def marker_faults(draw):
    start_s, kind = draw(starts_s), draw(st.sampled_from(["zeros", "frozen", "jump", "fallen"]))
    end_s, label, axis = start_s + draw(lengths_s), draw(labels), draw(st.sampled_from("xyz"))
    return {
        "zeros": lambda markers: zeroed(markers, start_s, end_s, f"{label}_"),
        "frozen": lambda markers: frozen(markers, start_s, end_s, f"{label}_"),
        "jump": lambda markers: shifted(markers, start_s, min(end_s, start_s + 0.2), f"{label}_{axis}", 0.3),
        "fallen": lambda markers: fallen(markers, label, start_s),
    }[kind]


@settings(max_examples=150)
@given(walkers, st.sampled_from([["force"], ["markers"], ["force", "markers"]]), plate_faults(), marker_faults())
def test_faulty_samples(walker, topics, spoil_force, spoil_markers):
    sensors, right, clean = clean_walk(walker)
    spoiled = {"force": spoil_force(sensors["force"]), "markers": spoil_markers(sensors["markers"])}
    found = analyze("lab", *((topic, spoiled[topic]) for topic in topics), settings=right)
    assert wrong_results(found, clean) == []
    assert len(unflagged(found["contact"])["t"]) or "force_clipped" in codes(found)


@settings(max_examples=80)
@given(
    walkers,
    st.sampled_from([1, 0, 0.5, 0.8, 1.25, 2, 3.6]),
    st.sampled_from([1, 0.6, 0.85]),
    st.sampled_from([None, "force", "markers", "shoes"]),
    st.sets(st.sampled_from(["trunk_imu", "shoes"])),
)
def test_wrong_claims(walker, belt_factor, mass_factor, mixed_up, worn):
    whole, right, clean = clean_walk(walker)
    sensors = {"force": whole["force"], "markers": whole["markers"]}
    sensors |= {"trunk_imu": whole["trunk_imu"]} if "trunk_imu" in worn else {}
    if "shoes" in worn or mixed_up == "shoes":
        shoes = ("shoe_left", "shoe_right")
        sensors |= dict(zip(shoes[:: -1 if mixed_up == "shoes" else 1], (whole[shoe] for shoe in shoes), strict=True))
    sensors |= {"force": mirrored(whole["force"])} if mixed_up == "force" else {}
    sensors |= {"markers": swapped(whole["markers"])} if mixed_up == "markers" else {}
    wrong = {"belt_speed_m_s": belt_factor * walker.speed_m_s, "mass_kg": mass_factor * walker.mass_kg}
    found = analyze("lab", *sensors.items(), settings=right | wrong)
    assert wrong_results({topic: between(table, FIRST_STRIDE_S, np.inf) for topic, table in found.items()}, clean) == []
    expected = {"wrong_belt_speed": belt_factor != 1, "wrong_mass": mass_factor != 1, "sides": mixed_up is not None}
    for cause, is_so in expected.items():
        assert any(code.startswith(cause) for code in standing(found)) == is_so, cause
