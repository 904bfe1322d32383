from io import StringIO
from threading import Event, Thread

import pytest
from rich.console import Console

from footfall.engine.transport.encryption import create_keys
from footfall.sinks import terminal
from footfall.sinks.terminal import View
from tests.sinks.display.support import ScriptedEngine, measures_of, wait_for
from tests.sinks.own_measure import LOAD, write_graph

FORCES = {"t": 1.0, "rate": 800, "channels": ["left_n", "right_n"], "data": [[1, 2], [612.3, float("nan")]], "age_s": 0}
STEP = {"t": 1.0, "side": "left", "step_time_s": 0.555, "step_length_m": None, "age_s": 0}


def drawn(view, now_s):
    console = Console(width=80)
    with console.capture() as capture:
        console.print(view.draw(now_s))
    return capture.get()


def test_the_view_shows_the_newest_values_until_they_grow_old():
    view = View()
    view.take("grf_live", FORCES, now_s=0)
    view.take("step", STEP, now_s=0)
    assert all(text in drawn(view, 0.1) for text in ("612 N", "- N", "0.555"))
    assert "612" not in drawn(view, 1)
    assert "0.555" not in drawn(view, 5)


def test_the_view_never_shows_a_stale_result():
    view = View()
    view.take("grf_live", FORCES, now_s=0)
    view.take("step", STEP | {"age_s": 3, "flag": "stale"}, now_s=0)
    assert "0.555" not in drawn(view, 0.1)


def test_a_graph_without_forces_shows_its_own_topics():
    view = View()
    view.take("overload", {"t": 1.0, "force_n": 760.0}, now_s=0)
    assert "overload: Force 760.000 N" in drawn(view, 0.1)


def test_a_lab_shows_each_steps_source_and_each_sensors_state():
    view = View()
    health = {"t": 1.0, "input.belt.samples": 0}
    for topic, is_stale in (("force", True), ("trunk_imu", False)):
        state = {"samples": 9, "lost": 3, "rate_hz": 99.9, "stale": is_stale, "clock_offset_s": -71.6}
        health |= {f"input.{topic}.{name}": value for name, value in state.items()}
    view.take("health", health | {"input.trunk_imu.clock_uncertainty_s": 0.0004}, now_s=0)
    view.take("force/step", STEP | {"step_time_s": 0.444}, now_s=0)
    view.take("trunk/step", STEP, now_s=0)
    view.take("step", STEP | {"source": "trunk"}, now_s=0)
    rows = {words[0]: words[1:] for words in map(str.split, drawn(view, 0.1).splitlines()) if words}
    assert rows["1.00"][-1] == "trunk"
    assert rows["force"] == ["stale", "3", "-71.600", "-", "-"]
    assert rows["trunk_imu"] == ["100", "3", "-71.600", "±0.0004", "0.555", "-"]
    assert "belt" not in rows


def test_steps_and_headlines_have_their_plain_names_and_units():
    view = View()
    view.take("@graph", {"measures": measures_of("lab")}, now_s=0)
    view.take("step", STEP | {"source": "markers", "flag": "implausible"}, now_s=0)
    view.take("symmetry", {"step_time_pct": 1.23}, now_s=0)
    lines = [" ".join(line.split()) for line in drawn(view, 0.1).splitlines()]
    assert lines[1:3] == ["Time Side Step time Step length Speed Cadence", "s s m m/s steps/min"]
    assert "symmetry: Step time asymmetry 1.2 %" in lines


def test_a_labs_own_measure_stays_text_in_a_heading():
    view, measure = View(), {"name": "[b]\x1b[2J[/red]", "meaning": "", "unit": "[u]"}
    view.take("@graph", {"measures": {"fields": {"step_time_s": measure}, "topics": {}}}, now_s=0)
    view.take("step", STEP, now_s=0)
    assert all(text in drawn(view, 0.1) for text in ("[b]\\x1b[2J[/red]", "[u]"))


@pytest.mark.slow
@pytest.mark.parametrize("has_keys", [False, True])
def test_a_view_that_joins_late_asks_for_a_labs_own_measure_and_shows_it_as_text(tmp_path, monkeypatch, has_keys):
    keys = tmp_path / "keys" if has_keys else None
    if keys:
        create_keys(keys)
    screen, has_ended = StringIO(), Event()
    monkeypatch.setattr(terminal, "Console", lambda: Console(file=screen, force_terminal=True, width=120, _environ={}))
    with ScriptedEngine(keys=keys) as engine:
        engine.forces_n, engine.repeated = None, [("tendon", {"load": 700.0})]
        engine.graph["measures"] = measures_of(write_graph(tmp_path))
        view = Thread(target=terminal.show, args=(engine.publish_address, engine.listen, has_ended.is_set, keys))
        view.start()
        try:
            wait_for(lambda: f"{LOAD.name} 700.000 {LOAD.unit}" in screen.getvalue())
        finally:
            has_ended.set()
            view.join()
