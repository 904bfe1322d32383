"""Advice from the adapters for force plates."""

import re

import numpy as np
import pytest

from footfall import FootfallError
from tests.advice.messages import messages_with
from tests.advice.support import advice
from tests.sources.devices.simulators.cameras import qtm, qtm_frame, qtm_xml
from tests.sources.devices.simulators.drivers import daq_driver
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.support import adapt, write_plates


def refusal(words, *arguments):
    with pytest.raises(FootfallError) as refused:
        adapt(*arguments)
    assert messages_with(words)[0].found_in(str(refused.value))
    return str(refused.value)


@advice("If each signal has one wire, add --wiring")
def test_both_cures_for_channels_that_clash(words, monkeypatch, tmp_path):
    def arguments(*channels):
        """For twelve sensors that each bear 100 N."""
        daq_driver(monkeypatch, (dict.fromkeys(channels, np.ones(400)), None))
        plate = {"type": "vertical", "channels": channels, "gains": [100], "sensors_m": [[0, 0]] * 12}
        return "nidaq", "--plates", write_plates(tmp_path, belt=plate)

    clashing = [f"Dev1/ai{number}" for number in range(12)]
    told = refusal(words, *arguments(*clashing))
    option = re.search(r"--wiring \w+", told)[0].split()
    assert adapt(*arguments(*clashing), *option, force=400).table("force")["fz_n"] == pytest.approx(1200)
    spans = re.findall(r"(\w+/ai)(\d+):(\d+)", told)
    free = [f"{card}{number}" for card, first, last in spans for number in range(int(first), int(last) + 1)]
    assert adapt(*arguments(*free[:12]), force=400).table("force")["fz_n"] == pytest.approx(1200)


@advice("To wait for markers alone, add --only")
def test_plates_that_are_not_set_up_before_qtm_has_markers(words):
    waiting, measuring = (qtm_xml(labels, plates_corners_mm=[np.zeros((4, 3))]) for labels in ("", "a"))
    frames = [qtm_frame(n, n / 100, [[1, 2, 3]]) for n in range(5)]
    with serving(qtm((waiting, [])), qtm((waiting, []), (measuring, frames))) as (port, _):
        option = refusal(words, "qtm", "--port", port).rstrip(".").split()[-2:]
        assert adapt("qtm", "--port", port, *option, markers=5).table("markers")["a_z_m"] == pytest.approx(0.003)
