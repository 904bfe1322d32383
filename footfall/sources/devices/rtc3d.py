"""An Optotrak through NDI First Principles, whose real-time protocol is RTC3D."""

from collections.abc import Iterator
from contextlib import closing, suppress
from struct import Struct
from xml.etree.ElementTree import Element

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import MAX_TIME_S, Block
from footfall.sources.devices import parameters
from footfall.sources.devices.axes import metres_in, rotation
from footfall.sources.devices.device import CorruptPacketError, Device, Message, Reading, Warnings
from footfall.sources.devices.markers import Markers
from footfall.sources.devices.plates import Plates
from footfall.sources.devices.tcp import Conversation, text_of

ERROR, COMMAND, XML, FRAME = 0, 1, 2, 3
POINTS, ANALOG, FORCE = 1, 2, 3
FLOATS_PER_ITEM = {POINTS: 4, ANALOG: 1, FORCE: 6}
SECTIONS = {ANALOG: "Analog", FORCE: "Force"}
_HEADER = Struct(">II")
_COMPONENT = Struct(">IIIQI")  # size, type, frame number, microseconds, items

Component = tuple[int, int, float, Rows]  # type, frame number, seconds, items


class Rtc3d(Device):
    """Analog channels are called analog1, analog2 and so on. Force channels are force1 and on, six to a plate."""

    def __init__(
        self, host: str, port: int, forward: str, up: str, plates: Plates | None, plates_rate_hz: float | None
    ) -> None:
        self.name = self.clock = f"Optotrak at {host}:{port}"
        self._host, self._port, self._rotation = host, port, rotation(forward, up)
        self._plates, self._plates_rate_hz = plates, plates_rate_hz
        self._plates_kind = _component_of(plates.inputs) if plates else None
        self._warnings = Warnings()

    def read(self) -> Reading:
        with closing(Conversation(self._host, self._port, _HEADER)) as link:
            for command in ("Version 1.0", "SetByteOrder BigEndian", "SendParameters All"):
                link.send_text(COMMAND, command)
            try:
                yield from self._stream(link)
            finally:
                with suppress(OSError):
                    link.send_text(COMMAND, "StreamFrames Stop")
                    link.send_text(COMMAND, "Bye")

    def _stream(self, link: Conversation) -> Reading:
        is_described = False
        newest: dict[int, int] = {}
        while True:
            for kind, body in link.packets():
                if kind == ERROR:
                    self._warnings.tell(f"{self.name} says: {text_of(body)}")
                elif kind == XML:
                    self._describe(parameters.parse(body))
                    if not is_described:
                        link.send_text(COMMAND, "StreamFrames AllFrames")
                    is_described = True
                elif kind == FRAME and is_described:
                    for component in _components(body):
                        # Each part has its own count, so a slow one may be repeated beside a fast one.
                        if component[1] != newest.get(component[0]):
                            newest[component[0]] = component[1]
                            yield self._convert(*component)
            yield []

    def _describe(self, root: Element) -> None:
        self._root = root
        labels = [marker.findtext("Label", "") for marker in root.iterfind("The_3D/Markers/Marker")]
        self._markers = Markers(labels, self._rotation * metres_in(root.findtext("The_3D/Unit") or "mm"))
        self._rate_hz = parameters.rate_at(root, "The_3D/Frequency") if labels else 0.0

    def _convert(self, kind: int, number: int, t: float, items: Rows) -> list[Message]:
        if kind == POINTS:
            return [self._markers.frame(number, t, self._rate_hz, items[:, :3])]
        names = [f"{SECTIONS[kind].lower()}{index + 1}" for index in range(items.size)]
        if self._plates and kind == self._plates_kind:
            return self._plates.convert(Block(number, t, self._rate_of(SECTIONS[kind]), names, items.reshape(1, -1)))
        if kind == ANALOG:
            return [("analog", Block(number, t, None, [f"{name}_v" for name in names], items.reshape(1, -1)))]
        if not self._plates:
            self._warnings.tell(f"{self.name} sends force, which is left out. Describe the plates with --plates.")
        return []

    def _rate_of(self, section: str) -> float:
        try:
            return self._plates_rate_hz or parameters.rate_at(self._root, f"{section}//Frequency")
        except CorruptPacketError:
            raise FootfallError(f"{self.name} does not state the plates' rate. Give --plates-rate-hz.") from None


def _component_of(channels: list[str]) -> int:
    for kind, section in SECTIONS.items():
        if all(channel.startswith(section.lower()) for channel in channels):
            return kind
    raise FootfallError("an Optotrak's plates are all on analog channels (analog1:6), or all on force (force1:6).")


def _components(body: bytes) -> Iterator[Component]:
    start = 4
    for _ in range(int.from_bytes(body[:start], "big")):
        size, kind = _HEADER.unpack_from(body.ljust(start + _HEADER.size, b"\0"), start)
        if not _HEADER.size <= size <= len(body) - start:
            raise CorruptPacketError("a part of a frame does not fit its packet")
        if kind in FLOATS_PER_ITEM and size >= _COMPONENT.size:
            _, _, number, microseconds, count = _COMPONENT.unpack_from(body, start)
            floats = count * FLOATS_PER_ITEM[kind]
            if size < _COMPONENT.size + 4 * floats or microseconds >= 1e6 * MAX_TIME_S:
                raise CorruptPacketError("a part of a frame has an impossible count or time")
            if count:
                with np.errstate(invalid="ignore"):
                    items = np.frombuffer(body, ">f4", floats, start + _COMPONENT.size).astype(np.float64)
                yield kind, number, microseconds / 1e6, items.reshape(count, -1)
        start += size
