"""No device is connected to here: each is kept untried."""

from pathlib import Path

import pytest

from footfall import FootfallError
from footfall.cli.setup.answers import read_speed_m_s
from footfall.engine.graph.loader import load_graph
from tests.cli.setup.support import (
    CTRL_C,
    ENTER,
    FILE,
    NO_MORE,
    OVERGROUND,
    adapters_in,
    answer,
    at,
    changing,
    graph_in,
    having,
    untried,
    which,
)
from tests.sources.devices.simulators.plates import corners_m
from tests.sources.devices.support import write_plates

pytestmark = pytest.mark.slow

XSENS = untried("xsens", ("port", "COM3"), ("topic", ENTER))
PLATE = {"type": 1, "channels": ["Dev1/ai0:5"], "gains": [500], "corners_m": corners_m()}


@pytest.fixture(autouse=True)
def nothing_is_connected_to(monkeypatch):
    monkeypatch.setattr("footfall.cli.setup.trying.connected", lambda *_: pytest.fail("it connected unasked"))


def belt_speed_m_s():
    return load_graph(FILE).settings["belt_speed_m_s"].default


def test_bad_answers_are_asked_again_with_the_cause():
    shown = answer(
        *map(having, ["qualisys", "99", "opto", "q\0", ENTER, "2"]),
        ("host", ENTER),
        *(("port", text) for text in ("many", "22.5", "70000", "22224")),
        which("maybe"),
        which("change"),
        ("Which to change", "--forward"),
        *(("forward", text) for text in ("north", "\N{MINUS SIGN}Y")),
        ("Which to change", ENTER),
        which("k"),
        *(("does it give", text) for text in ("belt", "force")),
        NO_MORE,
        *(("Treadmill or", text) for text in (ENTER, "t")),
        *(("Its speed", text) for text in ("4", "4,5 km/h")),
    )
    causes = ["'qualisys' is not a choice", "has no 99", "optotrak or optotrak-api", "not text", "needs cameras"]
    causes += ["'many' is not a whole", "'22.5' is not a whole", "65535 or less", "'north' is not an axis", "its unit"]
    assert [cause for cause in causes if cause not in shown] == []
    assert adapters_in()["qtm"].items() >= {"port": 22224, "forward": "-y", "only": ["force"]}.items()
    assert belt_speed_m_s() == 1.25


@pytest.mark.parametrize(
    ("text", "speed_m_s"), [("1,2", 1.2), ("3.6KM/H", 1), ("2 mph", 0.894), ("4 m/s", 4), ("", None)]
)
def test_a_speed_is_read_in_the_treadmill_s_unit(text, speed_m_s):
    assert read_speed_m_s(text) == speed_m_s


@pytest.mark.parametrize("text", ["0", "-1 m/s", "3", "50 km/h", "km/h", "nan"])
def test_a_speed_that_cannot_be_right_is_refused(text):
    with pytest.raises(FootfallError):
        read_speed_m_s(text)


def test_of_two_devices_with_one_topic_the_user_chooses():
    answer(
        *untried("qtm gaitway", *at(ENTER), topics=ENTER),
        *at(ENTER),
        which("keep"),
        ("does it give", "force belt"),
        which("gaitway", default="qtm"),
        NO_MORE,
    )
    assert {name: each["only"] for name, each in adapters_in().items()} == {
        "qtm": ["markers"],
        "gaitway": ["force", "belt"],
    }
    assert (graph_in(), belt_speed_m_s()) == ("lab", None)


def test_a_clinic_with_two_sensors_an_ordinary_treadmill_and_a_strap():
    shown = answer(
        *untried("dot dot ftms heart_rate", ("address", "D4:22:CD:00:00:0A"), ("topic", "shoe_left")),
        ("address", "D4:22:CD:00:00:0A"),
        ("topic", "shoe_right"),
        which("keep"),
        *changing(address="D4:22:CD:00:00:0B"),
        which("keep"),
        ("address", ENTER),
        which("keep"),
        *changing(address="Treadmill #7: left"),
        which("keep"),
        ("address", "Polar H10"),
        which("keep"),
        NO_MORE,
    )
    assert "Each sensor needs its own" in shown and "it needs an address" in shown and "list the Bluetooth" in shown
    found = {name: (each["address"], each.get("topic")) for name, each in adapters_in().items()}
    assert found == {
        "dot": ("D4:22:CD:00:00:0A", "shoe_left"),
        "dot2": ("D4:22:CD:00:00:0B", "shoe_right"),
        "ftms": ("Treadmill #7: left", None),
        "heart_rate": ("Polar H10", None),
    }
    assert graph_in() == "shoe-imu" and "heart_rate" in load_graph(FILE).sources


