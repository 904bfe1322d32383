"""Finds the landmarks among a lab's own marker labels."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from footfall.node import FootfallError
from footfall.nodes.common.markers import label_among, plain_label
from footfall.nodes.common.names import as_argument, suggest
from footfall.nodes.markers.spellings import respellings

SIDES = ("left", "right")
CLUSTER = tuple(f"pelvis{number}" for number in range(1, 7))
PELVIS = ("sacrum", "psis_left", "psis_right", "asis_left", "asis_right", *CLUSTER)
FEET = ("heel_left", "toe_left", "heel_right", "toe_right")
LEFT_HEEL, LEFT_TOE, RIGHT_HEEL, RIGHT_TOE = range(len(FEET))
JOINTS = ("toe", "ankle", "knee", "hip", "shoulder", "elbow", "wrist")
BODY = (*(f"{joint}_{side}" for side in SIDES for joint in JOINTS), "head")
# `thigh` and `shank` are wands, or skin markers in their place. `forefoot` is the toe if that is on the foot's axis.
LEG_PARTS = ("trochanter", "thigh", "knee", "shank", "ankle", "heel", "toe", "forefoot")
SPINES = PELVIS[:5]
LEG = (*SPINES, "c7", "shoulder_left", "shoulder_right", *(f"{part}_{side}" for side in SIDES for part in LEG_PARTS))
_FOR_ANGLES = ("c7", *(f"{part}_{side}" for side in SIDES for part in ("trochanter", "thigh", "shank", "mt1", "mt5")))
MOST_LABELS = len(CLUSTER)

# The usual labels, best first, in lower case and without side or punctuation. A + joins markers to be averaged.
# OpenCap gives both key points, whose heel lags less, and `_study` markers, whose toe jumps less.
_SIDED = {
    "psis": "psis psi ips psisstudy",
    "asis": "asis asi ias asisstudy",
    "heel": "heel hee cal calc calcaneus fcc heelbottom calcstudy",
    "toe": "toestudy toe mt2 fm2 mt5 fm5 5mt toelat mt1 fm1 met toetip bigtoe smalltoe",
    "ankle": "ankle ank fal mall",
    "knee": "knee kne fle",
    "trochanter": "gtr ftc troc troch trochanter gt hip hjc",
    "thigh": "wand1 bar1 thighwand thi thigh",
    "shank": "wand2 bar2 shankwand tib tibia sha shank",
    "mt1": "mt1 fm1 1mt p1mt toemed bigtoe",
    "mt5": "mt5 fm5 5mt p5mt 5meta toelat smalltoe",
    "hip": "hip hjc gtr ftc troc asis+psis asi+psi ias+ips asis asi",
    "shoulder": "shoulder sho acromion acromium acr sae saj",
    "elbow": "elbow elb hle",
    "wrist": "wrist wri wra+wrb wristmed+wristlat rsp+uhe",
}
# Only angles use these, and two that fit one landmark are passed over, as a lab may have no use for either.
_MORE_SIDED = {
    "ankle": "lmal malleolus anklelat latankle latmal",
    "knee": "knee1 lfc fcl lepi kneelat latknee",
}
# OpenCap's key points jump too much for angles.
_STEADIER = {"knee": "kneestudy", "ankle": "anklestudy", "heel": "calcstudy"}
_MIDLINE = {
    "c7": "c7 cv7 c7study neck",
    "sacrum": "sacrum sacr sacral sac vsacral vsac",
    "pelvis": "pelvis midhip hip hips",  # of a markerless skeleton, which has no other point there
    "head": "head lear+rear lfhd+rfhd+lbhd+rbhd lhdf+rhdf+lhdb+rhdb ltemple+rtemple",
}
_CLUSTER_LABEL = re.compile(r"(pelvis|pv|sacrum|sacral|sacr)\d|pelvis[a-z]+|sacrum[a-z]+")

Mapped = Mapping[str, str | Sequence[str]]


def check_landmarks(mapped: Mapped) -> None:
    known = {*PELVIS, *FEET, *BODY, *_FOR_ANGLES, "pelvis"} - {*CLUSTER}
    for landmark, labels in mapped.items():
        if landmark not in known:
            raise ValueError(f"there is no landmark '{landmark}'. {suggest(landmark, known)}")
        if not 1 <= len(_listed(labels)) <= MOST_LABELS:
            raise ValueError(f"'{landmark}' takes from 1 to {MOST_LABELS} labels.")


def find_landmarks(labels: Sequence[str], mapped: Mapped) -> dict[str, list[str]]:
    """For each landmark that is there, the labels whose mean it is. There must be a heel or a pelvis."""
    found = recognise_landmarks(labels, mapped)
    if found.keys().isdisjoint((*PELVIS, "heel_left", "heel_right")):
        raise FootfallError(
            f"no heel or pelvis marker is recognised among {', '.join(labels):.300}. Say which they are, as in "
            f"--set {_naming(heel_left=labels[0], sacrum=labels[-1])}."
        )
    return found


def recognise_landmarks(labels: Sequence[str], mapped: Mapped) -> dict[str, list[str]]:
    found = {landmark: [label_among(labels, each) for each in _listed(wanted)] for landmark, wanted in mapped.items()}
    taken = {label for landmark, each in found.items() for label in each if landmark in (*PELVIS, *FEET, "pelvis")}
    free = {label: name for label, name in _spelled(labels, mapped).items() if label not in taken}
    cluster = found.pop("pelvis", None) or [label for label, name in free.items() if _CLUSTER_LABEL.fullmatch(name)]
    found |= {landmark: [label] for landmark, label in zip(CLUSTER, cluster, strict=False)}
    for landmark in dict.fromkeys((*PELVIS, *FEET, *BODY)):
        if landmark not in found and (recognised := _recognise(landmark, free)):
            found[landmark] = recognised
    if "sacrum" not in found and "psis_left" in found and "psis_right" in found:
        found["sacrum"] = [found["psis_left"][0], found["psis_right"][0]]
    if found.keys().isdisjoint(PELVIS) and (middle := _recognise("pelvis", free)):
        found[CLUSTER[0]] = middle
    return found


def loosely_named(labels: Sequence[str], mapped: Mapped) -> dict[str, list[str]]:
    """The landmarks of the feet and pelvis whose labels had to be spelled anew."""
    changed = {label for label, name in _spelled(labels, mapped).items() if name != plain_label(label)}
    found = recognise_landmarks(labels, mapped) if changed else {}
    return {name: found[name] for name in (*FEET, *SPINES) if name not in mapped and changed & {*found.get(name, ())}}


def find_leg_landmarks(labels: Sequence[str], mapped: Mapped, found: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Those that `find_landmarks` has found, and the ones for angles."""
    legs, spelled = dict(found), _spelled(labels, mapped)
    for side in SIDES:
        if f"hip_{side}" in mapped.keys() & found.keys():
            legs.setdefault(f"trochanter_{side}", legs[f"hip_{side}"])
    for landmark in (*_FOR_ANGLES, *(f"{part}_{side}" for side in SIDES for part in _MORE_SIDED)):
        with suppress(FootfallError):
            if landmark not in legs and (recognised := _recognise(landmark, spelled, _SIDED | _MORE_SIDED)):
                legs[landmark] = recognised
    for landmark in {f"{part}_{side}" for side in SIDES for part in _STEADIER} - mapped.keys():
        with suppress(FootfallError):
            if recognised := _recognise(landmark, spelled, _STEADIER):
                legs[landmark] = recognised
    for side in SIDES:
        toe, edges = legs.get(f"toe_{side}", []), [*legs.get(f"mt1_{side}", ()), *legs.get(f"mt5_{side}", ())]
        if len(toe) > 1 or (toe and toe[0] not in edges):
            legs[f"forefoot_{side}"] = toe
        elif f"mt1_{side}" in legs and f"mt5_{side}" in legs:
            legs[f"toe_{side}"] = legs[f"forefoot_{side}"] = edges[:MOST_LABELS]
    return legs


