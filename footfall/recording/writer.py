"""The process that writes a recording. It outlives a killed engine for as long as it takes to finish the file.

Its input is batches, each after its length; a length of 0 ends the recording. A batch is msgpack arrays of channel,
time and payload, and becomes one chunk. It answers each saved batch with an empty line, and trouble with its cause.
"""

import errno
import json
import os
import struct
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from time import sleep
from typing import IO, cast

import msgpack
from mcap.writer import Writer

from footfall.engine import signals
from footfall.engine.errors import printable

LENGTH = struct.Struct("<Q")
RETRY_S = 0.25
PATIENCE_S = 5.0  # with the disk, once the engine has gone


class PatientFile:
    """Holds what it is given until `flush`, which tries until the disk has taken every byte."""

    def __init__(self, file: IO[bytes], complain: Callable[[str], None]) -> None:
        self._file, self._complain = file, complain
        self._waiting, self._size = bytearray(), 0

    def write(self, data: bytes) -> None:
        self._waiting += data
        self._size += len(data)

    def tell(self) -> int:
        return self._size

    def flush(self) -> None:
        while self._waiting:
            try:
                del self._waiting[: self._file.write(self._waiting)]
            except OSError as error:
                self._complain(_cause(error))
                sleep(RETRY_S)
        try:
            os.fsync(self._file.fileno())
        except OSError as error:  # after any other error, what was written may be gone, and cannot be written again
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                raise


def write_mcap(
    file: IO[bytes], profile: str, versions: Mapping[str, str], batches: Iterable[bytes], report: Callable[[str], None]
) -> None:
    """Messages are numbered through the whole file, so that a reader notices any that is missing."""
    disk = PatientFile(file, report)
    writer = Writer(cast(IO[bytes], disk))
    writer.start(profile)
    writer.add_metadata(profile, dict(versions))
    channels: dict[str, int] = {}
    number = 0
    for batch in batches:
        for channel, time_ns, payload in msgpack.Unpacker(BytesIO(batch), max_buffer_size=0):
            if channel not in channels:
                channels[channel] = writer.register_channel(channel, "msgpack", schema_id=0)
            writer.add_message(channels[channel], time_ns, payload, time_ns, number)
            number = (number + 1) % 2**32
        writer.flush()  # type: ignore[no-untyped-call]
        report("")
    writer.finish()  # type: ignore[no-untyped-call]
    disk.flush()


def _cause(error: OSError) -> str:
    return (error.strerror or "it cannot be written").lower()


def _report(cause: str) -> None:
    with suppress(OSError):  # the engine may be gone
        os.write(1, f"{cause}\n".encode())


def _batches(path: Path) -> Iterator[bytes]:
    """A thread takes them at once, so that they are safe from the engine's death while the disk is slow."""
    queue: SimpleQueue[bytes] = SimpleQueue()

    def take() -> None:
        with suppress(OSError), open(0, "rb") as pipe:
            while len(header := pipe.read(LENGTH.size)) == LENGTH.size:
                (size,) = LENGTH.unpack(header)
                if len(batch := pipe.read(size)) == size:
                    queue.put(batch)
        queue.put(b"")
        waiting = None
        while waiting != (waiting := queue.qsize()):
            sleep(PATIENCE_S)
        with suppress(OSError):
            print(printable(f"warning: {path}: the disk has not taken the end of the recording."), file=sys.stderr)
        os._exit(1)

    Thread(target=take, daemon=True).start()
    return iter(queue.get, b"")


def _main(name: str, profile: str, versions: str) -> int:
    signals.ignore(signals.STOPPING)  # it ends with its input, once all is saved
    try:
        with Path(name).open("ab", buffering=0) as file:
            write_mcap(file, profile, json.loads(versions), _batches(Path(name)), _report)
    except OSError as error:
        _report(_cause(error))
        return 1
    return 0


if __name__ == "__main__":
    os._exit(_main(*sys.argv[1:]))
