import ezc3d
import numpy as np
import pytest
from numpy.testing import assert_allclose

from footfall import FootfallError
from footfall.sources.devices.axes import rotation
from footfall.sources.devices.plate_file import Plate, read_plate_file
from footfall.sources.devices.plates import Calibration
from tests.sources.devices.simulators.plates import corners_m
from tests.sources.devices.support import write_plates

PLATE = {"type": 2, "channels": ["ai0:5"], "gains": [1], "origin_m": [0, 0, -0.04], "corners_m": corners_m().tolist()}


def test_a_case_worked_by_hand():
    # In the plate's axes the centre of pressure is (0.1, -0.2), and this plate's x and y are the lab's y and x.
    loads = Calibration(Plate(**PLATE)).loads(np.array([[20, -50, 700, -142, -70.8, 2]]))
    assert loads[0] == pytest.approx([700, -0.2, 0.1, 50, -20])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["FP_Type1.c3d", "TYPE-2.C3D", "FP_Type3.c3d", "TYPE-4.C3D", "Gait.c3d"])
def test_a_real_plate_agrees_with_ezc3d(shared, name):
    c3d = ezc3d.c3d(str(shared / "data/files/c3d" / name), extract_forceplat_data=True)
    described, theirs = c3d["parameters"]["FORCE_PLATFORM"], c3d["data"]["platform"][0]
    kind, metres = int(described["TYPE"]["value"][0]), 0.001 if theirs["unit_position"] == "mm" else 1.0
    turn = rotation("x", "xyz"[np.ptp(theirs["corners"], axis=1).argmin()])
    channels = described["CHANNEL"]["value"][: 8 if kind == 3 else 6, 0].astype(int) - 1
    to_si = np.array([1.0] * 8 if kind == 3 else [1, 1, 1, metres, metres, metres])
    plate = {"corners_m": theirs["corners"].T @ turn * metres}
    plate |= {"matrix": to_si[:, None] * theirs["cal_matrix"]} if kind == 4 else {"gains": to_si}
    plate |= {"origin_m": theirs["origin"] * metres} if kind != 1 else {}
    plate |= {"cop_correction_mm": described["FPCOPPOLY"]["value"][:, :, 0].T} if kind == 3 else {}
    lists = {key: values.tolist() for key, values in plate.items()}
    calibration = Calibration(Plate(type=kind, channels=list(map(str, channels)), inverted=True, **lists))

    ours = calibration.loads(c3d["data"]["analogs"][0, channels].T)
    is_compared = (ours[:, 0] > 20) | (kind == 1)  # nobody steps on the type 1 sample
    assert is_compared.sum() >= 8
    assert_allclose(ours[:, [3, 4, 0]], theirs["force"].T @ turn, atol=1e-6)
    cop_m = theirs["center_of_pressure"].T @ turn * metres
    assert_allclose(ours[is_compared, 1:3], cop_m[is_compared, :2], atol=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"type": 4}, "type 4 needs 'matrix'"),
        ({"type": 1}, "type 1 has no use for 'origin_m'"),
        ({"type": 3, "channels": ["ai0:7"]}, "distances a and b"),
        ({"channels": ["ai0:4"]}, "needs 6 channels, not 5"),
        ({"channels": ["ai0:4", "ai2"]}, "'ai2' is used twice"),
        ({"gains": [1, 2]}, "1 number or 6, not 2"),
        ({"gain": [1]}, "Did you mean 'gains'"),
        ({"origin_m": [0, 0, 0.04]}, "surface under the sensors"),
        ({"origin_m": [0, 0, -40]}, "millimetres"),
        ({"corners_m": corners_m() * 1000}, "millimetres"),
        ({"corners_m": corners_m()[:, [0, 2, 1]]}, "level surface"),
        ({"corners_m": corners_m() * 0}, "level surface"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, change, message):
    with pytest.raises(FootfallError, match=f"plates.yaml:1: .*{message}"):
        read_plate_file(write_plates(tmp_path, belt=PLATE | change))
