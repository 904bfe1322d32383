"""Fits the networks that time foot events from markers, and writes their weights into the package.

python -m benchmarks.marker_training ../shared/data

Each example is the motion around one event on a force plate, as another lab might have filmed it: with the markers
placed elsewhere on the foot, at another rate, filtered or noisy, and of a person of another size and pace.
"""

import json
import sys
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

from benchmarks.marker_recordings import Event, Walk, toe_tip_m, walks
from benchmarks.shoe_recordings import low_pass
from footfall.node import FIRST_CHANNEL
from footfall.nodes.common import ring
from footfall.nodes.common.records import CONTACT
from footfall.nodes.markers.events import timing
from footfall.nodes.markers.events.off import OFF_CLEAR_S
from footfall.nodes.markers.events.path import Path as FootPath
from footfall.nodes.markers.events.strike import STRIKE_CLEAR_S
from footfall.nodes.markers.smooth import REACH_WIDTHS, Smooth

KINDS = CONTACT.labels["kind"]
CLEAR_S = {"strike": STRIKE_CLEAR_S, "off": OFF_CLEAR_S}
# `lab_plate` events lie outside those at 25 N by this much, going by networks that were fitted to the other labs.
LAB_PLATE_LAG_S = {"strike": -0.004, "off": 0.012}
BEFORE_S, AFTER_S = 0.6, 0.35
RATES_HZ = (30, 50, 60, 100, 100, 100, 120, 150, 200, 250)
FILMS, LOOKS = 12_000, 6  # for each kind of event, and moments of each film
AGE_UNIT_S, FAR_S = 0.03, 0.08


@dataclass(frozen=True)
class Film:
    """One foot around one event, which is at time 0, as seen from the floor."""

    times_s: np.ndarray
    heel_m: np.ndarray
    toes_m: list[np.ndarray]
    lab: str
    person: str
    lag_s: float  # of the event as its source lists it


@dataclass(frozen=True)
class Examples:
    features: np.ndarray
    ages_s: np.ndarray
    labs: np.ndarray


def examples(recordings: list[Walk]) -> list[list[Examples]]:
    """By kind of event, and then without and with a toe."""
    return [_examples(films_of(recordings, kind), CLEAR_S[kind]) for kind in KINDS]


def fit(every: list[list[Examples]], without_lab: str = "") -> timing.Networks:
    layers = [[_fit(each, each.labs != without_lab) for each in of_kind] for of_kind in every]
    return timing.Networks(*(np.array([[each[layer] for each in of_kind] for of_kind in layers]) for layer in (0, 1)))


def films_of(recordings: list[Walk], kind: str) -> list[Film]:
    events = [(walk, event) for walk in recordings for event in walk.events if event.source != "lab"]
    films = [_film(walk, event) for walk, event in events if event.kind == kind]
    return [film for film in films if film.toes_m and film.times_s[0] < -0.25 and film.times_s[-1] > 0.1]


def smoothed(paths_m: np.ndarray, rate_hz: float) -> np.ndarray:
    """As by the graph's `smooth`."""
    width = Smooth().width_s * rate_hz
    return gaussian_filter1d(paths_m, width, axis=0, mode="nearest", radius=max(1, round(REACH_WIDTHS * width)))


def _film(walk: Walk, event: Event) -> Film:
    lag_s = LAB_PLATE_LAG_S[event.kind] if event.source == "lab_plate" else 0.0
    times_s = walk.times_s - event.t + lag_s
    near = (times_s > -BEFORE_S) & (times_s < AFTER_S)
    carried_m = times_s[near, None] * walk.floor_m_s
    heel_m, *toes_m = (path[near] - carried_m for path in (walk.points[f"heel_{event.side}"], *walk.toes[event.side]))
    toes_m = [toe_m for toe_m in toes_m if np.isfinite(toe_m + heel_m).all()]
    return Film(times_s[near], heel_m, toes_m, walk.lab, walk.person, lag_s)


def _examples(films: list[Film], clear_s: float) -> list[Examples]:
    random, counts = np.random.default_rng(0), Counter(film.person for film in films)
    chances = np.array([counts[film.person] ** -0.6 for film in films])  # a long recording is still one person
    features, ages_s, labs = [], [], []
    for number in random.choice(len(films), FILMS, p=chances / chances.sum()):
        film = _filmed_again(_another_foot(films[number], random), random)
        # Most near the moment of decision, and some far from it, where the answer need only have the right sign.
        wanted_s = np.append(random.normal(clear_s, 0.025, LOOKS - 2), random.uniform(-0.2, 0.2, 2))
        frames = np.unique(np.searchsorted(film.times_s[:-1], wanted_s))
        features.append(_features(film, frames))
        ages_s += list(np.clip(film.times_s[frames], clear_s - FAR_S, clear_s + FAR_S))
        labs += [film.lab] * len(frames)
    return [Examples(each, np.array(ages_s), np.array(labs)) for each in np.concatenate(features, axis=1)]


