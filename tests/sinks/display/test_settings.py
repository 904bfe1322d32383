"""What the operator's page says of a setting that is wrong, or lacking."""

import pytest
from playwright.sync_api import expect

from tests.sinks.display.support import describe, panel, settings, tile

pytestmark = pytest.mark.slow

TOO_HIGH = "setting sacrum_height_m=95: it takes a number from 0.3 to 1.5."
UNKNOWN_LENGTHS = {"side": "left", "speed_m_s": None, "step_length_m": None, "cadence_steps_min": 110}


@pytest.fixture
def page(engine, url, open_page):
    describe(engine, settings=settings(belt_speed_m_s=None, calibration=None, sacrum_height_m=1, up_axis="z"))
    return open_page(url)


@pytest.mark.parametrize("mended_by", ["typing", "undo"])
def test_a_refusal_stands_beside_its_box_until_that_is_changed(engine, page, mended_by):
    card, box = panel(page, "Settings"), page.get_by_label("Sacrum height, m", exact=True)
    card.get_by_text("2 more").click()
    box.fill("95")
    card.get_by_text("2 more").click()
    engine.refusal = {"error": TOO_HIGH, "setting": "sacrum_height_m"}
    card.get_by_role("button", name="Apply").click()
    expect(box).to_have_accessible_description(TOO_HIGH)
    message, above = card.get_by_text(TOO_HIGH).bounding_box(), box.bounding_box()
    assert 0 <= message["y"] - (above["y"] + above["height"]) < 20

    page.get_by_label("Belt speed, m/s").fill("1.2")
    expect(card.locator("[aria-invalid]")).to_have_attribute("name", "sacrum_height_m")
    if mended_by == "typing":
        box.fill("0.95")
    else:
        card.get_by_role("button", name="Undo").click()
    expect(card).not_to_contain_text(TOO_HIGH)
    expect(card.locator("[aria-invalid]")).to_have_count(0)


def test_a_refusal_of_no_single_setting_goes_with_the_edits(engine, page):
    engine.refusal = {"error": "a node failed on it."}
    page.get_by_label("Belt speed, m/s").fill("1.2")
    page.keyboard.press("Enter")
    expect(panel(page, "Settings").get_by_role("status")).to_have_text("a node failed on it.")
    page.get_by_role("button", name="Undo").click()
    expect(panel(page, "Settings")).not_to_contain_text("failed")


def test_a_guessed_pace_is_no_headline_but_stays_on_its_topic(engine, page):
    engine.repeated = [("pace", {"pace_s_km": 435, "calibration": "population"})]
    expect(tile(page, "Pace")).to_have_text("Needs the setting “Calibration”")
    expect(panel(page, "Pace")).to_contain_text("435")
    engine.repeated = [("pace", {"pace_s_km": 770, "calibration": "personal"})]
    expect(tile(page, "Pace")).to_have_text("770s/km")

    describe(engine, settings={})  # as in a graph that cannot be calibrated
    engine.repeated = [("pace", {"pace_s_km": 435, "calibration": "population"})]
    expect(tile(page, "Pace")).to_be_hidden()


def test_a_tile_names_the_setting_that_it_lacks_and_only_while_that_is_so(engine, page):
    engine.repeated = [("step", UNKNOWN_LENGTHS)]
    for title in ("Step length", "Speed"):
        expect(tile(page, title)).to_have_text("Needs the setting “Belt speed”")
    expect(tile(page, "Cadence")).to_have_text("110steps/min")

    engine.repeated = [("step", UNKNOWN_LENGTHS | {"speed_m_s": 1.2})]  # as markers measure it for themselves
    expect(tile(page, "Speed")).to_have_text("1.20m/s")
    describe(engine, settings=settings(belt_speed_m_s=1.2))
    expect(tile(page, "Step length")).to_be_hidden()
