"""One frame of NatNet: the markers, and every sample that the plates took during it."""

import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from footfall.engine.streams import Rows
from footfall.sources.devices.device import CorruptPacketError
from footfall.sources.devices.natnet.packets import WITH_SIZES, Cursor, Version

MARKER = np.dtype([("id", "<u4"), ("position", "<f4", 3), ("size", "<f4"), ("flags", "<u2"), ("residual", "<f4")])
HIDDEN, IN_POINT_CLOUD, FROM_MODEL, UNLABELLED = 1, 2, 4, 16
MODELS_CHANGED = 2
POINT_BYTES, BODY_BYTES = 12, 38
LATEST_TIME_S = 1e10

Analog = dict[int, list[NDArray[np.float32]]]  # by id, each channel's samples


class Frame(NamedTuple):
    number: int
    t: float
    sent_ticks: int  # by the server's own clock, which goes on when playback loops
    have_models_changed: bool
    sets_m: dict[str, Rows]  # Motive fills in the hidden markers of these
    markers: NDArray[Any]  # of MARKER
    plates: Analog
    devices: Analog


def read_frame(payload: bytes, version: Version) -> Frame:
    whole, has_sizes = Cursor(payload), version >= WITH_SIZES

    def section() -> tuple[int, Cursor]:
        return whole.number(), whole.part(version)

    number, sets_m = whole.number(), _marker_sets(*section())
    if has_sizes:
        for _ in ("old unlabelled markers", "rigid bodies", "skeletons", "assets"):
            section()
    else:
        _pass_to_the_markers(whole)
    count, cursor = section()
    markers = cursor.array(MARKER, count)
    if has_sizes:
        cursor.finish()
    plates, devices = _analog(*section()), _analog(*section())
    tail = "8xd16xQ8xH4x" if has_sizes else "8xd16xQH4x"
    while has_sizes and whole.left > struct.calcsize(f"<{tail}"):  # a section that a later version has added
        section()
    t, sent_ticks, flags = whole.unpack(tail)
    whole.finish()
    if not 0 <= t < LATEST_TIME_S:
        raise CorruptPacketError("a frame has an impossible time")
    return Frame(number, t, sent_ticks, bool(flags & MODELS_CHANGED), sets_m, markers, plates, devices)


def seen_markers(frame: Frame) -> NDArray[Any]:
    """Those that the cameras saw."""
    flags = frame.markers["flags"]
    is_filled_in = flags & (FROM_MODEL | IN_POINT_CLOUD) == FROM_MODEL
    return np.compress((flags & HIDDEN == 0) & ~is_filled_in, frame.markers)


def _marker_sets(count: int, cursor: Cursor) -> dict[str, Rows]:
    return {cursor.text(): cursor.array("<f4", 3 * cursor.number()).reshape(-1, 3) for _ in range(count)}


def _pass_to_the_markers(cursor: Cursor) -> None:
    cursor.take(POINT_BYTES * cursor.number())
    cursor.take(BODY_BYTES * cursor.number())
    for _ in range(cursor.number()):
        _skeleton_id, bones = cursor.unpack("II")
        cursor.take(BODY_BYTES * bones)


def _analog(count: int, cursor: Cursor) -> Analog:
    return {
        cursor.number(): [cursor.array("<f4", cursor.number()) for _ in range(cursor.number())] for _ in range(count)
    }
