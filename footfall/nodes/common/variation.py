"""How much strides vary."""

import numpy as np

from footfall.node import Field, Node, Row, Rows, State, kernel
from footfall.nodes.common.records import Stride

FEWEST_FOR_CV = 3


class Tally(State):
    strides: int


class StrideNode(Node):
    cv_strides: int = Field(20, ge=FEWEST_FOR_CV, le=10_000, description="How many strides the variation covers.")

    def new_variation(self) -> tuple[Rows, Tally]:
        return np.full((2, self.cv_strides), np.nan), Tally()


@kernel
def add_variation(stride: Row, recent: Rows, tally: Tally) -> None:
    """Keep an unflagged stride, and give it the coefficients of variation of the latest."""
    if np.isnan(stride[Stride.flag]):
        times_s, lengths_m, slot = recent[0], recent[1], tally.strides % recent.shape[1]
        times_s[slot], lengths_m[slot] = stride[Stride.stride_time_s], stride[Stride.stride_length_m]
        tally.strides += 1
        stride[Stride.stride_time_cv_pct] = _variation_pct(times_s)
        if not np.isnan(stride[Stride.stride_length_m]):
            stride[Stride.stride_length_cv_pct] = _variation_pct(lengths_m)


@kernel
def _variation_pct(values: Row) -> float:
    count, mean, squares = 0, 0.0, 0.0
    for value in values:
        if not np.isnan(value):
            count += 1
            change = value - mean
            mean += change / count
            squares += change * (value - mean)
    return float(100 * np.sqrt(squares / (count - 1)) / abs(mean)) if count >= FEWEST_FOR_CV else np.nan
