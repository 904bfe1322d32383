"""The datagrams that Motive sends, in each version of NatNet."""

import struct
from typing import NamedTuple

import numpy as np

SEEN, HIDDEN, FILLED_IN, UNLABELLED = 0x0A, 0x0B, 0x0C, 0x12  # a marker's flags
WRENCH = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
TICKS_HZ = 10**7


class Plate(NamedTuple):
    corners_m: object
    origin: object = (0, 0, 0)
    size: object = (0.8, 1.8)
    c3d_type: int = 2
    channels: object = WRENCH
    is_in_volts: bool = False


def packet(kind, payload=b""):
    return struct.pack("<HH", kind, len(payload)) + payload


def ints(*values):
    return struct.pack(f"<{len(values)}I", *values)


def floats(values):
    return np.array(values, "<f4").tobytes()


def text(name):
    return name.encode() + b"\0"


def texts(names):
    return ints(len(names)) + b"".join(map(text, names))


def sized(version, body):
    return ints(len(body)) * (version >= (4, 1)) + body


def server_info(version, data_port=1511, is_multicast=False):
    name = b"Motive\0left over".ljust(256, b"\xee")
    versions = bytes([version[0] - 1, 0, 0, 0, *version, 0, 0])
    return packet(1, name + versions + struct.pack("<QH?4B", TICKS_HZ, data_port, is_multicast, 239, 255, 42, 99))


def _body_description(version, name, body_id, labels):
    pose = floats([0.1, 0.2, 0.3] + [0, 0, 0, 1] * (version >= (4, 2)))
    markers = ints(len(labels)) + floats(np.ones((len(labels), 3))) + ints(*[0] * len(labels))
    return text(name) + ints(body_id, 2**32 - 1) + pose + markers + b"".join(map(text, labels)) * (version >= (4, 0))


def _model_description(version, kind, name, model_id, labels):
    if kind == "body":
        return 1, _body_description(version, name, model_id, labels)
    bones = ints(2) + _body_description(version, "Hip", 1, ["a", "b"]) + _body_description(version, "Thigh", 2, [])
    if kind == "skeleton":
        return 2, text(name) + ints(model_id) + bones
    markers = [text(label) + ints(n) + floats([1, 1, 1, 0.014]) + bytes(2) for n, label in enumerate(labels, 1)]
    return 6, text(name) + ints(1, model_id) + bones + ints(len(labels)) + b"".join(markers)


def descriptions(version, sets=(), plates=(), devices=(), kind="skeleton", model_ids=None):
    """`sets` has each asset's labels, and `devices` each one's channels. Ids count from 1."""
    sets, parts = dict(sets), []
    for model_id, (name, labels) in zip(model_ids or range(1, 99), sets.items(), strict=False):
        parts += [_model_description(version, kind, name, model_id, labels)] if kind else []
        parts.append((0, text(name) + texts(labels)))
    parts.append((0, text("all") + texts([f"{name}_{label}" for name, labels in sets.items() for label in labels])))
    if version >= (4, 0):
        parts.append((5, text("Prime 13") + floats([1, 2, 3, 0, 0, 0, 1])))
    if version > (4, 2):
        parts.append((7, text("of a later version") + ints(1)))
    for plate_id, plate in enumerate(plates, 1):
        geometry = floats(plate.size) + floats(plate.origin) + floats(2 * np.eye(12)) + floats(plate.corners_m)
        channels = ints(plate.c3d_type, plate.is_in_volts) + texts(plate.channels)
        parts.append((3, ints(plate_id) + text(f"serial {plate_id}") + geometry + channels))
    for device_id, channels in enumerate(devices, 1):
        parts.append((4, ints(device_id) + text("USB-6218") + text("serial") + ints(1, 0) + texts(channels)))
    return packet(5, ints(len(parts)) + b"".join(ints(kind) + sized(version, body) for kind, body in parts))


def listed(points_m, model_id=1, first=1):
    """Each marker's id, position and flags. One that is NaN is hidden."""
    return [
        (model_id << 16 | member, np.nan_to_num(point_m, nan=0.5), HIDDEN if np.isnan(point_m).any() else SEEN)
        for member, point_m in enumerate(points_m, first)
    ]


def frame(version, number, t, sets=(), markers=(), plates=(), devices=(), have_models_changed=False, sent_s=None):
    """`sets` has each asset's positions, and `markers` is as `listed` gives it. Plates are rows of samples."""

    def section(items):
        return ints(len(items)) + sized(version, b"".join(items))

    def analog(sources):
        channels = ([ints(len(column)) + floats(column) for column in np.transpose(rows)] for rows in sources)
        return section([ints(each_id, len(each)) + b"".join(each) for each_id, each in enumerate(channels, 1)])

    sets = {name: np.nan_to_num(points_m, nan=0.5) for name, points_m in dict(sets).items()}
    sets |= {"all": np.vstack(list(sets.values()))} if sets else {}
    body = ints(1) + floats([1, 2, 3, 0, 0, 0, 1, 0.001]) + b"\x01\0"
    ticks = round(TICKS_HZ * (100 + (t if sent_s is None else sent_s)))
    parts = [
        ints(number),
        section([text(name) + ints(len(points_m)) + floats(points_m) for name, points_m in sets.items()]),
        section([floats([9, 9, 9])]),
        section([body]),
        section([ints(1, 2) + 2 * body]),
        section([ints(3, 1) + body + ints(0)]) * (version >= (4, 1)),
        section([struct.pack("<I4fHf", each, *point_m, 0.014, flags, 0.0002) for each, point_m, flags in markers]),
        analog(plates),
        analog(devices),
        section([b"of a later version"]) * (version > (4, 2)),
        struct.pack("<IId3Q", 0, 0, t, ticks - 50_000, ticks - 10_000, ticks),
        ints(0x0202_0202, 0x0202_0202) * (version >= (4, 1)),  # read as flags, this would say that the models changed
        struct.pack("<HI", 2 * have_models_changed, 0),
    ]
    return packet(7, b"".join(parts))
