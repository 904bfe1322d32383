"""The page pairs two sensors' events as `footfall compare` does."""

import numpy as np
import pytest

from footfall.sinks.pairing import PAIRED_WITHIN_S
from footfall.study.comparison.pairing import pair
from footfall.study.measures import series_in

pytestmark = pytest.mark.slow

PAIR_IN_THE_PAGE = """async (walks) => {
    const { pairEvents } = await import("./static/statistics.js");
    return walks.map((both) => pairEvents(...both).map((pair) => pair.map((record) => record.number)));
}"""


def events(random, kinds):
    """Out of order, and on a grid of 1/16 s, so that some tie and some are exactly the tolerance apart."""
    times_s = random.choice(200, random.integers(0, 60), replace=False) / 16
    words = {"side": ["left", "right"], "flag": [None, None, "irregular"], **kinds}
    table = {name: random.choice(np.array(choices, object), len(times_s)) for name, choices in words.items()}
    return table | {"t": times_s, "number": np.arange(len(times_s))}


def as_records(table):
    return [dict(zip(table, row, strict=True)) for row in zip(*(each.tolist() for each in table.values()), strict=True)]


def paired_offline(*tables):
    firsts, seconds = ({series.name: series.table for series in series_in("topic", table)} for table in tables)
    for name in firsts.keys() & seconds.keys():
        rows, partners = pair(firsts[name]["t"], seconds[name]["t"], PAIRED_WITHIN_S)
        yield from np.column_stack([firsts[name]["number"][rows], seconds[name]["number"][partners]]).tolist()


@pytest.mark.parametrize(
    "kinds", [{}, {"point": ["on", "in", None]}, {"calibration": ["own", "population"], "kind": ["strike", "off"]}]
)
def test_the_page_and_a_comparison_make_the_same_pairs(open_page, url, kinds):
    random = np.random.default_rng(0)
    walks = [(events(random, kinds), events(random, kinds)) for _ in range(100)]
    expected = [sorted(paired_offline(*both)) for both in walks]
    found = open_page(url).evaluate(PAIR_IN_THE_PAGE, [list(map(as_records, both)) for both in walks])
    assert list(map(sorted, found)) == expected
    assert sum(map(len, expected)) > 300
