"""Lays out a comparison."""

from collections.abc import Callable, Iterator

from footfall.study.comparison.result import TIME, Comparison, Measure
from footfall.study.layout import Grid, figure, fixed, probability, share, with_interval
from footfall.study.measures import SIDES

Named = tuple[str, str, Measure]  # with its topic and its name


def measures_of(comparison: Comparison) -> Iterator[Named]:
    """Those with enough pairs. Of times, only the foot events' say anything new."""
    has_contacts = any(topic.startswith("contact.") for topic in comparison.topics)
    for topic, events in comparison.topics.items():
        for name, measure in events.measures.items():
            if measure.bias is not None and (name != TIME or topic.startswith("contact.") or not has_contacts):
                yield topic, "time_s" if name == TIME else name, measure


def comparison_grids(
    comparison: Comparison, worded: Callable[[str, str], str] = lambda topic, name: name
) -> list[Grid]:
    measures = [(topic, worded(topic, name), measure) for topic, name, measure in measures_of(comparison)]
    return [_events(comparison), _limits(comparison, measures), _tests(measures)]


def _events(comparison: Comparison) -> Grid:
    rows = [
        [topic, *map(str, (each.paired, each.missed, each.extra, each.flagged, each.other_side))]
        for topic, each in comparison.topics.items()
    ]
    note = f"Missed: only {comparison.reference} has it. Extra: only {comparison.method}. Flagged pairs go no further."
    return Grid("Events", ["topic", "paired", "missed", "extra", "flagged", "other side"], rows, note)


def _limits(comparison: Comparison, measures: list[Named]) -> Grid:
    rows = []
    for topic, name, each in measures:
        like = 10 * (each.sd or 0) or each.bias
        estimates = [
            (each.bias, each.bias_ci),
            (each.lower_limit, each.lower_limit_ci),
            (each.upper_limit, each.upper_limit_ci),
        ]
        rows.append([topic, name, str(each.pairs), *(with_interval(*estimate, like) for estimate in estimates)])
    title = f"Bias and limits of agreement: {comparison.method} less {comparison.reference}"
    note = "The limits are the bias and 1.96 SD either way. Brackets hold 95 % intervals."
    return Grid(title, ["topic", "measure", "pairs", "bias", "lower limit", "upper limit"], rows, note, labels=2)


def _tests(measures: list[Named]) -> Grid:
    rows = [
        [
            topic,
            name,
            *(figure(each.side_bias.get(side), like=10 * (each.sd or 0)) for side in SIDES),
            fixed(each.t, 1),
            probability(each.t_p),
            share(each.tau),
            probability(each.tau_p),
            share(each.icc_a1, each.icc_a1_ci),
            share(each.icc_ck),
        ]
        for topic, name, each in measures
    ]
    header = ["topic", "measure", "left bias", "right bias", "t", "p", "tau", "p", "ICC(A,1)", "ICC(C,k)"]
    note = (
        "The paired t tests the bias. Kendall's tau is above 0 if the error grows with the measure. "
        "One person's steps differ little, so an ICC can be low where the limits are narrow."
    )
    return Grid("Each side, tests and correlations", header, rows, note, labels=2)
