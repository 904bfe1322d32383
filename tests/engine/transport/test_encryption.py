import shutil
import sys
from threading import Thread

import pytest
import zmq
from zmq.auth import load_certificate

from footfall import FootfallError
from footfall.engine.transport import sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.engine.transport.encryption import create_keys

REFUSED = zmq.EVENT_DISCONNECTED
LIMIT_MS = 20_000


@pytest.fixture
def keys(tmp_path):
    create_keys(tmp_path / "keys")
    return tmp_path / "keys"


@pytest.fixture
def opened():
    """Closes the sockets it is given when the test ends."""
    all_sockets = []
    yield lambda socket: all_sockets.append(socket) or socket
    for socket in all_sockets:
        sockets.close(socket)


@pytest.fixture(params=["no keys", "another lab's keys", "the engine's public key and its own secret"])
def wrong_keys(request, keys, tmp_path):
    if request.param == "no keys":
        return None
    create_keys(tmp_path / "wrong")
    if request.param != "another lab's keys":
        shutil.copy(keys / "engine.key", tmp_path / "wrong")
    return tmp_path / "wrong"


def test_only_a_holder_of_the_keys_gets_anything_in(keys, wrong_keys, opened):
    engine = opened(sockets.bind(zmq.PULL, ANY_FREE_PORT, keys=keys))
    stranger = opened(sockets.connect(zmq.PUSH, sockets.address_of(engine), REFUSED, wrong_keys))
    if stranger.poll(0, zmq.POLLOUT):
        stranger.send(b"stranger", zmq.NOBLOCK)
    assert stranger.get_monitor_socket().poll(LIMIT_MS)
    opened(sockets.connect(zmq.PUSH, sockets.address_of(engine), keys=keys)).send(b"holder")
    assert engine.poll(LIMIT_MS)
    assert engine.recv() == b"holder"
    assert not engine.poll(50)


def test_only_a_holder_of_the_keys_gets_anything_out(keys, wrong_keys, opened):
    engine = opened(sockets.bind(zmq.XPUB, ANY_FREE_PORT, keys=keys))
    stranger = opened(sockets.connect(zmq.SUB, sockets.address_of(engine), REFUSED, wrong_keys))
    stranger.subscribe("")
    assert stranger.get_monitor_socket().poll(LIMIT_MS)
    holder = opened(sockets.connect(zmq.SUB, sockets.address_of(engine), keys=keys))
    holder.subscribe("step")
    assert engine.poll(LIMIT_MS)
    assert engine.recv() == b"\x01step"  # the first subscription to come through
    engine.send(b"step")
    assert holder.poll(LIMIT_MS)
    assert not stranger.poll(50)


def test_keys_are_private_certificates_and_are_never_overwritten(keys):
    before = {path: path.read_bytes() for path in keys.iterdir()}
    assert sys.platform == "win32" or {path.stat().st_mode & 0o077 for path in (keys, *before)} == {0}
    public, secret = load_certificate(keys / "client.key_secret")
    assert zmq.curve_public(secret) == public == load_certificate(keys / "client.key")[0]
    (keys / "engine.key").unlink()
    del before[keys / "engine.key"]
    with pytest.raises(FootfallError, match="never overwritten"):
        create_keys(keys)
    assert {path: path.read_bytes() for path in keys.iterdir()} == before


@pytest.mark.parametrize("text", [None, "", 'public-key = "short"', f'public-key = "{"#" * 40}"'])
def test_a_missing_or_damaged_key_is_named(keys, text):
    (keys / "client.key").unlink() if text is None else (keys / "client.key").write_text(text)
    with pytest.raises(FootfallError, match=r"client\.key (is missing|holds no whole public-key)"):
        sockets.bind(zmq.PULL, ANY_FREE_PORT, keys=keys)


def test_offers_never_wait_while_the_keys_are_being_refused(keys, opened):
    """The socket's queue goes with its connection, which can happen between a poll and a send."""
    engine = opened(sockets.bind(zmq.PULL, ANY_FREE_PORT, keys=keys))
    stranger = sockets.connect(zmq.PUSH, sockets.address_of(engine), options={zmq.SNDHWM: 10})
    taken = []
    offering = Thread(target=lambda: taken.extend(sockets.offer(stranger, "a", b"") for _ in range(500)), daemon=True)
    offering.start()
    offering.join(LIMIT_MS / 1000)
    assert (len(taken), taken[-1]) == (500, False)
    sockets.close(stranger)
