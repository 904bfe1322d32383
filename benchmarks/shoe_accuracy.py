"""The shoe-imu graph on both feet of every recording, and on the same signals made worse.

python -m benchmarks.shoe_accuracy ../shared/data
"""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from benchmarks.shoe_recordings import SIDES, Shoe, columns, derived, low_pass, worn
from footfall import analyze

TOLERANCE_S = 0.25
Change = Callable[[np.ndarray], np.ndarray]


def measure(shoes: Iterable[Shoe], change: Change = np.copy) -> dict[str, float]:
    """Stances are paired by their foot off. Errors are mean absolute ones, and delays 95th percentiles."""
    pairs, true_count, found_count = [], 0, 0
    for shoe in shoes:
        samples = change(shoe.samples)
        out = analyze("shoe-imu", columns(samples), settings={"side": shoe.side}, topics=["contact", "stance"])
        stance, contact = out["stance"], out["contact"]
        bouts_s = [(max(start_s, samples[0, 0] + 2), end_s) for start_s, end_s in shoe.bouts_s]
        is_unpaired = _inside(stance["t"], bouts_s)
        for (strike_s, off_s), is_scored in zip(shoe.stances_s, _inside(shoe.stances_s[:, 1], bouts_s), strict=True):
            true_count += is_scored
            for index in np.flatnonzero(abs(stance["t"] - off_s) <= TOLERANCE_S)[:1]:
                is_unpaired[index] = False
                found_s = stance["t"][index] - np.array([stance["contact_time_s"][index], 0])
                known_s = (contact["known_at"][np.argmin(abs(contact["t"] - found_s[0]))], stance["known_at"][index])
                errors_s = np.concatenate((found_s, known_s)) - (strike_s, off_s, strike_s, off_s)
                pairs += [(*(1000 * errors_s), stance["gait"][index] == "run")] if is_scored else []
        found_count += is_unpaired.sum()
    strike_ms, off_ms, strike_delay_ms, off_delay_ms, is_run = np.array(pairs).T
    return {
        "stances": true_count,
        "recall": len(pairs) / true_count,
        "precision": len(pairs) / (len(pairs) + found_count),
        "called_run": is_run.mean(),
        "strike_ms": abs(strike_ms).mean(),
        "off_ms": abs(off_ms).mean(),
        "contact_ms": abs(off_ms - strike_ms).mean(),
        "strike_bias_ms": np.median(strike_ms),
        "off_bias_ms": np.median(off_ms),
        "contact_bias_ms": np.median(off_ms - strike_ms),
        "strike_delay_ms": np.percentile(strike_delay_ms, 95),
        "off_delay_ms": np.percentile(off_delay_ms, 95),
    }


def _inside(times_s: np.ndarray, bouts_s: list[tuple[float, float]]) -> np.ndarray:
    return np.any([(start_s <= times_s) & (times_s <= end_s) for start_s, end_s in bouts_s], axis=0)


def without_gyroscope(samples: np.ndarray) -> np.ndarray:
    return samples[:, :4]


def mirrored(samples: np.ndarray) -> np.ndarray:
    mount = Rotation.from_rotvec([1, -2, 0.5]).as_matrix() * [1, -1, 1]
    return np.column_stack((samples[:, 0], samples[:, 1:4] @ mount, samples[:, 4:] @ mount))


def resampled(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    own_hz = (len(samples) - 1) / np.ptp(samples[:, 0])
    values = low_pass(samples[:, 1:], 0.4 * rate_hz, own_hz) if rate_hz < own_hz else samples[:, 1:]
    times_s = np.arange(samples[0, 0], samples[-1, 0], 1 / rate_hz)
    return np.column_stack((times_s, CubicSpline(samples[:, 0], values)(times_s)))


def noisy(samples: np.ndarray) -> np.ndarray:
    spread = np.array([0, 0.5, 0.5, 0.5, 0.05, 0.05, 0.05])
    return np.random.default_rng(0).normal(samples + spread * [0, 1, -1, 1, 1, -1, 1], spread)


def saturated(samples: np.ndarray) -> np.ndarray:
    limits = np.array([np.inf, *[4 * 9.80665] * 3, *[np.radians(500)] * 3])
    return np.clip(samples, -limits, limits)


CHANGES: dict[str, Change] = {
    "as recorded": np.copy,
    "no gyroscope": without_gyroscope,
    "turned and mirrored": mirrored,
    "50 Hz": partial(resampled, rate_hz=50),
    "400 Hz": partial(resampled, rate_hz=400),
    "noise and bias": noisy,
    "4 g and 500 deg/s": saturated,
    "first 8 s cut": lambda samples: samples[samples[:, 0] > 8],
}


def print_figures(
    figures_of: Callable[..., dict[str, float]], sets: dict[str, list], changes: dict[str, Change]
) -> None:
    for title, change in changes.items():
        print(f"== {title}")
        for name, members in sets.items():
            print(f"{name}:", ", ".join(f"{key} {value:.3g}" for key, value in figures_of(members, change).items()))


def main(data: Path) -> None:
    sets = {
        name: [worn(folder, side) for folder in sorted(data.glob(f"imu/{name}_*")) for side in SIDES]
        for name in ("gaitmap", "ipol", "stroke", "neura")
    }
    for name, pattern in (("derived walk", "WBDS*"), ("derived run", "RBDS*")):
        sets[name] = [derived(path, side) for path in sorted(data.glob(f"files/c3d/{pattern}")) for side in SIDES]
    print_figures(measure, sets, CHANGES)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
