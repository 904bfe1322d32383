"""A stand-in for Vicon's C library: real C function pointers, on a client of the server in vicon.py.

It lays out its answers by itself, byte by byte. With VICON_LIBRARY set to the path of Vicon's own, the tests use that.
"""

import ctypes
import os
import select
import socket
import struct
from ctypes import CFUNCTYPE, c_char_p, c_int, c_uint, c_void_p
from enum import IntEnum
from pathlib import Path

import numpy as np

REAL_LIBRARY = os.environ.get("VICON_LIBRARY")
TICKS_HZ = 135_000_000
UNKNOWN, SUCCESS, FAILED_TO_CONNECT, NOT_CONNECTED, NO_FRAME = 0, 2, 6, 9, 10
FIRST_HANDLE = 2**40  # a pointer that is cut to 32 bits finds no client
FRAME_WAIT_S = 0.05
BUFFER_METHOD = "_ZN18ViconDataStreamSDK3CPP6Client13SetBufferSizeEj"


class Kind(IntEnum):
    STREAM = 1
    SUBJECT = 2
    DEVICE = 3
    CHANNEL = 4
    FRAME = 5
    MARKERS = 6
    FORCE = 10
    COP = 12
    PLATE = 20
    LATENCY = 26
    KINDS = 100_001
    REQUEST = 100_002
    PACKET = 0x1A2B0001


def objects_in(packet):
    at = 0
    while at < len(packet):
        kind, size = struct.unpack_from("<II", packet, at)
        yield kind, packet[at + 8 : at + 8 + size]
        at += 8 + size


def _text_at(body, at):
    """It, and where it ends."""
    end = at + 4 + int.from_bytes(body[at : at + 4], "little")
    return body[at + 4 : end], end


class _Client:
    def __init__(self):
        self.link, self.wanted, self.buffered_frames = None, {Kind.STREAM, Kind.SUBJECT, Kind.FRAME, Kind.LATENCY}, 1

    def send(self, kind, body):
        self.link.sendall(struct.pack("<4I", Kind.PACKET, 8 + len(body), kind, len(body)) + body)

    def take(self, size):
        data = b""
        while len(data) < size:
            if not (piece := self.link.recv(size - len(data))):
                raise ConnectionAbortedError
            data += piece
        return data

    def next_packet(self):
        return self.take(struct.unpack("<II", self.take(8))[1])

    def read(self, packet):
        self.seen, self.vectors = {}, {}
        for kind, body in objects_in(packet):
            first = int.from_bytes(body[:4], "little")
            if kind == Kind.STREAM:
                self.rate_hz, self.subjects, self.devices, self.plates = first and TICKS_HZ / first, {}, {}, {}
            elif kind == Kind.SUBJECT:
                name, at = _text_at(body, 4)
                labels, at = [], at + 8
                while at < len(body) - 4:
                    label, at = _text_at(body, at + 4)
                    labels.append(label)
                self.subjects[name] = first, labels
            elif kind == Kind.DEVICE:
                self.devices[first] = _text_at(body, 12)[0]
            elif kind == Kind.PLATE:
                pose = np.frombuffer(body, "<f4", 12, 4).astype(float)
                self.plates[first] = pose[:3] / 1000, pose[3:].reshape(3, 3)
            elif kind == Kind.FRAME:
                self.number = (first + 1) % 2**32
            elif kind == Kind.LATENCY:
                (self.latency_s,) = struct.unpack("<d", body[-8:])
            elif kind == Kind.MARKERS:
                self.seen = {each[:2]: each[2:] for each in struct.iter_unpack("<II8x3d76x", body[4:])}
            elif kind in (Kind.FORCE, Kind.COP):
                at_m, axes = self.plates[device := int.from_bytes(body[4:8], "little")]
                turned = (axes @ np.frombuffer(body, "<f4", offset=16).reshape(3, -1)).T + at_m * (kind == Kind.COP)
                self.vectors[kind, list(self.plates).index(device)] = turned.tolist()


def _write(address, layout, *values):
    ctypes.memmove(address, data := struct.pack(f"<{layout}", *values), len(data))


def _write_text(text, size, address):
    ctypes.memmove(address, text := text[: size - 1] + b"\0", len(text))
    return SUCCESS


def _connect(client, address):
    host, _, port = address.decode().rpartition(":")
    assert host == "127.0.0.1"
    try:
        client.link = socket.create_connection((host, int(port)), 60)
        client.next_packet()
    except OSError:
        return FAILED_TO_CONNECT
    return SUCCESS


def _want(*kinds):
    def want(client):
        client.wanted.update(kinds)
        client.send(Kind.KINDS, struct.pack(f"<{1 + len(client.wanted)}I", len(client.wanted), *client.wanted))
        return SUCCESS

    return want


def _set_stream_mode(client, mode):
    client.send(Kind.REQUEST, bytes([mode == 2]))
    return SUCCESS


def _get_frame(client):
    if not select.select([client.link], [], [], FRAME_WAIT_S)[0]:
        return NO_FRAME
    try:
        client.read(client.next_packet())
    except OSError:
        return NOT_CONNECTED
    return SUCCESS


def _get_position(client, subject, label, address):
    number, labels = client.subjects[subject]
    position = client.seen.get((number, labels.index(label) + 1))
    _write(address, "i3di", SUCCESS, *(position or (0, 0, 0)), position is None)


