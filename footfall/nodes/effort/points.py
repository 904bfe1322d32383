"""Each stride's loop as points to plot."""

from dataclasses import replace
from typing import ClassVar

from footfall.node import KNOWN_AT, Field, Inputs, Node, Plan, Rows, T, emit, kernel, record
from footfall.nodes.common.records import FLAG, STRIDE_TIME
from footfall.nodes.common.stride_loop import POINT, Loop, Turns, harmonics_of, trace, turns
from footfall.nodes.common.vectors import put

_HEAD, Head = record(point=POINT, stride_time_s=STRIDE_TIME, flag=FLAG)
FIRST_POINT = _HEAD.width


class LoopPoints(Node, type="loop_points"):
    """Each stride loop as one record of points, evenly spaced in time from the stride's start.

    Point N is `forward_N_m`, `left_N_m` and `up_N_m`, from the loop's middle. Left against up is the bow tie.
    A record comes with its loop, and takes its flag.
    """

    inputs: ClassVar = ("loops",)

    points: int = Field(48, ge=8, le=1000, description="How many points a stride has.")

    def plan(self, inputs: Inputs) -> Plan:
        names = [f"{axis}_{index}_m" for index in range(self.points) for axis in ("forward", "left", "up")]
        schema = replace(_HEAD, channels=[*_HEAD.channels, *names])
        return Plan(_step, [schema], parameters=(harmonics_of(inputs["loops"]), turns(self.points)))


@kernel
def _step(rows: Rows, plots: Rows, harmonics: int, stride: Turns) -> None:
    for loop in rows:
        plot = emit(plots, loop[T], loop[KNOWN_AT])
        plot[Head.point], plot[Head.flag] = loop[Loop.point], loop[Loop.flag]
        plot[Head.stride_time_s] = loop[Loop.stride_time_s]
        for index, turn in enumerate(stride):
            put(plot, FIRST_POINT + 3 * index, trace(loop, harmonics, turn, 0))