def _listed(labels: str | Sequence[str]) -> Sequence[str]:
    return [labels] if isinstance(labels, str) else labels


def _spelled(labels: Sequence[str], mapped: Mapped) -> dict[str, str]:
    """Each label as the tables have it. Those of other people than the one whom `mapped` names are left out."""
    named = [label_among(labels, each) for wanted in mapped.values() for each in _listed(wanted) if labels]
    people = {label.rpartition(":")[0] for label in named}
    spelled = {label: plain_label(label) for label in labels}
    for label in labels if people - {""} else ():
        rivals = [other for other in spelled if spelled[other] == spelled[label] and other.rpartition(":")[0] in people]
        if rivals and label.rpartition(":")[0] not in people:
            del spelled[label]
    return spelled | _respelled(spelled)


def _respelled(spelled: Mapping[str, str]) -> dict[str, str]:
    """By the habit that most labels follow, if that finds heels or a pelvis that the usual spellings do not."""
    names = {*spelled.values()}
    lacking = [
        _spellings_of(part) for part in (("heel_left", "heel_right"), SPINES) if names.isdisjoint(_spellings_of(part))
    ]
    if not lacking:
        return {}
    usual = _spellings_of((*PELVIS, *FEET, *BODY, *_FOR_ANGLES))
    unknown = [label for label, name in spelled.items() if name not in usual]
    habits = [
        {label: side + stem for label, (side, stem) in read.items() if names.isdisjoint(_with_side(stem, side))}
        for read in respellings(unknown, _stems(*_SIDED.values(), *_MORE_SIDED.values()), _stems(*_MIDLINE.values()))
    ]
    useful = [habit for habit in habits if any(not part.isdisjoint(habit.values()) for part in lacking)]
    # Two habits that each have a body's worth of landmarks are two people.
    is_rivalled = len(useful) > 1 and len({*useful[0].values()} & {*useful[1].values()}) > 2
    return useful[0] if useful and not is_rivalled else {}


