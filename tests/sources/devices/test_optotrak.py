import numpy as np
import pytest

from footfall import FootfallError, Walker
from footfall.sources.devices.oapi import Oapi
from tests.sources.devices.simulators.cameras import (
    first_principles,
    packet,
    rtc3d_frame,
    rtc3d_frames,
    rtc3d_part,
    rtc3d_points,
    rtc3d_xml,
)
from tests.sources.devices.simulators.drivers import BAD_FLOAT, ndi_library
from tests.sources.devices.simulators.plates import wired
from tests.sources.devices.simulators.server import serving, then_hang_up
from tests.sources.devices.support import adapt, assert_same_samples, write_plates

POINTS_MM = np.random.default_rng(0).uniform(-2000, 2000, (50, 3, 3)).round()
XML = rtc3d_xml(["L Heel", "Fersé <R>", ""], 100)
FRAMES = rtc3d_frames(POINTS_MM, 100)
FORCE = Walker(noise_n=0, rate_hz=200).on_treadmill(1).force


def positions_m(received):
    return np.vstack([block.data for block in received["markers"]]).reshape(-1, 3, 3)


def test_markers_come_under_their_labels_in_the_engine_s_axes():
    with serving(first_principles(XML, rtc3d_frames(POINTS_MM, 100, first_number=2**32 - 2))) as (port, peers):
        received = adapt("optotrak", "--port", port, "--forward", "-z", "--up", "y", markers=50)
    assert received["markers"][0].channels[::3] == ["L Heel_x_m", "Fersé <R>_x_m", "marker3_x_m"]
    assert positions_m(received) == pytest.approx(POINTS_MM[:, :, [2, 0, 1]] * [-0.001, -0.001, 0.001])
    assert received.table("markers")["time_s"] == pytest.approx(np.arange(50) / 100)
    assert list(received.table("markers")["seq"][:3]) == [2**32 - 2, 2**32 - 1, 0]
    assert peers[0].heard.endswith(b"Bye\0")


def test_a_hidden_marker_is_missing_however_it_is_marked():
    points_mm = POINTS_MM.copy()
    points_mm[5, 0], points_mm[6, 1], points_mm[7, 2, 1] = np.nan, BAD_FLOAT, np.nan
    with serving(first_principles(XML, rtc3d_frames(points_mm, 100))) as (port, _):
        is_missing = np.isnan(positions_m(adapt("optotrak", "--port", port, markers=50)))
    assert is_missing.sum() == 9
    assert is_missing[[5, 6, 7], [0, 1, 2]].all()


@pytest.mark.slow
@pytest.mark.parametrize(("section", "kind", "shape"), [("Analog", 2, (6, 1)), ("Force", 3, (1, 6))])
def test_plates_run_at_their_own_rate_beside_the_markers(tmp_path, section, kind, shape):
    plate, readings = wired(2, FORCE)
    plates = write_plates(tmp_path, belt=plate | {"channels": [f"{section.lower()}1:6"]})
    frames = [
        rtc3d_frame(
            rtc3d_points(n // 4, n // 4 / 50, POINTS_MM[n // 4]),
            rtc3d_part(4, n, n / 200, np.zeros((1, 8))),  # a rigid body, of no use here
            rtc3d_part(kind, n, n / 200, row.reshape(shape)),
        )
        for n, row in enumerate(readings)
    ]
    xml = rtc3d_xml("abc", 50, f"<{section}><Frequency>200</Frequency></{section}>")
    with serving(first_principles(xml, frames)) as (port, _):
        received = adapt("optotrak", "--port", port, "--plates", plates, force=200)
    assert_same_samples(received.table("force"), FORCE, atol=1e-3)
    assert received["force"][0].rate_hz == 200
    assert list(received.table("markers")["seq"]) == list(range(50))

    unstated = first_principles(rtc3d_xml("abc", 50), frames)
    with serving(unstated, unstated) as (port, _):
        with pytest.raises(FootfallError, match="Give --plates-rate-hz"):
            adapt("optotrak", "--port", port, "--plates", plates)
        received = adapt("optotrak", "--port", port, "--plates", plates, "--plates-rate-hz", 200, force=200)
    assert received["force"][0].rate_hz == 200


def test_without_a_plate_file_volts_go_as_they_are_and_force_is_not_guessed(caplog):
    frame = rtc3d_frame(rtc3d_part(3, 0, 0, np.ones((1, 6))), rtc3d_part(2, 0, 0, [[1.5], [-2.0]]))
    with serving(first_principles(XML, [frame])) as (port, _):
        received = adapt("optotrak", "--port", port, analog=1)
    assert_same_samples(received.table("analog"), {"analog1_v": [1.5], "analog2_v": [-2]}, atol=0)
    assert list(received) == ["analog"]
    assert "Describe the plates with --plates" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        (packet(">", 0, b"Error-No collection\0"), "says: Error-No collection"),
        (b"\xff" * 8, "claims to be 4294967295 bytes"),
        (rtc3d_frame(rtc3d_points(10, 0.1, POINTS_MM[0, :2])), "2 markers came for 3 labels"),
        (rtc3d_frame(rtc3d_points(10, 0.1, POINTS_MM[0])[:-4]), "does not fit its packet"),
    ],
)
def test_after_a_fault_the_labels_are_read_again(caplog, ending, cause):
    first = then_hang_up(first_principles(XML, [*FRAMES[:10], ending]))
    with serving(first, first_principles(rtc3d_xml("abc", 100), FRAMES)) as (port, _):
        received = adapt("optotrak", "--port", port, markers=60)
    assert cause in caplog.text
    assert [block.channels[0] for block in received["markers"]] == ["L Heel_x_m"] * 10 + ["a_x_m"] * 50


