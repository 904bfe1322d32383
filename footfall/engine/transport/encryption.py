"""ZeroMQ CURVE: a folder of keys, and sockets that talk only to its holders."""

import os
import re
import struct
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread

import zmq
from zmq.utils import z85

from footfall.engine.errors import FootfallError
from footfall.engine.notices import EVENT_LASTS_S, Posting
from footfall.engine.text_files import read_text

ENGINE_PUBLIC, ENGINE_SECRET = "engine.key", "engine.key_secret"
CLIENT_PUBLIC, CLIENT_SECRET = "client.key", "client.key_secret"
REFUSALS_NAMED = 5
_KEY = re.compile(r"[0-9a-zA-Z.\-:+=^!/*?&<>()\[\]{}@%$#]{40}")


def create_keys(folder: Path) -> None:
    """Write a pair for the engine and one for its clients, as ZeroMQ certificates that only this user can read."""
    for name in (ENGINE_PUBLIC, ENGINE_SECRET, CLIENT_PUBLIC, CLIENT_SECRET):
        if os.path.lexists(folder / name):
            raise FootfallError(f"{folder / name} exists, and keys are never overwritten. Choose another folder.")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for public_name, secret_name in ((ENGINE_PUBLIC, ENGINE_SECRET), (CLIENT_PUBLIC, CLIENT_SECRET)):
            public, secret = (key.decode() for key in zmq.curve_keypair())
            certificate = f'curve\n    public-key = "{public}"\n'
            _write_privately(folder / public_name, certificate)
            _write_privately(folder / secret_name, f'{certificate}    secret-key = "{secret}"\n')
    except OSError as error:
        raise FootfallError(f"cannot write keys in {folder}: {(error.strerror or 'it failed').lower()}.") from None


def _write_privately(path: Path, text: str) -> None:
    with open(path, "x", encoding="ascii", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text)


def secure_client(socket: zmq.Socket[bytes], folder: Path) -> None:
    socket.curve_serverkey = _read_key(folder / ENGINE_PUBLIC, "public-key")
    socket.curve_secretkey = secret = _read_key(folder / CLIENT_SECRET, "secret-key")
    socket.curve_publickey = zmq.curve_public(secret)


def secure_server(socket: zmq.Socket[bytes], folder: Path, tell: Callable[[Posting], None]) -> None:
    """Call it before binding. CURVE alone admits any client that knows the engine's public key.

    `tell` is called from another thread, for each peer that is refused.
    """
    socket.curve_secretkey = _read_key(folder / ENGINE_SECRET, "secret-key")
    socket.curve_server = True
    client_key = z85.decode(_read_key(folder / CLIENT_PUBLIC, "public-key"))
    # Made through a shadow, the socket is left for its own thread to close when the context ends.
    gate: zmq.Socket[bytes] = zmq.Context.shadow(socket.context.underlying).socket(zmq.REP)
    gate.bind("inproc://zeromq.zap.01")
    Thread(target=_admit_only, args=(gate, client_key, tell), daemon=True).start()


def _admit_only(gate: zmq.Socket[bytes], client_key: bytes, tell: Callable[[Posting], None]) -> None:
    """Answer ZeroMQ's authentication requests. PyZMQ's own authenticator needs an event loop that Windows lacks."""
    refused: set[bytes] = set()
    with suppress(zmq.ContextTerminated):
        while True:
            version, request, _, host, _, _, *credentials = gate.recv_multipart()
            is_known = credentials == [client_key]
            gate.send_multipart([version, request, b"200" if is_known else b"400", b"", b"", b""])
            if not is_known:
                if len(refused) < REFUSALS_NAMED:
                    refused.add(host)
                where = host.decode() if host in refused else "yet another address"
                text = f"refused a peer at {where}: its key is not this engine's client key; give it the same --keys."
                tell(Posting("peer_refused", text, lasts_s=EVENT_LASTS_S))
    gate.close(linger=0)


def _read_key(path: Path, field: str) -> bytes:
    if not path.is_file():
        raise FootfallError(f"{path} is missing. Copy it from the folder that `footfall keys` made.")
    line = re.search(rf'^\s*{field}\s*=\s*"(.*)"\s*$', read_text(path), re.MULTILINE)
    if line is None or not _KEY.fullmatch(line[1]) or not _is_z85(line[1]):
        raise FootfallError(f"{path} holds no whole {field}. Copy it again from the folder that `footfall keys` made.")
    return line[1].encode()


def _is_z85(text: str) -> bool:
    try:
        z85.decode(text)
    except struct.error:  # five characters can stand for more than four bytes hold
        return False
    return True
