"""What Motive says of its assets and plates. Frames carry no marker's name and no plate's place."""

from typing import NamedTuple

from footfall.sources.devices.device import CorruptPacketError
from footfall.sources.devices.natnet.packets import WITH_SIZES, Cursor, Version

MARKER_SET, RIGID_BODY, SKELETON, PLATE, DEVICE, CAMERA, ASSET = range(7)
MATRIX_BYTES = 12 * 12 * 4


class PlateDescription(NamedTuple):
    size: tuple[float, ...]  # its width and length, in a unit that is not stated
    origin: tuple[float, ...]
    corners_m: tuple[tuple[float, ...], ...]
    c3d_type: int
    is_in_volts: bool
    channels: tuple[str, ...]


class Descriptions(NamedTuple):
    labels: dict[str, tuple[str, ...]]  # by marker set
    model_ids: dict[str, int]  # by the name of a rigid body, skeleton or other asset
    plates: dict[int, PlateDescription]  # by id
    device_channels: dict[int, tuple[str, ...]]


def read_descriptions(payload: bytes, version: Version) -> Descriptions:
    whole, found = Cursor(payload), Descriptions({}, {}, {}, {})
    for _ in range(whole.number()):
        kind, cursor = whole.number(), whole.part(version)
        if kind == MARKER_SET:
            name = cursor.text()
            found.labels[name] = cursor.texts()
        elif kind in (RIGID_BODY, SKELETON, ASSET):
            name = cursor.text()
            (found.model_ids[name],) = cursor.unpack("4xI" if kind == ASSET else "I")
        elif kind == PLATE:
            plate_id = cursor.number()
            found.plates[plate_id] = _plate(cursor)
        elif kind == DEVICE:
            device_id, _name, _serial, _types = cursor.number(), cursor.text(), cursor.text(), cursor.take(8)
            found.device_channels[device_id] = cursor.texts()
        if version < WITH_SIZES:
            _pass_the_rest(kind, cursor, version)
    whole.finish()
    return found


def _plate(cursor: Cursor) -> PlateDescription:
    _serial, size, origin, _matrix = cursor.text(), cursor.unpack("2f"), cursor.unpack("3f"), cursor.take(MATRIX_BYTES)
    corners_m = tuple(cursor.unpack("3f") for _ in range(4))
    return PlateDescription(size, origin, corners_m, cursor.number(), bool(cursor.number()), cursor.texts())


def _pass_the_rest(kind: int, cursor: Cursor, version: Version) -> None:
    if kind == RIGID_BODY:
        _pass_a_body(cursor, version)
    elif kind == SKELETON:
        for _ in range(cursor.number()):
            _name, _bone_id = cursor.text(), cursor.number()
            _pass_a_body(cursor, version)
    elif kind == CAMERA:
        _name, _pose = cursor.text(), cursor.unpack("7f")
    elif kind > CAMERA:
        raise CorruptPacketError(f"a description is of unknown type {kind}")


def _pass_a_body(cursor: Cursor, version: Version) -> None:
    """Its parent and offset, and then its markers' places, active labels and names."""
    (markers,) = cursor.unpack("16xI")
    cursor.take(16 * markers)
    for _ in range(markers if version >= (4, 0) else 0):
        cursor.text()
