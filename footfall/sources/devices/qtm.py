"""Markers and force from Qualisys Track Manager.

Qualisys' package decodes the frames. Its own client is not used, as a packet that claims no length loops it for ever.
"""

import struct
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np
from qtm_rt import QRTEvent, QRTPacket

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Rows
from footfall.engine.transport.wire import MAX_TIME_S, Block
from footfall.sources.devices import parameters
from footfall.sources.devices.axes import direction, metres_in, rotation
from footfall.sources.devices.counting import Aligner, Counter, Numbered, runs_of
from footfall.sources.devices.device import CorruptPacketError, Device, DeviceLostError, Message, Reading
from footfall.sources.devices.floor import Floor, Place, as_loads
from footfall.sources.devices.markers import Markers
from footfall.sources.devices.tcp import Conversation, text_of

ERROR, COMMAND, XML, FRAME, EVENT = 0, 1, 2, 3, 6
# After these the labels, plates or rates may be different.
CHANGES = (
    QRTEvent.EventConnected,
    QRTEvent.EventCaptureStarted,
    QRTEvent.EventRTfromFileStarted,
    QRTEvent.EventCameraSettingsChanged,
)
ASK_FOR_PARAMETERS = "getparameters general 3d force"
_HEADER = struct.Struct("<II")


@dataclass
class Qtm(Device):
    host: str
    port: int
    forward: str
    topics: Collection[str]
    plate_names: Sequence[str]
    is_force_in_lab_axes: bool

    def __post_init__(self) -> None:
        self.name = f"QTM at {self.host}:{self.port}"
        direction(self.forward)  # a mistake shows now, not when QTM first answers

    def read(self) -> Reading:
        with closing(Conversation(self.host, self.port, _HEADER)) as link:
            link.send_text(COMMAND, "version 1.19")
            link.send_text(COMMAND, ASK_FOR_PARAMETERS)
            is_described = False
            while True:
                for kind, body in link.packets():
                    if kind == ERROR:
                        raise DeviceLostError(f"it says '{text_of(body)}'")
                    if kind == EVENT and any(body[:1] == bytes([event.value]) for event in CHANGES):
                        is_described = False
                        link.send_text(COMMAND, ASK_FOR_PARAMETERS)
                    elif kind == XML and (components := self._describe(parameters.parse(body))):
                        is_described = True
                        link.send_text(COMMAND, f"streamframes allframes {components}")
                    elif kind == FRAME and is_described:
                        yield self._convert(body)
                yield []

    def _describe(self, root: Element) -> str:
        """The components to ask for; none while QTM is not measuring."""
        turn = rotation(self.forward, root.findtext("The_3D/AxisUpwards") or "z")
        labels = [label.findtext("Name", "") for label in root.iterfind("The_3D/Label")]
        self._markers, self._rate_hz, self._plates = None, 0.0, None
        if labels and "markers" in self.topics:
            self._markers, self._rate_hz = Markers(labels, turn / 1000), parameters.rate_at(root, "General/Frequency")
        if root.find("Force/Plate") is not None and "force" in self.topics:
            self._plates = QtmPlates(root, turn, self.plate_names, self.is_force_in_lab_axes)
        return " ".join(name for name, part in (("3d", self._markers), ("force", self._plates)) if part)

    def _convert(self, body: bytes) -> list[Message]:
        try:
            if 8 * int.from_bytes(body[12:16], "little") > len(body):
                raise ValueError("too many components")
            packet = QRTPacket(body)
            points, forces = packet.get_3d_markers(), packet.get_force()  # each is None, or a header and a list
            if not 0 <= (t := packet.timestamp / 1e6) < MAX_TIME_S:
                raise ValueError("an impossible time")
        except (struct.error, ValueError) as error:
            raise CorruptPacketError(f"a frame cannot be read ({error})") from None
        messages = []
        if self._markers and points and points[1]:
            messages.append(self._markers.frame(packet.framenumber, t, self._rate_hz, np.array(points[1])))
        if self._plates and forces:
            messages += self._plates.convert([(plate.id, plate.force_number, rows) for plate, rows in forces[1]])
        return messages


class QtmPlates:
    """Each plate's samples come in runs of their own length, so they are joined by their numbers."""

    def __init__(self, root: Element, turn: Rows, names: Sequence[str], is_in_lab_axes: bool) -> None:
        plates = root.findall("Force/Plate")
        if names and not len(set(names)) == len(names) == len(plates):
            raise FootfallError(f"QTM has {len(plates)} plates. Give --plate once for each, with different names.")
        rates_hz = {parameters.rate_at(plate, "Frequency") for plate in plates}
        if len(rates_hz) > 1 or root.findtext("Force/Unit_Force", "N") != "N":
            raise FootfallError("QTM's plates must all have one rate, and give newtons.")
        self._rate_hz, self._turn, self._is_in_lab_axes = rates_hz.pop(), turn, is_in_lab_axes
        self._metres = metres_in(root.findtext("Force/Unit_Length") or "mm")
        self._ids = [parameters.number_at(plate, "Plate_ID") for plate in plates]
        self._places = [self._place_of(plate, number) for number, plate in enumerate(plates, 1)]
        names = names or [f"plate{number}" for number in range(1, len(plates) + 1)]
        middles_m = {name: place.middle_m for name, place in zip(names, self._places, strict=True)}
        self._floor = Floor(middles_m, "Check its zero and its sign in QTM.")
        self._counters, self._aligner = [Counter() for _ in plates], Aligner(len(plates))

    def _place_of(self, plate: Element, number: int) -> Place:
        corners = [[parameters.number_at(plate, f"Location/Corner{n}/{axis}") for axis in "XYZ"] for n in "1234"]
        try:
            return Place(np.array(corners) @ self._turn * self._metres)
        except ValueError as error:
            raise FootfallError(f"set the location of plate {number} in QTM: {error}.") from None

    def convert(self, parts: list[tuple[int, int, list[tuple[float, ...]]]]) -> list[Message]:
        """Each part is a plate's id, the number of its first sample, and rows of force, moment and point."""
        numbered: list[Numbered] = []
        with np.errstate(all="ignore"):  # a corrupt value may be infinite
            for plate_id, first, rows in parts:
                if plate_id not in self._ids:
                    raise CorruptPacketError(f"plate {plate_id} is not among its parameters")
                if rows:
                    plate = self._ids.index(plate_id)
                    loads = self._loads(self._places[plate], np.array(rows))
                    for number, load in enumerate(loads, self._counters[plate].unwrap(first)):
                        numbered += self._aligner.add(plate, number, load)
            runs = [(seq, self._floor.combine(np.hsplit(run, len(self._ids)))) for seq, run in runs_of(numbered)]
        return [
            ("force", Block(seq, seq / self._rate_hz, self._rate_hz, self._floor.channels, run)) for seq, run in runs
        ]

    def _loads(self, place: Place, rows: Rows) -> Rows:
        force_n, point_m = rows[:, :3], rows[:, 6:] * self._metres
        if not self._is_in_lab_axes:
            return place.loads(force_n, point_m[:, :2])
        return as_loads(force_n @ self._turn, (point_m @ self._turn)[:, :2])
