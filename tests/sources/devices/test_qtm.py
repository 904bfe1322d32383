import asyncio

import numpy as np
import pytest
import qtm_rt

from footfall import FootfallError, Walker
from tests.sources.devices.simulators.cameras import packet, qtm, qtm_frame, qtm_xml
from tests.sources.devices.simulators.plates import corners_m, qtm_rows
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.support import adapt, assert_same_samples, columns

POINTS_MM = np.random.default_rng(0).uniform(-2000, 2000, (20, 2, 3)).round()
FRAMES = [qtm_frame(n + 1, n / 100, points) for n, points in enumerate(POINTS_MM)]
WALK = Walker(noise_n=0).on_treadmill(1)


def force_frames(rows, size=8):
    return [qtm_frame(n, n / 800, plates=[(n, rows[n : n + size])]) for n in range(0, len(rows), size)]


def test_qualisys_own_client_reads_the_simulator():
    rows, packets = qtm_rows(WALK.force)[:3], asyncio.Queue()

    async def read(port):
        client = await qtm_rt.connect("127.0.0.1", port, version="1.19")
        xml = await client.get_parameters(["general", "3d", "force"])
        await client.stream_frames(components=["3d", "force"], on_packet=packets.put_nowait)
        frame = await packets.get()
        client.disconnect()
        return xml, frame

    with serving(qtm((qtm_xml("ab"), [qtm_frame(7, 0.06, POINTS_MM[0], [(48, rows)])]))) as (port, _):
        xml, frame = asyncio.run(asyncio.wait_for(read(port), 60))
    ((plate, samples),) = frame.get_force()[1]
    assert (xml, frame.framenumber, frame.timestamp, plate.force_number) == (qtm_xml("ab"), 7, 60_000, 48)
    assert np.array(frame.get_3d_markers()[1]) == pytest.approx(POINTS_MM[0])
    assert (samples[2].z, samples[2].x_a) == pytest.approx(rows[2, [2, 6]])


def test_real_parameters_give_labels_and_rate_once_qtm_is_measuring(shared):
    waiting, measuring = ((shared / f"data/captures/qtm/qtm_{name}.xml").read_bytes() for name in ("wait", "stream_3d"))
    with serving(qtm((waiting, []), (measuring, [qtm_frame(1, 0, np.ones((42, 3)))]))) as (port, _):
        (block,) = adapt("qtm", "--port", port, markers=1)["markers"]
    assert (block.rate_hz, len(block.channels), block.channels[2:4]) == (300, 126, ["SGL_z_m", "R_HEAD_x_m"])


def test_a_new_measurement_brings_its_own_labels_and_axes():
    hidden = qtm_frame(21, 0.2, [[np.nan] * 3, [1000, 2000, 3000]])
    with serving(qtm((qtm_xml("ab"), FRAMES), (qtm_xml("cd", up="+Y"), [hidden]))) as (port, _):
        *first, last = adapt("qtm", "--port", port, markers=21)["markers"]
    assert np.vstack([block.data for block in first]) == pytest.approx(POINTS_MM.reshape(20, 6) / 1000)
    assert (first[5].seq, first[5].t, first[5].channels[0], last.channels[0]) == (6, 0.05, "a_x_m", "c_x_m")
    assert last.data[0] == pytest.approx([np.nan] * 3 + [1, -3, 2], nan_ok=True)


def test_plates_whose_samples_come_at_different_times_are_joined_across_a_wrap():
    left, right = qtm_rows(WALK.split_belt, (0, 0.4), "left_"), qtm_rows(WALK.split_belt, (0, -0.4), "right_")
    first, frames = 2**32 - 100, []
    for n in range(0, 800, 8):
        late = right[n - 32 : n + 8] if n % 40 == 32 else []
        frames.append(qtm_frame(n, n / 800, plates=[(first + n, left[n : n + 8]), (first + n - 32, late)]))
    xml = qtm_xml(plates_corners_mm=[1000 * corners_m(0, 0.4), 1000 * corners_m(0, -0.4)])
    with serving(qtm((xml, frames))) as (port, _):
        found = adapt("qtm", "--port", port, "--plate", "left", "--plate", "right", force=800).table("force")
    names = ("left_fz_n", "right_fz_n", "left_fx_n", "right_fy_n")
    assert_same_samples(found, {name: WALK.split_belt[name] for name in names} | {"fz_n": WALK.force["fz_n"]}, 1e-3)
    assert set(np.diff(found["seq"])) == {1}


def test_force_in_the_lab_s_axes_is_not_turned_again():
    force_n, point_m = columns(WALK.force, "fx_n", "fy_n", "fz_n"), columns(WALK.force, "cop_x_m", "cop_y_m")
    rows = np.column_stack([force_n, 0 * force_n, 1000 * point_m, np.zeros(800)])
    with serving(qtm((qtm_xml(plates_corners_mm=[1000 * corners_m(0.5)]), force_frames(rows)))) as (port, _):
        found = adapt("qtm", "--port", port, "--force-in-lab-axes", force=800).table("force")
    assert_same_samples(found, WALK.force | {"plate1_cop_x_m": WALK.force["cop_x_m"] - 0.5}, atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        (packet("<", 0, b"Parse Error\0"), "it says 'Parse Error'"),
        (bytes(8), "a packet claims to be 0 bytes long"),
        (packet("<", 3, FRAMES[0][8:-4]), "a frame cannot be read"),
    ],
)
def test_a_fault_leads_to_a_new_connection(caplog, ending, cause):
    with serving(qtm((qtm_xml("ab"), [*FRAMES[:5], ending])), qtm((qtm_xml("ab"), FRAMES[10:]))) as (port, _):
        received = adapt("qtm", "--port", port, markers=15)
    assert list(received.table("markers")["seq"]) == [*range(1, 6), *range(11, 21)]
    assert cause in caplog.text


def test_plates_that_are_not_set_up_do_not_stand_in_the_way_of_markers():
    with serving(qtm((qtm_xml("ab", plates_corners_mm=[np.zeros((4, 3))]), FRAMES))) as (port, peers):
        assert adapt("qtm", "--port", port, "--only", "markers", markers=20).count("markers") == 20
    assert peers[0].heard.endswith(b"streamframes allframes 3d\0")


@pytest.mark.parametrize(
    ("corners_mm", "options", "message"),
    [
        (np.zeros((4, 3)), (), "set the location of plate 1 in QTM"),
        (1000 * corners_m(), ("--plate", "left", "--plate", "right"), "Give --plate once for each"),
        (1000 * corners_m(), ("--forward", "z"), "are the same axis"),
    ],
)
def test_a_setup_that_cannot_be_right_is_refused(corners_mm, options, message):
    xml = qtm_xml(plates_corners_mm=[corners_mm])
    with serving(qtm((xml, []))) as (port, _), pytest.raises(FootfallError, match=message):
        adapt("qtm", "--port", port, *options)
