"""How the trunk graph's strikes hold up when real recordings are spoiled, by the matching rules of `score`.

python -m benchmarks.trunk_strikes ../shared
"""

import logging
import runpy
import sys
from pathlib import Path

import numpy as np
from scipy.signal import bilinear, lfilter, resample_poly
from scipy.spatial.transform import Rotation

from footfall import analyze
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE

RECORDED_HZ = 100
GROUPS = ("imu/stroke", "imu/ipol", "imu/mobilised*straight", "imu/mobilised*daily", "imu/neura", "walk/")
STAND_S, SETTLING_S = 4, 4  # a derived sensor stands first, which its truth does not count, and then gets going
RANDOM = np.random.default_rng(0)


def without_gyroscope(recording):
    return {name: recording[name] for name in ("time_s", *ACCELEROMETER)}


def remounted(recording, rotation):
    vectors = [
        rotation.apply(np.transpose([recording[name] for name in names])) for names in (ACCELEROMETER, GYROSCOPE)
    ]
    return recording | dict(zip((*ACCELEROMETER, *GYROSCOPE), np.hstack(vectors).T, strict=True))


def begun_at(recording, start_s):
    return {name: values[recording["time_s"] >= start_s] for name, values in recording.items()}


def resampled(recording, rate_hz):
    signals = {name: resample_poly(values, rate_hz, RECORDED_HZ, padtype="line") for name, values in recording.items()}
    return signals | {"time_s": recording["time_s"][0] + np.arange(len(signals["time_s"])) / rate_hz}


def noisy(recording):
    """The standard deviations of bias and noise are 0.2 m/s², and 0.03 rad/s."""
    spreads = {name: 0.2 if name.startswith("acc") else 0.03 for name in recording if name != "time_s"}
    return recording | {
        name: RANDOM.normal(recording[name] + RANDOM.normal(0, spread), spread) for name, spread in spreads.items()
    }


def wobbling(recording, resonance_hz, damping=0.25):
    """The sensor on a soft belt, as a mass on a spring. Each impact rings, which gives it more peaks."""
    turn_rad_s = 2 * np.pi * resonance_hz
    spring = (2 * damping * turn_rad_s, turn_rad_s**2)
    rings = bilinear(spring, (1, *spring), RECORDED_HZ)
    return recording | {
        name: recording[name][0] + lfilter(*rings, recording[name] - recording[name][0]) for name in ACCELEROMETER
    }


def askew(recording, angle_deg):
    """Turned about the vertical, so that the stated forward axis is off."""
    up = np.array([recording[name].mean() for name in ACCELEROMETER])
    return remounted(recording, Rotation.from_rotvec(angle_deg * up / np.linalg.norm(up), degrees=True))


# Each gives a recording and settings, from a recording and the time of its third true strike.
CONDITIONS = {
    "as recorded": lambda recording, _: (recording, {}),
    "50 Hz": lambda recording, _: (resampled(recording, 50), {}),
    "400 Hz": lambda recording, _: (resampled(recording, 400), {}),
    "noise and bias": lambda recording, _: (noisy(recording), {}),
    "wobbling at 6 Hz": lambda recording, _: (wobbling(recording, 6), {}),
    "wobbling at 9 Hz": lambda recording, _: (wobbling(recording, 9), {}),
    "25 degrees askew": lambda recording, _: (askew(recording, 25), {}),
    "no gyroscope": lambda recording, _: (without_gyroscope(recording), {}),
    "begun in mid-walk": lambda recording, third_s: (begun_at(recording, third_s + 0.1), {}),
    "any mounting, axis found": lambda recording, _: (
        remounted(recording, Rotation.random(random_state=RANDOM)),
        {"forward_axis": None},
    ),
}


def read(score, folder):
    """A real or a derived sensor's recording, its settings and its true strikes."""
    truth = score["of_kind"](score["rows"](folder / "truth_contacts.csv"), "strike")
    if (folder / "lower_back.csv").exists():
        table, settings = score["table"](folder / "lower_back.csv"), score["info"](folder)
    else:
        table, settings = score["table"](folder / "virtual_imu.csv"), {"forward_axis": "-z"}
        truth = [strike | {"t": strike["t"] + STAND_S} for strike in truth]
        end_s = table["time_s"][-1] - score["TAIL_S"]
        truth = [strike | {"bout": "0" if STAND_S + SETTLING_S < strike["t"] < end_s else "-1"} for strike in truth]
    return {name: table[name] for name in table.dtype.names}, settings, truth


def folders_of(shared, group):
    found = (folder for folder in shared.glob(f"data/{group}*") if (folder / "truth_contacts.csv").exists())
    return sorted(
        folder for folder in found if (folder / "lower_back.csv").exists() or (folder / "virtual_imu.csv").exists()
    )


def figures(score, folder, spoil):
    """Recall, precision, timing error in ms, the share of right sides, step time error in ms, and the median OEP."""
    recording, own_settings, truth = read(score, folder)
    recording, settings = spoil(recording, truth[2]["t"])
    found = analyze("trunk-imu", recording, settings={"sacrum_height_m": 0.95} | own_settings | settings)
    strikes = [{"t": t, "side": side} for t, side in zip(found["contact"]["t"], found["contact"]["side"], strict=True)]
    truth = [strike for strike in truth if strike["t"] > recording["time_s"][0]]
    pairs, recall, precision = score["match"](strikes, truth, 0.25, score["bouts"](truth), sided=False)
    side = np.mean([ours["side"] == true["side"] for ours, true in pairs])
    sides = np.array([true["side"] for _, true in pairs])
    step_ms = 1000 * abs(np.diff([ours["t"] - true["t"] for ours, true in pairs]))[sides[1:] != sides[:-1]].mean()
    oep_pct = found["oep"]["oep_pct"]
    return recall, precision, score["timing_ms"](pairs), side, step_ms, np.median(oep_pct) if len(oep_pct) else np.nan


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    shared = Path(sys.argv[1])
    score = runpy.run_path(str(shared / "score"))
    for group in GROUPS:
        print(f"{group:26} recall  precision  ms   side  step ms, worst  median OEP and its range")
        for name, spoil in CONDITIONS.items():
            *timing, oep_pct = np.array([figures(score, folder, spoil) for folder in folders_of(shared, group)]).T
            means = "{:.3f}   {:.3f}     {:3.0f}   {:.2f}  {:5.1f}".format(*np.mean(timing, axis=1))
            energy = f"{np.median(oep_pct):.2f} ({oep_pct.min():.1f} to {oep_pct.max():.1f})"
            print(f"  {name:24} {means}    {timing[-1].max():3.0f}    {energy}")
