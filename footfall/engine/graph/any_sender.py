"""Finds, before any sender is heard, the wiring that the channels of a `matching` source would break."""

from contextlib import suppress

from footfall.engine.errors import FootfallError
from footfall.engine.graph.model import Graph, Stream

# Some nodes pass on only channels whose unit they can convert.
TRIED_CHANNELS = ("any_channel_m", "any_channel_m_s2")


def check_for_any_sender(graph: Graph) -> None:
    """Give each such source one more channel, and see that it reaches nothing whose width is fixed."""
    for channel in TRIED_CHANNELS:
        schemas = dict(graph.schemas)
        for topic, source in graph.sources.items():
            if source.matching:
                wider = source.model_copy(update={"optional_channels": [*source.optional_channels, channel]})
                schemas[Stream(None, topic)] = wider.schema_at(source.rate_hz)
        for placed in graph.nodes:
            if placed.input_schemas(schemas) != placed.input_schemas(graph.schemas):
                with suppress(FootfallError):  # a node that refuses a channel does not pass it on
                    placed.plan(schemas)
        graph.check_fixed_widths(schemas)
