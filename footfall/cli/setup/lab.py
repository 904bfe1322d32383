"""The answers so far, and the bundled graph that fits them."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from footfall.cli.adapters.from_graph import arguments_of
from footfall.cli.setup.catalogue import Kind
from footfall.engine.graph.file_model import Source
from footfall.engine.graph.given import Given
from footfall.engine.graph.loader import bundled_sources
from footfall.engine.graph.model import Adapter

# Narrowest first, as `lab` takes longest to compile. Each with the topics in which it finds steps.
_NARROW_GRAPHS = {
    "force": {"force"},
    "markers": {"markers"},
    "trunk-imu": {"trunk_imu"},
    "shoe-imu": {"shoe_left", "shoe_right"},
    "shock": {"shank_left", "shank_right"},
}
GAIT_TOPICS = frozenset().union(*_NARROW_GRAPHS.values())


@cache
def inputs() -> dict[str, Source]:
    """By topic. Of the inputs for force, it is the one that takes either one plate or two belts."""
    sources = sorted(bundled_sources(), key=lambda source: source.other_layout is not None)
    return {source.topic: source for source in sources}


@dataclass
class Device:
    """`values` has the options that were answered, with each file as an absolute Path.

    `topics` are those that the graph is to take from it. `notes` say what a try showed, and nothing of the person.
    """

    kind: Kind
    name: str
    values: dict[str, Any] = field(default_factory=dict)
    topics: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    may_be_two_belts: bool = True

    def value(self, key: str) -> Any:
        return self.values.get(key, self.kind.fields[key].default) if key in self.kind.fields else None

    @property
    def possible_topics(self) -> list[str]:
        return list(self.value("only") or self.kind.traits.topics or [self.value("topic")])

    def arguments(self) -> list[str]:
        """What follows `footfall adapter`, made as `run` makes it."""
        options = {
            key: Given.chosen(key, str(value) if isinstance(value, Path) else value, None)
            for key, value in self.values.items()
        }
        return arguments_of(Adapter(self.name, Given(self.kind.name, "setup"), options, Path(), lambda key: "setup"))


@dataclass
class Lab:
    """`belt_speed_m_s` is 0 overground, and None where it is not fixed."""

    devices: list[Device] = field(default_factory=list)
    belt_speed_m_s: float | None = None
    is_finished: bool = False

    @property
    def topics(self) -> list[str]:
        return [topic for device in self.devices for topic in device.topics]

    def giver_of(self, topic: str) -> Device | None:
        return next((device for device in self.devices if topic in device.topics), None)

    def name_for(self, kind: Kind) -> str:
        taken, stem = {device.name for device in self.devices}, kind.name.replace("-", "_")
        return next(name for n in range(1, len(taken) + 2) if (name := f"{stem}{n}" if n > 1 else stem) not in taken)

    @property
    def graph(self) -> str:
        wanted = GAIT_TOPICS & {*self.topics}
        name = next((name for name, topics in _NARROW_GRAPHS.items() if wanted and wanted <= topics), "lab")
        plates = self.giver_of("force")
        return "plates" if name == "force" and plates and plates.may_be_two_belts else name