def test_two_markers_with_one_label_are_refused():
    with serving(first_principles(rtc3d_xml("aba", 100), [])) as (port, _), pytest.raises(FootfallError, match="'a'"):
        adapt("optotrak", "--port", port)


@pytest.fixture
def collection(tmp_path):
    (path := tmp_path / "walk.ini").write_text("the lab's own settings")
    return path


def test_the_library_is_set_up_from_the_lab_s_file_and_switched_off_though_a_read_blocks(monkeypatch, collection):
    points_mm = POINTS_MM.copy()
    points_mm[4, 1] = np.nan
    calls = ndi_library(monkeypatch, range(2**32 - 20, 2**32 + 30), points_mm, 100)
    received = adapt("optotrak-api", "--collection", collection, "--camera", "aligned", markers=50)
    assert calls[:6] == [
        ("TransputerLoadSystem", b"system"),
        ("TransputerInitializeSystem", 0),
        ("OptotrakLoadCameraParameters", b"aligned"),
        ("OptotrakSetupCollectionFromFile", bytes(collection)),
        ("OptotrakActivateMarkers",),
        ("OptotrakDeActivateMarkers",),
    ]
    assert ("TransputerShutdownSystem",) in calls[6:]
    assert positions_m(received) == pytest.approx(points_mm / 1000, nan_ok=True)
    assert np.diff(received.table("markers")["time_s"]) == pytest.approx(0.01, abs=1e-6)


def test_frames_that_the_library_skips_or_flags_leave_gaps(monkeypatch, collection):
    ndi_library(monkeypatch, [1, 2, 5, 6, 7], POINTS_MM[:5], 100, flagged=[6])
    assert list(adapt("optotrak-api", "--collection", collection, markers=4).table("markers")["seq"]) == [1, 2, 5, 7]


@pytest.mark.slow
def test_a_system_that_is_off_or_falls_silent_is_tried_again(monkeypatch, collection, caplog):
    monkeypatch.setattr(Oapi, "patience_s", 1.0)
    calls = ndi_library(monkeypatch, range(50), POINTS_MM, 100, failing=["TransputerLoadSystem"])
    activation = ("OptotrakActivateMarkers",)
    received = adapt("optotrak-api", "--collection", collection, until=lambda _: calls.count(activation) == 2)
    assert received.count("markers") == 50
    assert "TransputerLoadSystem failed: It did not work; trying again" in caplog.text
    assert "no samples for 1 s" in caplog.text


def test_a_collection_that_is_refused_never_lights_a_marker(monkeypatch, collection):
    calls = ndi_library(monkeypatch, range(50), POINTS_MM, 100, failing=["OptotrakSetupCollectionFromFile"])
    with pytest.raises(FootfallError, match="OptotrakSetupCollectionFromFile failed: It did not work"):
        adapt("optotrak-api", "--collection", collection)
    assert [call[0] for call in calls[4:]] == ["OptotrakDeActivateMarkers", "TransputerShutdownSystem"]


def test_a_missing_library_or_collection_is_named(collection, tmp_path):
    with pytest.raises(FootfallError, match="Install NDI's 64-bit Optotrak API"):
        adapt("optotrak-api", "--collection", collection, "--library", tmp_path / "oapi64.dll")
    with pytest.raises(FootfallError, match=r"run\.ini: no such collection file"):
        adapt("optotrak-api", "--collection", tmp_path / "run.ini")
