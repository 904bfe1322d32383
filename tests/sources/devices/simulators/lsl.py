"""A program that sends a Lab Streaming Layer stream, through the real library."""

import uuid

import numpy as np

from tests.sources.devices.support import adapt


def new_outlet(pylsl, channels, rate_hz, name=None):
    """Each channel is a map of what describes it, such as its label."""
    info = pylsl.StreamInfo(name or uuid.uuid4().hex, "Test", len(channels), rate_hz, "double64", uuid.uuid4().hex)
    described = info.desc().append_child("channels")
    for channel in channels:
        element = described.append_child("channel")
        for key, value in channel.items():
            element.append_child_value(key, value)
    return pylsl.StreamOutlet(info)


def through_lsl(outlet, times_s, rows, *options, **samples):
    """The rows are pushed once the adapter is connected, as it would not get earlier ones."""
    waiting = [np.array(rows, float)]

    def push(received):
        if waiting and outlet.have_consumers():
            outlet.push_chunk(waiting.pop(), [1000 + t for t in times_s])

    (topic,) = samples
    return adapt("lsl", "--stream", outlet.get_info().name(), "--topic", topic, *options, until=push, **samples)
