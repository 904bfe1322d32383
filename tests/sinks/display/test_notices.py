"""Notices on both views."""

import json

import pytest
from playwright.sync_api import expect

from footfall.engine.notices import Posting
from footfall.sinks.display.history import Bookmark, History
from tests.sinks.display.support import ScriptedEngine, describe, feedback, panel, serving, settings, wait_for

MARKUP = "<img src=x onerror=alert(1)>"
BELT = Posting("belt", "The belt runs at 0.63 m/s.", brief="Wrong belt speed", setting="belt_speed_m_s", value=0.63)
HEEL = Posting("markers.heel", f"The marker {MARKUP} is stuck.", brief=f"{MARKUP} is stuck")
WITHHELD = Posting("feedback_withheld", "No step has counted.", brief="These steps do not count")
IS_ON_TOP = """element => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""


def rows(page):
    return panel(page, "Notices").get_by_role("listitem")


def test_a_frame_has_what_stands_once_and_health_makes_good_what_was_missed():
    history, bookmark = History(), Bookmark()

    def codes():
        frame = json.loads(history.frame_after(bookmark, {}))
        assert "notice" not in [topic for topic, *_ in frame["records"]]
        return frame["notices"] and [notice["code"] for notice in frame["notices"]]

    for code, is_active in (("gone", True), ("kept", True), ("gone", False)):
        history.take("notice", {"code": code, "active": is_active, "text": "words"}, 0.0)
    assert [codes(), codes()] == [["kept"], None]
    history.take("health", {"notice.missed.text": "words", "notice.missed.brief": "few"}, 1.0)
    assert codes() == ["missed"]
    history.begin_afresh()
    assert codes() == []


@pytest.mark.slow
def test_notices_come_as_text_outlast_a_reload_and_go_one_by_one(engine, url, open_page):
    page = open_page(url)
    expect(page.locator("#status")).to_have_text("Live")
    engine.post(BELT, HEEL)
    for _ in range(2):
        expect(rows(page)).to_have_text([f"{BELT.text}Set belt speed to 0.63 m/s", HEEL.text])
        assert page.locator("img").count() == 1  # the logo
        page.reload()
    engine.clear(BELT)
    expect(rows(page)).to_have_text([HEEL.text])
    engine.clear(HEEL)
    expect(panel(page, "Notices")).to_be_hidden()
    expect(page.locator(".topic")).to_have_count(0)


@pytest.mark.slow
@pytest.mark.parametrize(("width", "height"), [(360, 640), (768, 1024), (1920, 700)])
def test_a_notice_is_in_sight_at_any_width_and_scroll_and_hides_no_other_warning(engine, url, open_page, width, height):
    engine.repeated = [(f"topic{number}", {"angle_deg": 1, "load_n": 2}) for number in range(20)]
    engine.post(BELT, *(Posting(f"other{number}", "Long_label_" * 20) for number in range(12)))
    page = open_page(url)
    page.set_viewport_size({"width": width, "height": height})
    expect(page.locator(".topic")).to_have_count(20)
    page.evaluate("scrollTo(0, 1e6)")
    assert page.evaluate("scrollY") > 0
    expect(panel(page, "Notices").get_by_role("heading")).to_have_text("13 notices")
    expect(panel(page, "Notices")).to_be_in_viewport(ratio=1)
    assert panel(page, "Notices").get_by_role("button").evaluate(IS_ON_TOP)
    assert page.locator("header").first.bounding_box()["height"] < 0.65 * height

    engine.repeated, engine.has_samples = [], False
    expect(page.locator(".banner")).to_contain_text("Stale")
    wait_for(lambda: page.locator(".banner strong").evaluate(IS_ON_TOP))


@pytest.mark.slow
def test_the_button_sends_the_newest_remedy_and_shows_a_refusal(engine, url, open_page):
    describe(engine, settings=settings(belt_speed_m_s=1.26))
    engine.post(BELT)
    page = open_page(url)
    engine.refusal = {"error": "an adapter is running with it."}
    page.get_by_role("button", name="Set belt speed to 0.63 m/s").click()
    expect(rows(page)).to_contain_text("an adapter is running with it.")

    engine.refusal = None
    engine.post(Posting("belt", "Faster now.", setting="belt_speed_m_s", value=0.875))
    expect(rows(page)).to_have_text("Faster now.Set belt speed to 0.875 m/s")
    rows(page).get_by_role("button").click()
    expect(page.get_by_label("Belt speed, m/s")).to_have_value("0.875")
    expect(rows(page).get_by_role("button")).to_be_disabled()


@pytest.mark.slow
def test_notices_go_with_their_engine(open_page):
    first = ScriptedEngine()
    with serving(first) as url:
        with first:
            first.post(BELT)
            page = open_page(url)
            expect(rows(page)).to_have_count(1)
        expect(page.locator("#status")).to_have_text("No engine")
        assert panel(page, "Notices").is_hidden()
        with ScriptedEngine(first.listen, first.publish_address):
            expect(page.locator("#status")).to_have_text("Live")
            assert panel(page, "Notices").is_hidden()


@pytest.mark.slow
def test_a_labs_own_topic_of_that_name_keeps_its_panel(engine, url, open_page):
    engine.repeated = [("notice", {"active": 1.0, "load_n": 5.0, "code": "own", "text": "own"})]
    page = open_page(url)
    expect(panel(page, "Notice")).to_contain_text("Load5")
    assert panel(page, "Notices").is_hidden()


@pytest.mark.slow
def test_the_walker_is_told_the_cause_but_never_in_place_of_a_cue(engine, url, open_page):
    describe(engine, topics={"feedback": {}}, settings=settings(measure="step.step_length_m"))
    page = open_page(f"{url}#walker")
    reason = page.locator(".notice:visible")
    engine.post(Posting("disk", "It does not concern the walker."))
    expect(reason).to_have_text("Waiting for steps")
    for posting in (WITHHELD, HEEL):
        engine.post(posting)
        expect(reason).to_have_text(f"No feedback{posting.brief}")
    assert page.locator("img").count() == 1  # the logo
    expect(panel(page, "Notices")).to_be_hidden()

    engine.repeated = [feedback("left", 0.65, "hit")]
    expect(page.locator(".feet:visible")).to_have_text("Good0.650 mLeftRight")
    engine.repeated = []
    expect(reason).to_have_text(f"No feedback{HEEL.brief}")

    engine.has_samples = False
    expect(reason).to_have_text("Feedback pausedThe data is stale")
    engine.has_samples = True
    engine.clear(HEEL, WITHHELD)
    expect(reason).to_have_text("Waiting for steps")
