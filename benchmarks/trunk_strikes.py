"""How the trunk graph's strikes hold up when real recordings are spoiled, by the matching rules of `score`.

python -m benchmarks.trunk_strikes ../shared
"""

import logging
import runpy
import sys
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly
from scipy.spatial.transform import Rotation

from footfall import analyze
from footfall.nodes.common.imu import ACCELEROMETER, GYROSCOPE

RECORDED_HZ = 100
GROUPS = ("ipol", "stroke", "mobilised*straight", "mobilised*daily", "neura")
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


# Each gives a recording and settings, from a recording and the time of its third true strike.
CONDITIONS = {
    "as recorded": lambda recording, _: (recording, {}),
    "50 Hz": lambda recording, _: (resampled(recording, 50), {}),
    "400 Hz": lambda recording, _: (resampled(recording, 400), {}),
    "noise and bias": lambda recording, _: (noisy(recording), {}),
    "no gyroscope": lambda recording, _: (without_gyroscope(recording), {}),
    "begun in mid-walk": lambda recording, third_s: (begun_at(recording, third_s + 0.1), {}),
    "any mounting, axis found": lambda recording, _: (
        remounted(recording, Rotation.random(random_state=RANDOM)),
        {"forward_axis": None},
    ),
}


def figures(score, folder, spoil):
    """Recall, precision, timing error in ms, the share of right sides, and the median OEP."""
    table, truth = score["table"](folder / "lower_back.csv"), score["rows"](folder / "truth_contacts.csv")
    truth = score["of_kind"](truth, "strike")
    recording, settings = spoil({name: table[name] for name in table.dtype.names}, truth[2]["t"])
    found = analyze("trunk-imu", recording, settings={"sacrum_height_m": 0.95} | score["info"](folder) | settings)
    strikes = [{"t": t, "side": side} for t, side in zip(found["contact"]["t"], found["contact"]["side"], strict=True)]
    truth = [strike for strike in truth if strike["t"] > recording["time_s"][0]]
    pairs, recall, precision = score["match"](strikes, truth, 0.25, score["bouts"](truth), sided=False)
    side = np.mean([ours["side"] == true["side"] for ours, true in pairs])
    oep_pct = found["oep"]["oep_pct"]
    return recall, precision, score["timing_ms"](pairs), side, np.median(oep_pct) if len(oep_pct) else np.nan


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    shared = Path(sys.argv[1])
    score = runpy.run_path(str(shared / "score"))
    for group in GROUPS:
        print(f"{group:26} recall  precision  ms   side  median OEP and its range")
        for name, spoil in CONDITIONS.items():
            *timing, oep_pct = np.array([figures(score, f, spoil) for f in sorted(shared.glob(f"data/imu/{group}*"))]).T
            means = "{:.3f}   {:.3f}     {:3.0f}   {:.2f}".format(*np.mean(timing, axis=1))
            print(f"  {name:24} {means}  {np.median(oep_pct):.2f} ({oep_pct.min():.1f} to {oep_pct.max():.1f})")
