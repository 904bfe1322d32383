"""Devices with known faults, as messages with the times at which they are due."""

from time import perf_counter, sleep

import numpy as np
import zmq

from footfall.engine.transport.wire import Block, encode_block
from footfall.study.bench.capture import Message


def messages_of(recording, rate_hz, rows=1, burst=1, lose_every=0, fast_ppm=0, delay_s=0, clock_s=0):
    """Blocks of `rows` samples, `burst` of them at a time. With `delay_s`, the signal lags its stamps."""
    channels = [name for name in recording if name != "time_s"]
    times_s = recording["time_s"]
    data = np.column_stack([np.interp(times_s - delay_s, times_s, recording[name]) for name in channels])
    messages = []
    for number, seq in enumerate(range(0, len(data), rows)):
        last = (number // burst + 1) * burst * rows - 1
        block = Block(seq, clock_s + seq / rate_hz, rate_hz, channels, data[seq : seq + rows])
        if not lose_every or number % lose_every != lose_every // 2:
            messages.append(Message(block, last / rate_hz / (1 + fast_ppm * 1e-6)))
    return messages


def send(address, streams):
    """In real time, once something listens."""
    due = sorted(
        (each.arrived_s, at, topic.encode(), encode_block(each.block))
        for topic, messages in streams.items()
        for at, each in enumerate(messages)
    )
    with zmq.Context() as context, context.socket(zmq.PUSH) as socket:
        socket.linger, socket.sndhwm, socket.sndtimeo, socket.immediate = 5000, 0, 30_000, True
        socket.connect(address)
        assert socket.poll(30_000, zmq.POLLOUT)
        began_s = perf_counter()
        for at_s, _, *frames in due:
            if (early_s := began_s + at_s - perf_counter()) > 0:
                sleep(early_s)
            socket.send_multipart(frames)
