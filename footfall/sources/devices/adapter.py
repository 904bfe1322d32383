"""Keeps a device connected, and passes its samples to the engine."""

from collections.abc import Callable, Collection
from contextlib import closing
from time import perf_counter, sleep

from footfall.engine.transport.sender import Sender
from footfall.sources.devices.backlog import Backlog
from footfall.sources.devices.device import WAIT_S, CorruptPacketError, Device, DeviceLostError, Reading, Warnings

RETRY_S = 0.5
LINGER_MS = 200

Say = Callable[[str], None]


def run_adapter(
    device: Device, sender: Sender, only_topics: Collection[str], should_stop: Callable[[], bool], say: Say
) -> None:
    backlog = Backlog(sender)
    try:
        with closing(keep_reading(device, say)) as reading:
            while not should_stop():
                backlog.forward([message for message in next(reading) if not only_topics or message[0] in only_topics])
    finally:
        sender.close(LINGER_MS)
    unsent = backlog.overflowed + backlog.waiting
    say(f"{device.name}: {backlog.sent} samples sent, {unsent} unsent, {device.corrupt} corrupt packets.")


def keep_reading(device: Device, say: Say) -> Reading:
    """The device's samples, through any number of connections. An outage is told once for each of its causes."""
    warnings = Warnings()
    while True:
        topics: set[str] = set()
        try:
            with closing(_unless_silent(device)) as reading:
                for messages in reading:
                    for topic, block in messages:
                        if topic not in topics:
                            topics.add(topic)
                            pace = f" at {block.rate_hz:g} Hz" if block.rate_hz else ""
                            say(f"{device.name}: reading {topic}{pace}.")
                    yield [(topic, block._replace(clock=device.clock)) for topic, block in messages]
        except (DeviceLostError, OSError) as error:
            device.corrupt += isinstance(error, CorruptPacketError)
            if topics:
                warnings = Warnings()
            warnings.tell(f"{device.name}: {getattr(error, 'strerror', None) or error}; trying again.")
        for _ in range(round(RETRY_S / WAIT_S)):
            yield []
            sleep(WAIT_S)


def _unless_silent(device: Device) -> Reading:
    with closing(device.read()) as reading:
        heard_at_s = perf_counter()
        for messages in reading:
            if not messages and perf_counter() - heard_at_s > device.patience_s:
                raise DeviceLostError(f"no samples for {device.patience_s:g} s")
            yield messages
            if messages:
                heard_at_s = perf_counter()
