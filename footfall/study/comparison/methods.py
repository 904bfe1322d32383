"""Picks the results that are to be compared."""

from dataclasses import dataclass

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.measures import Declared
from footfall.study.measures import GAIT_TOPICS, catalogue_of, record_topics
from footfall.study.walk import Walk

COMPARED_TOPICS = ("contact", *GAIT_TOPICS)


@dataclass(frozen=True)
class Method:
    """`topics` gives the walk's own topic for each that the comparison names."""

    name: str
    walk: Walk
    topics: dict[str, str]

    def span_s(self, topic: str) -> tuple[float, float]:
        return self.walk.span_s(self.topics[topic])

    def declared(self, topic: str) -> Declared:
        return catalogue_of(self.walk.graph).declared_for(self.topics[topic])


def of_recordings(first: Walk, second: Walk) -> tuple[Method, Method]:
    def method(walk: Walk) -> Method:
        files = ", ".join(str(path) for _, path in walk.spec.files)
        name = files if first.graph_name == second.graph_name else walk.graph_name
        records = record_topics(walk.graph)
        return Method(name, walk, {topic: topic for topic in [t for t in COMPARED_TOPICS if t in records] or records})

    return method(first), method(second)


def of_one_walk(walk: Walk, names: tuple[str, str] | None) -> tuple[Method, Method]:
    """Each name is a sensor's prefix, or each is a topic. With none, they are the two sensors that gave results."""
    records = record_topics(walk.graph)
    sensors = {
        prefix: {topic: f"{prefix}/{topic}" for topic in COMPARED_TOPICS if f"{prefix}/{topic}" in records}
        for prefix in (topic.rpartition("/")[0] for topic in records)
        if prefix
    }
    first, second = names or _two_present(walk, sensors)
    if first == second:
        raise FootfallError(f"--between names '{first}' twice.")
    if first in sensors and second in sensors:
        return Method(first, walk, sensors[first]), Method(second, walk, sensors[second])
    for name in (first, second):
        if name not in records:
            advice = "Name two sensors, or two topics." if name in sensors else suggest(name, [*sensors, *records])
            raise FootfallError(f"--between: '{name}' is not a topic of records. {advice}")
    topic = first.rpartition("/")[2]
    return Method(first, walk, {topic: first}), Method(second, walk, {topic: second})


def _two_present(walk: Walk, sensors: dict[str, dict[str, str]]) -> tuple[str, str]:
    present = [name for name, topics in sensors.items() if any(len(walk.tables[t]["t"]) for t in topics.values())]
    if len(present) > 2:
        raise FootfallError(f"{', '.join(present)} all gave results. Choose two, as --between {' '.join(present[:2])}.")
    if len(present) < 2:
        raise FootfallError(
            f"a comparison needs two methods, but {f'only {present[0]}' if present else 'no second one'} gave results. "
            "Give the graph `lab` two sensors' files, name two topics with --between, or add --against FILE."
        )
    return present[0], present[1]
