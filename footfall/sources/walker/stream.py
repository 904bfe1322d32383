"""The simulated walker as a lab's live devices, each on a clock of its own."""

import math
from time import perf_counter, sleep, time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from footfall.engine.streams import Rows
from footfall.engine.timeseries.time_series import TimeSeries
from footfall.engine.transport.sender import Sender
from footfall.engine.transport.wire import Block
from footfall.sources.walker.walker import Walker

# A slight limp, to give the display something to show. The loop is whole strides, so it has no seam.
DEMO_WALKER = Walker(
    speed_m_s=1.2,
    cadence_steps_min=108,
    step_time_asymmetry_pct=4,
    step_length_asymmetry_pct=-6,
    leg_markers="plug_in_gait",
)
SACRUM_HEIGHT_M = 1.02  # in standing
LOOP_S = 30.0


class SimulatedDevice(NamedTuple):
    clock_s: float  # what its clock reads as the walk begins
    fast_ppm: float
    rows: int  # in each message


DEVICES = {
    "force": SimulatedDevice(0.0, 0, 8),
    "markers": SimulatedDevice(512.3, -40, 1),
    "trunk_imu": SimulatedDevice(71.6, 60, 2),
    "shoe_left": SimulatedDevice(133.7, 25, 3),
    "shoe_right": SimulatedDevice(98.2, -15, 3),
}


def walk_for_ever(topic: str, address: str, began_at: float) -> None:
    """Join a walk that began at this Unix time, so that all devices see the same steps."""
    device, sender = DEVICES[topic], Sender(address)
    loop = TimeSeries.from_columns(topic, getattr(DEMO_WALKER.on_treadmill(LOOP_S), topic))
    rate_hz = len(loop.data) / LOOP_S
    true_hz, began_s = rate_hz * (1 + 1e-6 * device.fast_ppm), perf_counter() - (time() - began_at)
    seq = math.ceil((perf_counter() - began_s) * true_hz)
    while True:
        counts = np.arange(seq, seq + device.rows)
        sleep(max(0.0, began_s + counts[-1] / true_hz - perf_counter()))
        rows = _between_rows(loop.data, counts * rate_hz / true_hz)
        sender.send(topic, Block(seq, device.clock_s + seq / rate_hz, rate_hz, loop.channels, rows))
        seq += device.rows


def _between_rows(loop: Rows, positions: NDArray[np.float64]) -> Rows:
    """A clock that drifts takes its samples between the simulated ones."""
    before = positions.astype(int)
    earlier, later = loop[before % len(loop)], loop[(before + 1) % len(loop)]
    rows: Rows = earlier + (positions - before)[:, None] * (later - earlier)
    return rows
