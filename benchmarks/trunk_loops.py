"""How far the trunk sensor's loop measures are from the markers', and the paper's filter chain from the default.

python -m benchmarks.trunk_loops ../shared/data
"""

import json
import logging
import sys
from pathlib import Path

import numpy as np

from benchmarks.trunk_strikes import without_gyroscope
from footfall import analyze

STAND_S, SETTLED_S = 4.0, 8.0  # a derived sensor stands this long before the markers begin, and then fades in
MEASURES = {
    "oep": ("toe_j_kg", "ape_j_kg", "mle_j_kg", "vte_j_kg"),
    "effort": ("beqp", "plr", "alr", "fsc", "total_torsion_rad", "fse"),
    "exchange": ("ageei", "recovery_pct", "congruity_pct"),
}
# These are so near 1 that only their distance from it says anything.
NEAR_ONE = ("plr", "ageei")


def differences_pct(found, reference, field, shift_s=0.0):
    """For each stride that both have, by how much the first exceeds the second."""
    is_on = reference.get("point", np.full(len(reference["t"]), "on")) == "on"
    apart_s = np.abs(found["t"][:, np.newaxis] - reference["t"] - shift_s)
    ours, theirs = np.nonzero((apart_s < 0.2) & is_on & (found["t"] > SETTLED_S)[:, np.newaxis])
    floor = float(field in NEAR_ONE)
    return 100 * ((found[field][ours] - floor) / (reference[field][theirs] - floor) - 1)


def against_markers(folder):
    info = json.loads((folder / "info.json").read_text())
    settings = {name: info[name] for name in ("belt_speed_m_s", "sacrum_height_m")}
    markers = analyze("markers", folder / "markers.csv", settings=settings)
    table = np.genfromtxt(folder / "virtual_imu.csv", delimiter=",", names=True)
    settings["forward_axis"] = "-z"
    for name, graph, recording, topics in (
        ("trunk-imu", "trunk-imu", table, MEASURES),
        ("paper's chain", "trunk-imu-paper", table, ["oep"]),
        ("no gyroscope", "trunk-imu", without_gyroscope(table), ["oep"]),
    ):
        found = analyze(graph, recording, settings=settings)
        for topic in topics:
            for field in MEASURES[topic]:
                report(f"{folder.name} {name} {field}", differences_pct(found[topic], markers[topic], field, STAND_S))


def between_chains(folders):
    by_walker = []
    for folder in folders:
        settings = json.loads((folder / "info.json").read_text())
        papers, ours = (
            analyze(graph, folder / "lower_back.csv", settings=settings)["oep"]
            for graph in ("trunk-imu-paper", "trunk-imu")
        )
        by_walker.append({field: differences_pct(papers, ours, field) for field in MEASURES["oep"]})
    for field in MEASURES["oep"]:
        medians_pct = [np.median(walker[field]) for walker in by_walker]
        name = f"paper's chain {field}, walkers {min(medians_pct):+.1f} to {max(medians_pct):+.1f} %"
        report(name, np.concatenate([walker[field] for walker in by_walker]))


def report(name, errors_pct):
    bias_pct, typical_pct = np.nanmedian(errors_pct), np.nanmedian(np.abs(errors_pct))
    print(f"{name:56} median {bias_pct:+6.1f} %, median size {typical_pct:5.1f} %, {len(errors_pct)} strides")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    data = Path(sys.argv[1])
    for file in sorted(data.glob("walk/*/virtual_imu.csv")):
        against_markers(file.parent)
    between_chains(sorted([*data.glob("imu/ipol*"), *data.glob("imu/stroke*")]))
