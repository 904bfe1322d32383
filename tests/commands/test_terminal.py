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
