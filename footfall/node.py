"""Everything a lab needs to write its own node. See docs/nodes.md."""

from pydantic import Field

from footfall.engine.errors import FootfallError
from footfall.engine.node.contract import Inputs, Node, Plan
from footfall.engine.node.kernels import kernel
from footfall.engine.node.outputs import emit, emit_copy, emit_for
from footfall.engine.node.state import State
from footfall.engine.streams import KNOWN_AT, PORT, Rows, Schema, T

__all__ = [
    "KNOWN_AT",
    "PORT",
    "Field",
    "FootfallError",
    "Inputs",
    "Node",
    "Plan",
    "Rows",
    "Schema",
    "State",
    "T",
    "emit",
    "emit_copy",
    "emit_for",
    "kernel",
]
