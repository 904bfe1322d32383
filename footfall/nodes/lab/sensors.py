"""The sensors of a lab, and the record that says which of them are in doubt."""

from typing import Literal, get_args

from footfall.node import FIRST_CHANNEL, Measure, kernel, record

Sensor = Literal["force", "markers", "shoe", "trunk"]
SENSORS: tuple[Sensor, ...] = get_args(Sensor)
FORCE, MARKERS, SHOE, TRUNK = range(len(SENSORS))

Aspect = Literal["sides", "lengths", "speed"]
ASPECTS: tuple[Aspect, ...] = get_args(Aspect)
SIDES, LENGTHS, SPEED = range(len(ASPECTS))
SENSOR_COUNT = len(SENSORS)

DOUBTS, _ = record(
    **{
        f"{sensor}_{aspect}": Measure(f"Doubt of {sensor} {aspect}", "1 while another sensor contradicts that, or 0.")
        for aspect in ASPECTS
        for sensor in SENSORS
    }
)


@kernel
def doubt_column(aspect: int, sensor: int) -> int:
    return FIRST_CHANNEL + SENSOR_COUNT * aspect + sensor
