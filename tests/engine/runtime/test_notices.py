"""A node's notices, from its kernel to the board's listeners."""

import numpy as np
import pytest

from footfall import Walker, analyze
from footfall.engine.graph.loader import load_graph
from footfall.engine.node import registry
from footfall.engine.notices import NoticeBoard, Posting
from footfall.engine.runtime.reconfigure import change_settings
from footfall.engine.runtime.scheduler import Engine
from tests.mishaps.support import frozen
from tests.support import blocks_of, example

WALK = Walker(mass_kg=95).on_treadmill(24).force


def told(blocks, settings, change_at_s=np.inf, **change):
    engine, records = Engine(load_graph("force", settings), lambda *published: None), []
    engine.notices.listeners.append(records.append)
    for block in blocks:
        if block.t >= change_at_s:
            change_settings(engine, change)
            change_at_s = np.inf
        engine.push("force", block)
        engine.run()
    engine.log_news()
    return [(record["code"], record["active"], round(record["t"], 6)) for record in records]


def test_the_manuals_node_raises_and_clears_once_for_each_overload(tmp_path):
    (tmp_path / "rating.py").write_text(example("nodes.md", "python", 2))
    registry.import_file(tmp_path / "rating.py")
    (tmp_path / "rated.yaml").write_text(
        "sources: {plate: {topic: force, channels: [fz_n], rate_hz: 100}}\n"
        "nodes: {it: {type: rating, input: plate, most_n: 1000}}\npublish: {rated: it}"
    )
    force_n = np.repeat([0, 1200, 1300, 700, 0, 1100], 150)
    notice = analyze(tmp_path / "rated.yaml", {"time_s": np.arange(900) / 100, "fz_n": force_n})["notice"]
    assert list(zip(notice["t"].round(2), notice["active"], strict=True)) == [(1.5, True), (6, False), (7.5, True)]
    assert set(notice["code"]) == {"force_overloaded"} and set(notice["brief"]) == {"Please step off"}
    assert notice["text"][0] == "force: the force has reached 1200 N, over the plate's rating."


def test_they_are_the_same_however_the_samples_are_cut():
    force, settings = frozen(WALK, 6, 7), {"mass_kg": 60, "belt_speed_m_s": 0}
    usual = told(blocks_of(force, 8), settings)
    assert {(code, is_active) for code, is_active, _ in usual} >= {("wrong_mass", True), ("force_bad_samples", False)}
    assert told(blocks_of(force, 797), settings) == told(blocks_of(force, 19_200), settings) == usual


@pytest.mark.parametrize(("mass_kg", "again"), [(95, []), (70, [True])], ids=["right", "still wrong"])
def test_a_new_setting_clears_its_notice_unless_it_is_wrong_too(mass_kg, again):
    records = told(blocks_of(WALK, 80), {"mass_kg": 60}, 8, mass_kg=mass_kg)
    assert [is_active for _, is_active, _ in records] == [True, False, *again]
    assert records[1][2] == pytest.approx(8, abs=0.01)


def test_a_code_stands_while_any_owner_holds_it_and_the_highest_speaks():
    board, records = NoticeBoard(), []
    board.listeners.append(records.append)
    board.post(Posting("cause", "rough", owner="a"), 1)
    board.post(Posting("cause", "exact", owner="b", rank=1), 2)
    board.post(Posting("cause", "rough", owner="a"), 3)
    board.clear("cause", "b", 4)
    board.clear("cause", "a", 5)
    said = [(record["t"], record["text"], record["active"]) for record in records]
    assert said == [(1, "rough", True), (2, "exact", True), (4, "rough", True), (5, "rough", False)]
