import numpy as np
import pytest
from nidaqmx.errors import DaqError

from footfall import FootfallError
from footfall.sources.devices import nidaq
from tests.sources.devices.simulators.drivers import daq_driver
from tests.sources.devices.support import adapt, write_plates


def inputs(*spans, card="Dev1"):
    return [f"{card}/ai{number}" for first, last in spans for number in range(first, last + 1)]


@pytest.fixture
def weigh(monkeypatch, tmp_path):
    """What a plate reads whose every sensor bears 100 N."""

    def run(channels, wiring="default", card="32 inputs", prepare=lambda driver: None):
        prepare(daq_driver(monkeypatch, (dict.fromkeys(channels, np.ones(400)), None), card=card))
        plate = {"type": "vertical", "channels": channels, "gains": [100], "sensors_m": [[0, 0]] * len(channels)}
        received = adapt("nidaq", "--plates", write_plates(tmp_path, belt=plate), "--wiring", wiring, force=400)
        return received.table("force")["fz_n"].mean()

    return run


def test_unchecked_a_single_ended_rig_would_read_differences(weigh, monkeypatch):
    monkeypatch.setattr(nidaq, "check_wiring", lambda wirings: None)
    assert weigh(inputs((0, 11))) == pytest.approx(800)


@pytest.mark.parametrize(
    ("channels", "wiring", "card", "pair", "free"),
    [
        (inputs((0, 11)), "default", "32 inputs", (0, 8), "Dev1/ai0:7, Dev1/ai16:23"),
        (inputs((0, 11)), "diff", "32 inputs", (0, 8), "Dev1/ai0:7, Dev1/ai16:23"),
        (inputs((6, 11)), "diff", "32 inputs", (0, 8), "Dev1/ai0:7, Dev1/ai16:23"),
        (inputs((31, 31), (20, 23)), "default", "32 inputs", (23, 31), "Dev1/ai0:7, Dev1/ai16:23"),
        (inputs((0, 5)), "default", "8 inputs", (0, 4), "Dev1/ai0:3"),
        (["dev1/AI1", "/Dev1/ai9", "Dev1/ai2"], "default", "32 inputs", (1, 9), "Dev1/ai0:7, Dev1/ai16:23"),
    ],
)
def test_an_input_that_is_the_second_wire_of_another_is_refused(weigh, channels, wiring, card, pair, free):
    message = rf"Dev1/ai{pair[0]} is read against Dev1/ai{pair[1]},.*--wiring rse.*nrse.*keep to {free}\.$"
    with pytest.raises(FootfallError, match=message):
        weigh(channels, wiring, card)


@pytest.mark.parametrize(
    ("channels", "wiring", "card"),
    [
        (inputs((0, 23)), "rse", "32 inputs"),
        (inputs((0, 11)), "nrse", "32 inputs"),
        (inputs((0, 7), (16, 19)), "diff", "32 inputs"),
        (inputs((0, 7)), "default", "32 inputs"),
        (inputs((8, 19)), "default", "32 inputs"),
        (inputs((0, 3)) + inputs((8, 11), card="Dev2"), "default", "32 inputs"),
        (inputs((0, 3)), "default", "8 inputs"),
        (inputs((0, 11)), "default", "simultaneous"),
        (inputs((0, 11)), "diff", "simultaneous"),
        (inputs((0, 11)), "diff", "pseudodifferential"),
        (inputs((0, 11)), "default", "single-ended"),
        (inputs((0, 11)), "default", "single-ended by default"),
        (inputs((0, 11)), "default", "two kinds of input"),
    ],
)
def test_a_rig_with_no_clash_reads_every_sensor(weigh, caplog, channels, wiring, card):
    assert weigh(channels, wiring, card) == pytest.approx(100 * len(channels))
    assert "wiring" not in caplog.text


def test_a_driver_that_does_not_tell_the_wiring_is_still_read(weigh, caplog):
    def without_the_property(driver):
        driver.get_physical_chan_attribute_int32.side_effect = DaqError("No such property.", -200197)

    assert weigh(inputs((0, 5)), prepare=without_the_property) == pytest.approx(600)
    assert "could not be checked: No such property" in caplog.text
