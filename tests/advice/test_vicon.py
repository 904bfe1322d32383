"""Advice from the Vicon adapter."""

import re

import numpy as np
import pytest

from footfall import FootfallError
from footfall.sources.devices.vicon import library as vicon_library
from tests.advice.support import advice
from tests.sources.devices.simulators.server import serving
from tests.sources.devices.simulators.vicon import Frame, nexus
from tests.sources.devices.simulators.vicon_library import Library, stand_in
from tests.sources.devices.support import adapt

SUBJECTS = {"Ann": {"LHEE": (1000, 0, 0)}, "Bob": {"LHEE": (2000, 0, 0)}}
PLATES = {"A": np.array([[0, 0, 700, 0.3, 0, 0]]), "B": np.array([[0, 0, 100, 0.9, 0, 0]])}


@pytest.fixture(autouse=True)
def library(monkeypatch):
    stand_in(monkeypatch)


def served(*options, topic="force"):
    with serving(nexus([Frame(number, 10, SUBJECTS, PLATES) for number in range(1, 7)])) as (port, _):
        return adapt("vicon", "--port", port, *options, **{topic: 6}).table(topic)


def flag_after(words, told):
    return re.search(r"--[a-z-]+", told[told.index(words) :])[0]


def refusal_of(run, *options):
    with pytest.raises(FootfallError) as refusal:
        run(*options)
    return str(refusal.value)


@advice("Untick the others there, or give")
def test_two_people(words, caplog):
    served()
    assert "'Bob'" in caplog.text
    assert set(served(flag_after(words, caplog.text), "Bob", topic="markers")["LHEE_x_m"]) == {2}


@advice("for any that is to be left out")
def test_too_few_names_for_the_plates(words):
    flag, word = re.search(rf"Give (\S+) once for each, as (\w+) {words}", refusal_of(served, "--plate", "a")).groups()
    assert set(served(flag, "a", flag, word)["fz_n"]) == {700}


@advice("once for each that is used")
def test_too_few_middles(words):
    flag = re.search(rf"(\S+) {words}", refusal_of(served, "--plate-middle-mm", "100,0"))[1]
    assert served(flag, "100,0", flag, "800,0")["plate2_cop_x_m"] == pytest.approx(0.1)


@advice("for the walkway graph, give each plate's")
def test_numbered_plates_with_no_middles(words, capsys):
    assert "plate1_cop_x_m" not in served()
    flag = flag_after(words, capsys.readouterr().err)
    assert served(flag, "100,0", flag, "800,0")["plate1_cop_x_m"] == pytest.approx(0.2)
    assert words not in capsys.readouterr().err


@advice("A port goes in")
def test_a_host_written_as_vicon_s_own_examples_write_it(words):
    flag = flag_after(words, refusal_of(adapt, "vicon", "--host", "127.0.0.1:801"))
    with serving(nexus([Frame(1, plates=PLATES)])) as (port, _):
        assert adapt("vicon", "--host", "127.0.0.1", flag, port, force=1).table("force")["fz_n"] == [800]


@advice("Install Vicon's 64-bit DataStream SDK")
def test_a_library_that_is_elsewhere(words, monkeypatch, tmp_path):
    def load(name):
        if name != str(tmp_path / "sdk.dll"):
            raise OSError
        return Library()

    monkeypatch.setattr(vicon_library, "CDLL", load)
    assert set(served(flag_after(words, refusal_of(adapt, "vicon")), tmp_path / "sdk.dll")["fz_n"]) == {800}


@advice("is not Vicon's DataStream C library")
def test_the_library_for_another_language(words, monkeypatch):
    def load(name):
        library = Library()
        if "_CPP" in name:
            library.clear()
        return library

    monkeypatch.setattr(vicon_library, "CDLL", load)
    told = refusal_of(adapt, "vicon", "--library", "ViconDataStreamSDK_CPP.dll")
    assert set(served(flag_after(words, told), told.split()[-1].rstrip("."))["fz_n"]) == {800}
