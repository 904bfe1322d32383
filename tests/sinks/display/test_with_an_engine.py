"""From a replayed recording, through a real engine and `footfall display`, to the page and back."""

import re

import pytest
from playwright.sync_api import expect

from footfall import Walker
from tests.cli.support import FOOTFALL, FREE, started, wait_until_ready
from tests.sinks.display.support import display, feedback, panel, tile
from tests.support import write_csv

pytestmark = pytest.mark.slow

# Steps of 0.57 m on the left and 0.63 m on the right.
WALKER = Walker(speed_m_s=1.2, cadence_steps_min=120, step_length_asymmetry_pct=-10, variability_pct=0, rate_hz=400)
SETTINGS = ["belt_speed_m_s=1.2", "measure=step.step_length_m", "relative=none", "target=0.63", "tolerance=0.02"]


def test_a_replayed_walk_is_shown_retargeted_recorded_and_marked_stale(open_page, tmp_path):
    walk = write_csv(tmp_path / "walk.csv", WALKER.on_treadmill(120).force)
    settings = [word for setting in [*SETTINGS, "schedule=always"] for word in ("--set", setting)]
    run = [*FOOTFALL, "run", "feedback-symmetry", *settings, "--headless", "--listen", FREE, "--publish", FREE]
    with started(*run, cwd=tmp_path) as engine:
        listen, publish = wait_until_ready(engine)
        with display(publish, listen) as (_, url):
            operator, walker = open_page(url), open_page(f"{url}#walker")
            words = walker.locator(".feet:visible .word")
            expect(operator.locator("#status")).to_have_text("Waiting for samples")

            with started(*FOOTFALL, "replay", walk, "--to", listen):
                expect(tile(operator, "Cadence")).to_have_text("120steps/min")
                expect(tile(operator, "Step length")).to_have_text(re.compile(r"L0\.5[67]\dR0\.6[23]\dm"))
                expect(panel(operator, "Inputs")).to_contain_text(re.compile(r"force(39|40)\d Hz0"))
                expect(panel(operator, "Centre of pressure")).to_be_visible()
                expect(words).to_have_text(["Step longer", "Good"])

                set_field(operator, "Target, m", "0.57")
                expect(words).to_have_text(["Good", "Step shorter"])

                set_field(operator, "Tolerance, m", "-1")
                expect(operator.get_by_label("Tolerance, m")).to_have_accessible_description(
                    "setting tolerance=-1: it takes a number that is over 0, or null for none."
                )
                expect(walker.locator(".target:visible")).to_have_text("Target 0.550 to 0.590 m")

                operator.get_by_role("button", name="Record", exact=True).click()
                expect(operator.get_by_role("button", name="Stop recording")).to_be_visible()
                (recording,) = tmp_path.glob("*.mcap")
                expect(panel(operator, "Session")).to_contain_text(f"Recording to {recording.name}")
                operator.get_by_role("button", name="Stop recording").click()
                expect(operator.get_by_role("button", name="Record", exact=True)).to_be_visible()

            expect(operator.locator("#status")).to_have_text("Stale")
            expect(panel(operator, "Force under each foot").locator(".badge")).to_have_text("Stale")
            expect(tile(operator, "Cadence")).to_have_text("\N{EN DASH}steps/min")
            expect(walker.locator(".notice:visible")).to_contain_text("Feedback paused")


def set_field(page, label, text):
    page.get_by_label(label).fill(text)
    page.get_by_label(label).press("Enter")


def test_a_display_that_only_watches_has_the_bundled_names_and_cues(open_page, engine):
    engine.repeated = [feedback("left", 0.5, "below")]
    with display(engine.publish_address) as (_, url):
        expect(open_page(f"{url}#walker").locator(".feet:visible .word").first).to_have_text("Step longer")
