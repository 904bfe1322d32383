"""The records that gait nodes exchange and publish. `Step.side` is the column of `side` in a STEP row."""

from collections import namedtuple
from typing import Any

from footfall.engine.streams import FIRST_CHANNEL
from footfall.node import FootfallError, Inputs, Schema

_LABELS = {
    "side": ("left", "right"),
    "kind": ("strike", "off"),
    "gait": ("walk", "run"),
    "place": ("first", "next", "end"),
    "flag": ("crossover", "irregular", "implausible", "gap"),
}
LEFT, RIGHT = 0, 1
STRIKE, OFF = 0, 1
WALK, RUN = 0, 1
FIRST, NEXT, END = 0, 1, 2
CROSSOVER, IRREGULAR, IMPLAUSIBLE, GAP = 0.0, 1.0, 2.0, 3.0

GRAVITY_M_S2 = 9.80665
SAME_TIME_S = 1e-5  # two records that refer to one event agree this closely on its time


def record(fields: str, **own_labels: tuple[str, ...]) -> tuple[Schema, Any]:
    """A schema with these fields, and their columns by name."""
    names = fields.split()
    schema = Schema(names, labels={name: words for name, words in (_LABELS | own_labels).items() if name in names})
    return schema, namedtuple("Columns", names)(*range(FIRST_CHANNEL, schema.width))


CONTACT, Contact = record("side kind flag")
STEP, Step = record("side step_time_s step_length_m step_width_m speed_m_s cadence_steps_min flag")
STANCE, Stance = record(
    "side gait contact_time_s peak_force_bw loading_rate_bw_s impulse_bw_s double_support_s "
    "braking_bw propulsion_bw flag"
)
STRIDE, Stride = record(
    "side stride_time_s stride_length_m swing_time_s stance_pct stride_time_cv_pct stride_length_cv_pct flag"
)
PASS, Pass = record("speed_m_s steps left_step_length_m right_step_length_m left_step_time_s right_step_time_s flag")
SYMMETRY, Symmetry = record("step_time_pct step_length_pct contact_time_pct peak_force_pct")
MASS, Mass = record("mass_kg")

# Where a foot came down. `t` is its strike, and x_m, y_m its place in the lab at the time `placed_s`. `heading` is
# +1 or -1 along x, and `drift_m_s` how fast the point of support moved that way in the last single stance.
# `place` says whether it is the first of a walk or follows the one before; an `end` row closes the walk.
LANDING, Landing = record("side place x_m y_m placed_s heading drift_m_s flag")
# An overground step, measured from the footprint before; an `end` row closes the walk.
FOOTPRINT, Footprint = record("side place heading forward_m sideways_m step_time_s flag")
# A STANCE in newtons, before body weight is applied.
SUPPORT, Support = record(
    "side gait contact_time_s peak_force_n loading_rate_n_s impulse_n_s double_support_s braking_n propulsion_n flag"
)


def require(inputs: Inputs, **expected: Schema) -> None:
    """Refuse an input that is not the kind of record its port reads."""
    for port, schema in expected.items():
        if inputs[port] != schema:
            raise FootfallError(
                f"the input '{port}' needs records of {', '.join(schema.channels)}, "
                f"but is given {', '.join(inputs[port].channels)}. Connect another port."
            )
