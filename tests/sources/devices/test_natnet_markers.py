import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.sources.devices.simulators import natnet_packets as natnet
from tests.sources.devices.simulators.motive import Motive, has_described

V4 = (4, 2)
POINTS_M = np.arange(1.0, 13).reshape(4, 3)
GONE = [np.nan] * 3


def one_frame(described, *options, **contents):
    """Each marker's position, by its label."""
    with Motive(V4, described, [natnet.frame(V4, 1, 0.01, **contents)], up="z") as motive:
        (block,) = motive.adapt(*options, markers=1)["markers"]
    return labels_in(block), block.data.reshape(-1, 3)


def labels_in(block):
    return [name.removesuffix("_x_m") for name in block.channels[::3]]


@pytest.mark.parametrize("sets", [{}, {"Ann": POINTS_M}], ids=["by id", "by place in the set"])
def test_a_marker_that_is_hidden_filled_in_or_not_listed_is_missing(sets):
    flags = (natnet.HIDDEN, natnet.SEEN, natnet.FILLED_IN)
    markers = [(1 << 16 | n + 1, POINTS_M[n], each) for n, each in enumerate(flags)][::-1]
    markers.append((4, POINTS_M[3], natnet.UNLABELLED))
    labels, found_m = one_frame(natnet.descriptions(V4, {"Ann": ["Ann:a", "b", "", "d"]}), sets=sets, markers=markers)
    assert labels == ["a", "b", "marker3", "d"]
    assert_allclose(found_m, [GONE, POINTS_M[1], GONE, GONE])


def test_sets_alone_are_sent_with_a_warning(caplog):
    _, found_m = one_frame(natnet.descriptions(V4, {"Ann": "ab"}, kind=None), sets={"Ann": [[1, 2, 3], [0, 0, 0]]})
    assert_allclose(found_m, [[1, 2, 3], GONE])
    assert "does not say which markers are hidden" in caplog.text


def test_a_set_is_not_believed_once_all_its_markers_are_hidden():
    sets = {"Ann": POINTS_M[:1]}
    script = [natnet.frame(V4, 1, 0.01, sets, natnet.listed(POINTS_M[:1])), natnet.frame(V4, 2, 0.02, sets)]
    with Motive(V4, natnet.descriptions(V4, {"Ann": "a"}), script) as motive:
        assert_allclose(motive.adapt(markers=2).table("markers")["a_x_m"], [1, np.nan])


def test_several_subjects_have_their_names_in_front_unless_one_is_chosen():
    described = natnet.descriptions(V4, {"Ann": "ab", "Bob": "ab"}, model_ids=[7, 3])
    markers = natnet.listed(POINTS_M[2:], 3) + natnet.listed(POINTS_M[:2], 7)
    labels, found_m = one_frame(described, markers=markers)
    assert (labels, found_m.tolist()) == (["Ann:a", "Ann:b", "Bob:a", "Bob:b"], POINTS_M.tolist())
    labels, found_m = one_frame(described, "--subject", "Bob", markers=markers)
    assert (labels, found_m.tolist()) == (["a", "b"], POINTS_M[2:].tolist())


def test_two_assets_with_one_id_are_told_apart_by_their_sets_or_not_at_all():
    described = natnet.descriptions(V4, {"Ann": "ab", "Cane": "ab"}, model_ids=[1, 1])
    markers, sets = (
        natnet.listed(POINTS_M[:2]) + natnet.listed(POINTS_M[2:]),
        {"Ann": POINTS_M[:2], "Cane": POINTS_M[2:]},
    )
    assert_allclose(one_frame(described, markers=markers, sets=sets)[1], POINTS_M)
    assert np.isnan(one_frame(described, markers=markers)[1]).all()


@pytest.mark.parametrize(("name", "is_flagged"), [("Ann", True), ("Bob", False)], ids=["flagged", "flag lost"])
def test_no_frame_goes_under_the_labels_of_before_a_change(name, is_flagged):
    def frame(number, name, is_flagged=False):
        contents = {name: POINTS_M[:2]}, natnet.listed(POINTS_M[:2])
        return natnet.frame(V4, number, number / 100, *contents, have_models_changed=is_flagged)

    def relabel(motive):
        motive.descriptions = natnet.descriptions(V4, {name: "ba"})

    script = [frame(1, "Ann"), has_described(1), relabel]
    with Motive(
        V4, natnet.descriptions(V4, {"Ann": "ab"}), [*script, frame(2, name, is_flagged), frame(3, name)]
    ) as motive:
        found = [(block.seq, *labels_in(block)) for block in motive.adapt(markers=3)["markers"]]
    assert found == [(1, "a", "b"), (2, "b", "a"), (3, "b", "a")]


def test_an_unlabelled_marker_keeps_its_channel_and_never_gets_another_s(caplog):
    """At 10 Hz: a reflection comes and goes, and then marker 12 returns as 14."""
    ids = [(12, 11), (11, 13, 12), (11,), *[(14, 11)] * 6]
    markers = [[(each, [each, 0, 1], natnet.UNLABELLED) for each in seen] for seen in ids]
    script = [natnet.frame(V4, n, n / 10, markers=each) for n, each in enumerate(markers)]
    with Motive(V4, natnet.descriptions(V4), script, rate_hz=10) as motive:
        blocks = motive.adapt(markers=9)["markers"]
    assert [labels_in(block) for block in blocks] == [["marker11", "marker12"]] * 8 + [["marker11", "marker14"]]
    assert_allclose([block.data[0, ::3] for block in blocks], [[11, 12]] * 2 + [[11, np.nan]] * 6 + [[11, 14]])
    assert "returned under a new number" in caplog.text
