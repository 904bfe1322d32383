"""Plates that QTM describes in another way, or wrongly."""

import numpy as np
import pytest

from footfall import FootfallError, Walker
from tests.sources.devices.simulators.cameras import qtm, qtm_frame, qtm_xml
from tests.sources.devices.simulators.plates import corners_m, qtm_rows
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.support import adapt, assert_same_samples

FORCE = Walker(noise_n=0).on_treadmill(1).force
ROWS = qtm_rows(FORCE)
XML = qtm_xml("a", plates_corners_mm=[1000 * corners_m(), 1000 * corners_m(2)])
FRAMES = [
    qtm_frame(n // 8, n / 800, [[1, 2, 3]], [(n, ROWS[n : n + 8]), (n, np.zeros((8, 9)))]) for n in range(0, 800, 8)
]
FAULTS = [
    (b"Plate_ID", b"Number", "for plate 1, its parameters give no number for Plate_ID"),
    (b"<Plate_ID>2", b"<Plate_ID>1", "the same id"),
    (b"2</Plate_ID><Frequency>800", b"2</Plate_ID><Frequency>0", "for plate 2, its parameters give 0 Hz"),
    (b"2</Plate_ID><Frequency>800", b"2</Plate_ID><Frequency>400", "one rate"),
    (b"Location", b"Place", "set the location of plate 1"),
    (b">mm<", b">in<", "lengths are in 'in'"),
    (b">N<", b">lbf<", "give newtons"),
]


def test_a_plate_may_have_an_index_in_place_of_an_id(caplog):
    with serving(qtm((XML.replace(b"Plate_ID", b"Force_Plate_Index"), FRAMES))) as (port, _):
        assert_same_samples(adapt("qtm", "--port", port, markers=100, force=800).table("force"), FORCE, atol=1e-3)
    assert not caplog.text


@pytest.mark.parametrize(("right", "wrong", "cause"), FAULTS)
def test_a_fault_is_named_and_the_markers_go_on(caplog, right, wrong, cause):
    with serving(qtm((XML.replace(right, wrong), FRAMES[:10]))) as (port, _):
        assert list(adapt("qtm", "--port", port, markers=10)) == ["markers"]
    (told,) = caplog.messages
    assert cause in told and told.endswith("Markers are sent, and no force.")


def test_with_no_markers_to_send_a_fault_ends_the_adapter():
    right, wrong, cause = FAULTS[0]
    with serving(qtm((XML.replace(right, wrong), []))) as (port, _), pytest.raises(FootfallError, match=f"{cause}.$"):
        adapt("qtm", "--port", port, "--only", "force")


def test_plates_that_were_mended_are_read_from_the_next_measurement():
    with serving(qtm((XML.replace(b"Location", b"Place"), FRAMES[:10]), (XML, FRAMES))) as (port, _):
        assert_same_samples(adapt("qtm", "--port", port, force=800).table("force"), FORCE, atol=1e-3)


def test_ids_that_do_not_fit_the_frames_are_tried_only_twice(caplog):
    session = qtm((XML.replace(b"<Plate_ID>2", b"<Plate_ID>0"), FRAMES[:10]))
    with serving(session, session) as (port, _):
        assert list(adapt("qtm", "--port", port, markers=10)) == ["markers"]
    assert "plate 2 is not among its parameters. Markers are sent" in caplog.text


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        (lambda n: [], "no samples of plate 1, 2,"),
        (lambda n: [(n, ROWS[:1]), (0, [])], "no samples of plate 2,"),
        (lambda n: [(n, ROWS[:1]), (n + 10**6, ROWS[:1])], "do not number their samples alike"),
    ],
)
def test_force_that_never_comes_is_told_of(caplog, parts, cause):
    frames = [qtm_frame(n, n / 100, [[1, 2, 3]], parts(8 * n)) for n in range(210)]
    with serving(qtm((XML, frames))) as (port, _):
        assert list(adapt("qtm", "--port", port, markers=210)) == ["markers"]
    (told,) = caplog.messages
    assert cause in told
