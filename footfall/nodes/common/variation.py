"""How much strides vary."""

import numpy as np

from footfall.node import Field, Node, Row, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.records import Stride
from footfall.nodes.common.ring import Ring

FEWEST_FOR_CV = 3
TIME, LENGTH = 0, 1  # the columns of a kept stride


class StrideNode(Node):
    cv_strides: int = Field(20, ge=FEWEST_FOR_CV, le=10_000, description="How many strides the variation covers.")

    def new_recent_strides(self) -> Ring:
        return ring.new(np.full((self.cv_strides, 2), np.nan))


@kernel
def add_variation(stride: Row, recent: Ring) -> None:
    """Keep an unflagged stride, and give it the coefficients of variation of the latest."""
    if np.isnan(stride[Stride.flag]):
        kept = ring.advance(recent)
        kept[TIME], kept[LENGTH] = stride[Stride.stride_time_s], stride[Stride.stride_length_m]
        stride[Stride.stride_time_cv_pct] = _variation_pct(recent.items[:, TIME])
        if not np.isnan(stride[Stride.stride_length_m]):
            stride[Stride.stride_length_cv_pct] = _variation_pct(recent.items[:, LENGTH])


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
