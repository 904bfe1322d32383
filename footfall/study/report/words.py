"""Fields as a reader would say them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from footfall.engine.measures import Catalogue, Measure, measure_of
from footfall.study.layout import Grid
from footfall.study.measures import bundled_catalogue, topic_of
from footfall.study.report.page import Html, section, table


@dataclass(frozen=True)
class Words:
    """What `catalogue` lacks takes the bundled measure of its name. Each method takes a series' name, and a field's."""

    catalogue: Catalogue = field(default_factory=Catalogue)

    def spoken(self, series: str, name: str) -> str:
        """'step_length_m' gives 'step length, m'. A lab's own capital stays, as it may begin a proper name."""
        measure = self._measure(series, name)
        usual_names = (measure_of(name, declared).name for declared in (bundled_catalogue().fields, {}))
        is_word = measure.name in usual_names and measure.name[1:].islower()
        return ", ".join(filter(None, [measure.name.lower() if is_word else measure.name, measure.unit]))

    def meanings(self, shown: Iterable[tuple[str, str]]) -> Html:
        """A printed page is read with no manual at hand."""
        rows = dict.fromkeys(
            (topic_of(series), self.spoken(series, name), meaning)
            for series, name in shown
            if (meaning := self._measure(series, name).meaning)
        )
        return section("What the measures mean", table(Grid("", ["topic", "measure", "meaning"], list(rows), labels=3)))

    def _measure(self, series: str, name: str) -> Measure:
        topic = topic_of(series)
        return measure_of(name, {**bundled_catalogue().declared_for(topic), **self.catalogue.declared_for(topic)})


BUNDLED_WORDS = Words()
