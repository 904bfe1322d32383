"""Sends time series to an engine at the pace at which they were sampled."""

from collections.abc import Mapping
from time import perf_counter, sleep

from footfall.engine.timeseries.time_series import LazyTimeSeries, Playhead
from footfall.engine.transport.sender import Sender

LONGEST_BLOCK_S = 0.05


def send_in_time(sender: Sender, inputs: Mapping[str, LazyTimeSeries], speed: float = 1.0) -> None:
    """Send each sample when it is due, `speed` times faster than it was recorded."""
    playhead, began_s = Playhead(inputs), perf_counter()
    while (next_t := playhead.next_t) is not None:
        if (early_s := (next_t - playhead.start_t) / speed - (perf_counter() - began_s)) > 0:
            sleep(early_s)
        due_t = playhead.start_t + (perf_counter() - began_s + 1e-9) * speed
        for topic, block in playhead.advance_to(min(max(next_t, due_t), next_t + LONGEST_BLOCK_S)):
            sender.send(topic, block)
