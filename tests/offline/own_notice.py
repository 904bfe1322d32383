"""A lab's own node that tells of a cause, and a signal that sets it off."""

import numpy as np

from footfall.node import KNOWN_AT, Field, Node, Notice, Plan, Schema, T, clear, emit, kernel, notices, tell

LEANS = "=The walker leans on the <b>rail</b> [/red] with {0:.0f} N."
UPSIDE_DOWN = "The rail's sensor is upside down."
OVER_RANGE = "The rail bears more than its range."
NOTICES, Cause = notices(
    leaning=Notice(LEANS, brief="Let go of the rail"),
    upside_down=Notice(UPSIDE_DOWN, is_mistake=True),
    over_range=Notice(OVER_RANGE, setting="range_n"),
)
GRIP = Schema(["load_n"])
LOAD_N = GRIP.column("load_n")
GRAPH = """
settings:
  rail_range_n: {{default: 200}}
sources:
  rail: {{topic: rail, channels: [rail_n]}}
nodes:
  watch: {{type: rail_watch, input: rail, range_n: $rail_range_n}}
publish:
  {topic}: watch
"""


class RailWatch(Node, type="rail_watch"):
    """The load on a handrail, once a second."""

    range_n: float = Field(200, description="The most that it should bear.")

    def plan(self, inputs):
        return Plan(step, [GRIP], parameters=(self.range_n, inputs["input"].column("rail_n")), notices=NOTICES)


@kernel
def step(rows, output, board, range_n, column):
    for row in rows:
        if row[column] > range_n:
            tell(board, Cause.over_range, row[T], remedy=1.5 * row[column])
        elif row[column] > 50:
            tell(board, Cause.leaning, row[T], row[column])
        elif row[column] < -50:
            tell(board, Cause.upside_down, row[T])
        else:
            clear(board, Cause.leaning, row[T])
            clear(board, Cause.upside_down, row[T])
            clear(board, Cause.over_range, row[T])
        if abs(row[T] - round(row[T])) < 1e-6:
            emit(output, row[T], row[KNOWN_AT])[LOAD_N] = row[column]


def write_graph(folder, topic="grip"):
    (folder / "rail.yaml").write_text(GRAPH.format(topic=topic))
    return folder / "rail.yaml"


def rail(*spells):
    """From 100 to 110 s at 100 Hz. Each spell is its start, its end and its load."""
    times_s = 100 + np.arange(1000) / 100
    loads_n = (load_n * ((times_s > start_s - 1e-6) & (times_s < end_s - 1e-6)) for start_s, end_s, load_n in spells)
    return {"time_s": times_s, "rail_n": sum(loads_n, np.zeros(1000))}