def _get_device(client, index, size, address, kind_address):
    device, name = list(client.devices.items())[index]
    _write(kind_address, "i", device in client.plates)
    return _write_text(name, size, address)


def _get_subsamples(client, plate, address):
    rows = client.vectors.get((Kind.FORCE, plate), ())
    _write(address, "iI", SUCCESS if rows else UNKNOWN, len(rows))


def _get_vector(kind):
    return lambda client, plate, row, address: _write(address, "i3d", SUCCESS, *client.vectors[kind, plate][row])


def _get(layout, value_of):
    return lambda client, *arguments: _write(arguments[-1], f"i{layout}", SUCCESS, value_of(client, *arguments[:-1]))


# What each does, what it returns, and its arguments after the client.
FUNCTIONS = {
    "Destroy": (lambda client: client.link and client.link.close(), None),
    "Connect": (_connect, c_int, c_char_p),
    "SetBufferSize": (lambda client, frames: None, None, c_uint),  # as in Vicon's, it does nothing
    "EnableMarkerData": (_want(Kind.MARKERS), c_int),
    "EnableDeviceData": (_want(Kind.DEVICE, Kind.CHANNEL, Kind.PLATE, Kind.FORCE, Kind.COP), c_int),
    "SetStreamMode": (_set_stream_mode, c_int, c_int),
    "SetAxisMapping": (lambda client, *axes: SUCCESS if axes == (4, 2, 0) else UNKNOWN, c_int, c_int, c_int, c_int),
    "GetFrame": (_get_frame, c_int),
    "GetFrameNumber": (_get("I", lambda client: client.number), None, c_void_p),
    "GetFrameRate": (_get("d", lambda client: client.rate_hz), None, c_void_p),
    "GetLatencyTotal": (_get("d", lambda client: client.latency_s), None, c_void_p),
    "GetSubjectCount": (_get("I", lambda client: len(client.subjects)), None, c_void_p),
    "GetSubjectName": (
        lambda client, index, *into: _write_text(list(client.subjects)[index], *into),
        *(c_int, c_uint, c_int, c_void_p),
    ),
    "GetMarkerCount": (_get("I", lambda client, name: len(client.subjects[name][1])), None, c_char_p, c_void_p),
    "GetMarkerName": (
        lambda client, name, index, *into: _write_text(client.subjects[name][1][index], *into),
        *(c_int, c_char_p, c_uint, c_int, c_void_p),
    ),
    "GetMarkerGlobalTranslation": (_get_position, None, c_char_p, c_char_p, c_void_p),
    "GetDeviceCount": (_get("I", lambda client: len(client.devices)), None, c_void_p),
    "GetDeviceName": (_get_device, c_int, c_uint, c_int, c_void_p, c_void_p),
    "GetForcePlateSubsamples": (_get_subsamples, None, c_uint, c_void_p),
    "GetGlobalForceVectorForSubsample": (_get_vector(Kind.FORCE), None, c_uint, c_uint, c_void_p),
    "GetGlobalCentreOfPressureForSubsample": (_get_vector(Kind.COP), None, c_uint, c_uint, c_void_p),
}


class Library(dict):
    """`changes` replace what functions do. `clients` are all so far, and `alive` those not destroyed."""

    def __init__(self, **changes):
        self.clients, self.alive = [], set()
        self["Client_Create"] = CFUNCTYPE(c_void_p)(self._create)
        for name, (does, *types) in FUNCTIONS.items():
            self._add(f"Client_{name}", changes.get(name, does), *types)
        self._add(BUFFER_METHOD, lambda client, frames: setattr(client, "buffered_frames", frames), None, c_uint)

    def __missing__(self, name):
        raise AttributeError(name)

    def _create(self):
        self.clients.append(_Client())
        self.alive.add(handle := FIRST_HANDLE + len(self.clients) - 1)
        return handle

    def _add(self, name, does, returned, *types):
        def call(handle, *arguments):
            if name == "Client_Destroy":
                self.alive.remove(handle)
            return does(self.clients[handle - FIRST_HANDLE], *arguments)

        self[name] = CFUNCTYPE(returned, c_void_p, *types)(call)


def stand_in(monkeypatch, **changes):
    """The adapter loads it, whichever file it asks for. It is returned."""
    library = Library(**changes)
    monkeypatch.setattr("footfall.sources.devices.vicon.library.CDLL", lambda name: library)
    return library


def install(monkeypatch):
    """Vicon's own if VICON_LIBRARY names it, or else the stand-in."""
    if REAL_LIBRARY:
        monkeypatch.setattr("footfall.sources.devices.vicon.library.FILE_NAME", REAL_LIBRARY)
    else:
        stand_in(monkeypatch)


def environment_with_stand_in(folder):
    """For other processes: in a Python that starts in it, a library with Vicon's name is the stand-in."""
    (folder / "sitecustomize.py").write_text(
        "import ctypes, runpy\n"
        "class CDLL(ctypes.CDLL):\n"
        "    def __new__(cls, name, *arguments, **options):\n"
        "        if 'ViconDataStreamSDK_C.' in str(name):\n"
        f"            return runpy.run_path({str(Path(__file__).resolve())!a})['Library']()\n"
        "        return super().__new__(cls)\n"
        "ctypes.CDLL = CDLL\n",
        encoding="ascii",
    )
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))}
