"""A lab's own node, whose measure's words would be markup in a page and in a terminal."""

from footfall.node import KNOWN_AT, Measure, Node, Plan, Schema, State, T, emit, kernel, record

LOAD = Measure(
    "Achilles <b>load</b> [bold]x[/bold]",
    "<img src=x onerror=alert(1)> [/red] $x^$",
    unit="<i>[u]",
    cues=("<b>Push</b>", "<b>Ease</b>"),
)
DECLARED, Tendon = record(load=LOAD)
# It does not declare the second, which has a bundled field's name.
TENDON = Schema([*DECLARED.channels, "step_length_m"], measures=DECLARED.measures)
STEP_LENGTH_M = TENDON.column("step_length_m")
GRAPH = """
sources:
  plate: {topic: force, channels: [fz_n]}
nodes:
  tendon: {type: tendon, input: plate}
publish:
  tendon: tendon
"""


class Clock(State):
    due_s: float


class TendonLoad(Node, type="tendon"):
    """The vertical force, twice a second."""

    def plan(self, inputs):
        return Plan(step, [TENDON], state=(inputs["input"].column("fz_n"), Clock()))


@kernel
def step(rows, output, column, clock):
    for row in rows:
        if row[T] >= clock.due_s:
            clock.due_s = row[T] + 0.5
            tendon = emit(output, row[T], row[KNOWN_AT])
            tendon[Tendon.load], tendon[STEP_LENGTH_M] = row[column], 0.5


def write_graph(folder):
    (folder / "tendon.yaml").write_text(GRAPH)
    return folder / "tendon.yaml"
