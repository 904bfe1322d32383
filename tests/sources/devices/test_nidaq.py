import re

import numpy as np
import pytest
from nidaqmx.constants import AcquisitionType, TerminalConfiguration
from nidaqmx.errors import DaqError, DaqNotFoundError, DaqReadError

from footfall import FootfallError, Walker
from tests.sources.devices.simulators.drivers import daq_driver
from tests.sources.devices.simulators.plates import on_card, wired
from tests.sources.devices.support import adapt, assert_same_samples, write_plates
from tests.support import feed, where

WALK = Walker(noise_n=0).on_treadmill(2)


@pytest.fixture
def acquire(monkeypatch, tmp_path):
    def run(plates, volts, *options):
        run.driver = daq_driver(monkeypatch, (volts, None))
        return adapt("nidaq", "--plates", write_plates(tmp_path, **plates), *options, force=len(volts["Dev1/ai0"]))

    return run


@pytest.mark.slow
@pytest.mark.parametrize("kind", [1, 2, 3, 4, "vertical"])
def test_each_type_of_plate_gives_back_the_load_put_on_it(acquire, kind):
    found = acquire(*on_card(belt=wired(kind, WALK.force, (0.1, -0.05)))).table("force")
    unknown = dict.fromkeys(("fx_n", "fy_n"), np.nan) if kind == "vertical" else {}
    assert_same_samples(found, WALK.force | unknown, atol=1e-9)


def test_two_belts_are_given_apart_and_as_one(acquire):
    left = wired(2, WALK.split_belt, (0, 0.4), "left_")
    right = wired(3, WALK.split_belt, (0, -0.4), "right_")
    found = acquire(*on_card(left=left, right=right), "--wiring", "rse").table("force")
    is_clear = (np.abs(WALK.split_belt["left_fz_n"] - 11) >= 11) & (np.abs(WALK.split_belt["right_fz_n"] - 11) >= 11)
    assert is_clear.mean() > 0.9
    assert_same_samples(where(found, is_clear), where(WALK.split_belt | WALK.force, is_clear), atol=1e-9)


def test_the_card_is_set_up_as_asked_and_its_own_rate_is_believed(monkeypatch, tmp_path):
    plates, volts = on_card(belt=wired(2, WALK.force))
    driver = daq_driver(monkeypatch, (volts, None), clock_hz=800.64)
    received = adapt("nidaq", "--plates", write_plates(tmp_path, **plates), "--wiring", "rse", force=1600)
    assert received.table("force")["time_s"][-1] == pytest.approx(1599 / 800.64)
    assert driver.create_ai_voltage_chan.call_args[0][3:6] == (TerminalConfiguration.RSE.value, -10, 10)
    assert driver.cfg_samp_clk_timing.call_args[0][1::3] == (800, AcquisitionType.CONTINUOUS.value)
    driver.clear_task.assert_called_once()


@pytest.mark.slow
@pytest.mark.parametrize("kind", [1, 4, "vertical"])
def test_a_plate_that_is_empty_at_the_start_is_zeroed(acquire, kind, caplog):
    load = {name: np.concatenate([np.zeros(400), values]) for name, values in WALK.force.items() if name != "time_s"}
    plate, volts = wired(kind, load, (0.1, 0.1))
    volts[:, :3] += 0.05
    found = acquire(*on_card(belt=(plate, volts))).table("force")
    assert np.isnan(found["cop_x_m"][:400]).all()
    expected = {name: WALK.force[name] for name in ("fz_n", "cop_x_m", "cop_y_m")}
    assert_same_samples(where(found, slice(400, None)), expected, atol=1e-9)
    assert not caplog.text


@pytest.mark.parametrize("fz_n", [np.full(400, 700.0), np.linspace(0, 90, 400)], ids=["standing", "stepping on"])
def test_a_person_is_never_taken_for_the_zero(acquire, caplog, fz_n):
    found = acquire(*on_card(belt=wired(2, {"fz_n": fz_n, "cop_x_m": 0 * fz_n, "cop_y_m": 0 * fz_n}))).table("force")
    assert found["fz_n"] == pytest.approx(fz_n)
    assert "plate 'belt' was not empty at the start" in caplog.text


def test_a_plate_wired_the_other_way_is_pointed_out_and_can_be_inverted(acquire, caplog):
    plate, volts = wired(4, WALK.force)
    acquire(*on_card(belt=(plate, -volts)))
    assert caplog.text.count("plate 'belt' pulls the foot down") == 1
    assert_same_samples(acquire(*on_card(belt=(plate | {"inverted": True}, -volts))).table("force"), WALK.force, 1e-9)


def test_a_clipped_sample_is_missing_not_too_small(acquire, caplog):
    plates, volts = on_card(belt=wired(2, WALK.force))
    volts["Dev1/ai2"][900] = 5.0
    found = acquire(plates, volts, "--range-v", 5).table("force")
    assert list(np.flatnonzero(np.isnan(found["fz_n"]))) == [900]
    assert "Dev1/ai2 reaches 5 V" in caplog.text


def test_after_an_overflow_the_engine_starts_afresh(monkeypatch, tmp_path, caplog):
    plates, volts = on_card(belt=wired(2, WALK.force))
    driver = daq_driver(monkeypatch, (volts, DaqReadError("Too slow.\n", -200279, 0, "task")), (volts, None))
    received = adapt("nidaq", "--plates", write_plates(tmp_path, **plates), force=3200)
    tables, counts = feed("force", received.messages)
    assert counts["input.force.restarts"] == 1
    assert np.nanmin(tables["step"]["step_time_s"]) > 0.4
    assert "NI-DAQ: Too slow; trying again." in caplog.text
    assert driver.clear_task.call_count == 2


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (DaqNotFoundError("none"), "python -m nidaqmx installdriver"),
        (DaqError("No such\nchannel.", -200170), "such ch"),
    ],
)
def test_a_missing_driver_or_channel_is_one_line(monkeypatch, tmp_path, error, message):
    plates, _ = on_card(belt=wired(2, WALK.force))
    daq_driver(monkeypatch).create_task.side_effect = error
    with pytest.raises(FootfallError, match=rf"^.*{re.escape(message)}.*\Z"):
        adapt("nidaq", "--plates", write_plates(tmp_path, **plates))
