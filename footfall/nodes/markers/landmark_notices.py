"""Says which landmark is lacking, hidden or out of place."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from footfall.node import KNOWN_AT, Notice, Row, Rows, State, clear, kernel, notices, tell
from footfall.nodes.common.notices import LINGER_S, MARKER_FAULT, SIDES_IN_DOUBT
from footfall.nodes.markers.labels import FEET, LEFT_HEEL, PELVIS, RIGHT_HEEL
from footfall.nodes.markers.records import point_column

LEFT, RIGHT, BOTH = range(3)
HIDDEN_TOLD_AFTER_S = 2.0

NOTICES, Cause = notices(
    no_heel=Notice(
        "no marker is recognised as {word}, so the markers give no steps. If there is one, name it in `marker_labels`.",
        words=("the left heel", "the right heel", "a heel"),
        brief=MARKER_FAULT,
    ),
    heel_hidden=Notice(
        "the heel marker '{word}' is hidden or faulty much of the time, so steps are lost. Check it and the cameras.",
        brief=MARKER_FAULT,
        lasts_s=LINGER_S,
    ),
    pelvis_marker_low=Notice(
        "the pelvis marker '{word}' is down by the feet, so it counts as hidden. Has it fallen off?",
        brief=MARKER_FAULT,
        lasts_s=2.0,
    ),
    sides_swapped=Notice(
        "the markers {word} are on the wrong sides for the way that the person faces, so their events are flagged. "
        "Swap their labels or, if those are right, set `left_handed` to say that an axis is mirrored.",
        brief=SIDES_IN_DOUBT,
    ),
)


class Sightings(State):
    """For each heel, how much longer it has lately been hidden than seen, while the other was in view."""

    left_hidden_s: float
    right_hidden_s: float


def notices_naming(found: Mapping[str, list[str]]) -> Mapping[str, Notice]:
    """With the lab's own labels."""
    named = {landmark: "' and '".join(found.get(landmark, ())) for landmark in (*PELVIS, *FEET)}
    words = {
        "heel_hidden": (named["heel_left"], named["heel_right"]),
        "pelvis_marker_low": tuple(named[landmark] for landmark in PELVIS),
        "sides_swapped": (", ".join(f"'{named[landmark]}'" for landmark in FEET if named[landmark]),),
    }
    return {code: replace(notice, words=words.get(code, notice.words)) for code, notice in NOTICES.items()}


@kernel
def watch_heels(board: Rows, sightings: Sightings, feet: Row, has_heels: tuple[bool, bool], period_s: float) -> None:
    has_left, has_right = has_heels
    if not (has_left and has_right):
        tell(board, Cause.no_heel, feet[KNOWN_AT], word=RIGHT if has_left else LEFT if has_right else BOTH)
        return
    sees_left, sees_right = not np.isnan(feet[point_column(LEFT_HEEL)]), not np.isnan(feet[point_column(RIGHT_HEEL)])
    if sees_left or sees_right:
        sightings.left_hidden_s = _hidden_s(sightings.left_hidden_s, sees_left, period_s)
        sightings.right_hidden_s = _hidden_s(sightings.right_hidden_s, sees_right, period_s)
        longest_s = max(sightings.left_hidden_s, sightings.right_hidden_s)
        if longest_s >= HIDDEN_TOLD_AFTER_S:
            tell(board, Cause.heel_hidden, feet[KNOWN_AT], word=LEFT if longest_s == sightings.left_hidden_s else RIGHT)
        elif longest_s == 0:
            clear(board, Cause.heel_hidden, feet[KNOWN_AT])


@kernel
def _hidden_s(hidden_s: float, is_seen: bool, period_s: float) -> float:
    return max(0.0, hidden_s - period_s) if is_seen else min(HIDDEN_TOLD_AFTER_S, hidden_s + period_s)
