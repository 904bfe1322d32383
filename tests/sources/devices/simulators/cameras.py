"""First Principles' RTC3D server and QTM's real-time server. Both give millimetres."""

import struct
from xml.sax.saxutils import escape

import numpy as np


def labels_of(markers):
    return [name.removesuffix("_x_m") for name in markers if name.endswith("_x_m")]


def frames_mm(markers, axes="xyz"):
    """Frame, marker, coordinate. With `axes` as 'xzY', the device's third axis is the engine's -y."""
    points = [[markers[f"{label}_{axis.lower()}_m"] for axis in axes] for label in labels_of(markers)]
    return np.transpose(points, (2, 0, 1)) * [1000 if axis.islower() else -1000 for axis in axes]


def packet(order, kind, body):
    return struct.pack(f"{order}II", 8 + len(body), kind) + body


def take_command(peer, order):
    size, kind = struct.unpack(f"{order}II", peer.take(8))
    assert kind == 1
    return peer.take(size - 8).rstrip(b"\0").decode().lower()


def rtc3d_xml(labels, rate_hz, more=""):
    markers = "".join(f"<Marker id='{n}'><Label>{escape(label)}</Label></Marker>" for n, label in enumerate(labels))
    three_d = f"<The_3D><Frequency>{rate_hz:.2f}</Frequency><Unit>mm</Unit><Markers>{markers}</Markers></The_3D>"
    return packet(">", 2, f"<?xml version='1.0'?><RT_Parameters Ver='1.00'>{three_d}{more}</RT_Parameters>".encode())


def rtc3d_part(kind, number, t, items):
    items = np.array(items, ">f4")
    items.view(">u4")[np.isnan(items)] = 0xFFFFFFFF
    header = struct.pack(">IIIQI", 24 + items.nbytes, kind, number % 2**32, round(1e6 * t), len(items))
    return header + items.tobytes()


def rtc3d_points(number, t, points_mm):
    return rtc3d_part(1, number, t, np.column_stack([points_mm, np.ones(len(points_mm))]))


def rtc3d_frame(*parts):
    return packet(">", 3, struct.pack(">I", len(parts)) + b"".join(parts))


def rtc3d_frames(points_mm, rate_hz, first_number=0):
    return [rtc3d_frame(rtc3d_points(first_number + n, n / rate_hz, points)) for n, points in enumerate(points_mm)]


def first_principles(xml, frames):
    def session(peer):
        while (command := take_command(peer, ">")) != "streamframes allframes":
            peer.send(xml if command == "sendparameters all" else packet(">", 1, b"Ok"))
        peer.send(packet(">", 1, b"Ok\0") + packet(">", 4, b"") + b"".join(frames))

    return session


def qtm_xml(labels=(), rate_hz=100, up="+Z", plates_corners_mm=(), force_rate_hz=800):
    names = "".join(f"<Label><Name>{escape(label)}</Name></Label>" for label in labels)
    plates = ""
    for number, corners in enumerate(plates_corners_mm, 1):
        location = "".join(
            f"<Corner{n}><X>{x}</X><Y>{y}</Y><Z>{z}</Z></Corner{n}>" for n, (x, y, z) in enumerate(corners, 1)
        )
        plates += f"<Plate><Plate_ID>{number}</Plate_ID><Frequency>{force_rate_hz}</Frequency>"
        plates += f"<Location>{location}</Location></Plate>"
    return (
        f"<QTM_Parameters_Ver_1.19><General><Frequency>{rate_hz}</Frequency></General>"
        f"<The_3D><AxisUpwards>{up}</AxisUpwards><Labels>{len(labels)}</Labels>{names}</The_3D>"
        f"<Force><Unit_Length>mm</Unit_Length><Unit_Force>N</Unit_Force>{plates}</Force></QTM_Parameters_Ver_1.19>"
    ).encode()


def qtm_frame(number, t, points_mm=(), plates=()):
    """Each plate is the number of its first sample, and rows of force, moment and point."""
    parts = []
    if len(points_mm):
        parts.append(packet("<", 1, struct.pack("<Ihh", len(points_mm), 0, 0) + np.array(points_mm, "<f4").tobytes()))
    if plates:
        body = struct.pack("<i", len(plates))
        for plate_id, (first, rows) in enumerate(plates, 1):
            body += struct.pack("<iiI", plate_id, len(rows), first % 2**32) + np.array(rows, "<f4").tobytes()
        parts.append(packet("<", 4, body))
    return packet("<", 3, struct.pack("<qII", round(1e6 * t), number % 2**32, len(parts)) + b"".join(parts))


def qtm(*measurements):
    """Each is XML and frames. An event tells the client that the next has begun."""

    def session(peer):
        peer.send(packet("<", 1, b"QTM RT Interface connected\0"))
        assert take_command(peer, "<").startswith("version 1.")
        peer.send(packet("<", 1, b"Version set\0"))
        for number, (xml, frames) in enumerate(measurements):
            if number:
                peer.send(packet("<", 6, b"\x03"))
            assert take_command(peer, "<").startswith("getparameters")
            peer.send(packet("<", 2, xml + b"\0"))
            if frames:
                assert take_command(peer, "<").startswith("streamframes allframes")
                peer.send(b"".join(frames))

    return session
