"""What the checks flag and tell on real recordings with no mishap, given the settings that are known for each.

python -m benchmarks.false_alarms ../shared/data
"""

import json
import logging
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from footfall import analyze

FILES = {
    "force": "force.csv",
    "markers": "markers.csv",
    "trunk_imu": "lower_back.csv",
    "shoe_left": "foot_left.csv",
    "shoe_right": "foot_right.csv",
}
SETTINGS = ("belt_speed_m_s", "mass_kg", "sacrum_height_m", "forward_axis")
SETS = ("walk", "rough", "run", "clinic", "imu")
FLAGS_OF_CHECKS = ("implausible", "conflict")


@dataclass
class Tally:
    recordings: int = 0
    records: Counter = field(default_factory=Counter)  # by topic
    flagged: Counter = field(default_factory=Counter)
    notices: dict[str, list[str]] = field(default_factory=dict)  # by code, the recordings that raised it


def results(folder: Path) -> Iterator[tuple[str, dict]]:
    for each in sorted(path for path in folder.iterdir() if path.is_dir()):
        info = json.loads((each / "info.json").read_text()) if (each / "info.json").exists() else {}
        settings = {name: info[name] for name in SETTINGS if info.get(name) is not None}
        files = [(topic, each / name) for topic, name in FILES.items() if (each / name).exists()]
        yield each.name, analyze("lab", *files, settings=settings, topics=["step", "stance", "notice"])


def tally(folder: Path) -> Tally:
    total = Tally()
    for name, found in results(folder):
        total.recordings += 1
        for topic in ("step", "stance"):
            total.records[topic] += len(found[topic]["t"])
            total.flagged[topic] += int(np.isin(found[topic]["flag"], FLAGS_OF_CHECKS).sum())
        for code in set(found["notice"]["code"]):
            total.notices.setdefault(code, []).append(name)
    return total


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for kind in SETS:
        found = tally(Path(sys.argv[1]) / kind)
        counts = [f"{found.flagged[topic]} of {found.records[topic]} {topic}s" for topic in found.records]
        print(f"{kind}: {found.recordings} recordings; flagged {' and '.join(counts)}")
        for code, names in sorted(found.notices.items()):
            print(f"    {code}: {', '.join(names) if len(names) < 5 else len(names)}")
