"""Checks that labelled channels hold the index of a word. Another number could be published as the wrong one."""

import numpy as np

from footfall.engine.node.kernels import kernel
from footfall.engine.streams import Row, Rows, Schema


def label_counts(schema: Schema) -> Row:
    """For each column, how many words it has. Zero for one that holds numbers."""
    counts = np.zeros(schema.width)
    for name, words in schema.labels.items():
        if name in schema.channels:
            counts[schema.column(name)] = len(words)
    return counts


@kernel
def check_labels(output: Rows, counts: Row) -> None:
    for row in range(1, int(output[0, 0]) + 1):
        for column in range(len(counts)):
            value = output[row, column]
            if counts[column] and np.isfinite(value) and not 0 <= value < counts[column]:
                raise IndexError("a labelled channel holds a number that is not the index of one of its words")
