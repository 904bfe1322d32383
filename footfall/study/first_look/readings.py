"""What an inertial sensor, a treadmill or a strap reads."""

import math

import numpy as np

from footfall.engine.timeseries.time_series import TimeSeries
from footfall.nodes.common.records import GRAVITY_M_S2
from footfall.nodes.shoe.axis import GRAVITY_SHARE
from footfall.sources.devices.device import IMU_CHANNELS
from footfall.sources.files.axes import name_of
from footfall.study.first_look.findings import Findings, last_means, last_rows, listed

KM_H_PER_M_S = 3.6
STILL_M_S2 = 1.0
_BELTS = {"speed_m_s": "speed", "left_speed_m_s": "left belt", "right_speed_m_s": "right belt"}


def look_at_sensor(series: TimeSeries) -> Findings:
    rows = last_rows(series)[:, [series.channels.index(name) for name in IMU_CHANNELS[:3]]]
    rows = rows[np.isfinite(rows).all(axis=1)]
    if not len(rows):
        return Findings(doubts=["the acceleration is missing from every sample."])
    has_gyroscope = math.isfinite(last_means(series).get(IMU_CHANNELS[3], math.nan))
    findings = Findings("accelerometer and gyroscope" if has_gyroscope else "accelerometer alone")
    mean_m_s2 = rows.mean(axis=0)
    size_m_s2 = float(np.linalg.norm(mean_m_s2))
    if np.linalg.norm(rows.std(axis=0)) > STILL_M_S2:
        findings.facts.append("It was moving, so gravity could not be checked.")
    elif abs(size_m_s2 / GRAVITY_M_S2 - 1) > GRAVITY_SHARE:
        findings.doubts.append(
            f"at rest it reads {size_m_s2:.2f} m/s2, not 9.81. It must send m/s2, with gravity left in."
        )
    else:
        tilt_deg = math.degrees(math.acos(min(1.0, np.abs(mean_m_s2).max() / size_m_s2)))
        findings.facts.append(f"gravity: {size_m_s2:.2f} m/s2")
        findings.facts.append(f"up: its {name_of(mean_m_s2)} axis, tilted by {tilt_deg:.0f} degrees")
    return findings


def look_at_belt(series: TimeSeries) -> Findings:
    latest = _latest(series)
    facts = [f"{words}: {as_speed(latest[name])}" for name, words in _BELTS.items() if name in latest]
    if not facts:
        return Findings(doubts=["no reading holds a speed."])
    if "incline_rad" in latest and abs(latest["incline_rad"]) < math.pi / 2:
        facts.append(f"incline: {100 * math.tan(latest['incline_rad']):z.1f} %")
    return Findings(facts=[*facts, "Compare it with the treadmill's own display."])


def look_at_heart_rate(series: TimeSeries) -> Findings:
    if rate_bpm := _latest(series).get("heart_rate_bpm"):
        return Findings(facts=[f"{rate_bpm:.0f} beats a minute"])
    return Findings(doubts=["no reading holds a heart rate. Is the strap worn, and moist?"])


def look_at_channels(series: TimeSeries) -> Findings:
    return Findings(facts=[listed([f"{name} {value:.4g}" for name, value in last_means(series).items()])])


def as_speed(speed_m_s: float) -> str:
    return f"{speed_m_s:z.2f} m/s ({KM_H_PER_M_S * speed_m_s:z.1f} km/h)"


def _latest(series: TimeSeries) -> dict[str, float]:
    """Of each channel that has had a value."""
    known = {name: column[np.isfinite(column)] for name, column in zip(series.channels, series.data.T, strict=True)}
    return {name: float(values[-1]) for name, values in known.items() if len(values)}
