"""The batches of readings that the Sensor Logger app pushes."""

from collections import deque
from collections.abc import Iterator
from itertools import count

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from footfall.engine.clock.sample_clock import CLOCK_STEP_S
from footfall.engine.streams import Row
from footfall.engine.transport.wire import Block
from footfall.sources.devices.counting import MOST_WAITING_ROWS, Stamped
from footfall.sources.devices.device import IMU_CHANNELS

SENSORS = ("accelerometer", "gravity", "gyroscope")  # the first leaves gravity out
MOST_HELD_BATCHES = 2
ALL_HEARD_WITHIN_S = 2.0
LONGEST_LINE_S = 0.05  # between two readings that are further apart, a sensor's value is unknown


class Vector(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    x: float
    y: float
    z: float


class Entry(BaseModel):
    time_ns: int = Field(alias="time", ge=0, lt=2**63)
    values: Vector


class Batch(BaseModel):
    number: int = Field(alias="messageId")
    session: str = Field(alias="sessionId")
    phone: str = Field(alias="deviceId")
    payload: list[dict[str, object]]

    def readings(self) -> list[tuple[int, Entry]]:
        """Those of the sensors that are used, each with its sensor's index. Raises ValidationError."""
        used = (entry for entry in self.payload if entry.get("name") in SENSORS)
        return [(SENSORS.index(entry["name"]), Entry.model_validate(entry)) for entry in used]


def describe(error: ValidationError) -> str:
    fault = error.errors()[0]
    return f"this is not Sensor Logger's JSON: {'.'.join(map(str, fault['loc'])) or 'the body'}: {fault['msg']}."


class Session:
    """One recording, as a sample at each of the accelerometer's stamps. The engine evens them out.

    Batches may overtake each other, so a few wait for one that is missing.
    """

    def __init__(self, is_negated: bool, first_number: int) -> None:
        self._sign, self._next_number = -1.0 if is_negated else 1.0, first_number
        self._held: dict[int, list[tuple[int, Entry]]] = {}
        self._series: list[deque[Stamped]] = [deque(maxlen=MOST_WAITING_ROWS) for _ in SENSORS]
        self._heard_at_s = [0.0] * len(SENSORS)
        self._began_ns: int | None = None
        self._seq = count()

    @property
    def unheard(self) -> list[str]:
        since_s = max(self._heard_at_s) - ALL_HEARD_WITHIN_S
        return [name for name, heard_at_s in zip(SENSORS, self._heard_at_s, strict=True) if heard_at_s < since_s]

    def add(self, number: int, readings: list[tuple[int, Entry]]) -> Iterator[Block]:
        if number >= self._next_number:
            self._held[number] = readings
        while self._next_number in self._held or len(self._held) > MOST_HELD_BATCHES:
            number = min(self._held)
            self._next_number = number + 1
            for sensor, entry in sorted(self._held.pop(number), key=lambda reading: reading[1].time_ns):
                self._note(sensor, entry)
            yield from self._merge()

    def _note(self, sensor: int, entry: Entry) -> None:
        self._began_ns = entry.time_ns if self._began_ns is None else self._began_ns
        t = (entry.time_ns - self._began_ns) / 1e9
        if t < self._heard_at_s[sensor] - CLOCK_STEP_S:
            self._series[sensor].clear()
        self._series[sensor].append((t, np.array([entry.values.x, entry.values.y, entry.values.z])))
        self._heard_at_s[sensor] = t

    def _merge(self) -> Iterator[Block]:
        accelerometer, *others = self._series
        while accelerometer and all(series and series[-1][0] >= accelerometer[0][0] for series in others):
            t, moving = accelerometer.popleft()
            gravity, turning = (_value_at(t, series) for series in others)
            row = np.concatenate([self._sign * (moving + gravity), turning])
            yield Block(next(self._seq), t, None, IMU_CHANNELS, row[None])


def _value_at(t: float, series: deque[Stamped]) -> Row:
    """The series reaches to `t` or beyond. What is no longer needed is dropped from it."""
    while len(series) > 1 and series[1][0] <= t:
        series.popleft()
    before_s, before = series[0]
    if before_s == t:
        return before
    if before_s > t or series[1][0] - before_s > LONGEST_LINE_S:
        return before * np.nan
    after_s, after = series[1]
    return before + (after - before) * (t - before_s) / (after_s - before_s)
