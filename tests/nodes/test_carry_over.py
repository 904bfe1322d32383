"""What every node that keeps its state across a change must do."""

import numpy as np
import pytest

from footfall.engine.node import registry
from footfall.node import Node
from tests.nodes.cases import CASES
from tests.nodes.test_contract import Bench, assert_same

CARRYING = [name for name in registry.bundled_names() if registry.find(name).carry_over is not Node.carry_over]
pytestmark = pytest.mark.parametrize("name", CARRYING)


@pytest.mark.slow
def test_it_goes_on_as_if_nothing_had_happened_when_nothing_differs(name):
    bench = Bench(name)
    first = bench.run([bench.times[2 * len(bench.times) // 3]])
    plan = bench.node.plan(bench.schemas)
    bench.node.carry_over(bench.plan, plan)
    bench.runner.start(plan)
    assert_same([np.concatenate(parts) for parts in zip(first, bench.run(), strict=True)], Bench(name).run())


@pytest.mark.slow
def test_no_old_parameter_is_carried(name):
    for parameter, value in CASES[name].changes.items():
        changed = Bench(name, **{parameter: value})
        changed.node.carry_over(Bench(name).plan, changed.plan)
        for found, expected in zip(changed.run(), Bench(name, **{parameter: value}).run(), strict=True):
            assert np.array_equal(found, expected, equal_nan=True), parameter
