from rich.console import Console

from footfall.sinks.terminal import View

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
    assert "overload: force_n 760" in drawn(view, 0.1)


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
