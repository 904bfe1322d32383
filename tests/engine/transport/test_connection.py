"""An engine whose computer loses power: nothing more comes from it, not even the end of the connection."""

import selectors
import socket
from contextlib import ExitStack, closing, suppress
from threading import Event, Thread
from time import perf_counter, sleep

import msgpack
import pytest
import zmq

from footfall.engine.transport import connection, sockets
from footfall.engine.transport.addresses import ANY_FREE_PORT
from footfall.engine.transport.encryption import create_keys
from footfall.engine.transport.sender import Sender
from footfall.engine.transport.subscriber import Subscriber
from tests.support import example

pytestmark = pytest.mark.slow

LIMIT_S = 40
LONGER_THAN_PATIENCE_S = 10


class Proxy:
    """After `lose_power` every connection stays open and silent for good. New ones pass once `has_power` is set."""

    def __init__(self, address):
        self.has_power = True
        self._port = int(address.rpartition(":")[2])
        self._server, self._selector = socket.create_server(("127.0.0.1", 0)), selectors.DefaultSelector()
        self.address = f"tcp://127.0.0.1:{self._server.getsockname()[1]}"
        self._selector.register(self._server, selectors.EVENT_READ)
        self._all, self._dead, self._is_over = [], set(), Event()
        self._thread = Thread(target=self._pass_on)
        self._thread.start()

    def lose_power(self):
        sleep(1)  # time for a client's second connection
        self.has_power = False
        self._dead.update(self._all)

    def close(self):
        self._is_over.set()
        self._thread.join()
        for each in (self._server, self._selector, *self._all):
            each.close()

    def _pass_on(self):
        while not self._is_over.is_set():
            for key, _ in self._selector.select(0.05):
                if key.fileobj is self._server:
                    self._accept()
                    continue
                with suppress(OSError):
                    if key.fileobj not in self._dead and (data := key.fileobj.recv(65_536)):
                        key.data.sendall(data)
                        continue
                self._selector.unregister(key.fileobj)

    def _accept(self):
        self._all.append(client := self._server.accept()[0])
        if self.has_power:
            self._all.append(engine := socket.create_connection(("127.0.0.1", self._port)))
            self._selector.register(client, selectors.EVENT_READ, engine)
            self._selector.register(engine, selectors.EVENT_READ, client)


def comes_true(condition, limit_s=LIMIT_S):
    give_up_at_s = perf_counter() + limit_s
    while perf_counter() < give_up_at_s:
        if condition():
            return True
    return False


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


def bound(stack, kind, keys=None):
    stack.callback(sockets.close, engine := sockets.bind(kind, ANY_FREE_PORT, keys=keys))
    return engine, stack.enter_context(closing(Proxy(sockets.address_of(engine))))


def step(number):
    return b"step", msgpack.packb({"v": 1, "number": number})


@pytest.mark.parametrize("has_keys", [False, True], ids=["plain", "with keys"])
def test_a_subscriber_resumes_by_itself(stack, tmp_path, caplog, has_keys):
    create_keys(tmp_path)
    engine, proxy = bound(stack, zmq.PUB, keys := tmp_path if has_keys else None)
    subscriber = stack.enter_context(closing(Subscriber(proxy.address, ["step"], keys)))

    def hears(number):
        engine.send_multipart(step(number))
        return number in [record["number"] for _, record in subscriber.read(0.05)]

    assert comes_true(lambda: hears(1))
    proxy.lose_power()
    assert not comes_true(lambda: hears(2), limit_s=1 if has_keys else 8)  # back before it is missed, or after
    proxy.has_power = True
    assert comes_true(lambda: hears(3))
    assert not caplog.text


def test_the_documented_subscriber_resumes_by_itself(stack):
    engine, proxy = bound(stack, zmq.PUB)
    stack.callback(sockets.close, subscriber := zmq.Context().socket(zmq.SUB))
    exec(example("messages.md", "python", 3), {"socket": subscriber})
    subscriber.connect(proxy.address)
    subscriber.subscribe("step")

    def hears(number):
        engine.send_multipart(step(number))
        return subscriber.poll(50) and tuple(subscriber.recv_multipart()) == step(number)

    assert comes_true(lambda: hears(1))
    proxy.lose_power()
    proxy.has_power = True
    assert comes_true(lambda: hears(2))


def test_a_sender_holds_back_once_the_engine_is_missed_and_resumes_by_itself(stack):
    engine, proxy = bound(stack, zmq.PULL)
    sender = stack.enter_context(closing(Sender(proxy.address)))

    def is_taken(payload):
        sleep(0.02)
        return sender.offer("force", payload)

    assert comes_true(lambda: is_taken(b"before"))
    assert engine.poll(1000 * LIMIT_S) and engine.recv_multipart() == [b"force", b"before"]
    proxy.lose_power()
    assert comes_true(lambda: not is_taken(b"lost"))
    proxy.has_power = True
    assert comes_true(lambda: is_taken(b"after"))
    assert engine.poll(1000 * LIMIT_S) and engine.recv_multipart() == [b"force", b"after"]


def test_neither_a_subscriber_nor_an_engine_that_stops_reading_for_10_s_loses_anything(stack, monkeypatch):
    assert 1000 * LONGER_THAN_PATIENCE_S > connection.HEARTBEAT_MS + connection.PATIENCE_MS
    stack.callback(sockets.close, outlet := sockets.bind(zmq.XPUB, ANY_FREE_PORT))
    stack.callback(sockets.close, inlet := sockets.bind(zmq.PULL, ANY_FREE_PORT))
    sender = stack.enter_context(closing(Sender(sockets.address_of(inlet))))
    monkeypatch.setattr(sockets, "QUEUED_MESSAGES", 10)  # so that the subscriber's own queue is full
    subscriber = stack.enter_context(closing(Subscriber(sockets.address_of(outlet), ["step"])))
    assert outlet.poll(1000 * LIMIT_S)
    assert comes_true(lambda: sender.offer("force", b"0"))
    count, heard, taken = 500, [], []
    for number in range(1, count):
        outlet.send_multipart(step(number))
        assert sender.offer("force", b"%d" % number)
        sleep(LONGER_THAN_PATIENCE_S / count)

    def has_all():
        heard.extend(record["number"] for _, record in subscriber.read(0.01))
        while inlet.poll(0):
            taken.append(int(inlet.recv_multipart()[1]))
        return (len(heard), len(taken)) == (count - 1, count)

    assert comes_true(has_all)
    assert [0, *heard] == taken == list(range(count))
