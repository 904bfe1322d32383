"""Reads a column that an input may lack."""

import numpy as np

from footfall.node import NO_COLUMN, Row, kernel


@kernel
def value_or_nan(row: Row, column: int) -> float:
    return np.nan if column == NO_COLUMN else float(row[column])
