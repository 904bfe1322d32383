import pytest
from playwright.sync_api import expect

from tests.sinks.display.support import CHROMIUM, PATIENCE_S, ScriptedEngine, chromium, serving


# Not for the session: while Playwright runs, no other test can start an event loop.
@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("the display is tested in Chromium, and there is none on the PATH")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_page(browser):
    """Opens a URL. The test fails if any page throws, breaks its content policy or asks another server."""
    context, faults = browser.new_context(viewport={"width": 1100, "height": 700}), []

    def open_url(url):
        page, origin = context.new_page(), "/".join(url.split("/")[:3])
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: "Policy" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(origin) or faults.append(request.url))
        page.goto(url)
        return page

    yield open_url
    context.close()
    assert not faults


@pytest.fixture
def engine():
    with ScriptedEngine() as scripted:
        yield scripted


@pytest.fixture
def url(engine):
    with serving(engine) as address:
        assert engine.is_watched.wait(PATIENCE_S)
        yield address
