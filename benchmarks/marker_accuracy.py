"""Foot events from markers against force plates, with each lab left out of the fitting in turn.

python -m benchmarks.marker_accuracy ../shared/data
"""

import logging
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.marker_recordings import LABS, Walk, toe_tip_m, walks
from benchmarks.marker_rules import RULES, motion_of
from benchmarks.marker_training import KINDS, examples, films_of, fit, noise_m
from benchmarks.shoe_recordings import SIDES
from footfall import analyze
from footfall.nodes.markers.events.timing import Networks

TOLERANCE_S = {"strike": 0.1, "off": 0.15}
START_S, END_S = 0.5, 0.2  # not scored
Errors = dict[tuple[str, str], list[float]]  # by lab and person, in seconds; NaN for an event that was missed


def as_recorded(walk: Walk) -> Walk:
    return walk


def on_the_toes_tips(walk: Walk) -> Walk:
    """The toe marker 7 cm further forward, where some marker sets have it."""
    points = walk.points
    tips = {side: toe_tip_m(points[f"heel_{side}"], points[f"toe_{side}"], 0.07) for side in SIDES}
    points = points | {f"toe_{side}": tip for side, tip in tips.items()}
    return replace(walk, points=points, toes={side: [tip] for side, tip in tips.items()})


def without_toes(walk: Walk) -> Walk:
    return replace(walk, points={name: path for name, path in walk.points.items() if not name.startswith("toe")})


def markerless(walk: Walk, rate_hz: float = 30) -> Walk:
    """With 6 mm of smooth noise."""
    times_s, random, points = np.arange(*walk.times_s[[0, -1]], 1 / rate_hz), np.random.default_rng(0), {}
    for name, path_m in walk.points.items():
        seen_m = np.column_stack([np.interp(times_s, walk.times_s, axis_m) for axis_m in path_m.T])
        points[name] = seen_m + noise_m(seen_m.shape, 0.03 * rate_hz, 0.006, random)
    return replace(walk, times_s=times_s, points=points)


CHANGES = (as_recorded, on_the_toes_tips, without_toes, markerless)


def graph_errors(recordings: Iterable[Walk]) -> dict[str, Errors]:
    """By kind of event, through the whole graph with no setting of the walk."""
    errors: dict[str, Errors] = {kind: defaultdict(list) for kind in KINDS}
    for walk in recordings:
        settings = {"left_handed": walk.name.startswith("walk1")}  # that file's axes are a mirror image
        found = analyze("markers", walk.columns(), settings=settings, topics=["contact"])["contact"]
        for t, side, kind, source in walk.events:
            if source != "lab" and walk.times_s[0] + START_S < t < walk.times_s[-1] - END_S:
                is_alike = (found["side"] == side) & (found["kind"] == kind) & np.equal(found["flag"], None)
                near_s = [each for each in found["t"][is_alike] - t if abs(each) < TOLERANCE_S[kind]]
                errors[kind][walk.lab, walk.person].append(min(near_s, key=abs, default=np.nan))
    return errors


def held_out_errors(recordings: list[Walk], fitted: dict[str, Networks]) -> dict[str, Errors]:
    errors: dict[str, Errors] = {kind: {} for kind in KINDS}
    for lab, networks in fitted.items():
        with patch("footfall.nodes.markers.events.node.trained_networks", return_value=networks):
            for kind, found in graph_errors(walk for walk in recordings if walk.lab == lab).items():
                errors[kind] |= found
    return errors


def rule_errors(fitted_on: list[Walk], tried_on: list[Walk], kind: str, name: str) -> Errors:
    """For each lab, the rule's constant is the one that suits the others best."""
    rule, constants = RULES[kind][name]

    def errors_of(recordings: list[Walk]) -> list[Errors]:
        errors: list[Errors] = [defaultdict(list) for _ in constants]
        for film in films_of(recordings, kind):
            motion = motion_of(film)
            for each, constant in zip(errors, constants, strict=True):
                each[film.lab, film.person].append(rule(motion, constant) - film.lag_s)
        return errors

    fitted, tried, errors = errors_of(fitted_on), errors_of(tried_on), {}
    for lab in LABS:
        best = np.argmin([mean_ms(each, set(LABS) - {lab}) for each in fitted])
        errors |= {key: values for key, values in tried[best].items() if key[0] == lab}
    return errors


def mean_ms(errors: Errors, labs: Iterable[str] = LABS, size: Callable = np.abs) -> float:
    """The mean over people."""
    found_s = [np.array(values)[np.isfinite(values)] for (lab, _), values in errors.items() if lab in labs]
    return 1000 * float(np.mean([size(values).mean() for values in found_s if len(values)]))


def share_found(errors: Errors) -> float:
    return float(np.mean([np.isfinite(values).mean() for values in errors.values()]))


def _summary(errors: Errors) -> str:
    others = set(LABS) - {"Geneva"}
    patients_ms, others_ms = mean_ms(errors, ["Geneva"]), mean_ms(errors, others)
    return (
        f"Geneva {patients_ms:.1f}, others {others_ms:.1f}, all {mean_ms(errors):.1f}, found {share_found(errors):.3f}"
    )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    recordings = walks(Path(sys.argv[1]))
    every = examples(recordings)
    fitted = {lab: fit(every, without_lab=lab) for lab in LABS}
    for change in CHANGES:
        changed = [change(walk) for walk in recordings]
        for kind, errors in held_out_errors(changed, fitted).items():
            print(f"{change.__name__}, {kind}, {len(errors)} people: {_summary(errors)}")
            for lab in LABS if change is as_recorded else ():
                people, bias_ms = sum(key[0] == lab for key in errors), mean_ms(errors, [lab], np.array)
                print(f"  {lab}, {people} people: {mean_ms(errors, [lab]):.1f} ms, bias {bias_ms:+.1f}")
            for name in RULES[kind] if change in CHANGES[:2] else ():
                print(f"  by rule, {name}: {_summary(rule_errors(recordings, changed, kind, name))}")
