"""A real engine is given a wrong setting. Its notice comes, is mended by its button, and goes."""

import re
from contextlib import closing
from typing import NamedTuple

import pytest
from playwright.sync_api import expect

from footfall import Walker
from footfall.live.control_client import ControlClient
from tests.cli.support import FOOTFALL, FREE, started, wait_until_ready
from tests.sinks.display import own_scales
from tests.sinks.display.support import display, panel, wait_for
from tests.support import write_csv

pytestmark = pytest.mark.slow

WALKER = Walker(speed_m_s=1.2, cadence_steps_min=120, mass_kg=80, variability_pct=0, rate_hz=400)
RECORDS_UNNOTICED = 3
OWN_NODE = ["--nodes", own_scales.__file__]


class Mishap(NamedTuple):
    graph: list[str]  # what follows `footfall run`
    sensor: str  # the simulated walker's
    setting: str
    wrong: float
    right: float
    button: str  # a pattern, with the value as its group


MISHAPS = {
    "the last belt speed": Mishap(["markers"], "markers", "belt_speed_m_s", 0.6, 1.2, r"Set belt speed to (\S+) m.s"),
    "a lab's own node": Mishap(["weighed.yaml", *OWN_NODE], "force", "mass_kg", 55, 80, r"Set mass to (\S+) kg"),
    "by health alone": Mishap(["notice.yaml", *OWN_NODE], "force", "mass_kg", 55, 80, r"Set mass to (\S+) kg"),
}


@pytest.mark.parametrize("mishap", MISHAPS.values(), ids=MISHAPS)
def test_a_notice_comes_is_mended_by_its_button_and_goes(open_page, tmp_path, mishap):
    for topic in ("weighed", "notice"):
        (tmp_path / f"{topic}.yaml").write_text(own_scales.GRAPH.replace("TOPIC", topic))
    walk = write_csv(tmp_path / "walk.csv", getattr(WALKER.on_treadmill(120), mishap.sensor))
    run = [*FOOTFALL, "run", *mishap.graph, "--set", f"{mishap.setting}={mishap.wrong}", "--headless"]
    with started(*run, "--listen", FREE, "--publish", FREE, cwd=tmp_path) as engine:
        listen, publish = wait_until_ready(engine)
        with display(publish, listen) as (_, url), closing(ControlClient(listen, publish)) as client:
            page = open_page(url)
            button = page.get_by_role("button", name=re.compile(mishap.button))
            notice = panel(page, "Notices").get_by_role("listitem").filter(has=button)
            expect(page.locator("#status")).to_have_text("Waiting for samples")
            expect(panel(page, "Notices")).to_be_hidden()

            with started(*FOOTFALL, "replay", walk, "--to", listen):
                expect(notice).to_be_in_viewport()
                offered = float(re.fullmatch(mishap.button, button.inner_text())[1])
                assert offered == pytest.approx(mishap.right, rel=0.05)
                expect_only_the_words_on_a_late_page_that_watches(open_page, publish, mishap)

                button.click()
                expect(notice).to_be_hidden()
                applied = client.describe()["settings"][mishap.setting]["value"]
                assert applied == pytest.approx(mishap.right, rel=0.05)
                expect(page.locator(f"input[name={mishap.setting}]")).to_have_value(f"{applied:g}")

                # Any change starts a node again and so clears its notices. This one must also stay away.
                count = page.locator(".topic .count").first
                later = int(count.inner_text()) + RECORDS_UNNOTICED
                wait_for(lambda: notice.count() or int(count.inner_text()) >= later)
                assert not notice.count()

                client.ask("set", {mishap.setting: mishap.wrong})
                expect(notice).to_be_visible()


def expect_only_the_words_on_a_late_page_that_watches(open_page, publish, mishap):
    with display(publish) as (_, url):
        page = open_page(url)
        expect(panel(page, "Notices")).to_contain_text(f"{mishap.wrong:g}")
        expect(panel(page, "Notices").get_by_role("button")).to_have_count(0)
        page.close()
