"""What a device's module has to provide."""

import logging
import socket
from abc import ABC, abstractmethod
from collections.abc import Generator

from footfall.engine.transport.wire import Block

log = logging.getLogger("footfall")

WAIT_S = 0.1  # an adapter can stop only between waits
THIS_COMPUTER = socket.gethostname()  # as a clock, it is `perf_counter`
IMU_CHANNELS = ["acc_x_m_s2", "acc_y_m_s2", "acc_z_m_s2", "gyr_x_rad_s", "gyr_y_rad_s", "gyr_z_rad_s"]

Message = tuple[str, Block]  # a topic, and samples in the engine's units and axes
Reading = Generator[list[Message], None, None]


class DeviceLostError(Exception):
    """The connection is of no more use, but a new one may be. Its text names the cause."""


class CorruptPacketError(DeviceLostError):
    """In a stream with no mark to find the next packet by, only a new connection can be trusted."""


class Device(ABC):
    name: str
    clock: str | None = None  # named where several streams are known to be stamped by it
    patience_s = 3.0  # after this long without a sample, the adapter connects again
    corrupt = 0  # packets that were thrown away

    @abstractmethod
    def read(self) -> Reading:
        """Connect, then yield what has come, if only an empty list, about every WAIT_S. Tidy up when closed.

        DeviceLostError and OSError lead to another try. FootfallError is the user's mistake, and ends the adapter.
        """


class Warnings:
    """Logs each message once."""

    def __init__(self) -> None:
        self._told: set[str] = set()

    def tell(self, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            log.warning("%s", message)
