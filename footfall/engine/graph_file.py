"""What a graph file may hold."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from footfall.engine.node import Strict
from footfall.engine.streams import Schema
from footfall.engine.wire import MAX_RATE_HZ


class Setting(Strict):
    default: Any = Field(None, description="The value when none is given.")
    help: str = Field("", description="One line for the user.")


class Source(Strict):
    type: Literal["zmq"] = Field("zmq", description="Samples come over ZeroMQ when live, and from files otherwise.")
    topic: str = Field(min_length=1, description="The topic the samples arrive under.")
    channels: list[str] = Field(description="The channels every message must have, each name ending in its unit.")
    optional_channels: list[str] = Field([], description="Channels that are missing values when not sent.")
    irregular: bool = Field(False, description="Treat rows as timed readings, whatever their rate.")
    rate_hz: float = Field(
        1000.0, gt=0, le=MAX_RATE_HZ, description="The rate to check the graph at. The sender's rate replaces it."
    )

    @model_validator(mode="after")
    def _check_channels(self) -> Self:
        if not self.channels and not self.optional_channels:
            raise ValueError("a source needs at least one name in `channels` or `optional_channels`.")
        return self

    def schema_at(self, rate_hz: float | None) -> Schema:
        return Schema([*self.channels, *self.optional_channels], None if self.irregular else rate_hz)

    def fits(self, channels: list[str]) -> bool:
        """Whether samples with these channels can feed this source."""
        return set(self.channels) <= set(channels) and not {*self.channels, *self.optional_channels}.isdisjoint(
            channels
        )


class GraphFile(Strict):
    description: str = Field("", description="What the graph does.")
    settings: dict[str, Setting] = Field({}, description="Values a user may change. Nodes use them as $name.")
    sources: dict[str, Source] = Field({}, description="The input streams, by name.")
    nodes: dict[str, dict[str, Any]] = Field({}, description="The nodes and the graphs reused, by name.")
    publish: dict[str, str] = Field({}, description="The output topics, each naming a node or node.port.")
    wait_s: float = Field(
        0.25, gt=0, le=10, description="How much stream time a node with several inputs waits for a silent one."
    )
