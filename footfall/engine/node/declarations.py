"""Declares fields and ports once, so that a kernel can use them by name."""

from collections import namedtuple
from typing import Any

from footfall.engine.measures import Measure
from footfall.engine.streams import FIRST_CHANNEL, Schema


def record(**fields: Measure) -> tuple[Schema, Any]:
    """A schema with these fields, and their columns: after `STEP, Step = record(side=...)`, use `row[Step.side]`."""
    labels = {name: measure.labels for name, measure in fields.items() if measure.labels}
    schema = Schema(tuple(fields), labels=labels, measures=fields)
    return schema, namedtuple("Columns", fields)(*range(FIRST_CHANNEL, schema.width))


def ports(*names: str) -> tuple[tuple[str, ...], Any]:
    """A node's `inputs`, and their places: after `INPUTS, Port = ports("belt", ...)`, test `row[PORT] == Port.belt`."""
    return names, namedtuple("Ports", names)(*range(len(names)))
