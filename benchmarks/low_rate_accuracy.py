"""What the shoe and trunk graphs lose at a Movella DOT's 60 Hz, on every real recording with a worn sensor.

python -m benchmarks.low_rate_accuracy ../shared
"""

import logging
import runpy
import sys
from functools import partial
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from benchmarks import shoe_accuracy, trunk_strikes
from benchmarks.shoe_recordings import SIDES, columns, derived, worn
from footfall import analyze

SAME_EVENT_S = 0.1
SHOE_FIGURES = ("stances", "recall", "precision", "strike_ms", "off_ms", "contact_ms", "contact_bias_ms")
# What is compared record by record, in per cent of its value at the recorded rate.
FIELDS = {
    "shoe-imu": (("stance", "contact_time_s"), ("stride", "stride_time_s"), ("shock", "peak_shock_g")),
    "trunk-imu": (("step", "step_time_s"), ("step", "speed_m_s"), ("oep", "oep_pct"), ("effort", "beqp")),
}


def unfiltered(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """As from a sensor that lets every impact alias."""
    times_s = np.arange(samples[0, 0], samples[-1, 0], 1 / rate_hz)
    return np.column_stack((times_s, CubicSpline(samples[:, 0], samples[:, 1:])(times_s)))


CHANGES = {
    "as recorded": np.copy,
    "60 Hz": partial(shoe_accuracy.resampled, rate_hz=60),
    "60 Hz, unfiltered": partial(unfiltered, rate_hz=60),
}


def shoes_against_truth(shoes: list, change: shoe_accuracy.Change) -> dict[str, float]:
    figures = shoe_accuracy.measure(shoes, change)
    return {name: figures[name] for name in SHOE_FIGURES}


def trunks_against_truth(score: dict, folders: list[Path], change: shoe_accuracy.Change) -> dict[str, float]:
    def spoil(recording: dict, _: float) -> tuple[dict, dict]:
        return columns(change(samples_of(recording))), {}

    means = np.mean([trunk_strikes.figures(score, folder, spoil)[:5] for folder in folders], axis=0)
    return dict(zip(("recall", "precision", "strike_ms", "side", "step_ms"), means, strict=True))


def samples_of(recording: dict) -> np.ndarray:
    return np.column_stack([recording[name] for name in columns(np.empty((0, 7)))])


def against_itself(graph: str, walks: list[tuple[np.ndarray, dict]]) -> None:
    """Records are paired by time. A walk's shift is the median of its differences."""
    topics = {topic for topic, _ in FIELDS[graph]}
    found = {
        title: [
            analyze(graph, columns(change(samples)), settings=settings, topics=topics) for samples, settings in walks
        ]
        for title, change in CHANGES.items()
    }
    recorded = found.pop("as recorded")
    for title, changed in found.items():
        for topic, field in FIELDS[graph]:
            tables = [(ours[topic], theirs[topic]) for ours, theirs in zip(changed, recorded, strict=True)]
            each_pct = [pct for pair in tables if len(pct := differences_pct(*pair, field))]
            all_pct, shifts_pct = abs(np.concatenate(each_pct)), np.array([np.median(pct) for pct in each_pct])
            flagged = np.mean([bool(flag) for table, _ in tables for flag in table["flag"]])
            print(
                f"{title}, {topic}.{field}: {len(all_pct)} of {sum(np.isfinite(own[field]).sum() for _, own in tables)}"
                f" paired, median {np.median(all_pct):.1f} %, 95th percentile {np.percentile(all_pct, 95):.1f} %,"
                f" shift {np.median(shifts_pct):+.1f} % ({shifts_pct.min():+.1f} to {shifts_pct.max():+.1f}),"
                f" {flagged:.0%} flagged"
            )


def differences_pct(found: dict, reference: dict, field: str) -> np.ndarray:
    ours, theirs = np.nonzero(abs(found["t"][:, np.newaxis] - reference["t"]) < SAME_EVENT_S)
    each_pct = 100 * (found[field][ours] / reference[field][theirs] - 1)
    return each_pct[np.isfinite(each_pct)]


def main(shared: Path) -> None:
    data, score = shared / "data", runpy.run_path(str(shared / "score"))
    shoes = {
        name: [worn(folder, side) for folder in sorted(data.glob(f"imu/{name}_*")) for side in SIDES]
        for name in ("gaitmap", "ipol", "stroke", "neura")
    }
    real_shoes = [(shoe.samples, {"side": shoe.side}) for each in shoes.values() for shoe in each]
    for name, pattern in (("derived walk", "WBDS*"), ("derived run", "RBDS*")):
        shoes[name] = [derived(path, side) for path in sorted(data.glob(f"files/c3d/{pattern}")) for side in SIDES]
    print("SHOES, against the truth")
    shoe_accuracy.print_figures(shoes_against_truth, shoes, CHANGES)
    print(f"\n{len(real_shoes)} REAL SHOES, against the recorded rate")
    against_itself("shoe-imu", real_shoes)

    trunks = {group: trunk_strikes.folders_of(shared, group) for group in trunk_strikes.GROUPS}
    print("\nTRUNKS, against the truth")
    shoe_accuracy.print_figures(partial(trunks_against_truth, score), trunks, CHANGES)
    read = [trunk_strikes.read(score, folder) for folder in trunk_strikes.folders_of(shared, "imu/")]
    print(f"\n{len(read)} REAL TRUNKS, against the recorded rate")
    walks = [(samples_of(recording), {"sacrum_height_m": 0.95} | settings) for recording, settings, _ in read]
    against_itself("trunk-imu", walks)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main(Path(sys.argv[1]))
