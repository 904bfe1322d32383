"""Opens ZeroMQ sockets, and says what is wrong with an address."""

import errno
import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import zmq

from footfall.engine.errors import FootfallError
from footfall.engine.notices import NoticeBoard, Posting
from footfall.engine.transport.addresses import is_loopback
from footfall.engine.transport.encryption import secure_client, secure_server
from footfall.engine.transport.wire import MAX_MESSAGE_BYTES

Socket = zmq.Socket[bytes]

# Two minutes at 2000 messages a second. ZeroMQ's own default holds 1.25 s at 800.
QUEUED_MESSAGES = 240_000
# From each sender, at the engine's input. ZeroMQ counts messages, whatever their size, so only a few can bound the
# bytes. The rest wait in the network's buffers and with the sender.
QUEUED_AT_INPUT = 32
# ZeroMQ drops a longer frame's connection and tells nobody. Up to here, one that is too long is read and counted.
LONGEST_FRAME_BYTES = 4 * MAX_MESSAGE_BYTES
_TCP = re.compile(r"tcp://(?P<host>\[[^]]+]|[^:/;]+):(?P<port>\d{1,5}|\*)")


def bind(
    kind: int,
    address: str,
    allow_network: bool = False,
    keys: Path | None = None,
    tell: Callable[[Posting], None] | None = None,
) -> Socket:
    """With a folder of `keys`, only their holders get anything in or out, so any address is allowed.

    `tell` is given a notice of each peer that is refused, from another thread. By default it is logged.
    """
    host, port = _parse(address)
    if not allow_network and keys is None and not is_loopback(host):
        raise FootfallError(
            f"{address} can be reached from other computers, and messages are neither signed nor encrypted. "
            "Make keys with `footfall keys DIR` and add --keys DIR or, on a network you trust, add --insecure."
        )
    socket = _new_socket(kind, host, keys, partial(secure_server, tell=tell or NoticeBoard().post))
    if kind == zmq.PULL:
        socket.rcvhwm, socket.maxmsgsize = QUEUED_AT_INPUT, LONGEST_FRAME_BYTES
    try:
        socket.bind(address.replace("//localhost:", "//127.0.0.1:"))
    except zmq.ZMQError as error:
        close(socket)
        if error.errno in (zmq.EADDRINUSE, errno.EADDRINUSE):
            raise FootfallError(f"port {port} is taken ({address}). Stop what uses it, or choose another.") from None
        raise FootfallError(f"cannot open {address}: {zmq.strerror(error.errno or 0).lower()}.") from None
    return socket


def connect(
    kind: int, address: str, watch_events: int = 0, keys: Path | None = None, options: Mapping[Any, int] | None = None
) -> Socket:
    """With `watch_events`, the socket's `get_monitor_socket()` reports them from the start."""
    socket = _new_socket(kind, _parse(address)[0], keys, secure_client)
    for option, value in (options or {}).items():
        socket.set(option, value)
    if watch_events:
        socket.get_monitor_socket(watch_events)
    try:
        socket.connect(address)
    except zmq.ZMQError as error:
        close(socket)
        raise FootfallError(f"cannot reach {address}: {zmq.strerror(error.errno or 0).lower()}.") from None
    return socket


def offer(socket: Socket, topic: str, payload: bytes) -> bool:
    """Whether it took the message. A send that waits could do so for ever, as keys may be refused at any moment."""
    try:
        socket.send_multipart((topic.encode(), payload), zmq.NOBLOCK)
    except zmq.Again:
        return False
    return True


def close(socket: Socket, linger_ms: int = 0) -> None:
    """Wait this long for what is queued to leave; -1 is for as long as it takes."""
    socket.close(linger=linger_ms)
    socket.context.destroy(linger=0)


def address_of(socket: Socket) -> str:
    return socket.getsockopt_string(zmq.LAST_ENDPOINT)


def _parse(address: str) -> tuple[str, str]:
    match = _TCP.fullmatch(address)
    if match is None or (match["port"] != "*" and int(match["port"]) > 65535):
        raise FootfallError(f"{address!r} is not an address. Write it as tcp://127.0.0.1:5555.")
    return match["host"].strip("[]"), match["port"]


def _new_socket(kind: int, host: str, keys: Path | None, secure: Callable[[Socket, Path], None]) -> Socket:
    # A context for each socket lets `close` wait for that one alone.
    socket: Socket = zmq.Context().socket(kind)
    socket.sndhwm = socket.rcvhwm = QUEUED_MESSAGES
    socket.maxmsgsize, socket.ipv6, socket.linger = MAX_MESSAGE_BYTES, ":" in host, 0
    if keys is not None:
        try:
            secure(socket, keys)
        except FootfallError:
            close(socket)
            raise
    return socket
