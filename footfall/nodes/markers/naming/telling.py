"""Says which marker was taken for which landmark, or that none could be."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from footfall.node import Notice, notices
from footfall.nodes.markers import landmark_notices
from footfall.nodes.markers.labels import CLUSTER

TAKEN_TOLD_S = 30.0

NOTICES, Cause = notices(
    landmarks_unknown=Notice(
        "no heel or pelvis marker is recognised among {word}, and their movement has not yet shown them. That takes "
        "a stride straight forward, with markers on both feet. Or name them, as in "
        '--set "marker_labels={{heel_left: LABEL, heel_right: LABEL, sacrum: LABEL}}".',
        brief="Walk a few steps",
        is_mistake=True,
    ),
    no_heel=landmark_notices.NOTICES["no_heel"],
    landmarks_taken=Notice(
        "the labels are not the usual ones, so these markers were taken for the landmarks: {word}. "
        "If that is wrong, name them in `marker_labels`.",
        lasts_s=TAKEN_TOLD_S,
    ),
)


@dataclass(frozen=True, kw_only=True)
class _Taken(Notice):
    """Its words are known only once the search has ended. The first figure is how many markers were hidden then."""

    taken: Callable[[], Mapping[str, Sequence[str]]]

    def worded(self, first: float, second: float, word: int, topic: str) -> str:
        hidden = f" ({first:.0f} more could not be seen)" if first > 0 else ""
        return self.text.format(word=as_setting(self.taken()) + hidden)


def notices_of(labels: Sequence[str], taken: Callable[[], Mapping[str, Sequence[str]]]) -> Mapping[str, Notice]:
    told = NOTICES["landmarks_taken"]
    among = ", ".join(labels[:6]) + (f" and {len(labels) - 6} more" if labels[6:] else "")
    return {
        **NOTICES,
        "landmarks_unknown": replace(NOTICES["landmarks_unknown"], words=(f"{among:.300}",)),
        "landmarks_taken": _Taken(told.text, lasts_s=told.lasts_s, taken=taken),
    }


def as_setting(taken: Mapping[str, Sequence[str]]) -> str:
    """As `marker_labels` takes it."""
    entries = {name: labels for name, labels in taken.items() if name not in CLUSTER}
    entries["pelvis"] = [label for name in CLUSTER for label in taken.get(name, ())]
    written = {name: ", ".join(map(_quoted, labels)) for name, labels in entries.items() if labels}
    return (
        "{"
        + ", ".join(f"{name}: [{text}]" if entries[name][1:] else f"{name}: {text}" for name, text in written.items())
        + "}"
    )


def _quoted(label: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z][\w.]*", label) and label.lower() not in ("null", "true", "false")
    return label if is_plain else json.dumps(label, ensure_ascii=False)
