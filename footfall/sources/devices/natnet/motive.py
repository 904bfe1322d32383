"""A connection to Motive."""

from collections.abc import Generator
from contextlib import closing
from time import perf_counter

from footfall.engine.errors import FootfallError
from footfall.sources.devices.device import CorruptPacketError, Device, DeviceLostError, Message, Reading, Warnings
from footfall.sources.devices.natnet import packets
from footfall.sources.devices.natnet.conversion import Choices, Conversion
from footfall.sources.devices.natnet.frames import Frame, read_frame
from footfall.sources.devices.natnet.inquiry import REPEAT_S, Inquiry
from footfall.sources.devices.natnet.link import Link
from footfall.sources.devices.natnet.order import FrameOrder, rate_shown_by
from footfall.sources.devices.natnet.packets import ServerInfo

QUIET_S = 2.5  # less than the adapter's own patience, so that the cause is named
ANSWER_S = 0.5  # the first frames wait so long for the rate and the up axis


class Motive(Device):
    def __init__(self, host: str, port: int, choices: Choices) -> None:
        self.name = self.clock = f"Motive at {host}:{port}"
        self._host, self._port, self._choices, self._warnings = host, port, choices, Warnings()
        self._order = FrameOrder()  # it outlasts a connection, so that a paused playback's frame goes only once

    def read(self) -> Reading:
        with closing(Link(self._host, self._port, self._warnings)) as link:
            server = yield from self._greet(link)
            stream = Stream(link, server, self._order, self._choices, self._warnings)
            heard_at_s = perf_counter()
            while True:
                stream.inquiry.keep_asking()
                try:
                    stream.take(link.receive())
                except CorruptPacketError as error:
                    self.corrupt, stream.fault = self.corrupt + 1, str(error)
                if messages := stream.messages():
                    yield messages
                    heard_at_s = perf_counter()
                elif perf_counter() - heard_at_s > QUIET_S:
                    raise DeviceLostError(stream.why_quiet())
                else:
                    yield []

    def _greet(self, link: Link) -> Generator[list[Message], None, ServerInfo]:
        began_at_s = greet_at_s = perf_counter()
        while perf_counter() - began_at_s < QUIET_S:
            if perf_counter() >= greet_at_s:
                link.send(packets.CONNECT, packets.greeting())
                greet_at_s = perf_counter() + REPEAT_S
            try:
                kind, payload = (None, b"") if (datagram := link.receive()) is None else packets.unpack(datagram)
                if kind == packets.SERVER_INFO:
                    return self._accept(packets.read_server_info(payload), link)
            except CorruptPacketError:
                self.corrupt += 1
            yield []
        raise DeviceLostError("it does not answer. Switch on its streaming, with that address as its local interface")

    def _accept(self, server: ServerInfo, link: Link) -> ServerInfo:
        major, minor = server.version
        if major not in (3, 4):
            raise FootfallError(f"{self.name} speaks NatNet {major}.{minor}. Only versions 3 and 4 are known.")
        link.data_port = server.data_port
        return server


class Stream:
    """Frames wait here until all is known that it takes to read them rightly."""

    def __init__(self, link: Link, server: ServerInfo, order: FrameOrder, choices: Choices, warnings: Warnings) -> None:
        self.inquiry = Inquiry(link, server.version)
        self.fault = ""  # of the newest corrupt packet since the last samples
        self._server, self._order, self._choices, self._warnings = server, order, choices, warnings
        self._waiting: list[Frame] = []
        self._numbers: set[int] = set()  # of the frames since the last samples
        self._first_frame_at_s: float | None = None
        self._shown_rate_hz: float | None = None
        self._conversion: Conversion | None = None

    def take(self, datagram: bytes | None) -> None:
        if datagram is None:
            self._waiting += self._order.flush()
            return
        kind, payload = packets.unpack(datagram)
        if kind == packets.ANSWER:
            self.inquiry.take_answer(payload)
        elif kind == packets.DESCRIPTIONS:
            self.inquiry.take_descriptions(payload)
        elif kind == packets.FRAME:
            frame = read_frame(payload, self._server.version)
            self._numbers.add(frame.number)
            self._first_frame_at_s = self._first_frame_at_s or perf_counter()
            self.inquiry.check(frame)
            self._waiting += self._order.add(frame)

    def messages(self) -> list[Message]:
        inquiry, conversion = self.inquiry, self._conversion
        if not (self._waiting and inquiry.is_described and (rate_hz := self._rate_hz())):
            return []
        if not conversion or conversion.descriptions is not inquiry.descriptions or conversion.told_up != inquiry.up:
            self._conversion = conversion = Conversion(self._choices, inquiry.descriptions, inquiry.up, self._warnings)
        frames, self._waiting = self._waiting, []
        if messages := [each for frame in frames for each in conversion.messages(frame, rate_hz)]:
            self.fault, self._numbers = "", set()
        return messages

    def _rate_hz(self) -> float | None:
        """None while an answer may still come."""
        if self.inquiry.rate_hz and (self.inquiry.up or self._choices.up):
            return self.inquiry.rate_hz
        if perf_counter() - (self._first_frame_at_s or 0.0) < ANSWER_S:
            return None
        self._shown_rate_hz = self.inquiry.rate_hz or self._shown_rate_hz or rate_shown_by(self._waiting)
        return self._shown_rate_hz

    def why_quiet(self) -> str:
        if self.fault and not (self._numbers and self.inquiry.is_described):
            return f"what it sends cannot be read as NatNet {'.'.join(map(str, self._server.version))} ({self.fault})"
        if self._numbers and not self.inquiry.is_described:
            return "it does not describe its frames"
        if self._waiting:
            return "it does not give its rate"
        if len(self._numbers) > 1:
            return f"its frames hold no {' or '.join(self._choices.topics)}. Check what it is set to stream"
        if self._numbers:
            return "it repeats one frame, as when playback is paused"
        if self._server.is_multicast and self._first_frame_at_s is None:
            return "it streams by multicast. In its streaming settings, set Transmission Type to Unicast"
        return "it sends no frames"
