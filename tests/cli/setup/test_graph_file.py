from pathlib import Path
from types import SimpleNamespace

import pytest
import typer
from hypothesis import given
from hypothesis import strategies as st

from footfall import FootfallError, Walker, analyze
from footfall.cli.adapters.commands import adapter
from footfall.cli.setup.answers import as_typed, read_value
from footfall.cli.setup.catalogue import kinds
from footfall.cli.setup.graph_file import write_graph
from footfall.cli.setup.graph_text import as_yaml, run_command
from footfall.cli.setup.lab import Device, Lab, inputs
from footfall.engine.graph.loader import load_graph
from footfall.engine.graph.yaml_document import Document
from footfall.engine.runtime.new_person import personal_settings
from tests.cli.setup.support import FILE, adapters_in, graph_in

AWKWARD = ["C:\\Users\\new\\tab", "a: b # c", "$mass_kg", "007", "1.10", "null", "2026-01-02", "[x]", "*x", "Müller's"]
AWKWARD += ["a\nadapters: {}", "a\u2028b\x85c\r", "\N{FOOTPRINTS}", "=", "<<", "?a", " a"]


def stream(topic, **values):
    return Device(kinds()["lsl"], f"lsl_{topic}", {"stream": topic, "topic": topic} | values, [topic])


def test_every_input_adapter_is_offered():
    commands = typer.main.get_command(adapter).commands
    assert set(kinds()) == {name for name in commands if not name.endswith("-out")}
    for kind in kinds().values():
        assert bool(kind.traits.topics) != ("topic" in kind.fields) and set(kind.traits.topics) <= set(inputs())
        assert (len(kind.traits.topics) > 1) == ("only" in kind.fields)


def test_enter_takes_each_option_s_own_default():
    fields = [field for kind in kinds().values() for field in kind.fields.values() if not field.is_required]
    assert [read_value(field, as_typed(field, field.default)) for field in fields] == [each.default for each in fields]


@pytest.mark.slow
@given(st.text() | st.text("$#:,-?'\"\\[]{}&*!|>%@` 01.e_a") | st.sampled_from(AWKWARD))
def test_any_text_is_read_back_as_that_text(text):
    written = f"a: {as_yaml(text)} # b\nc: {as_yaml({'d': [text]})}\n"
    assert Document(Path(), written).data == {"a": text, "c": {"d": [text]}} and len(written.splitlines()) == 2


@pytest.mark.slow
def test_answers_stay_text_in_values_and_comments():
    devices = [stream("trunk_imu", stream=text, channel=[text, "b"]) for text in AWKWARD]
    for number, (device, text) in enumerate(zip(devices, AWKWARD, strict=True)):
        device.name, device.notes = f"lsl{number}", [text]
    write_graph(Lab(devices), FILE)
    assert [(each["stream"], *each["channel"]) for each in adapters_in().values()] == [(t, t, "b") for t in AWKWARD]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("topics", "graph"),
    [
        ("force heart_rate", "plates"),
        ("markers belt heart_rate oxygen", "markers"),
        ("trunk_imu oxygen", "trunk-imu"),
        ("shoe_right belt", "shoe-imu"),
        ("shank_left", "shock"),
        ("shank_left shoe_left", "lab"),
    ],
)
def test_the_narrowest_graph_is_used_with_all_its_settings_and_feedback(topics, graph):
    write_graph(Lab(list(map(stream, topics.split()))), FILE)
    ours, bundled = load_graph(FILE), load_graph(graph)
    assert graph_in() == graph and set(topics.split()) <= set(ours.sources)
    assert set(ours.settings) >= {*bundled.settings, "measure"} and set(ours.topics) >= {*bundled.topics, "feedback"}
    assert set(personal_settings(ours)) >= set(personal_settings(bundled))


@pytest.mark.slow
def test_settings_reach_the_graph_inside():
    plate, walk = stream("force"), Walker(variability_pct=0).on_treadmill(16)
    plate.may_be_two_belts = False
    write_graph(Lab([plate], belt_speed_m_s=1.2), FILE)
    found = analyze(FILE, walk.force, settings={"mass_kg": 35, "measure": "step.step_length_m"})
    halved = analyze("force", walk.force, settings={"mass_kg": 35})["stance"]["peak_force_bw"]
    assert graph_in() == "force" and found["stance"]["peak_force_bw"] == pytest.approx(halved, nan_ok=True)
    assert found["feedback"]["value"][-1] == pytest.approx(walk.steps["step_length_m"][-1], abs=0.02)


def test_a_graph_that_cannot_run_replaces_nothing():
    FILE.write_text("ours", "utf-8")
    with pytest.raises(FootfallError, match="rate_hz"):
        write_graph(Lab([stream("trunk_imu", rate_hz=-1)]), FILE)
    assert FILE.read_text("utf-8") == "ours"


def test_the_command_is_quoted_for_windows(monkeypatch):
    cameras = Device(kinds()["vicon"], "vicon", {"library": "C:\\Program Files\\Vicon\\C.dll"})
    monkeypatch.setattr("footfall.engine.errors.sys", SimpleNamespace(platform="win32"))
    assert run_command(Lab([cameras]), Path("R&D.yaml")) == (
        'footfall run "R&D.yaml" --set "vicon_library=C:\\Program Files\\Vicon\\C.dll"'
    )
