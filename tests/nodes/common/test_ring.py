import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from footfall.node import copy_state
from footfall.nodes.common import ring


@given(st.integers(1, 9), st.lists(st.floats(-9, 9), min_size=1, max_size=30))
def test_it_holds_the_latest_items_by_their_numbers(capacity, values):
    recent = ring.new(np.zeros(capacity))
    for value in values:
        ring.push(recent, value)
    assert (ring.count(recent), ring.capacity(recent), ring.newest(recent)) == (len(values), capacity, values[-1])
    numbers = range(len(values) - capacity, len(values))
    assert [ring.at(recent, number) for number in numbers] == ([0] * capacity + values)[-capacity:]


def test_rows_are_copied_in_and_a_copy_of_the_ring_goes_on_from_there():
    old, new, row = ring.new(np.zeros((3, 2))), ring.new(np.zeros((3, 2))), np.zeros(2)
    for number in range(4):
        row[:] = number
        ring.push_row(old, row)
    copy_state((old,), (new,))
    ring.advance(new)[0] = 9
    assert [list(ring.at(new, number)) for number in (2, 3, 4)] == [[2, 2], [3, 3], [9, 1]]
    ring.restart(new)
    assert (ring.count(old), ring.count(new)) == (4, 0)
