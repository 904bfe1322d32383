"""A UDP socket that hears one server. It joins no multicast group."""

import socket
from contextlib import suppress
from ipaddress import IPv4Address
from time import perf_counter

from footfall.engine.errors import FootfallError
from footfall.sources.devices.device import WAIT_S, Warnings
from footfall.sources.devices.natnet.packets import DISCONNECT, FRAME, pack

BUFFER_BYTES = 2**22  # some seconds of frames, for when this process is held up
OTHER_PORT_AFTER_S = 1.0
_FRAME_MARK = pack(FRAME)[:2]


class Link:
    def __init__(self, host: str, port: int, warnings: Warnings) -> None:
        self._server, self._warnings = (_address_of(host), port), warnings
        self.data_port: int | None = None
        self._has_frames, self._opened_at_s = False, perf_counter()
        own_address = _own_address_towards(self._server)
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        with suppress(OSError):  # some systems refuse a size that others cut down
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BUFFER_BYTES)
        self._socket.bind((own_address, 0))
        self._socket.settimeout(WAIT_S)

    def send(self, kind: int, payload: bytes = b"") -> None:
        self._socket.sendto(pack(kind, payload), self._server)

    def receive(self) -> bytes | None:
        """The server's next datagram, or None after a short wait."""
        try:
            datagram, sender = self._socket.recvfrom(2**16)
        except (TimeoutError, ConnectionResetError):  # Windows reports here that an earlier datagram found no listener
            return None
        if sender[0] != self._server[0] or not self._is_from_the_server(sender[1], datagram.startswith(_FRAME_MARK)):
            self._warnings.tell("datagrams are coming from another sender than Motive, and are ignored.")
            return None
        return datagram

    def _is_from_the_server(self, port: int, is_frame: bool) -> bool:
        """Nothing states the port that frames come from. If the two that are known send none, another may."""
        if is_frame and not self._has_frames and perf_counter() - self._opened_at_s > OTHER_PORT_AFTER_S:
            self.data_port = port
        is_known = port in (self._server[1], self.data_port)
        self._has_frames |= is_known and is_frame
        return is_known

    def close(self) -> None:
        with suppress(OSError):
            self.send(DISCONNECT)
        self._socket.close()


def _address_of(host: str) -> str:
    try:
        address = IPv4Address(socket.gethostbyname(host))
    except UnicodeError:
        raise FootfallError(f"{host!r} is not a computer's name or address.") from None
    if address.is_multicast or address.is_unspecified or address.is_reserved:
        raise FootfallError(f"{host!r} is not one computer. Give --host the address of the one that runs Motive.")
    return str(address)


def _own_address_towards(server: tuple[str, int]) -> str:
    """So that no other network can reach the socket. Connecting over UDP sends nothing."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect(server)
        return str(probe.getsockname()[0])