def _another_foot(film: Film, random: np.random.Generator) -> Film:
    heel_m, toe_m = film.heel_m, film.toes_m[random.integers(len(film.toes_m))]
    if random.random() < 0.2:
        toe_m = toe_tip_m(heel_m, toe_m, random.uniform(0.03, 0.08))
    ahead = (toe_m - heel_m) / np.linalg.norm(toe_m - heel_m, axis=1, keepdims=True)
    left = np.cross((0, 0, 1), ahead[toe_m[:, 2].argmin()])
    above = np.cross(ahead, left / np.linalg.norm(left))
    heel_m = heel_m + ahead * random.normal(0, 0.008) + above * random.normal(0, 0.015)
    toe_m = toe_m + ahead * random.normal(0, 0.02) + above * random.normal(0, 0.01)
    size = np.exp(random.normal(0, 0.2) + np.array([0, 0, random.normal(0, 0.14)]))
    times_s = film.times_s * np.exp(random.normal(0, 0.22))
    return replace(film, times_s=times_s, heel_m=size * heel_m, toes_m=[size * toe_m])


def _filmed_again(film: Film, random: np.random.Generator) -> Film:
    paths_m, rate_hz = np.stack((film.heel_m, *film.toes_m), axis=1), random.choice(RATES_HZ)
    is_markerless = random.random() < 0.12
    if is_markerless or random.random() < 0.25:
        cutoff_hz = random.uniform(3, 8) if is_markerless else random.uniform(6, 14)
        paths_m = low_pass(paths_m, cutoff_hz, 1 / (film.times_s[1] - film.times_s[0]))
    times_s = np.arange(film.times_s[0] + random.random() / rate_hz, film.times_s[-1], 1 / rate_hz)
    paths_m = CubicSpline(film.times_s, paths_m)(times_s)
    paths_m += times_s[:, None, None] * random.normal(0, (0.03, 0.03, 0.03))  # a misjudged or sloping floor
    paths_m += random.normal(0, 0.0003, paths_m.shape)
    if is_markerless:
        paths_m += noise_m(paths_m.shape, random.uniform(0.05, 0.15) * rate_hz, random.uniform(0.005, 0.025), random)
    if random.random() < 0.25:
        paths_m += noise_m(paths_m.shape, random.uniform(0.002, 0.04) * rate_hz, random.uniform(0, 0.005), random)
    paths_m = smoothed(paths_m, rate_hz)
    return replace(film, times_s=times_s, heel_m=paths_m[:, 0], toes_m=[paths_m[:, 1]])


def noise_m(shape: tuple[int, ...], frames: float, size_m: float, random: np.random.Generator) -> np.ndarray:
    noise = gaussian_filter1d(random.normal(size=shape), frames, axis=0)
    return noise * size_m / noise.std()


def _features(film: Film, frames: np.ndarray) -> np.ndarray:
    """Without and with the toe, by the product's own kernel."""
    features = np.zeros((2, len(frames), timing.FEATURES))
    samples = ring.new(np.full((2 * len(film.times_s), FIRST_CHANNEL + 6), np.nan))
    path = FootPath(samples, 0, film.times_s[1] - film.times_s[0])
    for has_toe, point_m in enumerate((film.heel_m, film.toes_m[0])):
        samples.items[: len(point_m), FIRST_CHANNEL + 3 * has_toe :][:, :3] = point_m
        for frame, row in zip(frames, features[has_toe], strict=True):
            samples.cursor.count = frame + 1
            timing.describe(row, path, 0j, 0.0)
    return features


def _fit(examples: Examples, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Least squares first, then nearly least absolute errors, since some labs' plates and cameras are out of step."""
    kept = kept & np.isfinite(examples.features).all(axis=1)
    features, ages = examples.features[kept].astype(np.float32), (examples.ages_s[kept] / AGE_UNIT_S).astype(np.float32)
    network = MLPRegressor(
        hidden_layer_sizes=(timing.UNITS,), activation="tanh", alpha=0.05, batch_size=256, random_state=0
    )
    weights = np.ones(len(ages))
    for rate in (0.004, 0.002, 0.0003):
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.set_params(warm_start=True, learning_rate_init=rate, max_iter=7)
            network.fit(features, ages, sample_weight=weights / weights.mean())
        weights = 1 / np.maximum(abs(network.predict(features) - ages), 0.25)
    hidden, output = (np.vstack(layer).astype(float) for layer in zip(network.coefs_, network.intercepts_, strict=True))
    return hidden.round(4), (AGE_UNIT_S * output[:, 0]).round(6)


if __name__ == "__main__":
    networks = fit(examples(walks(Path(sys.argv[1]))))
    text = json.dumps({name: layer.tolist() for name, layer in networks._asdict().items()}, separators=(",", ":"))
    Path(timing.__file__).with_name(timing.WEIGHTS_FILE).write_text(text.replace("],", "],\n") + "\n", "utf-8")
