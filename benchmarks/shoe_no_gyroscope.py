"""A shoe's accelerometer alone, against the same sensor with its gyroscope, on both feet of every real recording.

python -m benchmarks.shoe_no_gyroscope ../shared/data
"""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.shoe_accuracy import CHANGES, Change, measure, print_figures, resampled, without_gyroscope
from benchmarks.shoe_recordings import SIDES, Shoe, columns, worn
from footfall import analyze

SETS = ("stroke", "ipol", "gaitmap", "neura")
SHOWN = ("recall", "precision", "strike_bias_ms", "strike_ms", "off_bias_ms", "off_ms", "contact_bias_ms", "contact_ms")
CONDITIONS = {name: change for name, change in CHANGES.items() if change is not without_gyroscope} | {
    f"{rate_hz} Hz": partial(resampled, rate_hz=rate_hz) for rate_hz in (128, 200)
}


def timed_by_gyroscope(shoe: Shoe) -> Shoe:
    stance = analyze("shoe-imu", columns(shoe.samples), settings={"side": shoe.side}, topics=["stance"])["stance"]
    return replace(shoe, stances_s=np.column_stack((stance["t"] - stance["contact_time_s"], stance["t"])))


def people_of(data: Path, name: str) -> list[list[Shoe]]:
    folders = sorted(data.glob(f"imu/{name}_*"))
    return [[timed_by_gyroscope(worn(folder, side)) for side in SIDES] for folder in folders]


def compare(people: list[list[Shoe]], change: Change = np.copy) -> dict[str, float]:
    """Means over people, and the worst person's contact time."""
    each = [measure(shoes, lambda samples: without_gyroscope(change(samples))) for shoes in people]
    means = {key: float(np.mean([figures[key] for figures in each])) for key in SHOWN}
    return means | {"worst_contact_ms": max(figures["contact_ms"] for figures in each)}


def main(data: Path) -> None:
    print_figures(compare, {name: people_of(data, name) for name in SETS}, CONDITIONS)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
