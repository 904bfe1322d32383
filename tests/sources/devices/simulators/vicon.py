"""Nexus, as a server of Vicon's stream. Vicon's own library can read it, and so can the stand-in in vicon_library.py.

To serve a C3D file over and over, in real time, on loopback:

    python -m tests.sources.devices.simulators.vicon FILE PORT
"""

import re
import socket
import struct
import sys
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, cycle
from time import perf_counter, sleep

import ezc3d
import numpy as np

from tests.sources.devices.simulators import cameras
from tests.sources.devices.simulators.server import Peer
from tests.sources.devices.simulators.vicon_library import REAL_LIBRARY, TICKS_HZ, Kind, objects_in

# A plate as they usually lie: z into the floor, turned about it, and away from the lab's origin.
PLATE_AXES = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
PLATE_AT_MM = np.array([250, -500, 0])
PLATE_CHANNELS = (("Fx", "Fy", "Fz"), ("Mx", "My", "Mz"), ("Cx", "Cy", "Cz"))


@dataclass
class Frame:
    """A subject is labels and their positions in mm, NaN if hidden.

    A plate is rows of the force on the foot and its centre of pressure in m, in the lab's axes. With none it is silent.
    """

    number: int
    rate_hz: float = 100
    subjects: dict = field(default_factory=dict)
    plates: dict = field(default_factory=dict)
    latency_s: float = 0.004


def frames_of(rate_hz, markers=None, plates=(), subsamples=1):
    """From a table of markers, and the rows of each plate by its name."""
    parts = [[], []]
    if markers:
        labels = cameras.labels_of(markers)
        parts[0] = [{"Ann": dict(zip(labels, each, strict=True))} for each in cameras.frames_mm(markers)]
    if plates:
        starts = range(0, len(next(iter(plates.values()))) - subsamples + 1, subsamples)
        parts[1] = [{name: rows[at : at + subsamples] for name, rows in plates.items()} for at in starts]
    pairs = zip(*(part or cycle([{}]) for part in parts), strict=False)
    return [Frame(number, rate_hz, *pair) for number, pair in enumerate(pairs, 1)]


def plate_rows(table, prefix=""):
    """An empty plate's centre of pressure is wherever noise puts it."""
    zero = np.zeros(len(table["time_s"]))
    force_n = [table.get(f"{prefix}f{axis}_n", zero) for axis in "xyz"]
    return np.column_stack([*force_n, *(np.nan_to_num(table[f"{prefix}cop_{a}_m"], nan=7) for a in "xy"), zero])


def frames_of_c3d(path, label_pattern=""):
    """ezc3d works out the plates' loads, so the project's own reader has no part in them."""
    c3d = ezc3d.c3d(str(path), extract_forceplat_data=True)
    labels, points_mm = c3d["parameters"]["POINT"]["LABELS"]["value"], c3d["data"]["points"][:3].T
    plates = {
        f"Plate {number}": np.column_stack([plate["force"].T, np.nan_to_num(plate["center_of_pressure"].T) / 1000])
        for number, plate in enumerate(c3d["data"]["platform"], 1)
    }
    subsamples = c3d["data"]["analogs"].shape[2] // len(points_mm)
    frames = frames_of(c3d["header"]["points"]["frame_rate"], plates=plates, subsamples=subsamples)
    places = {label: place for place, label in enumerate(labels) if re.search(label_pattern, label)}
    return [
        replace(frame, subjects={"Walker": {label: points[place] for label, place in places.items()}})
        for frame, points in zip(frames, points_mm, strict=True)
    ]


def _object(kind, *parts):
    return struct.pack("<II", kind, sum(map(len, parts))) + b"".join(parts)


def _ints(*values):
    return struct.pack(f"<{len(values)}I", *values)


def _floats(*arrays):
    return np.concatenate([np.ravel(array) for array in arrays]).astype("<f4").tobytes()


def _text(name):
    data = name if isinstance(name, bytes) else name.encode()
    return _ints(len(data)) + data


def _list(items):
    return _ints(len(items)) + b"".join(items)