def _stems(*choices: str) -> set[str]:
    return {*re.split("[ +]", " ".join(choices))}


def _spellings_of(landmarks: Iterable[str]) -> set[str]:
    parts = [landmark.partition("_") for landmark in landmarks]
    return {
        spelling
        for part, _, side in parts
        for stem in _stems((_SIDED if side else _MIDLINE).get(part, ""), _MORE_SIDED.get(part, "")) - {""}
        for spelling in _with_side(stem, side)
    }


def _recognise(landmark: str, spelled: Mapping[str, str], sided: Mapping[str, str] = _SIDED) -> list[str]:
    part, _, side = landmark.partition("_")
    for choice in (sided if side else _MIDLINE).get(part, "").split():
        spellings = [_with_side(stem, side) for stem in choice.split("+")]
        matches = [
            _only(landmark, [label for label, name in spelled.items() if name in spelling]) for spelling in spellings
        ]
        if all(matches):
            return matches
    return []


def _with_side(stem: str, side: str) -> tuple[str, ...]:
    return (side + stem, stem + side, side[:1] + stem, stem + side[:1])


def _naming(**labels: str) -> str:
    """The setting that names these landmarks, ready for a shell."""
    quoted = {landmark: "'" + label.replace("'", "''") + "'" for landmark, label in labels.items()}
    return as_argument("marker_labels={" + ", ".join(f"{key}: {label}" for key, label in quoted.items()) + "}")


def _only(landmark: str, labels: list[str]) -> str:
    if len(labels) > 1:
        choice = _naming(**{landmark: labels[0]})
        raise FootfallError(f"'{labels[0]}' and '{labels[1]}' name one landmark. Choose one, as in --set {choice}.")
    return "".join(labels)
