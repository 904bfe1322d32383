"""Markers and force from Qualisys Track Manager.

Qualisys' package decodes the frames. Its own client is not used, as a packet that claims no length loops it for ever.
"""

import struct
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import dataclass
from time import perf_counter
from xml.etree.ElementTree import Element

import numpy as np
from qtm_rt import QRTEvent, QRTPacket

from footfall.engine.errors import FootfallError
from footfall.engine.transport.wire import MAX_TIME_S, Block
from footfall.sources.devices import parameters
from footfall.sources.devices.axes import direction, rotation
from footfall.sources.devices.device import CorruptPacketError, Device, DeviceLostError, Message, Reading, Warnings
from footfall.sources.devices.markers import Markers
from footfall.sources.devices.qtm.force_clock import PlateError
from footfall.sources.devices.qtm.pace import FramePace
from footfall.sources.devices.qtm.plates import Part, QtmPlates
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
PAUSE_S = 1.0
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
        self._warnings = Warnings()
        self._pace = FramePace(self._warnings)
        self._markers: Markers | None = None
        self._plates: QtmPlates | None = None
        self._unknown_ids: set[int] = set()

    def read(self) -> Reading:
        with closing(Conversation(self.host, self.port, _HEADER)) as link:
            try:
                yield from self._converse(link)
            except (DeviceLostError, OSError):
                yield self._release(self._pace.start_again())
                raise

    def _converse(self, link: Conversation) -> Reading:
        link.send_text(COMMAND, "version 1.19")
        link.send_text(COMMAND, ASK_FOR_PARAMETERS)
        is_described, heard_at_s = False, perf_counter()
        while True:
            for kind, body in link.packets():
                if kind == ERROR:
                    raise DeviceLostError(f"it says '{text_of(body)}'")
                if kind == EVENT and any(body[:1] == bytes([event.value]) for event in CHANGES):
                    is_described = False
                    link.send_text(COMMAND, ASK_FOR_PARAMETERS)
                elif kind == XML:
                    yield self._release(self._pace.start_again())
                    if components := self._describe(parameters.parse(body)):
                        is_described = True
                        link.send_text(COMMAND, f"streamframes allframes {components}")
                elif kind == FRAME and is_described:
                    yield self._convert(body)
                heard_at_s = perf_counter()
            yield self._release(self._pace.release()) if perf_counter() - heard_at_s > PAUSE_S else []

    def _release(self, frames: list[Block]) -> list[Message]:
        """No more are coming for now, so samples wait no longer for their rate to show."""
        forces = self._plates.release() if self._plates else []
        return [("markers", frame) for frame in frames] + [("force", block) for block in forces]

    def _describe(self, root: Element) -> str:
        """The components to ask for; none while QTM is not measuring."""
        turn = rotation(self.forward, root.findtext("The_3D/AxisUpwards") or "z")
        labels = [label.findtext("Name", "") for label in root.iterfind("The_3D/Label")]
        self._markers, self._rate_hz, self._plates = None, 0.0, None
        if labels and "markers" in self.topics:
            self._markers, self._rate_hz = Markers(labels, turn / 1000), parameters.rate_at(root, "General/Frequency")
        if root.find("Force/Plate") is not None and "force" in self.topics:
            try:
                self._plates = QtmPlates(root, turn, self.plate_names, self.is_force_in_lab_axes, self._warnings)
            except PlateError as error:
                self._give_up_plates(error)
        return " ".join(name for name, part in (("3d", self._markers), ("force", self._plates)) if part)

    def _give_up_plates(self, error: PlateError) -> None:
        """Until QTM next describes them."""
        self._plates, cause = None, f"QTM's plates cannot be read: {error}."
        if self._markers:
            self._warnings.tell(f"{cause} Markers are sent, and no force.")
        elif "markers" in self.topics:
            raise FootfallError(f"{cause} To wait for markers alone, add --only markers.") from None
        else:
            raise FootfallError(cause) from None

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
        parts = [(plate.id, plate.force_number, rows) for plate, rows in forces[1]] if forces else []
        self._check_ids(parts)
        messages: list[Message] = []
        if self._markers and points and points[1]:
            topic, frame = self._markers.frame(packet.framenumber, t, self._rate_hz, np.array(points[1]))
            messages += [(topic, block) for block in self._pace.add(frame)]
        if self._plates:
            try:
                messages += [("force", block) for block in self._plates.convert(packet.framenumber, t, parts)]
            except PlateError as error:
                self._give_up_plates(error)
        return messages

    def _check_ids(self, parts: list[Part]) -> None:
        """An unknown id is a corrupt packet, unless it comes again once the parameters have been read afresh."""
        for plate_id, _, _ in parts:
            if self._plates and plate_id not in self._plates.ids:
                cause = f"plate {plate_id} is not among its parameters"
                if plate_id not in self._unknown_ids:
                    self._unknown_ids.add(plate_id)
                    raise CorruptPacketError(cause)
                self._give_up_plates(PlateError(cause))
