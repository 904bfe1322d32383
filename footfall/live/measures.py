"""The measures that a live engine tells its subscribers of."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from footfall.engine.measures import Catalogue
from footfall.engine.streams import Schema
from footfall.nodes.common import records

_COMMON = [each for each in vars(records).values() if isinstance(each, Schema)]


def published_measures(topics: Mapping[str, Schema], streams: Iterable[Schema]) -> Catalogue:
    """A field with no declaration takes its namesake's: in another topic, in any of `streams`, or in a gait record."""
    whole = Catalogue.gather(
        {topic: schema.measures for topic, schema in topics.items()}, (each.measures for each in (*streams, *_COMMON))
    )
    names = {name for schema in topics.values() for name in schema.channels}
    # Feedback names the field that it judges, as PORT.FIELD, and that one need not be published.
    names |= {word.rpartition(".")[2] for schema in topics.values() for word in schema.labels.get("measure", ())}
    return replace(whole, fields={name: measure for name, measure in whole.fields.items() if name in names})
