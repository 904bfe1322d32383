"""A device's program, as a TCP server on loopback."""

import random
import socket
from contextlib import contextmanager, suppress
from threading import Thread


class Peer:
    def __init__(self, connection):
        self.heard = b""
        self._connection, self._taken, self._random = connection, 0, random.Random(0)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, data):
        """In pieces that take no notice of packets."""
        start = 0
        while start < len(data):
            size = self._random.choice((1, 3, 50, 700, 5000))
            self._connection.sendall(data[start : start + size])
            start += size

    def take(self, size):
        while len(self.heard) < self._taken + size:
            self._listen()
        self._taken += size
        return self.heard[self._taken - size : self._taken]

    def take_line(self):
        line = b""
        while not line.endswith(b"\r\n"):
            line += self.take(1)
        return line[:-2]

    def hang_up(self):
        self._connection.shutdown(socket.SHUT_WR)

    def listen_to_the_end(self):
        while True:
            self._listen()

    def _listen(self):
        if not (data := self._connection.recv(4096)):
            raise ConnectionAbortedError
        self.heard += data


@contextmanager
def serving(*sessions):
    """A port, and the peers so far. Each session is given one connection, and then stays silent unless it hangs up."""
    peers = []

    def serve():
        for session in sessions:
            with suppress(OSError), server.accept()[0] as connection:
                connection.settimeout(60)
                peers.append(peer := Peer(connection))
                with suppress(OSError):
                    session(peer)
                peer.listen_to_the_end()

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        thread = Thread(target=serve, daemon=True)
        thread.start()
        yield server.getsockname()[1], peers
        thread.join(60)
        assert len(peers) == len(sessions)


def then_hang_up(session):
    def hanging_up(peer):
        session(peer)
        peer.hang_up()

    return hanging_up
