"""The report on a comparison of two methods."""

from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from footfall.engine.measures import Catalogue
from footfall.study.comparison.grids import comparison_grids, measures_of
from footfall.study.comparison.result import TIME, Comparison, Measure
from footfall.study.layout import Grid
from footfall.study.measures import SIDES
from footfall.study.report.drawing import GREY, INK, TITLE_PT, dots, draw
from footfall.study.report.page import callout, page, paragraphs, section, table
from footfall.study.report.words import Words

TITLE_CHARACTERS = 32  # that fit over one of three panels


def comparison_page(comparison: Comparison) -> str:
    words = Words(Catalogue(topics=comparison.declared))
    events, limits, tests = comparison_grids(comparison, words.spoken)
    panels = [
        partial(
            _bland_altman,
            f"{topic}: {words.spoken(topic, name)}",
            measure,
            comparison.topics[topic].measures.get(TIME) is measure,
        )
        for topic, name, measure in measures_of(comparison)
    ]
    key = (
        "Each mark is a pair: blue circles for the left foot, orange triangles for the right, squares for neither. "
        "The lines are the bias and the limits, shaded with their 95 % intervals."
    )
    remarks = [*comparison.notes, *comparison.warnings]
    return page(
        "Comparison",
        f"{comparison.method} against {comparison.reference}",
        [
            callout(["Warnings", *remarks] if remarks else [], is_bad=True),
            section(events.title, table(replace(events, title=""))),
            section("Agreement", table(limits), table(tests)),
            section(
                "Bland-Altman plots",
                paragraphs([key] if panels else []),
                draw(panels, f"Differences are {comparison.method} less {comparison.reference}.", 3, height_in=2.3),
            ),
            section("Settings used", table(Grid("", ["what", "was"], list(comparison.setup.items()), labels=2))),
            words.meanings((topic, name) for topic, name, _ in measures_of(comparison)),
        ],
    )


def _bland_altman(title: str, measure: Measure, is_time: bool, axes: Axes) -> None:
    lines = [
        (measure.bias, measure.bias_ci, "-"),
        (measure.lower_limit, measure.lower_limit_ci, "--"),
        (measure.upper_limit, measure.upper_limit_ci, "--"),
    ]
    for level, (low, high), line in lines:
        if level is not None and low is not None and high is not None:
            axes.axhspan(low, high, color=GREY, alpha=0.18, linewidth=0)
            axes.axhline(level, color=INK, linestyle=line, linewidth=0.8)
    for side in (*SIDES, None):
        first, second = np.array([values for *values, own in measure.values if own == side]).reshape(-1, 2).T
        axes.plot((first + second) / 2, second - first, **dots(side))
    axes.locator_params(nbins=5)
    axes.set_xlabel("time, s" if is_time else "mean of the two")
    axes.set_title(title, fontsize=TITLE_PT * min(1, TITLE_CHARACTERS / len(title)))
    if (place := axes.get_subplotspec()) and place.is_first_col():
        axes.set_ylabel("difference")
