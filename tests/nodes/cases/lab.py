import numpy as np

from footfall import Walker
from tests.nodes.cases import Case
from tests.support import between

# The second plate stands in for a lesser sensor. It times each event 50 ms later, and goes on when the first stops.
SENSORS = {"force": "cut short:steps.step", "markers": "lagging:steps.step", "doubts": "wrong belt:doubts.output"}
CHANGES = {"by": "side", "prefer": ["markers"], "wait_s": 0.1, "same_within_s": 0.01, "else_markers": "step_length_m"}
WITNESSES = {"force": "wrong belt:force.feet.contacts", "markers": "wrong belt:markers.feet.contacts"}
CASES = {
    "best": Case(SENSORS, {}, CHANGES | {"heeds": []}),
    "cross_check": Case(WITNESSES | {"force_steps": "wrong belt:force.steps.step"}, {}, {"belt_speed_m_s": 0}),
}


def _plate(seconds, lag_s, **settings):
    force = between(Walker(rate_hz=200).on_treadmill(20).force, 0, seconds)
    return "force", {"force": force | {"time_s": force["time_s"] + lag_s}}, settings


def _wrong_belt():
    """The treadmill's readings are now and then in km/h."""
    trial, times_s = Walker(rate_hz=200).on_treadmill(20), np.arange(0, 20, 0.5)
    belt = {"time_s": times_s, "speed_m_s": np.where((times_s % 12 > 3) & (times_s % 12 < 5), 4.3, 1.2)}
    return "lab", {"force": trial.force, "markers": trial.markers, "belt": belt}, {}


RECORDINGS = {
    "wrong belt": _wrong_belt,
    "cut short": lambda: _plate(10, 0.0),
    "lagging": lambda: _plate(20, 0.05, belt_speed_m_s=1.2),
}
