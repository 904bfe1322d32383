"""The node contract."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict

from footfall.engine.node import registry
from footfall.engine.streams import Schema

Inputs = Mapping[str, Schema]


class StrictModel(BaseModel):
    """Values from a graph file: an unknown key or a wrong type is refused, never adjusted."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True)


@dataclass(frozen=True)
class Plan:
    """A node made ready for its inputs. For each block the engine calls `step(rows, *outputs, *state)`.

    `outputs` holds a schema for each output port. Each has room for one row per input row, plus `extra_rows`.
    `counts` is a State of whole numbers, somewhere in `state`, that `health` reports.
    `actions` are what the operator can ask for, by name. Each changes `state`, and is called between blocks.
    """

    step: Callable[..., None]
    outputs: Sequence[Schema]
    state: Sequence[Any] = ()
    extra_rows: int = 0
    counts: Any = None
    actions: Mapping[str, Callable[[], None]] = field(default_factory=dict)


class Node(StrictModel):
    """A node type: its fields are its parameters, and `class Mine(Node, type="mine")` names it for graph files."""

    inputs: ClassVar[tuple[str, ...]] = ("input",)
    optional_inputs: ClassVar[tuple[str, ...]] = ()
    outputs: ClassVar[tuple[str, ...]] = ("output",)
    # What the user is told when the count of this name leaves zero. A mistake also fails a file that ends with it
    # standing, so the kernel sets it back to zero once the input looks right.
    warnings: ClassVar[Mapping[str, str]] = {}
    mistakes: ClassVar[Mapping[str, str]] = {}

    def __init_subclass__(cls, type: str | None = None, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if type is not None:
            registry.register(type, cls)

    def plan(self, inputs: Inputs) -> Plan:
        """Check the inputs, and allocate fresh state. Raise FootfallError if they do not suit."""
        raise NotImplementedError

    def carry_over(self, old: Plan, new: Plan) -> None:
        """A setting has changed this node in mid-run: copy what is still valid of the old state into the new.

        Both plans have the same inputs. By default nothing is copied, so the node starts again.
        """
