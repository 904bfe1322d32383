"""The `channels` parameter that general nodes share."""

from footfall.node import Field, Node


class ChannelNode(Node):
    channels: list[str] | None = Field(
        None, min_length=1, description="The channels to work on; the rest pass through. By default, all numbers."
    )