def test_each_phone_gets_its_own_port_and_keeps_its_url_if_asked():
    def phone(keeps):
        return [("platform", "ios"), *at(ENTER), ("topic", ENTER), ("one URL", keeps), which("keep")]

    answer(having("phone phone"), *phone("yes"), *phone("no"), NO_MORE, OVERGROUND)
    first, second = adapters_in().values()
    assert (first["port"], first["topic"], second["port"], second["topic"]) == (8000, "trunk_imu", 8001, "shoe_left")
    assert len(first["secret"]) >= 10 and second["secret"] is None


def test_no_other_adapter_is_pointed_at_a_bertec_s_port_unawares():
    steps = [having("qtm"), *at(4000), which("try"), ("Are you sure", ENTER), which("keep"), ("Are you sure", "no")]
    assert "MOVE ITS BELTS" in answer(*steps, which("drop", default="change"), status=2)


def test_a_device_can_be_skipped_at_a_question_that_has_no_default():
    Path("bad.yaml").write_text("plates: {left: {type: 9}}", "utf-8")
    steps = [("plates", text) for text in (ENTER, "absent.yaml", "bad.yaml", "skip")]
    shown = answer(having("nidaq"), *steps, *XSENS, NO_MORE, OVERGROUND)
    assert "type skip" in shown and "there is no file" in shown and "bad.yaml:1:" in shown
    assert (list(adapters_in()), graph_in(), belt_speed_m_s()) == (["xsens"], "trunk-imu", 0)


@pytest.mark.parametrize(("folder", "is_relative"), [("lab/$rig #2", True), ("elsewhere", False)])
def test_a_file_is_still_found_from_the_graph_s_folder(folder, is_relative):
    Path("lab").mkdir()
    Path(folder).mkdir()
    plates = write_plates(Path(folder), left=PLATE)
    answer(*untried("nidaq", ("plates", f'"{plates}"'), ("wiring", "rse")), NO_MORE, OVERGROUND, file="lab/ours")
    written = Path(adapters_in("lab/ours.yaml")["nidaq"]["plates"])
    assert Path("lab", written).samefile(plates) and written.is_absolute() != is_relative


def test_a_file_is_replaced_only_when_the_user_says_so():
    FILE.write_text("ours", "utf-8")
    answer(("Replace it", ENTER), ("Another name [my-lab-2.yaml]", ENTER), *XSENS, NO_MORE, OVERGROUND)
    assert FILE.read_text("utf-8") == "ours" and list(adapters_in("my-lab-2.yaml")) == ["xsens"]
    assert "cannot be taken over" in answer(("Replace it", "y"), *XSENS, NO_MORE, OVERGROUND)
    assert list(adapters_in()) == ["xsens"]


def test_a_file_that_appears_meanwhile_is_not_replaced_either():
    def meanwhile():
        FILE.write_text("theirs", "utf-8")
        return ENTER

    names = [("Another name", "absent/lab.yaml"), ("Another name", "other")]
    shown = answer(*XSENS, ("Any more", meanwhile), OVERGROUND, ("Replace it", "no"), *names)
    assert FILE.read_text("utf-8") == "theirs" and "there is no folder" in shown and "run other.yaml" in shown


def test_a_folder_that_is_not_there_is_told_before_any_question():
    with pytest.raises(FootfallError, match="there is no folder"):
        answer(file="absent/lab.yaml")


@pytest.mark.parametrize(("ending", "status", "words"), [([], 2, "ended early"), ([("host", CTRL_C)], 130, "Stopped")])
def test_an_early_end_keeps_finished_devices_to_go_on_from(ending, status, words):
    assert words in answer(*XSENS, ("Any more", "bertec"), *ending, status=status)
    assert FILE.read_text("utf-8").startswith("# UNFINISHED")
    going_on = [("Replace it", "yes"), ("Keep its xsens", ENTER), ("Any more", "bertec"), *at(ENTER), which("keep")]
    answer(*going_on, NO_MORE)
    assert {name: each["port"] for name, each in adapters_in().items()} == {"xsens": "COM3", "bertec": 4000}
    assert "UNFINISHED" not in FILE.read_text("utf-8")


def test_half_a_lab_never_replaces_a_file():
    FILE.write_text("ours", "utf-8")
    assert "is in my-lab-2.yaml" in answer(("Replace it", "yes"), *XSENS, status=2)
    assert FILE.read_text("utf-8") == "ours" and list(adapters_in("my-lab-2.yaml")) == ["xsens"]


def test_an_end_before_any_device_writes_nothing():
    assert "nothing was written" in answer(having("qtm"), status=2)
    assert list(Path().iterdir()) == []


def test_plates_are_asked_to_be_empty_before_their_adapter_starts():
    plates = write_plates(Path(), left=PLATE)
    steps = [having("nidaq"), ("plates", plates), ("wiring", "rse"), which("try"), ("Press Enter", CTRL_C)]
    assert "must be EMPTY" in answer(*steps, status=130)