def _description(frame):
    """A device that is no plate comes first, so that a plate's number is not its device's."""
    ticks = round(TICKS_HZ / frame.rate_hz) if frame.rate_hz else 0
    period = struct.pack("<Q", ticks)
    yield _object(Kind.STREAM, period)
    for subject, (name, markers) in enumerate(frame.subjects.items(), 1):
        labels = [_ints(marker) + _text(label) for marker, label in enumerate(markers, 1)]
        yield _object(Kind.SUBJECT, _ints(subject), _text(name), _list([]), _list(labels), _list([]))
    yield _object(Kind.DEVICE, _ints(1), period, _text("EMG"))
    for device, name in enumerate(frame.plates, 2):
        yield _object(Kind.DEVICE, _ints(device), period, _text(name))
        yield _object(Kind.PLATE, _ints(device), _floats(PLATE_AT_MM, PLATE_AXES, np.zeros(9), np.eye(3)))
        for channel, components in enumerate(PLATE_CHANNELS, 1):
            yield _object(Kind.CHANNEL, _ints(device, channel), _text(""), _list(list(map(_text, components))))


def _samples(frame):
    frame_id = (frame.number - 1) % 2**32
    yield _object(Kind.FRAME, _ints(frame_id))
    yield _object(Kind.LATENCY, _list([_text("Processing") + struct.pack("<d", frame.latency_s)]))
    seen = [
        struct.pack("<II4d72xI", subject, marker, 7, *position_mm, 0)
        for subject, markers in enumerate(frame.subjects.values(), 1)
        for marker, position_mm in enumerate(markers.values(), 1)
        if position_mm[0] == position_mm[0]
    ]
    yield _object(Kind.MARKERS, _list(seen))
    for device, rows in enumerate(frame.plates.values(), 2):
        if len(rows):
            on_plate_n, cop_m = -rows[:, :3] @ PLATE_AXES, (rows[:, 3:] - PLATE_AT_MM / 1000) @ PLATE_AXES
            for kind, channel, vectors in ((Kind.FORCE, 1, on_plate_n), (Kind.COP, 3, cop_m)):
                yield _object(kind, _ints(frame_id, device, channel, vectors.size), _floats(vectors.T))


def packets(frames, wanted=frozenset(Kind)):
    """The description is sent when it changes. Only what the client has asked for is sent at all."""
    described = None
    for frame in frames:
        layout = frame.rate_hz, [(name, *markers) for name, markers in frame.subjects.items()], list(frame.plates)
        objects = [*(_description(frame) if layout != described else ()), *_samples(frame)]
        described = layout
        yield _object(Kind.PACKET, *(each for each in objects if int.from_bytes(each[:4], "little") in wanted))


def _greet(peer):
    """What the client wants, by the time that it has asked for frames to be pushed."""
    peer.send(_object(Kind.PACKET, _object(Kind.KINDS, _list([_ints(kind) for kind in Kind]))))
    wanted = set()
    while True:
        for kind, body in objects_in(peer.take(struct.unpack("<II", peer.take(8))[1])):
            if kind == Kind.KINDS:
                wanted = set(np.frombuffer(body, "<u4")[1:].tolist())
            elif kind == Kind.REQUEST and body == b"\x01":
                return set(Kind) if REAL_LIBRARY else wanted  # Vicon's goes on saying what it wants as packets come


def nexus(frames):
    """A session for `serving`."""

    def session(peer):
        for packet in packets(frames, _greet(peer)):
            peer.send(packet)
            if REAL_LIBRARY:  # it keeps only so many frames, and none once the server has hung up
                sleep(0.003)
        if REAL_LIBRARY:
            sleep(0.2)

    return session


def in_real_time(frames):
    """Over and over, with numbers that go on."""
    began_s = perf_counter()
    for number, frame in zip(count(1), cycle(frames)):
        sleep(max(0, began_s + number / frame.rate_hz - perf_counter()))
        yield replace(frame, number=number)


if __name__ == "__main__":
    walk = frames_of_c3d(sys.argv[1])
    with socket.create_server(("127.0.0.1", int(sys.argv[2]))) as server, suppress(KeyboardInterrupt):
        while True:
            with server.accept()[0] as connection, suppress(OSError):
                peer = Peer(connection)
                for each in packets(in_real_time(walk), _greet(peer)):
                    peer.send(each)
