"""One JSON object for each record or sample."""

import json
import math
from collections.abc import Iterator
from typing import TextIO

from footfall.engine.streams import Rows, Schema
from footfall.engine.transport.wire import Record, to_records


class JsonLines:
    def __init__(self, file: TextIO) -> None:
        self._file = file

    def __call__(self, topic: str, schema: Schema, rows: Rows) -> None:
        self._file.write("".join(as_line(topic, record) for record in to_records(schema, rows)))

    def add_record(self, topic: str, record: Record) -> None:
        self._file.write(as_line(topic, record))


def as_line(topic: str, record: Record) -> str:
    return json.dumps({"topic": topic, **record}) + "\n"


def samples_of(block: Record) -> Iterator[Record]:
    """A published block, as one flat record for each row."""
    shared: Record = {key: block[key] for key in ("age_s", "flag") if key in block}
    for index, row in enumerate(block["data"]):
        values = (value if value is not None and math.isfinite(value) else None for value in row)
        yield {"t": block["t"] + index / block["rate"], **dict(zip(block["channels"], values, strict=True)), **shared}
